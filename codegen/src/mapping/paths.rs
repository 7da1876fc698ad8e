//! Checks a path against the schemas.

use wahook_runtime::support::Kinds;
use wahook_schema::load::{Place, unescape};
use wahook_schema::problem::choose_from;

use super::mapper::Mapper;
use super::program::{Segment, Source};
use super::scope::Scope;

impl<'g> Mapper<'g> {
    /// The value that the path at `place` leads to, if it can be one of `accepted`.
    pub(super) fn path(&self, place: &Place, scope: &Scope<'g>, accepted: Kinds) -> Option<(Source, Scope<'g>)> {
        self.follow(place, self.string(place, "a path, such as `data/id`")?, scope, accepted)
    }

    /// As [`Self::path`], for a path that is written as a key.
    pub(super) fn follow(
        &self,
        place: &Place,
        written: &str,
        scope: &Scope<'g>,
        accepted: Kinds,
    ) -> Option<(Source, Scope<'g>)> {
        let (mut path, mut scope) = (Vec::new(), scope.clone());
        for word in written.split('/').filter(|word| *word != ".") {
            let (segment, next) = match word.parse() {
                _ if word == ".." => (Segment::Enclosing, scope.enclosing.as_deref().cloned()),
                Ok(position) if scope.kinds().without(Kinds::NULL) == Kinds::ARRAY => {
                    (Segment::Position(position), Some(scope.item(position)))
                }
                _ => (Segment::Key(unescape(word)), scope.property(&unescape(word))),
            };
            let Some(next) = next else {
                if !scope.has_hole() {
                    self.report_dead_end(place, written, word, &scope);
                }
                return None;
            };
            // What lies beyond a broken reference would only repeat that problem.
            if next.has_hole() {
                return None;
            }
            if next.views.iter().any(|view| view.is_secret()) {
                self.report(place, format!("`{word}` is a secret"), "read another field, or remove its `x-secret`");
                return None;
            }
            path.push(segment);
            scope = next;
        }
        let kinds = scope.kinds().and(accepted).without(Kinds::NULL);
        if kinds == Kinds::NONE {
            let message =
                format!("type mismatch: `{written}` has the type {}, but {accepted} is needed here", scope.kinds());
            self.report(place, message, "choose another path, or turn its values into others with `match`");
            return None;
        }
        Some((Source { path, kinds }, scope))
    }

    fn report_dead_end(&self, place: &Place, written: &str, word: &str, scope: &Scope<'g>) {
        if word == ".." {
            return self.report(place, format!("the path `{written}` leaves the payload"), "remove a `..`");
        }
        if word.is_empty() {
            let remedy = "paths are relative: write `a/b`, with no `/` at either end, or `.` for the value itself";
            return self.report(place, format!("the path `{written}` has an empty step"), remedy);
        }
        let remedy = match scope.keys().as_slice() {
            _ if scope.kinds() == Kinds::ARRAY => "step into an array with a position, or with `each`".to_owned(),
            keys if word.split_once('.').is_some_and(|(first, _)| keys.contains(&first)) => {
                format!("did you mean `{}`?", word.replace('.', "/"))
            }
            keys => choose_from(word, keys.iter().copied()),
        };
        let within = if word == written { String::new() } else { format!(" for the path `{written}`") };
        self.report(place, format!("the schema has no property `{word}`{within}"), remedy);
    }
}
