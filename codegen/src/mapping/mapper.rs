//! The state of checking, and the functions that it has made so far.

use std::cell::Cell;
use std::collections::{BTreeSet, HashMap};
use std::mem;

use serde_json::{Map, Value as Json};
use wahook_schema::load::{Place, member};
use wahook_schema::problem::choose_from;
use wahook_schema::resolve::{Graph, SchemaId, View, ViewKey};

use super::program::{Body, EventStep, Function, FunctionId};
use super::scope::Scope;
use crate::name::{Case, Namespace};
use crate::units::{UnitId, Units};

/// Uses within uses multiply.
pub(super) const MOST_DEPTH: usize = 32;
pub(super) const MOST_USES: usize = 20_000;

pub(crate) struct Mapper<'g> {
    pub(super) graph: &'g Graph,
    pub(super) units: &'g Units,
    providers: BTreeSet<UnitId>,
    /// The provider being mapped.
    pub(super) unit: UnitId,
    pub(super) functions: Vec<Function>,
    by_body: HashMap<Body, Vec<FunctionId>>,
    names: HashMap<UnitId, Namespace>,
    /// The units whose items the function being made names.
    pub(super) needs: BTreeSet<UnitId>,
    /// The mappings being lowered, with the schemas that they look at.
    pub(super) open: Vec<(Place, Vec<SchemaId>)>,
    /// How many the provider has lowered.
    pub(super) uses: usize,
    /// The most mappings that were open at once.
    pub(super) deepest: usize,
    /// The least level of any scope that a `..` has left.
    pub(super) outermost_left: Cell<usize>,
    pub(super) lowered: HashMap<Use, Lowered>,
    /// The kinds of content that the provider's schemas list or its mappings name.
    pub(super) content_kinds: BTreeSet<String>,
    /// When set, each `x-normalize` is kept here by itself, without what other schemas add, and no function is shared.
    pub(super) written: Option<HashMap<Place, Vec<EventStep>>>,
}

/// All that a `use` depends on, unless it has a `..` that leads out of its value.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Use {
    pub(super) place: Place,
    pub(super) part: String,
    pub(super) views: Vec<ViewKey>,
    pub(super) is_numbered: bool,
    pub(super) is_decoded: bool,
}

/// What a `use` gave, and what it added to the mapper's state.
pub(super) struct Lowered {
    pub(super) function: FunctionId,
    pub(super) content_kinds: BTreeSet<String>,
    pub(super) uses: usize,
    /// How deeply uses are nested in it.
    pub(super) depth: usize,
}

/// A mapping's object, and where it stands.
#[derive(Clone)]
pub(super) struct Object<'g> {
    pub(super) place: Place,
    pub(super) members: &'g Map<String, Json>,
}

impl<'g> Object<'g> {
    pub(super) fn has(&self, key: &str) -> bool {
        member(self.members, key).is_some()
    }

    /// The place of a member that is there.
    pub(super) fn at(&self, key: &str) -> Option<Place> {
        self.has(key).then(|| self.place.join(key))
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = &'g str> + use<'g> {
        self.members.keys().map(String::as_str)
    }
}

impl<'g> Mapper<'g> {
    pub(crate) fn new(graph: &'g Graph, units: &'g Units, providers: BTreeSet<UnitId>) -> Self {
        let (unit, functions, by_body, names, needs, open, uses, content_kinds, written) = Default::default();
        let (deepest, outermost_left, lowered) = Default::default();
        Self {
            graph,
            units,
            providers,
            unit,
            functions,
            by_body,
            names,
            needs,
            open,
            uses,
            deepest,
            outermost_left,
            lowered,
            content_kinds,
            written,
        }
    }

    /// The function that makes the events of a provider's payload.
    pub(crate) fn provider(&mut self, unit: UnitId, root: SchemaId) -> FunctionId {
        (self.unit, self.uses) = (unit, 0);
        let (scope, place) = (Scope::root(View::of(self.graph, [root])), &self.graph[root].place);
        self.event_function(place, "webhook", |mapper| Some(mapper.delegate(&scope, place)))
            .unwrap_or_else(|| self.add(unit, place, String::new(), Body::Events(Vec::new())))
    }

    /// The kinds of content of the provider that was mapped last, but for those that the model has a variant for.
    pub(crate) fn take_content_kinds(&mut self) -> BTreeSet<String> {
        std::mem::take(&mut self.content_kinds)
    }

    pub(crate) fn finish(self) -> Vec<Function> {
        self.functions
    }

    /// The function for what `lower` makes of `place`: an equal one that the provider can see, or else a new one.
    pub(super) fn function(
        &mut self,
        place: &Place,
        name: &str,
        lower: impl FnOnce(&mut Self) -> Option<Body>,
    ) -> Option<FunctionId> {
        let outer = mem::take(&mut self.needs);
        let body = lower(self);
        let needs = mem::replace(&mut self.needs, outer);
        let id = match body? {
            body if self.written.is_some() => self.add(self.unit, place, String::new(), body),
            Body::Events(steps) if let [EventStep::Call(only)] = steps[..] => only,
            body => {
                let is_seen = |id: &&FunctionId| self.units.sees(self.unit, self.functions[id.0].unit);
                let equal = self.by_body.get(&body).and_then(|equals| equals.iter().find(is_seen)).copied();
                equal.unwrap_or_else(|| self.add_named(place, name, body, &needs))
            }
        };
        self.needs.insert(self.functions[id.0].unit);
        Some(id)
    }

    pub(super) fn event_function(
        &mut self,
        place: &Place,
        name: &str,
        lower: impl FnOnce(&mut Self) -> Option<Vec<EventStep>>,
    ) -> Option<FunctionId> {
        self.function(place, &format!("map {name}"), |mapper| lower(mapper).map(Body::Events))
    }

    /// A mapping from a shared folder goes into that module, unless it calls what only the provider has.
    fn add_named(&mut self, place: &Place, name: &str, body: Body, needs: &BTreeSet<UnitId>) -> FunctionId {
        let home = self.units.of(place.file);
        let is_shared = !self.providers.contains(&home) && needs.iter().all(|needed| self.units.sees(home, *needed));
        let unit = if is_shared { home } else { self.unit };
        let origin = match is_shared {
            true => format!("for {}", self.units[self.unit].name),
            false => format!("in {}", self.graph.folder_name(place.file)),
        };
        let candidates = [name.to_owned(), format!("{name} {origin}")];
        let name = self.names.entry(unit).or_default().pick_private(Case::Snake, &candidates);
        self.by_body.entry(body.clone()).or_default().push(FunctionId(self.functions.len()));
        self.add(unit, place, name, body)
    }

    fn add(&mut self, unit: UnitId, place: &Place, name: String, body: Body) -> FunctionId {
        self.functions.push(Function { name, unit, place: place.clone(), body });
        FunctionId(self.functions.len() - 1)
    }

    /// The words for a piece of a mapping: its file and its own key.
    pub(super) fn name_of(&self, place: &Place) -> String {
        let (stem, key) = (self.graph.stem(place.file), Case::Snake.apply(&place.last_key()));
        if Case::Snake.apply(&stem) == key { key } else { format!("{stem} {key}") }
    }

    /// Lowers the mapping at `place`, unless that is under way already for the same schemas.
    pub(super) fn guarded<T>(
        &mut self,
        place: &Place,
        scope: &Scope<'g>,
        lower: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let entry = (place.clone(), scope.members());
        if self.open.contains(&entry) {
            return self.refuse(place, "this mapping leads back to itself", "break the loop of `use`, `in` and `each`");
        }
        self.uses += 1;
        if self.open.len() == MOST_DEPTH || self.uses > MOST_USES {
            let limits = format!("mappings are used more than {MOST_DEPTH} deep or {MOST_USES} times");
            return self.refuse(&self.open.first()?.0, limits, "nest fewer `use`s in each other");
        }
        self.open.push(entry);
        self.deepest = self.deepest.max(self.open.len());
        let lowered = lower(self);
        self.open.pop();
        lowered
    }

    pub(super) fn json(&self, place: &Place) -> &'g Json {
        self.graph.sources.value(place)
    }

    pub(super) fn object(&self, place: &Place, what: &str) -> Option<Object<'g>> {
        let object = self.json(place).as_object().map(|members| Object { place: place.clone(), members });
        object.or_else(|| self.refuse(place, "expected an object", format!("write {what}")))
    }

    pub(super) fn string(&self, place: &Place, what: &str) -> Option<&'g str> {
        self.json(place).as_str().or_else(|| self.refuse(place, "expected a string", format!("write {what}")))
    }

    /// The items of the list at `place`, or else that place itself.
    pub(super) fn one_or_many(&self, place: &Place) -> Vec<Place> {
        match self.json(place) {
            Json::Array(items) if !items.is_empty() => (0..items.len()).map(|index| place.join(index)).collect(),
            _ => vec![place.clone()],
        }
    }

    /// The place of a member that `operator` cannot do without.
    pub(super) fn needed(&self, object: &Object<'g>, key: &str, operator: &str) -> Option<Place> {
        if !object.has(key) {
            let what = match key {
                "data" => "the event's fields, each with its path",
                "pattern" => "`{}` for the part to take and `*` for any other text, such as `whatsapp:{}`",
                "cases" => "an outcome for each value",
                "where" => "the item's key and the path that it must equal",
                "else" => "the event to make otherwise, such as `{\"type\": \"other\"}`",
                _ => "what it gives",
            };
            self.report(&object.place, format!("`{operator}` needs `{key}`"), format!("add `{key}`, with {what}"));
        }
        object.at(key)
    }

    /// What the `use` in `object` names. A name that leads nowhere was reported while resolving.
    pub(super) fn used(&self, object: &Object<'g>) -> Option<&'g Place> {
        let at = object.place.join("use");
        self.string(&at, "`file.json#name`, an entry of that file's `x-mappings`")?;
        self.graph.used(&at)
    }

    /// `operators` are suggested too, to an object that has none of them.
    pub(super) fn reject_other_keys(&self, object: &Object<'g>, allowed: &[&str], operators: &[&str]) {
        let operators = if operators.iter().any(|key| object.has(key)) { &[] } else { operators };
        for key in object.keys().filter(|key| !allowed.contains(key)) {
            let remedy = choose_from(key, allowed.iter().chain(operators).copied().filter(|one| !object.has(one)));
            self.report(&object.place.join(key), format!("`{key}` has no meaning here"), remedy);
        }
    }

    /// Reports a problem that leaves nothing to go on with.
    pub(super) fn refuse<T>(&self, place: &Place, message: impl Into<String>, remedy: impl Into<String>) -> Option<T> {
        self.report(place, message, remedy);
        None
    }

    pub(super) fn report(&self, place: &Place, message: impl Into<String>, remedy: impl Into<String>) {
        self.graph.sources.report(place, message, remedy);
    }
}
