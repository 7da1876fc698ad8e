//! Checks each `x-normalize` against its schema and the event model, and lowers it to functions.
//!
//! A mapping is checked anew wherever it is used, because `..` and `use` depend on what is around it. Uses that come
//! out the same share one function.

mod choices;
mod coverage;
mod events;
mod fields;
mod listing;
mod model;
mod parts;
mod program;
mod reads;
mod scope;
mod values;

use std::collections::{BTreeSet, HashMap};

use serde_json::{Map, Value as Json};
use wahook_schema::load::Place;
use wahook_schema::problem::choose_from;
use wahook_schema::resolve::{Graph, SchemaId, View};

pub(crate) use coverage::Coverage;
pub(crate) use fields::Omissions;
pub(crate) use listing::{Listed, event_types, list_events};
pub(crate) use model::Scalar;
pub(crate) use program::{Batch, Body, Choice, Fill, Focus, Function, FunctionId, Segment, Source, Step, Test, Value};
use scope::Scope;

use crate::name::{self, Case, Namespace};
use crate::plan::{UnitId, Units};

/// Each use of a mapping is lowered anew, so uses within uses multiply.
const MOST_DEPTH: usize = 32;
const MOST_USES: usize = 20_000;

pub(crate) struct Mapper<'g> {
    graph: &'g Graph,
    units: &'g Units,
    /// The provider being mapped.
    unit: UnitId,
    functions: Vec<Function>,
    by_body: HashMap<Body, Vec<FunctionId>>,
    names: HashMap<UnitId, Namespace>,
    /// The mappings being lowered, with the schemas that they look at.
    open: Vec<(Place, Vec<SchemaId>)>,
    /// How many the provider has lowered.
    uses: usize,
    /// The kinds of content that the provider's schemas list or its mappings name.
    content_kinds: BTreeSet<String>,
}

/// A mapping's object, and where it stands.
#[derive(Clone)]
struct Object<'g> {
    place: Place,
    members: &'g Map<String, Json>,
}

impl<'g> Object<'g> {
    fn has(&self, key: &str) -> bool {
        self.members.contains_key(key)
    }

    /// The place of a member that is there.
    fn at(&self, key: &str) -> Option<Place> {
        self.has(key).then(|| self.place.join(key))
    }

    fn keys(&self) -> impl Iterator<Item = &'g str> + use<'g> {
        self.members.keys().map(String::as_str)
    }
}

impl<'g> Mapper<'g> {
    pub(crate) fn new(graph: &'g Graph, units: &'g Units) -> Self {
        let (by_body, names, content_kinds) = (HashMap::new(), HashMap::new(), BTreeSet::new());
        let (functions, open) = (Vec::new(), Vec::new());
        Self { graph, units, unit: UnitId::default(), functions, by_body, names, open, uses: 0, content_kinds }
    }

    /// The function that makes the events of a provider's payload.
    pub(crate) fn provider(&mut self, unit: UnitId, root: SchemaId) -> FunctionId {
        (self.unit, self.uses) = (unit, 0);
        let steps = self.hand_over(&Scope::root(View::of(self.graph, [root])), &self.graph[root].place);
        self.event_function(&self.graph[root].place, "webhook", steps)
    }

    /// The kinds of content of the provider that was mapped last, but for those that the model has a variant for.
    pub(crate) fn take_content_kinds(&mut self) -> BTreeSet<String> {
        std::mem::take(&mut self.content_kinds)
    }

    pub(crate) fn functions(&self) -> &[Function] {
        &self.functions
    }

    pub(crate) fn finish(self) -> Vec<Function> {
        self.functions
    }

    fn event_function(&mut self, place: &Place, name: &str, steps: Vec<Step>) -> FunctionId {
        match steps.as_slice() {
            [Step::Call(only)] => *only,
            _ => self.function(place, &format!("map {name}"), Body::Events(steps)),
        }
    }

    /// An equal function that the provider can see, or else a new one.
    fn function(&mut self, place: &Place, name: &str, body: Body) -> FunctionId {
        let equals = self.by_body.entry(body.clone()).or_default();
        if let Some(id) = equals.iter().find(|id| self.units.sees(self.unit, self.functions[id.0].unit)) {
            return *id;
        }
        equals.push(FunctionId(self.functions.len()));
        let wishes = [name.to_owned(), format!("{name} {}", place.last_key())];
        let name = self.names.entry(self.unit).or_default().pick(Case::Snake, &wishes, &place.pointer);
        self.functions.push(Function { name, unit: self.unit, body });
        FunctionId(self.functions.len() - 1)
    }

    /// The words for a piece of a mapping: its file and its own key.
    fn name_of(&self, place: &Place) -> String {
        let (stem, key) = (self.graph.stem(place.file), name::Case::Snake.apply(&place.last_key()));
        if Case::Snake.apply(&stem) == key { key } else { format!("{stem} {key}") }
    }

    /// Lowers the mapping at `place`, unless that is under way already for the same schemas.
    fn guarded<T>(
        &mut self,
        place: &Place,
        scope: &Scope<'g>,
        lower: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let entry = (place.clone(), scope.members());
        if self.open.contains(&entry) {
            self.report(place, "this mapping leads back to itself", "break the loop of `use`, `in` and `each`");
            return None;
        }
        self.uses += 1;
        if self.open.len() == MOST_DEPTH || self.uses > MOST_USES {
            let limits = format!("mappings are used more than {MOST_DEPTH} deep or {MOST_USES} times");
            self.report(&self.open.first()?.0, limits, "nest fewer `use`s in each other");
            return None;
        }
        self.open.push(entry);
        let lowered = lower(self);
        self.open.pop();
        lowered
    }

    fn json(&self, place: &Place) -> &'g Json {
        self.graph.sources.value(place)
    }

    fn object(&self, place: &Place, what: &str) -> Option<Object<'g>> {
        let members = self.json(place).as_object();
        if members.is_none() {
            self.report(place, "expected an object", format!("write {what}"));
        }
        Some(Object { place: place.clone(), members: members? })
    }

    fn string(&self, place: &Place, what: &str) -> Option<&'g str> {
        let string = self.json(place).as_str();
        if string.is_none() {
            self.report(place, "expected a string", format!("write {what}"));
        }
        string
    }

    /// The place of a member that `operator` cannot do without.
    fn needed(&self, object: &Object<'g>, key: &str, operator: &str) -> Option<Place> {
        if !object.has(key) {
            let what = match key {
                "data" => "the event's fields, each with its path",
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
    fn used(&self, object: &Object<'g>) -> Option<&'g Place> {
        let at = object.place.join("use");
        self.string(&at, "`file.json#name`, an entry of that file's `x-mappings`")?;
        self.graph.used(&at)
    }

    fn reject_other_keys(&self, object: &Object<'g>, allowed: &[&str], suggestions: &[&str]) {
        for key in object.keys().filter(|key| !allowed.contains(key)) {
            let remedy = choose_from(
                key,
                allowed.iter().chain(suggestions).copied().filter(|choice| *choice != key && !object.has(choice)),
            );
            self.report(&object.place.join(key), format!("`{key}` has no meaning here"), remedy);
        }
    }

    fn report(&self, place: &Place, message: impl Into<String>, remedy: impl Into<String>) {
        self.graph.sources.report(place, message, remedy);
    }
}
