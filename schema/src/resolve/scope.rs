//! The dynamic scope of `$dynamicRef` and `$recursiveRef`, worked out at generation.
//!
//! A schema is read once for each way in which the resources on the path to it bind the dynamic anchors. Its dynamic
//! references are then plain ones, so neither the later stages nor the generated code know of scopes.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::addresses::Addresses;
use crate::load::{Place, Sources};

/// Resources that each bind an anchor can ask for a scope for each subset of themselves.
const MOST_SCOPES: usize = 256;

/// For each anchor's name, the outermost schema that has it.
type Bindings = BTreeMap<String, Place>;

/// A scope. The default binds nothing.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct ScopeId(usize);

#[derive(Default)]
pub(super) struct Scopes {
    /// The anchors that some dynamic reference names. Others are not bound, and so copy no schema.
    pub(super) used: HashSet<String>,
    /// Those of every scope but the default.
    bindings: HashMap<ScopeId, Bindings>,
    ids: HashMap<Bindings, ScopeId>,
}

impl Scopes {
    /// The scope after going from `outer` to the schema at `place`.
    pub(super) fn enter(&mut self, outer: ScopeId, place: &Place, addresses: &Addresses, sources: &Sources) -> ScopeId {
        let resource = (!self.used.is_empty()).then(|| addresses.resource(place)).flatten();
        let anchors = resource.and_then(|resource| addresses.dynamic_anchors.get(&resource)).into_iter().flatten();
        let is_new = |name: &String| self.used.contains(name) && self.bound(outer, name).is_none();
        let mut bindings: Bindings =
            anchors.filter(|(name, _)| is_new(name)).map(|(name, place)| (name.clone(), place.clone())).collect();
        if bindings.is_empty() {
            return outer;
        }
        bindings.extend(self.bindings.get(&outer).cloned().unwrap_or_default());
        if self.bindings.len() >= MOST_SCOPES && !self.ids.contains_key(&bindings) {
            let message = format!("the dynamic anchors combine in more than {MOST_SCOPES} ways");
            sources.report(place, message, "use a plain `$ref` where no schema is extended");
            return outer;
        }
        *self.ids.entry(bindings).or_insert_with_key(|bindings| {
            let id = ScopeId(self.bindings.len() + 1);
            self.bindings.insert(id, bindings.clone());
            id
        })
    }

    /// The schema that the anchor `name` stands for in this scope.
    pub(super) fn bound(&self, scope: ScopeId, name: &str) -> Option<&Place> {
        self.bindings.get(&scope)?.get(name)
    }
}
