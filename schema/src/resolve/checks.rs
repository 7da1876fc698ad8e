//! Faults that only the whole graph shows.

use std::collections::{HashMap, HashSet, VecDeque};

use wahook_runtime::support::Kinds;

use super::graph::{Graph, reachable};
use super::schema::{Schema, SchemaId, kind_of};
use crate::load::Place;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Unseen,
    OnThePath,
    Done,
}

/// Cuts each `$ref` that leads back to itself without stepping into the value, so that later stages can go on to find
/// other problems. Gives all schemas, each after those that look at the same value for it.
pub(super) fn break_loops(graph: &mut Graph, reports: bool) -> Vec<SchemaId> {
    let (mut order, mut visits) = (Vec::new(), vec![Visit::Unseen; graph.schemas.len()]);
    let enter = |graph: &Graph, id: SchemaId| (id, graph[id].in_place().collect::<Vec<_>>().into_iter());
    let mut roots: VecDeque<SchemaId> = graph.ids().collect();
    while let Some(root) = roots.pop_front() {
        let mut path = Vec::from_iter((visits[root.0] == Visit::Unseen).then(|| enter(graph, root)));
        while let Some((id, pending)) = path.last_mut() {
            visits[id.0] = Visit::OnThePath;
            match pending.next() {
                Some(next) if visits[next.0] == Visit::Unseen => path.push(enter(graph, next)),
                Some(next) if visits[next.0] == Visit::Done => {}
                Some(next) => {
                    // Without a `$ref` schemas form a tree, so the loop has one.
                    let start = path.iter().rposition(|(id, _)| *id == next).unwrap_or(0);
                    let following = |at: usize| path.get(at + 1).map_or(next, |(id, _)| *id);
                    let is_reference = |at: &usize| graph[path[*at].0].reference == Some(following(*at));
                    let Some(at) = (start..path.len()).rev().find(is_reference) else { continue };
                    for (left, _) in path.drain(at + 1..) {
                        visits[left.0] = Visit::Unseen;
                        roots.push_back(left);
                    }
                    cut(graph, path[at].0, reports);
                }
                None => {
                    visits[id.0] = Visit::Done;
                    order.push(*id);
                    path.pop();
                }
            }
        }
    }
    order
}

fn cut(graph: &mut Graph, id: SchemaId, reports: bool) {
    if reports {
        let remedy = "a schema may refer to itself only from within `properties`, `items` or the like";
        let message = "this `$ref` loops without consuming any of the value";
        graph.sources.report(&graph[id].place.join("$ref"), message, remedy);
    }
    graph.schemas[id.0].keywords.reference = None;
    graph.schemas[id.0].keywords.is_hole = true;
}

/// Forgets the problems in schemas that neither the root nor its definitions reach. Those are in files that lend
/// other parts, and give no code.
pub(super) fn excuse_unreached(graph: &Graph, root: SchemaId) {
    if !graph.sources.has_problems() {
        return;
    }
    let within_root = |id: SchemaId| {
        graph[id].place.file == graph[root].place.file
            && graph[id].place.pointer.starts_with(&graph[root].place.pointer)
    };
    let own_definitions = |id: SchemaId| if within_root(id) { &graph[id].definitions[..] } else { &[] };
    let reached = reachable([root], |id| graph[id].subschemas().chain(own_definitions(id).iter().copied()));
    let reached: HashSet<SchemaId> = reached.into_iter().collect();
    let mut is_reached: HashMap<&Place, bool> = HashMap::new();
    graph.ids().for_each(|id| *is_reached.entry(&graph[id].place).or_default() |= reached.contains(&id));
    // A file's `$schema` decides how all of its parts are read.
    graph.sources.excuse(|place| {
        // Nothing leads to the schema under a key that is no pattern, so the one around it counts.
        let place = place.parent().filter(|parent| parent.last_key() == "patternProperties").unwrap_or(place.clone());
        place.pointer != "/$schema" && place.ancestors().find_map(|place| is_reached.get(&place)) == Some(&false)
    });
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
