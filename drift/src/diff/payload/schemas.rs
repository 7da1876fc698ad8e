//! Walks two versions of a provider's schemas side by side, as a payload would meet them.

use std::collections::{HashMap, HashSet};

use serde_json::Value;
use wahook_codegen::ProviderSummary;
use wahook_runtime::support::{Kinds, pointer};
use wahook_schema::resolve::{Graph, SchemaId};

use super::pairing::{self, Pair};
use super::shape::{Shape, Site};
use super::{constraints, mappings};
use crate::diff::change::{Change, Kind};

const SCALARS: Kinds = Kinds::BOOLEAN.or(Kinds::NUMBER).or(Kinds::STRING);

/// One version of a provider, with the graph that its schemas lie in.
pub(super) type Version<'a> = (&'a Graph, &'a ProviderSummary);

/// Adds the schemas' changes to `changes`, and to those about whole events their place.
pub(super) fn compare(provider: &str, old: Version<'_>, new: Version<'_>, changes: Vec<Change>) -> Vec<Change> {
    let (graphs, old, new) = ([old.0, new.0], old.1, new.1);
    let mut comparison =
        Comparison { provider, graphs, old, new, visited: HashSet::new(), reported: HashMap::new(), changes };
    comparison.value(&[old.schema], &[new.schema], &PayloadPath::default());
    comparison.changes
}

/// The value of a payload that is being compared.
#[derive(Clone, Default)]
struct PayloadPath {
    path: String,
    events: Vec<String>,
    /// The schemas of the fields of each object around it, in both versions.
    objects: Vec<[Vec<SchemaId>; 2]>,
}

impl PayloadPath {
    fn at(&self, key: &str) -> Self {
        Self { path: pointer::join(&self.path, key), ..self.clone() }
    }
}

struct Comparison<'a> {
    provider: &'a str,
    /// The old one, and the new one.
    graphs: [&'a Graph; 2],
    old: &'a ProviderSummary,
    new: &'a ProviderSummary,
    /// Within one event, the same schemas are compared once. This also ends recursion.
    visited: HashSet<(Vec<SchemaId>, Vec<SchemaId>, Vec<String>)>,
    /// The index in `changes` of what happened at a site, or for want of one at a path.
    reported: HashMap<(Kind, Result<Site, String>), usize>,
    changes: Vec<Change>,
}

impl<'a> Comparison<'a> {
    /// Compares all the schemas that apply to one value.
    fn value(&mut self, old: &[SchemaId], new: &[SchemaId], at: &PayloadPath) {
        if !self.visited.insert((old.to_vec(), new.to_vec(), at.events.clone())) {
            return;
        }
        let (before, after) = (Shape::all_of(self.graphs[0], old), Shape::all_of(self.graphs[1], new));
        let fallback = self.site(old.last(), new.last());
        let site_of = |keywords: &[&str]| {
            let own = match after.as_slice() {
                [only] => keywords.iter().find_map(|keyword| only.site_of(keyword)),
                _ => after.first().and_then(|shape| Some(shape.site(shape.chosen.first()?.0.schema))),
            };
            own.or(fallback.clone())
        };
        let [old_kinds, new_kinds] =
            [&before, &after].map(|shapes| shapes.iter().map(Shape::kinds).fold(Kinds::NONE, Kinds::or));
        for kind in constraints::compare_kinds(old_kinds, new_kinds) {
            self.report(kind, site_of(&["type"]), at);
        }
        // A secret is cut from `raw`, and so from the ids that are made of it.
        let [was, is] = [&before, &after].map(|shapes| shapes.iter().any(|shape| shape.view.is_secret()));
        if was != is {
            let (keyword, old, new) = ("x-secret".to_owned(), Some(was.into()), Some(is.into()));
            self.report(Kind::ConstraintChanged { keyword, old, new }, site_of(&["x-secret"]), at);
        }
        if old_kinds.and(new_kinds).meets(SCALARS) {
            self.listed_values(&before, &after, site_of(&["enum", "const"]), at);
        }
        for kinds in [Kinds::OBJECT, Kinds::ARRAY, Kinds::STRING, Kinds::NUMBER] {
            let [old, new] = [&before, &after].map(|shapes| of_type(shapes, kinds));
            if !old.is_empty() && !new.is_empty() {
                self.alternatives(&old, &new, kinds, at);
            }
        }
    }

    fn listed_values(&mut self, old: &[Shape<'a>], new: &[Shape<'a>], site: Option<Site>, at: &PayloadPath) {
        let (old, new) = match (listed(old), listed(new)) {
            (Some(old), Some(new)) => (old, new),
            (old, new) => {
                let kind = constraints::change("enum", old.map(Into::into), new.map(Into::into));
                return kind.into_iter().for_each(|kind| self.report(kind, site.clone(), at));
            }
        };
        let is_event = |value: &Value| value.as_str().is_some_and(|name| self.is_event(name));
        let is_a_tag = old.iter().chain(&new).all(is_event);
        let mut only_in = |values: &[Value], others: &[Value]| -> Option<Vec<Value>> {
            let mut values: Vec<Value> = values.iter().filter(|value| !others.contains(value)).cloned().collect();
            values.retain(|value| !(is_a_tag && self.place_event(value.as_str(), site.as_ref(), at)));
            (!values.is_empty()).then_some(values)
        };
        let added = only_in(&new, &old).map(|values| Kind::ValuesAdded { values });
        let removed = only_in(&old, &new).map(|values| Kind::ValuesRemoved { values });
        added.into_iter().chain(removed).for_each(|kind| self.report(kind, site.clone(), at));
    }

    fn is_event(&self, name: &str) -> bool {
        self.old.events.contains_key(name) || self.new.events.contains_key(name)
    }

    /// If `name` is an event that came or went, notes where it stands, since it needs no second report.
    fn place_event(&mut self, name: Option<&str>, site: Option<&Site>, at: &PayloadPath) -> bool {
        let is_it = |change: &&mut Change| match &change.kind {
            Kind::EventAdded { event } | Kind::EventRemoved { event } => Some(event.as_str()) == name,
            _ => false,
        };
        let Some(change) = self.changes.iter_mut().find(is_it) else { return false };
        change.file = site.map(|site| site.file.clone());
        change.paths.insert(at.path.clone());
        true
    }

    /// Compares the shapes that one JSON type can take.
    fn alternatives(&mut self, old: &[&Shape<'a>], new: &[&Shape<'a>], kinds: Kinds, at: &PayloadPath) {
        let tag = pairing::tag(old, new);
        for Pair { old, new, labels } in pairing::pairs(old, new, tag) {
            let mut inner = at.clone();
            if at.events.is_empty() {
                inner.events = labels.iter().filter(|label| self.is_event(label)).cloned().collect();
            }
            // A family's name holds only the start of its pattern, so the rest is still to be compared.
            let compared = tag.filter(|_| labels.iter().any(|label| !label.ends_with('*')));
            match (old, new) {
                (Some(old), Some(new)) => self.shape(old, new, kinds, compared, &inner),
                (Some(shape), None) | (None, Some(shape)) => self.lone_shape(shape, new.is_some(), &labels, at),
                (None, None) => {}
            }
        }
    }

    fn lone_shape(&mut self, shape: &Shape<'a>, is_new: bool, labels: &[String], at: &PayloadPath) {
        for tag in labels.iter().cloned().map(Some).chain(labels.is_empty().then_some(None)) {
            let site = shape.innermost();
            if !(at.events.is_empty() && self.place_event(tag.as_deref(), site.as_ref(), at)) {
                self.report(if is_new { Kind::ShapeAdded { tag } } else { Kind::ShapeRemoved { tag } }, site, at);
            }
        }
    }

    fn shape(&mut self, old: &Shape<'a>, new: &Shape<'a>, kinds: Kinds, tag: Option<&str>, at: &PayloadPath) {
        for (kind, site) in constraints::compare(old, new, kinds) {
            self.report(kind, site, at);
        }
        let before = self.old.mappings.entries(old.view.schemas());
        for (kind, site) in mappings::compare(&before, &self.new.mappings.entries(new.view.schemas()), self.graphs) {
            self.report(kind, Some(site), at);
        }
        if kinds == Kinds::OBJECT {
            let object = [old, new].map(|Shape { view, .. }| {
                let has_keys =
                    |id: &SchemaId| !(view.graph[*id].properties.is_empty() && view.graph[*id].required.is_empty());
                view.members().iter().copied().filter(has_keys).collect()
            });
            // An object within itself has nothing new to report.
            if !at.objects.contains(&object) {
                let mut at = at.clone();
                at.objects.push(object);
                self.fields(old, new, tag, &at);
            }
            self.unlisted_fields(old, new, at);
        } else if kinds == Kinds::ARRAY {
            self.items(old, new, at);
        }
    }

    fn fields(&mut self, old: &Shape<'a>, new: &Shape<'a>, tag: Option<&str>, at: &PayloadPath) {
        let (old_keys, new_keys) = (old.keys(), new.keys());
        let (old_required, new_required) = (old.view.required(), new.view.required());
        for key in old_keys.union(&new_keys) {
            let (before, after, at) = (old.property(key), new.property(key), at.at(key));
            let required = new_required.contains(key);
            let kind = match (old_keys.contains(key), new_keys.contains(key), old_required.contains(key), required) {
                (false, ..) => Some(Kind::FieldAdded { required }),
                (_, false, ..) => Some(Kind::FieldRemoved),
                (.., true, false) => Some(Kind::BecameOptional),
                (.., false, true) => Some(Kind::BecameRequired),
                _ => None,
            };
            if let Some(kind) = kind {
                let site = self.site(before.first(), after.first()).or_else(|| new.innermost());
                self.report(kind, site, &at);
            }
            // The tag's values were compared when the shapes were paired.
            if old_keys.contains(key) && new_keys.contains(key) && tag != Some(key) {
                self.value(&before, &after, &at);
            }
        }
    }

    fn unlisted_fields(&mut self, old: &Shape<'a>, new: &Shape<'a>, at: &PayloadPath) {
        let rules =
            |shape: &Shape<'_>| Vec::from_iter(shape.view.schemas().filter_map(|one| one.additional_properties));
        let (before, after) = (rules(old), rules(new));
        let closed = |graph, rules| Shape::all_of(graph, rules).is_empty().then_some(Value::Bool(false));
        let (was_closed, is_closed) = (closed(self.graphs[0], &before), closed(self.graphs[1], &after));
        match constraints::change("additionalProperties", was_closed, is_closed) {
            Some(kind) => self.report(kind, self.site(before.last(), after.last()), at),
            None => self.value(&before, &after, &at.at("*")),
        }
    }

    fn items(&mut self, old: &Shape<'a>, new: &Shape<'a>, at: &PayloadPath) {
        for index in 0..old.view.tuple_length().max(new.view.tuple_length()) {
            self.value(&old.item(index), &new.item(index), &at.at(&index.to_string()));
        }
        self.value(&old.item(usize::MAX), &new.item(usize::MAX), &at.at("*"));
    }

    /// Where the new schema stands, or else the old one.
    fn site(&self, old: Option<&SchemaId>, new: Option<&SchemaId>) -> Option<Site> {
        let (graph, id) = new.map(|id| (self.graphs[1], id)).or(old.map(|id| (self.graphs[0], id)))?;
        Some(Site::of(graph, &graph[*id].place))
    }

    /// Records a change; or, if that of this `site` is known, one more path that it touches.
    fn report(&mut self, kind: Kind, site: Option<Site>, at: &PayloadPath) {
        let origin = site.clone().ok_or_else(|| at.path.clone());
        let index = *self.reported.entry((kind.clone(), origin)).or_insert_with(|| {
            self.changes.push(Change { file: site.map(|site| site.file), ..Change::new(self.provider, kind) });
            self.changes.len() - 1
        });
        self.changes[index].paths.insert(at.path.clone());
        self.changes[index].events.extend(at.events.iter().cloned());
    }
}

/// The shapes that allow `kinds`. Several that only list their values count as one, since lists are compared whole.
fn of_type<'s, 'a>(shapes: &'s [Shape<'a>], kinds: Kinds) -> Vec<&'s Shape<'a>> {
    let allowing = shapes.iter().filter(|shape| shape.kinds().meets(kinds));
    let (listing, mut others): (Vec<_>, Vec<_>) = allowing.partition(|shape| shape.view.values().is_some());
    if others.is_empty() {
        others.extend(listing.first());
    }
    others
}

/// The only values other than null that the shapes allow, if each that allows a scalar lists them.
fn listed(shapes: &[Shape<'_>]) -> Option<Vec<Value>> {
    let mut values: Vec<Value> = Vec::new();
    for shape in shapes.iter().filter(|shape| shape.kinds().meets(SCALARS)) {
        let fresh: Vec<&Value> = shape.view.values()?.into_iter().filter(|value| !values.contains(value)).collect();
        values.extend(fresh.into_iter().filter(|value| !value.is_null()).cloned());
    }
    Some(values)
}
