//! Finds the property whose value tells a union's branches apart.

use std::collections::{HashMap, HashSet};

use super::graph::Graph;
use super::schema::{Rule, SchemaId, Tag, UnionId};
use super::view::{View, distinct};

pub(super) fn find_all(graph: &Graph) -> HashMap<UnionId, Tag> {
    graph.ids().flat_map(|id| graph.unions(id)).filter_map(|union| Some((union, find(graph, union)?))).collect()
}

/// The property that most branches pin down, each in its own way.
fn find(graph: &Graph, union: UnionId) -> Option<Tag> {
    let branches: Vec<Vec<View<'_>>> =
        graph.branches(union).iter().map(|id| View::of(graph, [*id]).alternatives()).collect();
    let pinned_in = |alternatives: &Vec<View<'_>>| -> Vec<String> {
        let keys = alternatives.first().map(View::keys).unwrap_or_default();
        keys.into_iter().filter(|key| rule(alternatives, key) != Rule::Free).map(str::to_owned).collect()
    };
    let keys: Vec<String> = branches.iter().flat_map(pinned_in).collect();
    let required_outside = View::of(graph, [union.schema]).required();
    let rated = distinct(keys.iter().map(String::as_str)).into_iter().filter_map(|key| {
        let rules: Vec<Rule> = branches.iter().map(|alternatives| rule(alternatives, key)).collect();
        let pinned = || rules.iter().zip(&branches).filter(|(rule, _)| **rule != Rule::Free);
        let variety = pinned().map(|(rule, _)| rule).collect::<HashSet<_>>().len();
        if variety < branches.len().min(2) {
            return None;
        }
        let is_required = required_outside.contains(&key)
            || pinned().flat_map(|(_, alternatives)| alternatives).all(|view| view.required().contains(&key));
        Some(((is_required, variety), Tag { key: key.to_owned(), rules }))
    });
    // Of equals, the first.
    rated.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, tag)| tag)
}

fn rule<'g>(alternatives: &[View<'g>], key: &str) -> Rule {
    if !alternatives.iter().all(|view| view.schemas().any(|schema| schema.property(key).is_some())) {
        return Rule::Free;
    }
    let strings = |view: View<'g>| view.values()?.into_iter().map(|value| value.as_str()).collect::<Option<Vec<_>>>();
    let tags = alternatives.iter().flat_map(|view| view.property(key).alternatives());
    if let Some(lists) = tags.map(strings).collect::<Option<Vec<_>>>() {
        return Rule::Listed(distinct(lists.into_iter().flatten()).into_iter().map(str::to_owned).collect());
    }
    let [only] = alternatives else { return Rule::Free };
    let tag = only.property(key);
    let pins = |id: &&SchemaId| tag.graph[**id].pattern.is_some() || tag.graph[**id].value_lists().next().is_some();
    tag.members().iter().find(pins).map_or(Rule::Free, |id| Rule::Checked(*id))
}
