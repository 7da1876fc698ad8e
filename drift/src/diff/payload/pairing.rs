//! Decides which old shape became which new one: by tag where there is one, and then by likeness. Order and file
//! names play no part.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;
use wahook_codegen::family;
use wahook_schema::resolve::distinct;

use super::constraints;
use super::shape::Shape;

/// An old shape and its successor; or a shape that has no counterpart.
pub(super) struct Pair<'s, 'a> {
    pub(super) old: Option<&'s Shape<'a>>,
    pub(super) new: Option<&'s Shape<'a>>,
    /// The tag's values that lead to this pair. Empty if it has no tag.
    pub(super) labels: Vec<String>,
}

/// The tag of the shapes' union. Of the tags of nested unions, or of the two versions, that which tells most apart.
pub(super) fn tag<'a>(old: &[&Shape<'a>], new: &[&Shape<'a>]) -> Option<&'a str> {
    let variety = |shapes: &[&Shape<'a>], key: &str| {
        shapes.iter().map(|shape| labels(shape, key)).filter(|labels| !labels.is_empty()).collect::<BTreeSet<_>>().len()
    };
    let tags = old.iter().chain(new).flat_map(|shape| {
        let graph = shape.view.graph;
        shape.chosen.iter().filter_map(|(union, _)| Some(graph.tag(*union)?.key.as_str()))
    });
    let rated = distinct(tags).into_iter().map(|key| ([variety(old, key), variety(new, key)], key));
    rated.filter(|(counts, _)| !counts.contains(&0)).max_by_key(|([old, new], _)| old + new).map(|(_, key)| key)
}

pub(super) fn pairs<'s, 'a>(old: &[&'s Shape<'a>], new: &[&'s Shape<'a>], tag: Option<&str>) -> Vec<Pair<'s, 'a>> {
    let mut groups: BTreeMap<Option<String>, [Vec<usize>; 2]> = BTreeMap::new();
    for (side, shapes) in [old, new].into_iter().enumerate() {
        for (index, shape) in shapes.iter().enumerate() {
            let labels = tag.map(|tag| labels(shape, tag)).unwrap_or_default();
            let untagged = labels.is_empty().then_some(None);
            for label in labels.into_iter().map(Some).chain(untagged) {
                groups.entry(label).or_default()[side].push(index);
            }
        }
    }
    let mut matches: BTreeMap<(Option<usize>, Option<usize>), Vec<String>> = BTreeMap::new();
    for (label, [before, after]) in groups {
        for matched in by_likeness(before, after, |i, j| likeness(old[i], new[j])) {
            matches.entry(matched).or_default().extend(label.clone());
        }
    }
    matches
        .into_iter()
        .map(|((i, j), labels)| Pair { old: i.map(|i| old[i]), new: j.map(|j| new[j]), labels })
        .collect()
}

/// The values that `shape` allows for its tag; `call.*` for the pattern `^call\.`, as that family of events is named.
fn labels(shape: &Shape<'_>, tag: &str) -> BTreeSet<String> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let of = |value: &Shape<'_>| match value.view.values() {
        Some(values) => values.into_iter().map(text).collect::<Vec<_>>(),
        None => value.view.schemas().filter(|schema| schema.pattern.is_some()).map(family).collect(),
    };
    Shape::all_of(shape.view.graph, &shape.property(tag)).iter().flat_map(of).collect()
}

/// Pairs off the most alike first, until one side runs out.
fn by_likeness(
    mut old: Vec<usize>,
    mut new: Vec<usize>,
    likeness: impl Fn(usize, usize) -> usize,
) -> Vec<(Option<usize>, Option<usize>)> {
    let mut candidates: Vec<(usize, usize)> = old.iter().flat_map(|i| new.iter().map(|j| (*i, *j))).collect();
    candidates.sort_by_cached_key(|(i, j)| Reverse(likeness(*i, *j)));
    let mut matches = Vec::new();
    for (i, j) in candidates {
        if old.contains(&i) && new.contains(&j) {
            old.retain(|other| *other != i);
            new.retain(|other| *other != j);
            matches.push((Some(i), Some(j)));
        }
    }
    matches.extend(old.into_iter().map(|i| (Some(i), None)));
    matches.extend(new.into_iter().map(|j| (None, Some(j))));
    matches
}

/// The share of their traits that two shapes have in common, in millionths.
fn likeness(old: &Shape<'_>, new: &Shape<'_>) -> usize {
    const DEPTH: usize = 3;
    let (old, new) = (traits(old, DEPTH), traits(new, DEPTH));
    old.intersection(&new).count() * 1_000_000 / old.union(&new).count()
}

/// What a shape says about its value, and about those down to `depth` levels within. Never empty.
fn traits(shape: &Shape<'_>, depth: usize) -> BTreeSet<String> {
    let mut found = BTreeSet::from([shape.kinds().to_string()]);
    found.extend(shape.view.values().into_iter().flatten().map(|value| format!("={value}")));
    found.extend(shape.view.required().into_iter().map(|key| format!("!{key}")));
    found.extend(constraints::stated(shape));
    if let Some(depth) = depth.checked_sub(1) {
        let properties = shape.keys().into_iter().map(|key| (key, shape.property(key)));
        let items = Some(("*", shape.item(usize::MAX))).filter(|(_, items)| !items.is_empty());
        for (key, schemas) in properties.chain(items) {
            let within = Shape::all_of(shape.view.graph, &schemas).into_iter().flat_map(|inner| traits(&inner, depth));
            found.extend(within.map(|inner| format!("{key}/{inner}")).chain([format!("{key}/")]));
        }
    }
    found
}
