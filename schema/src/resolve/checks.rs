//! Faults that only the whole graph shows.

use std::collections::HashSet;

use wahook_runtime::support::Kinds;

use super::graph::Graph;
use super::schema::{Schema, SchemaId, kind_of};
use super::view::View;
use crate::load::Place;
use crate::problem::quoted_list;

/// How deep and how far the search for one `allOf`'s contradictions goes. Recursive schemas combine without end.
const SEARCHED_DEPTH: usize = 16;
const SEARCHED_VALUES: usize = 1_000;

/// Cuts each `$ref` that leads back to itself without stepping into the value, so that later stages can go on to find
/// other problems. Gives the order that is then possible.
pub(super) fn break_loops(graph: &mut Graph, reports: bool) -> Vec<SchemaId> {
    loop {
        let cycle = match in_place_order(graph) {
            Ok(order) => return order,
            Err(cycle) => cycle,
        };
        let next_of = cycle.iter().cycle().skip(1);
        let is_reference = |(id, next): &(&SchemaId, &SchemaId)| graph[**id].reference == Some(**next);
        // Without a `$ref` schemas form a tree.
        let Some((&id, _)) = cycle.iter().zip(next_of).find(is_reference) else { return Vec::new() };
        let remedy = "a schema may refer to itself only from within `properties`, `items` or the like";
        if reports {
            graph.sources.report(
                &graph[id].place.join("$ref"),
                "this `$ref` loops without consuming any of the value",
                remedy,
            );
        }
        graph.schemas[id.0].keywords.reference = None;
        graph.schemas[id.0].keywords.is_hole = true;
    }
}

/// All schemas, each after those that look at the same value for it; or a cycle.
fn in_place_order(graph: &Graph) -> Result<Vec<SchemaId>, Vec<SchemaId>> {
    let (mut order, mut entered, mut done) = (Vec::new(), HashSet::new(), HashSet::new());
    for root in graph.ids() {
        let mut path: Vec<_> = entered.insert(root).then(|| (root, graph[root].in_place())).into_iter().collect();
        while let Some((id, pending)) = path.last_mut() {
            match pending.next() {
                Some(next) if entered.insert(next) => path.push((next, graph[next].in_place())),
                Some(next) if done.contains(&next) => {}
                Some(next) => return Err(path.iter().map(|(id, _)| *id).skip_while(|id| *id != next).collect()),
                None => {
                    done.insert(*id);
                    order.push(*id);
                    path.pop();
                }
            }
        }
    }
    Ok(order)
}

pub(super) fn infer_kinds(graph: &mut Graph, order: &[SchemaId]) {
    graph.stated_kinds = combined_kinds(graph, order, |schema| schema.kinds);
    graph.kinds = combined_kinds(graph, order, |schema| {
        let of_values = schema.value_lists().map(|values| values.iter().map(kind_of).fold(Kinds::NONE, Kinds::or));
        of_values.fold(schema.kinds, Kinds::and)
    });
}

/// For each schema, its `own` JSON types that its conjuncts and some branch of each union have too.
fn combined_kinds(graph: &Graph, order: &[SchemaId], own: fn(&Schema) -> Kinds) -> Vec<Kinds> {
    let mut kinds = vec![Kinds::ANY; graph.schemas.len()];
    for &id in order {
        let of_branches = |union| graph.branches(union).iter().map(|id| kinds[id.0]).fold(Kinds::NONE, Kinds::or);
        let of_conjuncts = graph[id].conjuncts().map(|id| kinds[id.0]);
        kinds[id.0] = graph.unions(id).map(of_branches).chain(of_conjuncts).fold(own(&graph[id]), Kinds::and);
    }
    kinds
}

/// Reports each `allOf` whose branches leave no value, for the whole or for a property. A plain `false` is meant.
pub(super) fn report_contradictions(graph: &Graph) {
    for id in graph.ids().filter(|id| !graph[*id].all_of.is_empty()) {
        let place = graph[id].place.join("allOf");
        report_contradiction(&View::of(graph, [id]), &place, "", &mut HashSet::new());
    }
}

fn report_contradiction(view: &View<'_>, all_of: &Place, path: &str, seen: &mut HashSet<Vec<SchemaId>>) {
    let graph = view.graph;
    let is_too_far = path.matches('/').count() > SEARCHED_DEPTH || seen.len() > SEARCHED_VALUES;
    if is_too_far || view.schemas().any(|schema| schema.kinds == Kinds::NONE) || !seen.insert(view.members().to_vec()) {
        return;
    }
    let subject = if path.is_empty() { "the value".to_owned() } else { format!("`{}`", &path[1..]) };
    if let Some(conflict) = conflict(view) {
        let remedy = "every branch of an `allOf` must hold at once; for alternatives use `anyOf` or `oneOf`";
        return graph.sources.report(all_of, format!("contradictory `allOf`: {subject} {conflict}"), remedy);
    }
    for key in view.keys() {
        if view.schemas().filter(|schema| schema.property(key).is_some()).count() > 1 {
            report_contradiction(&view.property(key), all_of, &format!("{path}/{key}"), seen);
        }
    }
}

fn conflict(view: &View<'_>) -> Option<String> {
    let mut types: Vec<String> = Vec::new();
    for name in view.schemas().filter(|schema| schema.kinds != Kinds::ANY).map(|schema| schema.kinds.to_string()) {
        types.extend((!types.contains(&name)).then_some(name));
    }
    if view.schemas().map(|schema| schema.kinds).fold(Kinds::ANY, Kinds::and) == Kinds::NONE {
        return Some(match types.as_slice() {
            [one, other] => format!("cannot be both {one} and {other}"),
            _ => format!("cannot have all of the types {}", quoted_list(types)),
        });
    }
    if view.values().is_some_and(|values| values.is_empty()) {
        return Some("has no `const` or `enum` that every branch allows".to_owned());
    }
    let pairs = [
        (Kinds::NUMBER, "minimum", "maximum"),
        (Kinds::STRING, "minLength", "maxLength"),
        (Kinds::ARRAY, "minItems", "maxItems"),
        (Kinds::OBJECT, "minProperties", "maxProperties"),
    ];
    pairs.into_iter().filter(|(kinds, ..)| view.kinds().without(*kinds) == Kinds::NONE).find_map(|(_, low, high)| {
        let (least, most) = (view.bounds(low).reduce(f64::max)?, view.bounds(high).reduce(f64::min)?);
        (least > most).then(|| format!("has a `{low}` of {least} but a `{high}` of {most}"))
    })
}
