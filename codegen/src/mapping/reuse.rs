//! Lowers a part's `use` once for each set of schemas that it reads. Lowering each anew is most of the mapper's time.

use std::mem;

use wahook_schema::load::Place;
use wahook_schema::resolve::View;

use super::mapper::{Lowered, MOST_DEPTH, MOST_USES, Mapper, Use};
use super::program::FunctionId;
use super::scope::Scope;

impl<'g> Mapper<'g> {
    /// What `lower` makes of the mapping at `place`, from an earlier time if that must be the same.
    pub(super) fn reused(
        &mut self,
        place: &Place,
        scope: &Scope<'g>,
        part: &str,
        lower: impl FnOnce(&mut Self) -> Option<FunctionId>,
    ) -> Option<FunctionId> {
        let Scope { is_numbered, is_decoded, .. } = *scope;
        let views = scope.views.iter().map(View::key).collect();
        let key = Use { place: place.clone(), part: part.to_owned(), views, is_numbered, is_decoded };
        let (uses, depth) = (self.uses, self.open.len());
        if let Some(known) = self.lowered.get(&key)
            && let unit = self.functions[known.function.0].unit
            && self.units.sees(self.unit, unit)
            && uses + known.uses <= MOST_USES
            && depth + known.depth <= MOST_DEPTH
        {
            self.needs.insert(unit);
            self.content_kinds.extend(known.content_kinds.iter().cloned());
            (self.uses, self.deepest) = (uses + known.uses, self.deepest.max(depth + known.depth));
            return Some(known.function);
        }

        let (outer_kinds, outer_deepest) = (mem::take(&mut self.content_kinds), mem::replace(&mut self.deepest, depth));
        let outer_left = self.outermost_left.replace(usize::MAX);
        let function = lower(self);
        let content_kinds = mem::replace(&mut self.content_kinds, outer_kinds);
        self.content_kinds.extend(content_kinds.iter().cloned());
        let is_self_contained = self.outermost_left.get() > scope.level;
        if let Some(function) = function
            && is_self_contained
            && self.written.is_none()
            && !self.graph.sources.has_problems()
        {
            let (uses, depth) = (self.uses - uses, self.deepest - depth);
            self.lowered.insert(key, Lowered { function, content_kinds, uses, depth });
        }
        self.deepest = self.deepest.max(outer_deepest);
        self.outermost_left.update(|level| level.min(outer_left));
        function
    }
}
