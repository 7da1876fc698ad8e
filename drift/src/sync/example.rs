//! Makes up payloads from the schemas alone.

use std::collections::BTreeSet;

use regex_syntax::hir::{Class, Hir, HirKind};
use serde_json::Value;
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Constraint, Rule, SchemaId, UnionId, View, kind_of, reachable};

use super::invent;
use crate::schema::Schema;

/// A string gets the first of these that its rules allow.
const STRINGS: [&str; 12] = [
    "example",
    "2026-01-15T10:00:00Z",
    "+15550100001",
    "1768471200",
    "https://example.com/",
    "ana@example.com",
    "2026-01-15",
    "10:00:00Z",
    "00000000-0000-4000-8000-000000000001",
    "192.0.2.1",
    "2001:db8::1",
    "P1D",
];

/// Ends a schema that requires itself.
const MAX_DEPTH: usize = 24;
/// From here on, a value is null if it may be. A schema may require itself twice, and be nullable.
const NULL_DEPTH: usize = 8;
/// The longest string or array that is made to satisfy a lower bound.
const MAX_LENGTH: usize = 4096;

/// One branch of a tagged union.
#[derive(Clone, Copy)]
pub(super) struct Event<'a> {
    pub union: UnionId,
    pub branch: SchemaId,
    /// The tag's key.
    pub key: &'a str,
    rule: &'a Rule,
}

impl<'a> Event<'a> {
    /// Those that a payload can reach, the outermost first.
    pub fn all(schema: &'a Schema) -> Vec<Self> {
        let (graph, mut events) = (&schema.graph, Vec::new());
        for union in unions(schema) {
            let Some(tag) = graph.tag(union) else { continue };
            let branches = graph.branches(union).iter().zip(&tag.rules);
            events.extend(branches.map(|(&branch, rule)| Self { union, branch, key: &tag.key, rule }));
        }
        events
    }

    pub fn tags(self) -> &'a [String] {
        self.rule.listed()
    }

    pub fn admits(self, schema: &Schema, tag: &str) -> bool {
        let graph = &schema.graph;
        graph.named(self.union, &tag.into()).iter().any(|index| graph.branches(self.union)[*index] == self.branch)
    }
}

/// Whether `part` describes the value of `whole`, or something within it. `not` and `if` only test it.
fn describes(schema: &Schema, whole: SchemaId, part: SchemaId) -> bool {
    ![schema.graph[whole].not, schema.graph[whole].condition].contains(&Some(part))
}

/// Those that a payload can reach, the outermost first.
pub(super) fn unions(schema: &Schema) -> impl Iterator<Item = UnionId> {
    let parts = move |id: SchemaId| schema.graph[id].subschemas().filter(move |part| describes(schema, id, *part));
    reachable([schema.root], parts).into_iter().flat_map(|id| schema.graph.unions(id))
}

/// Gives the value that an input suggests for a schema.
pub(super) type Hints<'a> = &'a dyn Fn(SchemaId) -> Option<Value>;

pub(super) struct Example<'a> {
    schema: &'a Schema,
    /// The schemas on the way to the wanted event.
    way: BTreeSet<SchemaId>,
    event: Option<(Event<'a>, Option<&'a str>)>,
    /// The branches to take, whatever lies on the way.
    branches: Vec<SchemaId>,
    /// With these, values look real. Without, they are the plainest that are valid.
    hints: Option<Hints<'a>>,
}

impl<'a> Example<'a> {
    /// Takes the first branch of every union.
    pub fn any(schema: &'a Schema) -> Self {
        Self { schema, way: BTreeSet::new(), event: None, branches: Vec::new(), hints: None }
    }

    /// Takes the branches that lead to this event, and gives it this tag or else its first.
    pub fn of(schema: &'a Schema, event: Event<'a>, tag: Option<&'a str>) -> Self {
        Self { event: Some((event, tag)), ..Self::through(schema, vec![event.branch]) }
    }

    /// Takes the branches that lead to the first of these, and any of the others that it meets.
    pub fn through(schema: &'a Schema, branches: Vec<SchemaId>) -> Self {
        let holders = move |id| schema.users(id).filter(move |user| describes(schema, *user, id));
        let way = BTreeSet::from_iter(reachable(branches.first().copied(), holders));
        Self { way, branches, ..Self::any(schema) }
    }

    /// Takes its values from the hints, or else invents them by the fields' names.
    pub fn lifelike(self, hints: Hints<'a>) -> Self {
        Self { hints: Some(hints), ..self }
    }

    /// A whole payload, with optional fields to a depth of `optional`.
    pub fn payload(&self, optional: usize) -> Value {
        self.value(&self.schema.envelope(), &[], optional, &[])
    }

    /// The part of one that `keys` lead to, with only its required fields.
    pub fn part(&self, view: &View<'_>, keys: &[&str]) -> Value {
        self.value(view, keys, 0, &[])
    }

    /// `keys` lead to the value. `around` has a schema for each object and array that holds it.
    fn value(&self, view: &View<'_>, keys: &[&str], optional: usize, around: &[SchemaId]) -> Value {
        if around.len() >= NULL_DEPTH && view.stated_kinds() != Kinds::ANY && view.allowed_kinds().meets(Kinds::NULL) {
            return Value::Null;
        }
        if let Some(union) = view.unions().next() {
            let branches = view.graph.branches(union);
            let wanted = branches.iter().position(|id| self.branches.contains(id));
            let index = wanted.or_else(|| branches.iter().position(|id| self.way.contains(id)));
            let index =
                index.or_else(|| branches.iter().position(|id| view.graph.kinds(*id) != Kinds::NULL)).unwrap_or(0);
            return self.value(&view.in_branch(union, index), keys, optional, around);
        }
        // Made anew with the conditional schemas that the first attempt turns out to meet.
        let value = self.plain_value(view, keys, optional, around);
        view.with_conditionals(&value).map_or(value, |view| self.value(&view, keys, optional, around))
    }

    fn lifelike_value(&self, view: &View<'_>, keys: &[&str]) -> Option<Value> {
        let hints = self.hints?;
        let is_plain = view.keys().is_empty() && view.other_items().is_empty();
        let invented = if is_plain { invent::by_name(keys) } else { Vec::new() };
        let mut values = view.members().iter().filter_map(|id| hints(*id)).chain(invented);
        values.find(|value| kind_of(value).meets(view.known_kinds()) && view.admits(value))
    }

    fn plain_value(&self, view: &View<'_>, keys: &[&str], optional: usize, around: &[SchemaId]) -> Value {
        if let Some(value) = self.lifelike_value(view, keys) {
            return value;
        }
        if let Some(values) = view.values() {
            return values.into_iter().find(|value| !value.is_null()).cloned().unwrap_or_default();
        }
        let kinds = view.stated_kinds();
        let rules: Vec<_> = view.constraints().collect();
        match kinds {
            _ if kinds == Kinds::ANY && view.keys().is_empty() => string(&rules),
            _ if around.len() >= MAX_DEPTH => Value::Null,
            _ if kinds.meets(Kinds::OBJECT) => self.object(view, keys, optional, around),
            _ if kinds.meets(Kinds::ARRAY) => {
                let length = bound(&rules, "minItems").max(usize::from(optional > 0 || self.is_on_way(&view.item(0))));
                let around = with_own(around, view);
                (0..length).map(|index| self.value(&view.item(index), keys, optional, &around)).collect()
            }
            _ if kinds.meets(Kinds::STRING) => string(&rules),
            _ if kinds.meets(Kinds::NUMBER) => number(&rules, kinds),
            _ => kinds.meets(Kinds::BOOLEAN).then_some(false).into(),
        }
    }

    fn object(&self, view: &View<'_>, keys: &[&str], optional: usize, around: &[SchemaId]) -> Value {
        let required = view.required();
        let event = self.event.filter(|(event, _)| view.members().contains(&event.branch));
        let (mut object, around) = (serde_json::Map::new(), with_own(around, view));
        for key in view.keys().into_iter().chain(required.iter().copied()) {
            let field = view.declared(key);
            let is_needed = required.contains(&key) || (event.is_none() && self.is_on_way(&field));
            // A message that quotes a message shows its fields once, and not at every depth.
            let is_around = |view: &View<'_>| view.members().last().is_some_and(|id| around.contains(id));
            let repeats = self.hints.is_some() && (is_around(&field) || is_around(&field.other_items()));
            let left = optional.checked_sub(1).map(|left| if repeats { 0 } else { left });
            if let Some(left) = if is_needed { Some(optional) } else { left } {
                object.entry(key).or_insert_with(|| self.value(&field, &[keys, &[key]].concat(), left, &around));
            }
        }
        if let Some((event, Some(tag))) = event {
            object.insert(event.key.to_owned(), tag.into());
        }
        object.into()
    }

    fn is_on_way(&self, view: &View<'_>) -> bool {
        view.members().iter().any(|id| self.way.contains(id))
    }
}

/// The schemas around a part of this view's value. A view's last is the component, if it refers to one.
fn with_own(around: &[SchemaId], view: &View<'_>) -> Vec<SchemaId> {
    around.iter().chain(view.members().last()).copied().collect()
}

fn bound(rules: &[&Constraint], keyword: &str) -> usize {
    let bounds = rules.iter().filter(|rule| rule.keyword == keyword).filter_map(|rule| rule.argument.as_u64());
    bounds.max().map_or(0, |bound| usize::try_from(bound).unwrap_or(MAX_LENGTH).min(MAX_LENGTH))
}

fn first_allowed(rules: &[&Constraint], mut candidates: impl Iterator<Item = Value>) -> Value {
    candidates.find(|candidate| rules.iter().all(|rule| rule.allows(candidate))).unwrap_or_default()
}

fn string(rules: &[&Constraint]) -> Value {
    let least = bound(rules, "minLength").max(1);
    let patterns = rules.iter().filter(|rule| rule.keyword == "pattern").filter_map(|rule| rule.argument.as_str());
    let patterns = patterns.filter_map(|pattern| regex_syntax::parse(pattern).ok());
    let matching = patterns.flat_map(|pattern| (0..=least).map(move |repeats| matching(&pattern, repeats)));
    let stock = STRINGS.into_iter().map(String::from);
    first_allowed(rules, stock.chain(matching).chain(["x".repeat(least), String::new()]).map(Value::from))
}

/// A text that matches, with each repeated part there `repeats` times if it may be.
fn matching(pattern: &Hir, repeats: usize) -> String {
    match pattern.kind() {
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).into_owned(),
        HirKind::Class(Class::Unicode(class)) => {
            let is_in = |c: &char| class.iter().any(|range| (range.start()..=range.end()).contains(c));
            "1aA".chars().find(is_in).or(class.iter().next().map(|range| range.start())).into_iter().collect()
        }
        HirKind::Repetition(part) => {
            let times = repeats.min(part.max.map_or(usize::MAX, |max| max as usize)).max(part.min as usize);
            matching(&part.sub, repeats).repeat(times.min(MAX_LENGTH))
        }
        HirKind::Capture(group) => matching(&group.sub, repeats),
        HirKind::Concat(parts) => parts.iter().map(|part| matching(part, repeats)).collect(),
        HirKind::Alternation(options) => matching(&options[0], repeats),
        HirKind::Empty | HirKind::Look(_) | HirKind::Class(Class::Bytes(_)) => String::new(),
    }
}

fn number(rules: &[&Constraint], kinds: Kinds) -> Value {
    let limits: Vec<_> = rules.iter().filter_map(|rule| rule.argument.as_f64()).collect();
    let whole = limits.iter().flat_map(|limit| [0, 1, -1].map(|step| (*limit as i64).saturating_add(step)));
    let middle = limits.iter().sum::<f64>() / limits.len() as f64;
    let fractions = limits.iter().copied().chain([middle]).filter(|_| kinds.meets(Kinds::FRACTION)).map(Value::from);
    first_allowed(rules, [1, 0].into_iter().chain(whole).map(Value::from).chain(fractions))
}
