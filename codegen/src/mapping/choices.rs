//! `match`, `if`, `in` and `lookup`, which work alike for events, parts and values.

use serde_json::Value as Json;
use wahook_runtime::support::Kinds;
use wahook_schema::load::Place;
use wahook_schema::problem::choose_from;

use super::mapper::{Mapper, Object};
use super::program::{Choice, Focus, Source, Test};
use super::scope::Scope;

pub(super) const SCALARS: Kinds = Kinds::STRING.or(Kinds::NUMBER).or(Kinds::BOOLEAN);
const KEYS: Kinds = Kinds::STRING.or(Kinds::INTEGER);

/// Each operator, with the keys that go with it.
const OPERATORS: [&[&str]; 7] = [
    &["const"],
    &["use"],
    &["match", "cases", "table", "else"],
    &["if", "equals", "then", "else"],
    &["lookup", "where", "then"],
    &["each", "then"],
    &["all"],
];

pub(super) fn operator_names() -> [&'static str; 7] {
    OPERATORS.map(|keys| keys[0])
}

impl Object<'_> {
    /// The object's operator, followed by the other keys that belong to it.
    pub(super) fn operator(&self) -> &'static [&'static str] {
        OPERATORS.into_iter().find(|keys| self.has(keys[0])).unwrap_or_default()
    }
}

impl<'g> Mapper<'g> {
    /// The `match` or `if` of `object`, with `lower` for each outcome, and the listed values that have no case.
    pub(super) fn choice<T>(
        &mut self,
        object: &Object<'g>,
        scope: &Scope<'g>,
        mut lower: impl FnMut(&mut Self, &Place) -> Option<T>,
    ) -> Option<(Choice<T>, Vec<String>)> {
        if !object.has("match") {
            let test = self.test(object, scope);
            let then = self.needed(object, "then", "if").and_then(|place| lower(self, &place));
            let otherwise = object.at("else").and_then(|place| lower(self, &place));
            return Some((Choice::If { test: test?, then: then?, otherwise }, Vec::new()));
        }
        let subject = self.path(&object.place.join("match"), scope, SCALARS);
        let listed = self.object(&self.needed(object, "cases", "match")?, "an outcome for each value")?;
        let (mut cases, mut covered) = (Vec::new(), Vec::new());
        for key in listed.keys() {
            let place = listed.place.join(key);
            let values = subject.as_ref().map(|(_, scope)| self.case_values(&place, key, scope, &mut covered));
            cases.extend(values.zip(lower(self, &place)));
        }
        let otherwise = object.at("else").and_then(|place| lower(self, &place));
        let (subject, value) = subject?;
        let unmapped = value.listed().0.into_iter().filter(|value| !covered.contains(value)).collect();
        Some((Choice::Match { subject, cases, otherwise }, unmapped))
    }

    /// The values that the key of a case or of a table's row stands for. They are added to `covered`.
    pub(super) fn case_values(
        &self,
        place: &Place,
        key: &str,
        subject: &Scope<'g>,
        covered: &mut Vec<String>,
    ) -> Vec<String> {
        let (listed, complete) = subject.listed();
        let values: Vec<&str> =
            if listed.iter().any(|value| value == key) { vec![key] } else { key.split('|').collect() };
        for value in &values {
            if complete && !listed.iter().any(|known| known == value) {
                let remedy = choose_from(value, listed.iter().map(String::as_str));
                self.report(place, format!("the schema does not list the value `{value}`"), remedy);
            } else if covered.iter().any(|earlier| earlier == value) {
                self.report(place, format!("the value `{value}` has two cases"), "remove it from one of them");
            }
            covered.push((*value).to_owned());
        }
        values.into_iter().map(str::to_owned).collect()
    }

    fn test(&self, object: &Object<'g>, scope: &Scope<'g>) -> Option<Test> {
        let subject = object.place.join("if");
        let source = |place: &Place, accepted: Kinds| Some(self.path(place, scope, accepted)?.0);
        if let Some(other) = object.at("equals") {
            let (left, right) = (source(&subject, SCALARS), source(&other, SCALARS));
            return Some(Test::Same(left?, right?));
        }
        let places = match self.json(&subject) {
            Json::Array(paths) if !paths.is_empty() => (0..paths.len()).map(|index| subject.join(index)).collect(),
            _ => vec![subject],
        };
        let sources: Vec<Option<Source>> = places.iter().map(|place| source(place, Kinds::ANY)).collect();
        Some(Test::AnyPresent(sources.into_iter().collect::<Option<_>>()?))
    }

    /// The way that the `in` of `object` goes, if it has one, and the scope there.
    pub(super) fn entered(&self, object: &Object<'g>, scope: &Scope<'g>) -> Option<(Option<Source>, Scope<'g>)> {
        let Some(place) = object.at("in") else { return Some((None, scope.clone())) };
        self.path(&place, scope, Kinds::ANY).map(|(source, scope)| (Some(source), scope))
    }

    /// The `lookup` of `object`, and the scope of the item that it finds.
    pub(super) fn lookup(&self, object: &Object<'g>, scope: &Scope<'g>) -> Option<(Focus, Scope<'g>)> {
        let (array, items) = self.path(&object.place.join("lookup"), scope, Kinds::ARRAY)?;
        let item = Some(items.item(usize::MAX)).filter(|item| !item.has_hole())?;
        let pairs =
            self.object(&self.needed(object, "where", "lookup")?, "the item's key and the path that it must equal")?;
        let mut keys = Vec::new();
        for key in pairs.keys() {
            let place = pairs.place.join(key);
            if !item.property(key).is_some_and(|member| member.kinds().meets(KEYS)) {
                self.report(
                    &place,
                    format!("the items have no string or integer `{key}`"),
                    choose_from(key, item.keys()),
                );
            }
            keys.extend(self.path(&place, scope, KEYS).map(|(source, _)| (key.to_owned(), source)));
        }
        if pairs.members.is_empty() {
            self.report(&pairs.place, "`where` is empty", "name the item's key and the path that it must equal");
        }
        Some((Focus::Lookup { array, keys }, item))
    }
}
