//! Which schemas get a function, and the keywords that combine schemas.

use std::collections::{BTreeMap, HashMap, VecDeque};

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Graph, Schema, SchemaId, UnionId};

use super::scalars;
use crate::emit::site::{Layout, Site};
use crate::emit::tokens::{kinds, parameter};
use crate::name::{self, Case, Namespace, ident};
use crate::plan::Plan;
use crate::units::UnitId;

pub(super) const MODULE: &str = "validate";

pub(in crate::emit) struct Validators<'p> {
    pub(super) graph: &'p Graph,
    /// The unit of the function being written.
    pub(super) site: Site<'p>,
    /// Whether some schema has `unevaluated*`, for which all must note what they cover.
    pub(super) tracks: bool,
    names: HashMap<UnitId, Namespace>,
    functions: HashMap<SchemaId, String>,
    pub(super) unions: HashMap<UnionId, String>,
    /// The JSON types that branches are meant for. Many unions may share one large branch.
    pub(super) meant: HashMap<SchemaId, Kinds>,
    pending: VecDeque<SchemaId>,
    /// Each unit's items, by name.
    pub(super) items: HashMap<UnitId, BTreeMap<String, TokenStream>>,
}

impl<'p> Validators<'p> {
    pub(in crate::emit) fn new(plan: &'p Plan, layout: Layout) -> Self {
        let graph = &plan.graph;
        let mut validators = Self {
            graph,
            site: Site { plan, layout, unit: UnitId::default() },
            tracks: graph.ids().any(|id| graph[id].unevaluated_properties.or(graph[id].unevaluated_items).is_some()),
            names: HashMap::new(),
            functions: HashMap::new(),
            unions: HashMap::new(),
            meant: HashMap::new(),
            pending: VecDeque::new(),
            items: HashMap::new(),
        };
        for root in &plan.roots {
            validators.function(root.schema);
        }
        // A type may come from a definition that no validator needs.
        for definition in &plan.types {
            if let crate::lower::Shape::Union { union, .. } = definition.shape {
                validators.union(union);
            }
        }
        while let Some(id) = validators.pending.pop_front() {
            validators.write_function(id);
        }
        validators
    }

    pub(in crate::emit) fn items(&self, unit: UnitId) -> TokenStream {
        self.items.get(&unit).into_iter().flat_map(BTreeMap::values).cloned().collect()
    }

    pub(super) fn unit_of(&self, id: SchemaId) -> UnitId {
        self.site.plan.units.of(self.graph[id].place.file)
    }

    pub(super) fn pick_name(&mut self, id: SchemaId, case: Case, words: &str) -> String {
        let place = &self.graph[id].place;
        let (stem, unit) = (self.graph.stem(place.file), self.unit_of(id));
        let candidates = [words.to_owned(), format!("{words} in {stem}")];
        self.names.entry(unit).or_default().pick_private(case, &candidates)
    }

    /// The path to the function that checks `id`, which is written later.
    pub(super) fn function(&mut self, id: SchemaId) -> TokenStream {
        let id = self.graph.behind_references(id);
        if !self.functions.contains_key(&id) {
            let name = self.pick_name(id, Case::Snake, &format!("check {}", name::of_schema(self.graph, id)));
            self.functions.insert(id, name);
            self.pending.push_back(id);
        }
        self.site.path(self.unit_of(id), Some(MODULE), &self.functions[&id])
    }

    fn write_function(&mut self, id: SchemaId) {
        self.site.unit = self.unit_of(id);
        let body = self.keywords(id, &ident("node"));
        let (name, node, report) = (ident(&self.functions[&id]), parameter(&body, "node"), parameter(&body, "report"));
        let item = quote!(pub(crate) fn #name(#node: Node<'_>, #report: &mut Report) { #body });
        self.items.entry(self.site.unit).or_default().insert(self.functions[&id].clone(), item);
    }

    /// Statements that check the value in the variable `node` against `id`.
    pub(super) fn apply(&mut self, id: SchemaId, node: &Ident) -> TokenStream {
        let target = self.graph.behind_references(id);
        let schema = &self.graph[target];
        let is_only_a_type = !schema.has_assertions() && schema.in_place().chain(schema.nested()).next().is_none();
        if is_only_a_type || (target == id && is_small(schema)) {
            return self.keywords(target, node);
        }
        self.call(target, node)
    }

    fn call(&mut self, id: SchemaId, node: &Ident) -> TokenStream {
        let function = self.function(id);
        quote!(#function(#node, report);)
    }

    fn keywords(&mut self, id: SchemaId, node: &Ident) -> TokenStream {
        let schema = &self.graph[id];
        let mut code = match schema.kinds {
            Kinds::ANY => quote!(),
            Kinds::NONE => return quote!(report.fail(#node, "false", "no value is allowed here");),
            allowed => {
                let allowed = kinds(allowed);
                quote!(report.expect(#node, #allowed);)
            }
        };
        let unevaluated = [
            (schema.unevaluated_properties, "members", "unevaluatedProperties"),
            (schema.unevaluated_items, "items", "unevaluatedItems"),
        ];
        if unevaluated.iter().any(|(schema, ..)| schema.is_some()) {
            code.extend(quote!(let mark = report.mark();));
        }
        code.extend(scalars::checks(schema, node));
        code.extend(self.object_checks(schema, node));
        code.extend(self.array_checks(schema, node));
        code.extend(self.combinations(id, node));
        for (schema, children, keyword) in unevaluated {
            if let Some(schema) = schema {
                let (check, children) = (self.apply_to_rest(schema, &ident("child"), keyword), ident(children));
                let child = parameter(&check, "child");
                code.extend(quote!(for #child in report.unevaluated(#node.#children(), mark) { #check }));
            }
        }
        code
    }

    /// As [`Self::apply`], for a keyword about members or items that no other covers. There `false` is common.
    pub(super) fn apply_to_rest(&mut self, id: SchemaId, child: &Ident, keyword: &str) -> TokenStream {
        match self.graph[id].kinds {
            Kinds::NONE => quote!(report.fail(#child, #keyword, "the schema allows nothing further here");),
            _ => self.apply(id, child),
        }
    }

    /// Notes that a keyword covers the member or item in `child`.
    pub(super) fn evaluate(&self, child: &Ident) -> TokenStream {
        if self.tracks { quote!(report.evaluate(#child);) } else { quote!() }
    }

    fn combinations(&mut self, id: SchemaId, node: &Ident) -> TokenStream {
        let schema = &self.graph[id];
        // A reference is always a call: it may lead back here.
        let mut code: TokenStream = schema.reference.map(|target| self.call(target, node)).into_iter().collect();
        code.extend(schema.all_of.iter().map(|part| self.apply(*part, node)));
        for union in self.graph.unions(id) {
            let (union, check) = (self.union(union), ident(if self.tracks { "check_all" } else { "check" }));
            code.extend(quote!(#union.#check(#node, report);));
        }
        if let Some(forbidden) = schema.not {
            let forbidden = self.function(forbidden);
            code.extend(quote!(report.forbid(#node, #forbidden);));
        }
        if let Some(condition) = schema.condition {
            let condition = self.function(condition);
            let [then, otherwise] =
                [schema.then, schema.otherwise].map(|id| id.map(|id| self.apply(id, node)).unwrap_or_default());
            code.extend(match (then.is_empty(), otherwise.is_empty()) {
                (true, true) => quote!(report.passes(#node, #condition);),
                (false, true) => quote!(if report.passes(#node, #condition) { #then }),
                (true, false) => quote!(if !report.passes(#node, #condition) { #otherwise }),
                (false, false) => quote!(if report.passes(#node, #condition) { #then } else { #otherwise }),
            });
        }
        code
    }
}

/// Whether the schema reads well in place, and declares no variable that its surroundings could.
fn is_small(schema: &Schema) -> bool {
    !schema.is_named()
        && schema.properties.is_empty()
        && schema.unevaluated_properties.or(schema.unevaluated_items).is_none()
}

impl Site<'_> {
    /// The path to an item of some unit's validators, from any other module.
    fn validator_item(&self, unit: UnitId, name: &str) -> TokenStream {
        let path = self.path(unit, Some(MODULE), name);
        if unit == self.unit { quote!(validate::#path) } else { path }
    }

    pub(in crate::emit) fn union_path(&self, validators: &Validators<'_>, union: UnionId) -> TokenStream {
        self.validator_item(validators.unit_of(union.schema), &validators.unions[&union])
    }

    pub(in crate::emit) fn check_path(&self, validators: &Validators<'_>, schema: SchemaId) -> TokenStream {
        let schema = self.plan.graph.behind_references(schema);
        self.validator_item(validators.unit_of(schema), &validators.functions[&schema])
    }
}
