//! `match` and `if`, which work alike for events, parts and values.

use wahook_runtime::support::Kinds;
use wahook_schema::load::Place;
use wahook_schema::problem::choose_from;

use super::mapper::{Mapper, Object};
use super::program::{Cases, Choice, Label, Source, Test};
use super::scope::Scope;

pub(super) const SCALARS: Kinds = Kinds::STRING.or(Kinds::NUMBER).or(Kinds::BOOLEAN);

/// Each operator, with the keys that go with it.
const OPERATORS: [&[&str]; 12] = [
    &["const"],
    &["always"],
    &["take", "pattern"],
    &["use"],
    &["match", "cases", "table", "else"],
    &["if", "equals", "then", "else"],
    &["lookup", "where", "then"],
    &["unwrap", "then"],
    &["decode", "then"],
    &["each", "then"],
    &["all"],
    &["key"],
];

pub(super) fn operator_names() -> [&'static str; OPERATORS.len()] {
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
    pub(super) fn choice<T: Clone>(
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
            let values = subject.as_ref().map(|(_, scope)| self.labels(&place, key, scope, &mut covered));
            cases.extend(values.zip(lower(self, &place)));
        }
        let otherwise = object.at("else").and_then(|place| lower(self, &place));
        let (subject, value) = subject?;
        let unmapped = value.listed().0.into_iter().filter(|value| !covers(&covered, value)).collect();
        Some((Choice::Match { subject, cases: exact_first(cases), otherwise }, unmapped))
    }

    /// What the key of a case or of a table's row stands for. That is added to `covered`.
    pub(super) fn labels(&self, place: &Place, key: &str, subject: &Scope<'g>, covered: &mut Vec<Label>) -> Vec<Label> {
        let (listed, complete) = subject.listed();
        let is_listed = |text: &str| listed.iter().any(|value| value == text);
        let label = |text: &str| match text.contains('*') && text != "*" && !is_listed(text) {
            true => Label::Pattern(text.to_owned()),
            false => Label::Exact(text.to_owned()),
        };
        let labels: Vec<Label> = if is_listed(key) { vec![label(key)] } else { key.split('|').map(label).collect() };
        for label in &labels {
            let value = label.text();
            if complete && !listed.iter().any(|known| label.covers(known)) {
                let remedy = choose_from(value, listed.iter().map(String::as_str));
                self.report(place, format!("the schema does not list the value `{value}`"), remedy);
            } else if covered.contains(label) {
                self.report(place, format!("the value `{value}` has two cases"), "remove it from one of them");
            } else if let Label::Pattern(_) = label
                && let Some(wider) = covered.iter().find(|earlier| earlier.covers(value))
            {
                let message = format!("`{}` takes every value of `{value}`", wider.text());
                self.report(place, message, "write this one first");
            }
            covered.push(label.clone());
        }
        labels
    }

    fn test(&self, object: &Object<'g>, scope: &Scope<'g>) -> Option<Test> {
        let subject = object.place.join("if");
        let source = |place: &Place, accepted: Kinds| Some(self.path(place, scope, accepted)?.0);
        if let Some(other) = object.at("equals") {
            let (left, right) = (source(&subject, SCALARS), source(&other, SCALARS));
            return Some(Test::Same(left?, right?));
        }
        let places = self.one_or_many(&subject);
        let sources: Vec<Option<Source>> = places.iter().map(|place| source(place, Kinds::ANY)).collect();
        Some(Test::AnyPresent(sources.into_iter().collect::<Option<_>>()?))
    }
}

pub(super) fn covers(labels: &[Label], value: &str) -> bool {
    labels.iter().any(|label| label.covers(value))
}

/// The same cases, with those for patterns last and in their order.
pub(super) fn exact_first<T: Clone>(cases: Cases<T>) -> Cases<T> {
    let (mut exact, mut patterns) = (Cases::new(), Cases::new());
    for (labels, outcome) in cases {
        let (values, globs): (Vec<Label>, Vec<Label>) =
            labels.into_iter().partition(|label| matches!(label, Label::Exact(_)));
        patterns.extend((!globs.is_empty()).then(|| (globs, outcome.clone())));
        exact.extend((!values.is_empty()).then_some((values, outcome)));
    }
    [exact, patterns].concat()
}
