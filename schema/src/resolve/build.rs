//! The order in which a graph is read and checked.

use std::path::Path;

use super::graph::Graph;
use super::resolver::Resolver;
use super::schema::SchemaId;
use super::{checks, limits, secrets, tag};

impl Resolver<'_> {
    /// Adds a root file and all that it reaches. `remedy` is the help for when the file cannot be read.
    pub fn add(&mut self, path: &Path, remedy: &str) -> Option<SchemaId> {
        let file = self.graph.sources.read_named(path, remedy)?;
        let root = self.open(file, self.settings.draft, None);
        while let Some(id) = self.unread.pop_front() {
            self.read_keywords(id);
        }
        self.roots.push(root);
        Some(root)
    }

    /// Checks the whole and finds the tags. Problems are left in [`Graph::sources`].
    pub fn finish(mut self) -> Graph {
        self.refuse_foreign_keywords();
        let (graph, strict) = (&mut self.graph, self.settings.strict);
        let order = checks::break_loops(graph, strict);
        limits::enforce(graph, &order);
        checks::infer_kinds(graph, &order);
        graph.near_secrets = secrets::near_secrets(graph);
        if strict {
            secrets::check(graph, &self.roots);
            checks::report_contradictions(graph);
        }
        graph.tags = tag::find_all(graph);
        self.graph
    }
}
