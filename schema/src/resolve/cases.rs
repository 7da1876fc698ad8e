//! Reads `if` and `then` as a choice by tag, where each `if` asks only for the value of one property.

use std::collections::HashMap;

use wahook_runtime::support::Kinds;

use super::graph::Graph;
use super::schema::{Schema, SchemaId};
use super::view::{View, distinct};

/// The shapes that a value has, by its tag.
pub struct Cases<'g> {
    pub key: &'g str,
    /// The tags that lead to the same `then`s, and the value with those.
    pub listed: Vec<(Vec<&'g str>, View<'g>)>,
    /// The value with any other tag, or none.
    pub other: View<'g>,
}

/// An `if` that holds for an object whose member `key` is one of `tags`.
pub struct TagTest<'g> {
    pub key: &'g str,
    pub tags: Vec<&'g str>,
    /// Whether it fails where the member is absent.
    is_required: bool,
}

impl Graph {
    /// The schema's `if`, if it tests a tag and nothing else.
    pub fn tag_test(&self, id: SchemaId) -> Option<TagTest<'_>> {
        let condition = View::of(self, [self[id].condition?]);
        let [key] = condition.keys()[..] else { return None };
        let (tag, required) = (condition.property(key), condition.required());
        let is_simple = |schema: &Schema| {
            schema.constraints.is_empty()
                && schema.dependent_required.is_empty()
                && schema.in_place().count() == schema.conjuncts().count()
                && schema.nested().count() == schema.properties.len()
        };
        let tests_no_more = condition.schemas().chain(tag.schemas()).all(is_simple)
            && condition.values().is_none()
            && condition.kinds().meets(Kinds::OBJECT)
            && required.iter().all(|required| *required == key);
        let tags = tag.values().filter(|_| tests_no_more)?.into_iter().map(|tag| tag.as_str());
        Some(TagTest { key, tags: distinct(tags.collect::<Option<Vec<_>>>()?), is_required: !required.is_empty() })
    }
}

impl<'g> View<'g> {
    /// Whether this is one of another view's [cases](Self::cases).
    pub fn is_case(&self) -> bool {
        self.is_case
    }

    /// The cases of the first tag whose `then` describes members; `None` if there is no such tag.
    pub fn cases(&self) -> Option<Cases<'g>> {
        let graph = self.graph;
        let describes = |id: &SchemaId| {
            View::of(graph, [*id])
                .schemas()
                .any(|schema| !(schema.properties.is_empty() && schema.one_of.is_empty() && schema.any_of.is_empty()))
        };
        let members = self.members().iter().copied().filter(|_| !self.is_case);
        let key = members
            .clone()
            .find_map(|id| graph.tag_test(id).filter(|_| graph[id].then.as_ref().is_some_and(describes)))?
            .key;
        let is_required = self.required().contains(&key);

        let (mut order, mut thens, mut elses) = (Vec::new(), HashMap::<&str, Vec<SchemaId>>::new(), Vec::new());
        for first in members {
            // In a chain of `else`s, a tag goes to the first `if` that it passes.
            let (mut passed, mut next, mut rest) = (Vec::new(), Some(first), None);
            while let Some((id, test)) =
                next.and_then(|id| Some((id, graph.tag_test(id).filter(|test| test.key == key)?)))
            {
                for tag in test.tags.iter().copied().filter(|tag| !passed.contains(tag)) {
                    order.push(tag);
                    thens.entry(tag).or_default().extend(graph[id].then.filter(describes));
                }
                passed.extend(test.tags);
                next = graph[id].otherwise.map(|otherwise| graph.behind_references(otherwise));
                rest = next.filter(|_| (is_required || test.is_required) && (id == first || rest.is_some()));
            }
            elses.extend(rest);
        }

        // Left in, the conditions would make every case as large as the list of them.
        let is_only_a_condition = |schema: &Schema| {
            schema.condition.is_some()
                && schema.kinds.meets(Kinds::OBJECT)
                && schema.nested().next().is_none()
                && !schema.has_assertions()
        };
        let common: Vec<SchemaId> =
            self.members().iter().copied().filter(|id| !is_only_a_condition(&graph[*id])).collect();
        let case = |added: &[SchemaId]| {
            let added = View::of(graph, added.iter().copied());
            let mut view = self.with_members(distinct(added.members().iter().chain(&common).copied()));
            view.is_case = true;
            view.narrowed(Kinds::OBJECT)
        };
        let (mut listed, mut positions) = (Vec::<(Vec<&str>, View<'g>)>::new(), HashMap::new());
        for tag in distinct(order) {
            let position = *positions.entry(&thens[tag]).or_insert_with(|| {
                listed.push((Vec::new(), case(&thens[tag])));
                listed.len() - 1
            });
            listed[position].0.push(tag);
        }
        Some(Cases { key, listed, other: case(&elses) })
    }
}
