//! Where in a value the fields lie that `x-secret` marks.

use std::collections::{BTreeSet, HashSet};

use super::graph::Graph;
use super::schema::{Schema, SchemaId};
use super::view::View;

/// Ends the search in schemas that combine without bound.
const MOST_STEPS: usize = 100_000;

/// The keys on the way to a secret field. Arrays are stepped through, and `*` is any key.
pub type SecretPath = Vec<String>;

impl View<'_> {
    /// The secret fields within the value, in any of its alternatives, each with the schema that marks it.
    pub fn secrets(&self) -> BTreeSet<(SecretPath, SchemaId)> {
        let mut search = Search::new(self.graph, false);
        self.members().iter().for_each(|id| search.visit(*id, false));
        search.found
    }

    /// The same fields, by their paths alone.
    pub fn secret_paths(&self) -> BTreeSet<SecretPath> {
        self.secrets().into_iter().map(|(path, _)| path).collect()
    }

    /// Whether the value is a secret itself.
    pub fn is_secret(&self) -> bool {
        self.members().iter().any(|id| self.graph.near_secrets.contains(id))
            && self.alternatives().iter().any(|view| view.schemas().any(|schema| schema.is_secret))
    }
}

/// The schemas that are secret or lead to one that is.
pub(super) fn near_secrets(graph: &Graph) -> HashSet<SchemaId> {
    let mut near: HashSet<SchemaId> = graph.ids().filter(|id| graph[*id].is_secret).collect();
    let mut known = 0;
    while known < near.len() {
        known = near.len();
        for id in graph.ids() {
            if graph[id].subschemas().chain(graph[id].decoded).any(|part| near.contains(&part)) {
                near.insert(id);
            }
        }
    }
    near
}

/// Reports each secret that could not be kept.
pub(super) fn check(graph: &Graph, roots: &[SchemaId]) {
    roots.iter().for_each(|root| Search::new(graph, true).visit(*root, false));
    // A stand-in must get the secret's verdict, and `sync` copies values into rules.
    let has_rules = |schema: &Schema| schema.has_assertions() || schema.nested().next().is_some();
    for id in graph.ids().filter(|id| graph[*id].is_secret) {
        if View::of(graph, [id]).alternatives().iter().any(|view| view.schemas().any(has_rules)) {
            let remedy = "give it only a `type`, or mark the fields within it instead";
            graph.sources.report(&graph[id].place.join("x-secret"), "a secret's value has rules", remedy);
        }
    }
}

struct Search<'g> {
    graph: &'g Graph,
    reports: bool,
    path: SecretPath,
    entered: Vec<SchemaId>,
    steps: usize,
    found: BTreeSet<(SecretPath, SchemaId)>,
}

impl<'g> Search<'g> {
    fn new(graph: &'g Graph, reports: bool) -> Self {
        Self { graph, reports, path: Vec::new(), entered: Vec::new(), steps: 0, found: BTreeSet::new() }
    }

    fn visit(&mut self, id: SchemaId, is_field: bool) {
        let schema = &self.graph[id];
        if !self.graph.near_secrets.contains(&id) {
            return;
        }
        self.steps += 1;
        if self.entered.contains(&id) || self.steps > MOST_STEPS {
            let remedy = "mark a field that lies at a fixed place, outside any recursion";
            return self.report(id, "a secret within this schema can lie at too many places", remedy);
        }
        if schema.is_secret {
            if !is_field {
                let remedy = "move it to the schema of an entry of `properties`";
                return self.report(id, "`x-secret` marks no field", remedy);
            }
            self.found.insert((self.path.clone(), id));
            return;
        }
        if schema.decoded.is_some_and(|decoded| self.graph.near_secrets.contains(&decoded)) {
            return self.report(id, "a secret within `x-decoded` cannot be hidden", "mark the whole string instead");
        }
        self.entered.push(id);
        schema.in_place().for_each(|part| self.visit(part, is_field));
        let items = [schema.items, schema.unevaluated_items, schema.contains].into_iter().flatten();
        items.chain(schema.prefix_items.iter().copied()).for_each(|item| self.visit(item, false));
        let others = [schema.additional_properties, schema.unevaluated_properties].into_iter().flatten();
        let others = others.chain(schema.pattern_properties.iter().map(|(_, id)| *id)).map(|id| (None, id));
        for (key, member) in schema.properties.iter().map(|(key, id)| (Some(key.as_str()), *id)).chain(others) {
            self.path.push(key.unwrap_or("*").to_owned());
            self.visit(member, key.is_some());
            self.path.pop();
        }
        self.entered.pop();
    }

    /// One problem is enough: the same one lies on many ways.
    fn report(&mut self, id: SchemaId, message: &str, remedy: &str) {
        if std::mem::take(&mut self.reports) {
            self.graph.sources.report(&self.graph[id].place, message, remedy);
        }
    }
}
