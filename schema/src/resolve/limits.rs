//! Refuses combinations so deep or so many that the later stages would run out of stack or time.

use super::graph::Graph;
use super::schema::{Keywords, SchemaId};

/// How many `$ref`s, `allOf`s and the like may lead on from each other for one value.
const MOST_DEPTH: usize = 100;
/// How many ways through nested unions one value may have, or as many as there are schemas.
const MOST_ALTERNATIVES: usize = 5_000;

/// Reports and empties each schema that is over a limit. In `order`, a schema comes after those that it combines.
pub(super) fn enforce(graph: &mut Graph, order: &[SchemaId]) {
    let (mut depths, mut widths) = (vec![0; order.len()], vec![1; order.len()]);
    let most_alternatives = MOST_ALTERNATIVES.max(order.len());
    for &id in order {
        let depth = graph[id].in_place().map(|inner| depths[inner.0] + 1).max().unwrap_or(0);
        let of_unions = graph.unions(id).map(|union| graph.branches(union).iter().map(|branch| widths[branch.0]).sum());
        let width = of_unions.chain(graph[id].conjuncts().map(|inner| widths[inner.0])).max().unwrap_or(1);
        let (message, remedy) = if depth > MOST_DEPTH {
            (
                format!("more than {MOST_DEPTH} schemas lead on from each other for one value"),
                "shorten the chain of `$ref`s",
            )
        } else if width > most_alternatives {
            (format!("this value has more than {most_alternatives} alternatives"), "list each once, or use an `enum`")
        } else {
            (depths[id.0], widths[id.0]) = (depth, width);
            continue;
        };
        graph.sources.report(&graph[id].place, message, remedy);
        graph.schemas[id.0].keywords = Keywords { is_hole: true, ..Keywords::default() };
    }
}
