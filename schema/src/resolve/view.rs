//! All the schemas that hold for one value, seen as one. This is what merges `allOf` and `$ref`.

use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};
use std::sync::{Arc, OnceLock};

use serde_json::Value;
use wahook_runtime::support::Kinds;

use super::constraint::Constraint;
use super::graph::Graph;
use super::schema::{Schema, SchemaId, UnionId, fingerprint, is_same, kind_of};
use crate::load::FEW;

/// The schemas that hold for one value.
#[derive(Clone)]
pub struct View<'g> {
    pub graph: &'g Graph,
    /// Outermost first. What a schema says itself, in an `allOf` too, comes before what it refers to.
    members: Vec<SchemaId>,
    /// The unions whose branch is among the members already, or that are left to the validator.
    settled: Option<Arc<BTreeSet<UnionId>>>,
    mask: Kinds,
    /// Whether the `then`s that hold are among the members already.
    pub(super) is_case: bool,
    /// Made when a property is first looked up among many members.
    index: OnceLock<Arc<PropertyIndex>>,
}

/// Equal for views of one graph that say the same of a value.
#[derive(PartialEq, Eq, Hash)]
pub struct ViewKey(Vec<SchemaId>, Option<Arc<BTreeSet<UnionId>>>, Kinds, bool);

#[derive(Default)]
struct PropertyIndex {
    /// The positions of the members that declare each key.
    declaring: HashMap<String, Vec<usize>>,
    /// The positions of those that also describe members by pattern, or undeclared ones.
    open: Vec<usize>,
}

impl<'g> View<'g> {
    /// The schemas `roots`, with all that their `$ref`s and `allOf`s add.
    pub fn of(graph: &'g Graph, roots: impl IntoIterator<Item = SchemaId>) -> Self {
        let (mut members, mut seen) = (Vec::new(), BTreeSet::new());
        let mut pending = VecDeque::new();
        for root in roots {
            let mut next = Some(root);
            while let Some(id) = next {
                if members.len() == FEW && seen.is_empty() {
                    seen.extend(members.iter().copied());
                }
                if if members.len() < FEW { !members.contains(&id) } else { seen.insert(id) } {
                    members.push(id);
                    let schema = &graph[id];
                    for part in schema.all_of.iter().rev() {
                        pending.push_front(*part);
                    }
                    if let Some(target) = schema.reference {
                        pending.push_back(target);
                    }
                }
                next = pending.pop_front();
            }
        }
        Self { graph, members, settled: None, mask: Kinds::ANY, is_case: false, index: OnceLock::new() }
    }

    /// The same value, seen through other schemas.
    pub(super) fn with_members(&self, members: Vec<SchemaId>) -> Self {
        Self { members, settled: self.settled.clone(), index: OnceLock::new(), ..*self }
    }

    /// What tells this view from others.
    pub fn key(&self) -> ViewKey {
        ViewKey(self.members.clone(), self.settled.clone(), self.mask, self.is_case)
    }

    /// The schemas, outermost first.
    pub fn members(&self) -> &[SchemaId] {
        &self.members
    }

    /// Whether no schema says anything about the value.
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// As [`Self::members`], looked up.
    pub fn schemas(&self) -> impl DoubleEndedIterator<Item = &'g Schema> + Clone {
        self.members.iter().map(|id| &self.graph[*id])
    }

    /// A keyword's value in each schema that has it, as it is written.
    pub fn written(&self, keyword: &str) -> impl Iterator<Item = &'g Value> {
        self.members.iter().filter_map(move |id| self.graph.source(*id).get(keyword))
    }

    /// The same value, known to be one of `kinds`.
    pub fn narrowed(&self, kinds: Kinds) -> Self {
        Self { mask: self.mask.and(kinds), ..self.clone() }
    }

    /// The JSON types that the value is meant to have. `properties` without a `type` means an object.
    pub fn kinds(&self) -> Kinds {
        let allowed = self.allowed_kinds();
        let implied = self.schemas().map(implied_kinds).fold(Kinds::NONE, Kinds::or);
        if allowed == Kinds::ANY && implied != Kinds::NONE { implied } else { allowed }.and(self.mask)
    }

    /// The JSON types that a valid value can have, whatever it is meant or known to be.
    pub fn allowed_kinds(&self) -> Kinds {
        self.members.iter().map(|id| self.graph.kinds(*id)).fold(Kinds::ANY, Kinds::and)
    }

    /// The JSON types that the value is known to be among.
    pub fn known_kinds(&self) -> Kinds {
        self.mask
    }

    /// The JSON types that `type` alone allows, here and in some branch of each union.
    pub fn stated_kinds(&self) -> Kinds {
        self.members.iter().map(|id| self.graph.stated_kinds[id.0]).fold(self.mask, Kinds::and)
    }

    /// The JSON types that any alternative is meant to have.
    pub fn meant_kinds(&self) -> Kinds {
        if self.unions().next().is_none() {
            return self.kinds();
        }
        self.alternatives().iter().map(Self::kinds).fold(Kinds::NONE, Kinds::or)
    }

    /// Whether some schema here is not all that it should be, for a problem that is reported already.
    pub fn has_hole(&self) -> bool {
        self.schemas().any(|schema| schema.is_hole)
    }

    /// Whether any alternative [has a hole](Self::has_hole).
    pub fn may_have_hole(&self) -> bool {
        self.graph.has_holes && self.alternatives().iter().any(Self::has_hole)
    }

    /// The unions that have no branch chosen yet.
    pub fn unions(&self) -> impl Iterator<Item = UnionId> {
        let with_unions = self.members.iter().filter(|id| self.graph[**id].has_unions());
        let is_open = |union: &UnionId| self.settled.as_ref().is_none_or(|settled| !settled.contains(union));
        with_unions.flat_map(|id| self.graph.unions(*id)).filter(is_open)
    }

    /// The same value, with all of `unions` left out.
    pub fn without_all(&self, unions: impl IntoIterator<Item = UnionId>) -> Self {
        let settled = self.settled.as_deref().into_iter().flatten().copied().chain(unions);
        Self { settled: Some(Arc::new(settled.collect())), ..self.clone() }
    }

    /// The same value in each branch of `union`. Other unions beside it are left out, or their product could explode.
    pub fn branches(&self, union: UnionId) -> Vec<Self> {
        let outer = self.without_all(self.unions());
        let joined =
            |branch: &SchemaId| Self::of(self.graph, std::iter::once(branch).chain(&self.members).copied()).members;
        self.graph.branches(union).iter().map(|branch| outer.with_members(joined(branch))).collect()
    }

    /// The same value in one branch of `union`. Other unions beside it stay open.
    pub fn in_branch(&self, union: UnionId, index: usize) -> Self {
        let roots = std::iter::once(self.graph.branches(union)[index]).chain(self.members.iter().copied());
        self.without_all([union]).with_members(Self::of(self.graph, roots).members)
    }

    /// The same value, with more schemas after these.
    pub(super) fn joined(&self, more: Vec<SchemaId>) -> Self {
        self.with_members(Self::of(self.graph, self.members.iter().copied().chain(more)).members)
    }

    /// The same value in each way that it can be, with no union left.
    pub fn alternatives(&self) -> Vec<Self> {
        match self.unions().next() {
            Some(union) => self.branches(union).iter().flat_map(Self::alternatives).collect(),
            None => vec![self.clone()],
        }
    }

    /// As [`Self::alternatives`], for a caller that may stop early.
    pub(super) fn each_alternative(self) -> Box<dyn Iterator<Item = Self> + 'g> {
        let Some(union) = self.unions().next() else { return Box::new(std::iter::once(self)) };
        let outer = self.without_all(self.unions());
        let branches = (0..self.graph.branches(union).len()).map(move |index| outer.in_branch(union, index));
        Box::new(branches.flat_map(Self::each_alternative))
    }

    /// The values that `const` and `enum` leave; `None` if there are no such keywords.
    pub fn values(&self) -> Option<Vec<&'g Value>> {
        let (first, kinds) = (self.schemas().flat_map(|schema| schema.value_lists()).next()?, self.kinds());
        let mut values: Vec<&Value> = first.iter().filter(|value| kind_of(value).meets(kinds)).collect();
        for list in self.schemas().flat_map(|schema| schema.value_lists()).skip(1) {
            if values.len().min(list.len()) <= FEW {
                values.retain(|value| list.iter().any(|other| is_same(value, other)));
                continue;
            }
            let mut alike: HashMap<String, Vec<&Value>> = HashMap::new();
            list.iter().for_each(|other| alike.entry(fingerprint(other)).or_default().push(other));
            values.retain(|value| {
                alike.get(&fingerprint(value)).into_iter().flatten().any(|other| is_same(value, other))
            });
        }
        Some(values)
    }

    /// Whether every `const` and `enum` allows the value.
    pub fn lists(&self, value: &Value) -> bool {
        self.schemas().all(|schema| schema.lists(value))
    }

    /// The bounds, patterns and formats of all the schemas.
    pub fn constraints(&self) -> impl Iterator<Item = &'g Constraint> {
        self.schemas().flat_map(|schema| &schema.constraints)
    }

    /// The declared properties, those of a base schema first.
    pub fn keys(&self) -> Vec<&'g str> {
        let declared = self.schemas().rev().flat_map(|schema| schema.properties.iter().map(|(key, _)| key.as_str()));
        distinct(declared)
    }

    /// The keys that any of the schemas requires.
    pub fn required(&self) -> Vec<&'g str> {
        distinct(self.schemas().flat_map(|schema| schema.required.iter().map(String::as_str)))
    }

    /// Whether any of the schemas requires `key`.
    pub fn requires(&self, key: &str) -> bool {
        self.schemas().any(|schema| schema.required.iter().any(|required| required == key))
    }

    /// The schemas that `properties` gives to `key`, without those of other keywords.
    pub fn declarations(&self, key: &str) -> impl Iterator<Item = SchemaId> {
        self.describing(key).into_iter().filter_map(move |schema| schema.property(key))
    }

    /// The schemas that may say something about the member `key`, outermost first.
    fn describing(&self, key: &str) -> Vec<&'g Schema> {
        if self.members.len() <= FEW {
            return self.schemas().collect();
        }
        let index = self.index.get_or_init(|| {
            let mut index = PropertyIndex::default();
            for (position, schema) in self.schemas().enumerate() {
                schema
                    .properties
                    .iter()
                    .for_each(|(key, _)| index.declaring.entry(key.clone()).or_default().push(position));
                index.open.extend(schema.describes_undeclared().then_some(position));
            }
            Arc::new(index)
        });
        let mut positions: Vec<usize> =
            index.declaring.get(key).into_iter().flatten().chain(&index.open).copied().collect();
        positions.sort_unstable();
        distinct(positions).into_iter().map(|position| &self.graph[self.members[position]]).collect()
    }

    /// The value of the member `key` as its [declarations](Self::declarations) have it.
    pub fn declared(&self, key: &str) -> Self {
        Self::of(self.graph, self.declarations(key))
    }

    /// The value of the member `key`.
    pub fn property(&self, key: &str) -> Self {
        let (mut roots, mut implied) = (Vec::new(), Vec::new());
        for schema in self.describing(key) {
            if let Some(declaration) = schema.property(key) {
                roots.push(declaration);
            }
            if schema.describes_undeclared() {
                implied.extend(schema.member_schemas(key));
            }
        }
        // Where one schema forbids what another declares, the validator says so, and the type stays usable.
        implied.retain(|id| self.graph.kinds(*id) != Kinds::NONE);
        roots.append(&mut implied);
        Self::of(self.graph, roots)
    }

    /// The value of any member that is not declared.
    pub fn other_properties(&self) -> Self {
        let applying = self.schemas().filter_map(|schema| {
            let is_closed = schema.additional_properties.is_some_and(|id| self.graph.kinds(id) == Kinds::NONE);
            match schema.pattern_properties.as_slice() {
                [] => schema.additional_properties,
                [(_, only)] if is_closed => Some(*only),
                _ => None,
            }
        });
        Self::of(self.graph, applying)
    }

    /// How many leading items have a schema of their own.
    pub fn tuple_length(&self) -> usize {
        self.schemas().map(|schema| schema.prefix_items.len()).max().unwrap_or(0)
    }

    /// The schemas that `prefixItems` or `items` gives to the item at `position`.
    pub fn item_schemas(&self, position: usize) -> impl Iterator<Item = SchemaId> {
        self.schemas().filter_map(move |schema| schema.prefix_items.get(position).copied().or(schema.items))
    }

    /// The value of the item at `position`.
    pub fn item(&self, position: usize) -> Self {
        Self::of(self.graph, self.item_schemas(position))
    }

    /// The value of any item past the tuple.
    pub fn other_items(&self) -> Self {
        self.item(usize::MAX)
    }

    /// Every value of a numeric keyword.
    pub fn bounds(&self, keyword: &str) -> impl Iterator<Item = f64> {
        self.schemas().filter_map(move |schema| schema.bound(keyword)?.as_f64())
    }
}

fn implied_kinds(schema: &Schema) -> Kinds {
    let of_objects = !schema.properties.is_empty() || schema.describes_undeclared();
    let of_arrays = schema.items.is_some() || !schema.prefix_items.is_empty();
    let when = |holds: bool, kinds: Kinds| if holds { kinds } else { Kinds::NONE };
    when(of_objects, Kinds::OBJECT).or(when(of_arrays, Kinds::ARRAY))
}

/// `items` without repeats, in their order.
pub fn distinct<T: Copy + Eq + std::hash::Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = HashSet::new();
    items.into_iter().filter(|item| seen.insert(*item)).collect()
}
