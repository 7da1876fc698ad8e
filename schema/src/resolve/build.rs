//! The order in which a graph is read and checked.

use std::path::Path;

use super::dialect::{Dialect, OpenApi};
use super::graph::Graph;
use super::resolver::Resolver;
use super::schema::SchemaId;
use super::scope::ScopeId;
use super::{checks, contradictions, inheritance, limits, nullable, secrets, tag};
use crate::load::{FileId, Place};

impl Resolver {
    /// Adds a root file and all that it reaches. `remedy` is the help for when the file cannot be read.
    pub fn add(&mut self, path: &Path, remedy: &str) -> Option<SchemaId> {
        let file = self.graph.sources.read_named(path, remedy)?;
        self.open(file, Dialect::of(self.settings.draft), None);
        let root = self.read_from(file, None)?;
        self.roots.push(root);
        Some(root)
    }

    /// Adds the graph's only root, as [`Self::add`] does. The path may end in a `#/pointer` or an `#anchor`, and may
    /// name an OpenAPI document.
    pub fn add_only(&mut self, path: &Path, remedy: &str) -> Option<SchemaId> {
        let sources = &mut self.graph.sources;
        let (path, fragment) = split_fragment(path, |path| sources.store.is_file(&sources.absolute(path)));
        let file = sources.read_named(path, remedy)?;
        self.graph.is_open_api = OpenApi::of(sources.value(&Place::root(file))).is_some();
        self.graph.follows_open_api |= self.graph.is_open_api;
        self.open(file, Dialect::of(self.settings.draft), None);
        loop {
            let used = self.scopes.used.len();
            let root = self.read_from(file, fragment)?;
            if self.scopes.used.len() == used {
                self.roots.push(root);
                return Some(root);
            }
            // What was read before a dynamic reference named its anchor did not bind that anchor.
            self.graph.schemas.clear();
            self.ids.clear();
            self.unread_keywords.clear();
            self.heirs.clear();
        }
    }

    fn read_from(&mut self, file: FileId, fragment: Option<&str>) -> Option<SchemaId> {
        let (place, scope) = (Place::root(file), ScopeId::default());
        let whole = self.schema_at(place.clone(), scope, None);
        let root = match fragment {
            Some(fragment) => self.follow_reference(&place, scope, &format!("#{fragment}")),
            None if self.graph.is_open_api => {
                self.read_open_api_document(whole);
                Some(whole)
            }
            None => Some(whole),
        };
        while let Some((id, scope)) = self.unread.pop_front() {
            self.read_keywords(id, scope);
        }
        root
    }

    /// Checks the whole and finds the tags. Problems are left in [`Graph::sources`].
    pub fn finish(mut self) -> Graph {
        self.judge_unread_keywords();
        let (graph, strict) = (&mut self.graph, self.settings.strict);
        inheritance::make_unions(graph);
        nullable::make_unions(graph);
        let order = checks::break_loops(graph, strict);
        limits::enforce(graph, &order);
        for id in graph.ids() {
            graph.has_holes |= graph[id].is_hole;
            graph.by_file.entry(graph[id].place.file).or_default().push(id);
        }
        checks::infer_kinds(graph, &order);
        graph.near_secrets = secrets::near_secrets(graph);
        if strict {
            secrets::check(graph, &self.roots);
            contradictions::find(graph, self.settings.any_schema);
        }
        tag::find_all(graph);
        if let Some(root) = self.roots.first().filter(|_| self.settings.any_schema) {
            checks::excuse_unreached(graph, *root);
            tag::by_webhook_names(graph, *root, &self.webhooks);
        }
        self.graph
    }
}

/// A path and what follows its `#`. A file's or a folder's own name may hold a `#` too.
fn split_fragment(path: &Path, is_file: impl Fn(&Path) -> bool) -> (&Path, Option<&str>) {
    let text = path.to_str().filter(|_| !is_file(path)).unwrap_or_default();
    let splits = text.match_indices('#').map(|(at, _)| (Path::new(&text[..at]), &text[at + 1..]));
    let split = splits.clone().find(|(file, _)| is_file(file)).or(splits.clone().next_back());
    split.map_or((path, None), |(file, fragment)| (file, Some(fragment).filter(|fragment| !fragment.is_empty())))
}
