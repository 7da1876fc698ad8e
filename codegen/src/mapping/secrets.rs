//! No mapping may read a secret.

use wahook_schema::resolve::{Graph, SchemaId, View};

use super::field_path::FieldPath;
use super::fields::ANY_KEY;
use super::reads::Reads;

/// A secret is hidden by its path in all of a provider's events, so also in one whose schema does not mark it.
pub(super) fn check_unread(graph: &Graph, root: SchemaId, reads: &Reads) {
    for (path, schema) in View::of(graph, [root]).secrets() {
        let is_within = |read: &FieldPath| {
            let mut read = read.keys();
            path.iter().all(|key| read.next().is_some_and(|other| key == ANY_KEY || *key == other))
        };
        if reads.values.iter().any(is_within) {
            let message = format!("a mapping reads `{}`, which is a secret in every event", path.join("/"));
            let remedy = "read another field, or remove the mark";
            graph.sources.report(&graph[schema].place.join("x-secret"), message, remedy);
        }
    }
}
