//! `in`, `lookup`, `unwrap` and `decode`, which lead to another current value.

use wahook_runtime::support::Kinds;
use wahook_schema::load::Place;
use wahook_schema::problem::choose_from;

use super::mapper::{Mapper, Object};
use super::program::{Focus, Segment, Source};
use super::scope::Scope;

/// The operators that read their `then` from another value.
pub(super) const MOVES: [&str; 3] = ["lookup", "unwrap", "decode"];
const KEYS: Kinds = Kinds::STRING.or(Kinds::INTEGER);

impl<'g> Mapper<'g> {
    /// The way that the `in` of `object` goes, if it has one, and the scope there.
    pub(super) fn entered(&self, object: &Object<'g>, scope: &Scope<'g>) -> Option<(Option<Source>, Scope<'g>)> {
        let Some(place) = object.at("in") else { return Some((None, scope.clone())) };
        self.path(&place, scope, Kinds::ANY).map(|(source, scope)| (Some(source), scope))
    }

    /// The way that `object`'s operator, one of [`MOVES`], goes; the scope there; and the `then` to read from there.
    pub(super) fn moved(&self, object: &Object<'g>, scope: &Scope<'g>) -> Option<(Focus, Scope<'g>, Place)> {
        let operator = *object.operator().first()?;
        let place = object.place.join(operator);
        let (focus, scope) = match operator {
            "unwrap" => self.innermost(&place, scope),
            "decode" => self.decoded(&place, scope),
            _ => self.lookup(object, scope),
        }?;
        Some((focus, scope, self.needed(object, "then", operator)?))
    }

    fn innermost(&self, place: &Place, scope: &Scope<'g>) -> Option<(Focus, Scope<'g>)> {
        let scope = Scope { enclosing: None, is_numbered: false, ..scope.clone() };
        let wrapper = |place: Place| {
            let (source, inner) = self.path(&place, &scope, Kinds::OBJECT)?;
            let is_alike =
                inner.members().iter().any(|id| self.graph[*id].has_properties && scope.members().contains(id));
            if !is_alike || source.path.is_empty() || source.path.contains(&Segment::Enclosing) {
                let remedy = "name a member, at any depth, whose schema is a `$ref` to the current value's";
                self.report(&place, "this is no wrapper of the current value", remedy);
            }
            Some(source)
        };
        let wrappers: Vec<Option<Source>> = self.one_or_many(place).into_iter().map(wrapper).collect();
        Some((Focus::Innermost(wrappers.into_iter().collect::<Option<_>>()?), scope))
    }

    fn decoded(&self, place: &Place, scope: &Scope<'g>) -> Option<(Focus, Scope<'g>)> {
        let (source, string) = self.path(place, scope, Kinds::STRING)?;
        let Some(decoded) = string.decoded(self.graph) else {
            let remedy = "give the string an `x-decoded` schema";
            return self.refuse(place, "no schema describes the JSON in this string", remedy);
        };
        Some((Focus::Decoded(source), decoded))
    }

    fn lookup(&self, object: &Object<'g>, scope: &Scope<'g>) -> Option<(Focus, Scope<'g>)> {
        let place = object.place.join("lookup");
        if scope.is_decoded {
            return self.refuse(&place, "`lookup` does not work within `decode`", "use `each` instead");
        }
        let (array, items) = self.path(&place, scope, Kinds::ARRAY)?;
        let item = Some(items.item(usize::MAX)).filter(|item| !item.has_hole())?;
        let pairs =
            self.object(&self.needed(object, "where", "lookup")?, "the item's key and the path that it must equal")?;
        let mut keys = Vec::new();
        for key in pairs.keys() {
            let place = pairs.place.join(key);
            if !item.property(key).is_some_and(|member| member.kinds().meets(KEYS)) {
                let message = format!("the items have no string or integer `{key}`");
                self.report(&place, message, choose_from(key, item.keys()));
            }
            keys.extend(self.path(&place, scope, KEYS).map(|(source, _)| (key.to_owned(), source)));
        }
        if pairs.members.is_empty() {
            self.report(&pairs.place, "`where` is empty", "name the item's key and the path that it must equal");
        }
        Some((Focus::Lookup { array, keys }, item))
    }
}
