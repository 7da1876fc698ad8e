//! Chooses a union's branch for a JSON value, by the rules of the runtime's `check/union.rs`.
//!
//! A branch is ruled out, in this order, by the tag, by the JSON type and by a missing required key. If several
//! remain, the first that is valid wins, or else the one whose first fault comes latest. So this file also validates,
//! with the keywords in the order of a generated validator.

use std::cmp::Reverse;
use std::collections::HashMap;

use serde_json::{Map, Value};
use wahook_runtime::support::Kinds;

use super::graph::Graph;
use super::schema::{Rule, Schema, SchemaId, UnionId, kind_of};
use super::view::View;

/// What rules branches out without a validator.
#[derive(Clone, Copy)]
pub struct Outline<'a> {
    /// The value's JSON type.
    pub kind: Kinds,
    /// Its member under the union's tag key.
    pub tag: Option<&'a Value>,
    /// Whether it has a key.
    pub has: &'a dyn Fn(&str) -> bool,
}

impl Graph {
    /// The index of the branch that `value` is meant to be, even if it breaks it. `None` for an unlisted or missing
    /// tag, and for a JSON type that no branch has.
    pub fn select(&self, union: UnionId, value: &Value) -> Option<usize> {
        let has = |key: &str| value.get(key).is_some();
        let shortlist =
            self.shortlist(union, Outline { kind: kind_of(value), tag: self.tag_in(union, value), has: &has });
        if let [only] = shortlist[..] {
            return Some(only);
        }
        let (mut validator, mut faults) = (Validator::new(self), Vec::new());
        for index in shortlist {
            match validator.check(self.branches(union)[index], value) {
                Ok(_) => return Some(index),
                Err(position) => faults.push((Reverse(position), index)),
            }
        }
        faults.into_iter().min_by(|(one, _), (other, _)| one.cmp(other)).map(|(_, index)| index)
    }

    /// The branches among which [`Self::select`] tries validators, for a caller that has no whole value.
    pub fn shortlist(&self, union: UnionId, outline: Outline<'_>) -> Vec<usize> {
        let is_meant = |index: &usize| self.branch(union, *index).meant_kinds().meets(outline.kind);
        if let Some(only) = self.named_alone(union, outline) {
            return vec![only];
        }
        let meant: Vec<usize> = self.candidates(union, outline).into_iter().filter(is_meant).collect();
        if meant.is_empty() { Vec::from_iter(self.nearest(union, outline)) } else { meant }
    }

    /// The branches whose own rule for the tag admits this value, those that list it first.
    pub fn named(&self, union: UnionId, tag: &Value) -> Vec<usize> {
        let listing = self.ruled(union, |rule| rule.lists(tag));
        let checking = self.ruled(union, |rule| matches!(rule, Rule::Checked(id) if self.is_valid(*id, tag)));
        listing.chain(checking).collect()
    }

    /// The member of `value` under the union's tag key.
    pub fn tag_in<'v>(&self, union: UnionId, value: &'v Value) -> Option<&'v Value> {
        value.get(&self.tag(union)?.key)
    }

    /// JSON Schema's verdict.
    pub fn is_valid(&self, schema: SchemaId, value: &Value) -> bool {
        Validator::new(self).check(schema, value).is_ok()
    }

    /// One branch of a union, by itself.
    pub fn branch(&self, union: UnionId, index: usize) -> View<'_> {
        View::of(self, [self.branches(union)[index]])
    }

    /// The branches with such a rule for the tag.
    fn ruled(&self, union: UnionId, test: impl Fn(&Rule) -> bool) -> impl Iterator<Item = usize> {
        let rules = self.tag(union).into_iter().flat_map(|tag| &tag.rules);
        rules.enumerate().filter(move |(_, rule)| test(rule)).map(|(index, _)| index)
    }

    fn has_kind(&self, union: UnionId, index: usize, outline: Outline<'_>) -> bool {
        self.kinds(self.branches(union)[index]).meets(outline.kind)
    }

    fn may_match(&self, union: UnionId, index: usize, outline: Outline<'_>) -> bool {
        self.has_kind(union, index, outline)
            && (outline.kind != Kinds::OBJECT || self.branch(union, index).required().into_iter().all(outline.has))
    }

    /// The usual case: the tag names one branch, and no branch without a list could match too.
    fn named_alone(&self, union: UnionId, outline: Outline<'_>) -> Option<usize> {
        let tag = outline.tag?;
        let [only] = self.ruled(union, |rule| rule.lists(tag)).collect::<Vec<_>>()[..] else { return None };
        let mut open = self.ruled(union, |rule| !matches!(rule, Rule::Listed(_)));
        open.all(|index| !self.may_match(union, index, outline)).then_some(only)
    }

    /// The branches that nothing cheap rules out.
    fn candidates(&self, union: UnionId, outline: Outline<'_>) -> Vec<usize> {
        let mut branches: Vec<usize> = match outline.tag {
            Some(tag) => self.named(union, tag).into_iter().chain(self.ruled(union, Rule::is_free)).collect(),
            None => (0..self.branches(union).len()).collect(),
        };
        branches.retain(|index| self.may_match(union, *index, outline));
        branches
    }

    /// When every branch is ruled out: the one that has most of its required keys.
    fn nearest(&self, union: UnionId, outline: Outline<'_>) -> Option<usize> {
        let required = |index: usize| self.branch(union, index).required();
        let present = |index: usize| required(index).into_iter().filter(|key| (outline.has)(key)).count();
        let plausible: Vec<usize> = match (outline.tag, self.tag(union)) {
            (Some(tag), _) => self.named(union, tag),
            (None, Some(_)) => self.ruled(union, Rule::is_free).filter(|index| present(*index) > 0).collect(),
            (None, None) => (0..self.branches(union).len()).collect(),
        };
        let of_kind = plausible.into_iter().filter(|index| self.has_kind(union, *index, outline));
        of_kind.min_by_key(|index| (Reverse(present(*index)), required(*index).len()))
    }
}

impl View<'_> {
    /// The same value, with a branch of each union, as far as it is meant to be one.
    pub fn in_branches_of(&self, value: &Value) -> Self {
        let chosen = self.unions().next().and_then(|union| Some((union, self.graph.select(union, value)?)));
        chosen.map_or_else(|| self.clone(), |(union, index)| self.in_branch(union, index).in_branches_of(value))
    }

    /// Visits the value, and each within it that a schema describes, [in its branches](Self::in_branches_of).
    pub fn each_value<'v>(&self, value: &'v Value, visit: &mut dyn FnMut(&Self, &'v Value)) {
        if self.is_empty() {
            return;
        }
        let view = self.in_branches_of(value);
        visit(&view, value);
        for (key, member) in value.as_object().into_iter().flatten() {
            view.property(key).each_value(member, visit);
        }
        for (position, item) in value.as_array().into_iter().flatten().enumerate() {
            view.item(position).each_value(item, visit);
        }
    }

    /// Whether all the schemas allow the value.
    pub fn admits(&self, value: &Value) -> bool {
        self.members().iter().all(|id| self.graph.is_valid(*id, value))
    }

    /// The same value, with the `then`, `else` and `dependentSchemas` that hold for it; `None` if that adds nothing.
    pub fn with_conditionals(&self, value: &Value) -> Option<Self> {
        let holding = self.schemas().flat_map(|schema| {
            let is_met = schema.condition.map(|condition| self.graph.is_valid(condition, value));
            let dependent = schema.dependent_schemas.iter().filter(|(key, _)| value.get(key).is_some());
            is_met
                .and_then(|is_met| if is_met { schema.then } else { schema.otherwise })
                .into_iter()
                .chain(dependent.map(|(_, id)| *id))
        });
        let added: Vec<SchemaId> = holding.filter(|id| !self.members().contains(id)).collect();
        (!added.is_empty()).then(|| self.joined(added))
    }
}

/// The way to the first value at fault, as the index of each member or item. These order as in the text.
type Position = Vec<usize>;

/// The indexes of the members or items that a keyword has covered, for `unevaluated*`; or the first fault.
type Verdict = Result<Vec<usize>, Position>;

struct Validator<'g> {
    graph: &'g Graph,
    /// By the value's address, so that a recursive schema cannot take exponential time.
    verdicts: HashMap<(SchemaId, *const Value), Verdict>,
}

impl<'g> Validator<'g> {
    fn new(graph: &'g Graph) -> Self {
        Self { graph, verdicts: HashMap::new() }
    }

    fn check(&mut self, id: SchemaId, value: &Value) -> Verdict {
        let key = (id, std::ptr::from_ref(value));
        if let Some(verdict) = self.verdicts.get(&key) {
            return verdict.clone();
        }
        let verdict = self.keywords(id, value);
        self.verdicts.insert(key, verdict.clone());
        verdict
    }

    fn keywords(&mut self, id: SchemaId, value: &Value) -> Verdict {
        let (graph, schema) = (self.graph, &self.graph[id]);
        // `uniqueItems` has its turn after the items.
        let holds = |late: bool| {
            let mut constraints = schema.constraints.iter().filter(|one| (one.keyword == "uniqueItems") == late);
            constraints.all(|constraint| constraint.allows(value))
        };
        demand(schema.kinds.meets(kind_of(value)) && schema.lists(value) && holds(false))?;
        let (mut covered, children, unevaluated): (_, Vec<&Value>, _) = match value {
            Value::Object(object) => {
                (self.members(schema, value, object)?, object.values().collect(), schema.unevaluated_properties)
            }
            Value::Array(items) => (self.items(schema, items)?, items.iter().collect(), schema.unevaluated_items),
            _ => (Vec::new(), Vec::new(), None),
        };
        demand(holds(true))?;
        for part in schema.conjuncts() {
            covered.extend(self.check(part, value)?);
        }
        for union in graph.unions(id) {
            covered.extend(self.union(union, value)?);
        }
        demand(schema.not.is_none_or(|forbidden| self.check(forbidden, value).is_err()))?;
        if let Some(condition) = schema.condition.map(|condition| self.check(condition, value)) {
            if let Some(consequence) = if condition.is_ok() { schema.then } else { schema.otherwise } {
                covered.extend(self.check(consequence, value)?);
            }
            covered.extend(condition.into_iter().flatten());
        }
        covered.sort_unstable();
        covered.dedup();
        let Some(rest) = unevaluated else { return Ok(covered) };
        for (index, child) in children.iter().enumerate().filter(|(index, _)| covered.binary_search(index).is_err()) {
            self.child(rest, index, child)?;
        }
        Ok((0..children.len()).collect())
    }

    /// Gives the index back, as covered.
    fn child(&mut self, id: SchemaId, index: usize, child: &Value) -> Result<usize, Position> {
        self.check(id, child).map(|_| index).map_err(|below| [vec![index], below].concat())
    }

    fn members(&mut self, schema: &Schema, value: &Value, object: &Map<String, Value>) -> Verdict {
        let mut covered = Vec::new();
        for (index, (key, member)) in object.iter().enumerate() {
            for id in schema.member_schemas(key) {
                covered.push(self.child(id, index, member)?);
            }
        }
        let has_all = |keys: &[String]| keys.iter().all(|key| object.contains_key(key));
        demand(has_all(&schema.required))?;
        let is_refused =
            |key: &String| schema.property_names.is_some_and(|id| !self.graph.is_valid(id, &key[..].into()));
        if let Some(index) = object.keys().position(is_refused) {
            return Err(vec![index]);
        }
        demand(schema.dependent_required.iter().all(|(_, key, needed)| !object.contains_key(key) || has_all(needed)))?;
        for (_, dependent) in schema.dependent_schemas.iter().filter(|(key, _)| object.contains_key(key)) {
            covered.extend(self.check(*dependent, value)?);
        }
        Ok(covered)
    }

    fn items(&mut self, schema: &Schema, items: &[Value]) -> Verdict {
        let mut covered = Vec::new();
        for (index, item) in items.iter().enumerate() {
            if let Some(id) = schema.prefix_items.get(index).copied().or(schema.items) {
                covered.push(self.child(id, index, item)?);
            }
        }
        if let Some(wanted) = schema.contains {
            let found: Vec<usize> =
                (0..items.len()).filter(|index| self.check(wanted, &items[*index]).is_ok()).collect();
            let bound = |keyword, default| schema.bound(keyword).and_then(|bound| bound.as_f64()).unwrap_or(default);
            demand((bound("minContains", 1.0)..=bound("maxContains", f64::MAX)).contains(&(found.len() as f64)))?;
            covered.extend(found.into_iter().filter(|_| schema.contains_evaluates));
        }
        Ok(covered)
    }

    fn union(&mut self, union: UnionId, value: &Value) -> Verdict {
        let (graph, has) = (self.graph, |key: &str| value.get(key).is_some());
        let outline = Outline { kind: kind_of(value), tag: graph.tag_in(union, value), has: &has };
        let mut branches =
            graph.named_alone(union, outline).map_or_else(|| graph.candidates(union, outline), |only| vec![only]);
        if branches.is_empty() {
            branches.extend(graph.nearest(union, outline));
        }
        if let [only] = branches[..] {
            return self.check(graph.branches(union)[only], value);
        }
        let passed: Vec<_> =
            branches.iter().filter_map(|index| self.check(graph.branches(union)[*index], value).ok()).collect();
        if passed.is_empty() {
            // The fault is the tag's, if there is one to blame.
            let admits_kind = (0..graph.branches(union).len()).any(|index| graph.has_kind(union, index, outline));
            let tag = graph.tag(union).filter(|_| admits_kind);
            return Err(Vec::from_iter(tag.and_then(|tag| value.as_object()?.keys().position(|key| *key == tag.key))));
        }
        demand(passed.len() == 1 || !union.exclusive).map(|()| passed.concat())
    }
}

/// Blames the value itself, unless the keyword holds.
fn demand(holds: bool) -> Result<(), Position> {
    if holds { Ok(()) } else { Err(Position::new()) }
}
