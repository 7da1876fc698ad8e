//! Checks a path against the schemas.

use wahook_runtime::support::Kinds;
use wahook_schema::load::{Place, unescape};
use wahook_schema::problem::choose_from;

use super::fields::{ANY_KEY, ANY_NUMBER, Declarations};
use super::mapper::Mapper;
use super::program::{Segment, Source};
use super::scope::Scope;

const LEAVES_THE_PAYLOAD: &str = "remove a `..`; none leads out of an `unwrap` or a `decode`";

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
        self.follow_from(place, written, scope.clone(), scope.is_numbered, accepted)
    }

    /// The array at the path at `place`, or the numbered members, and the scope of any one item.
    pub(super) fn items(&self, place: &Place, scope: &Scope<'g>) -> Option<(Source, Scope<'g>)> {
        let written = self.string(place, "the path of an array")?;
        if written.ends_with(ANY_NUMBER) && !scope.keys().contains(&written) {
            return self.follow_from(place, written, scope.clone(), true, Kinds::ANY);
        }
        self.follow(place, written, scope, Kinds::ARRAY).map(|(array, items)| (array, items.item(usize::MAX)))
    }

    fn follow_from(
        &self,
        place: &Place,
        written: &str,
        mut scope: Scope<'g>,
        has_number: bool,
        accepted: Kinds,
    ) -> Option<(Source, Scope<'g>)> {
        let mut path = Vec::new();
        for word in written.split('/').filter(|word| *word != ".") {
            let (segment, next) = match word.parse() {
                _ if word == ".." => {
                    self.outermost_left.update(|level| level.min(scope.level));
                    (Segment::Enclosing, scope.enclosing.as_deref().cloned())
                }
                Ok(position) if scope.kinds().without(Kinds::NULL) == Kinds::ARRAY => {
                    (Segment::Position(position), Some(scope.item(position)))
                }
                _ if let Some(stem) = word.strip_suffix(ANY_NUMBER).filter(|_| !scope.keys().contains(&word)) => {
                    self.check_numbered(place, word, &scope, has_number)?;
                    (Segment::Numbered(stem.to_owned()), scope.numbered(stem))
                }
                _ if word == ANY_KEY && !scope.keys().contains(&word) => (Segment::OnlyMember, scope.property(word)),
                _ => {
                    let key = unescape(word);
                    let next = scope.property(&key);
                    (Segment::Key(key), next)
                }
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
                return self.refuse(
                    place,
                    format!("`{word}` is a secret"),
                    "read another field, or remove its `x-secret`",
                );
            }
            path.push(segment);
            scope = next;
        }
        let kinds = scope.kinds().and(accepted).without(Kinds::NULL);
        if kinds == Kinds::NONE {
            let message =
                format!("type mismatch: `{written}` has the type {}, but {accepted} is needed here", scope.kinds());
            return self.refuse(place, message, "choose another path, or turn its values into others with `match`");
        }
        Some((Source { path, kinds }, scope))
    }

    fn check_numbered(&self, place: &Place, word: &str, scope: &Scope<'g>, has_number: bool) -> Option<()> {
        if !Declarations::of(self.graph, &scope.views).fields().contains_key(word) {
            let remedy = format!("add `^{}$` to its `patternProperties`", word.replace(ANY_NUMBER, "[0-9]+"));
            return self.refuse(place, format!("the schema has no numbered fields `{word}`"), remedy);
        }
        if !has_number {
            let remedy = "use it in the `then` of a value's `each` over numbered fields, before any `in`";
            self.report(place, format!("nothing gives `{word}` its number here"), remedy);
        }
        has_number.then_some(())
    }

    fn report_dead_end(&self, place: &Place, written: &str, word: &str, scope: &Scope<'g>) {
        if word == ".." {
            return self.report(place, format!("the path `{written}` leaves the payload"), LEAVES_THE_PAYLOAD);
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
