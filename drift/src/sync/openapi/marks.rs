//! Tells apart the shapes that have no common tag.
//!
//! A payload goes to the first shape that it fits, and files require too little for that to be the right one. So a
//! shape is made to require a field that the later ones do not have: its mark.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use heck::ToSnakeCase;
use serde_json::{Value, json};
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Graph, SchemaId, View};

use super::convert::{field, listed};
use super::document::Document;
use super::shapes::{Shape, own_name, strings};
use crate::sync::guess::{PathPart, name_rank, values_at};

/// Heads the marks, in the first part of an event's `allOf`. By it, a comparison knows that they are our own.
const HEADING: &str = "The OpenAPI file does not promise this. It tells the event from the others.";
/// How many steps down a mark is looked for.
const MAX_DEPTH: usize = 3;

/// A shape, by its index, at its turn in the union.
pub(super) struct Marked {
    pub shape: usize,
    /// The schema that requires its marks, if it needs any.
    pub marks: Option<Value>,
    /// A later shape whose payloads may fit this one too.
    pub hides: Option<usize>,
}

/// A field that a shape declares, at any depth.
struct Field<'g> {
    path: Vec<PathPart<'g>>,
    /// The index of the field that holds it.
    holder: Option<usize>,
    /// Whether what holds it requires it.
    is_required: bool,
    values: Option<Vec<Value>>,
    /// Whether `values` is the webhook's name alone, where the file lists those of all.
    is_narrowed: bool,
    is_object: bool,
}

/// What a shape is sure to declare, and what any branch of it may.
struct Outline<'g> {
    document: &'g Document,
    shape: &'g Shape<'g>,
    fields: Vec<Field<'g>>,
    possible: HashMap<Vec<PathPart<'g>>, Option<Vec<Value>>>,
    /// The paths of the objects that may hold anything.
    opaque: HashSet<Vec<PathPart<'g>>>,
}

/// The shapes in the order in which they need fewest marks.
pub(super) fn arrange(document: &Document, shapes: &[Shape<'_>]) -> Vec<Marked> {
    let outlines: Vec<_> = shapes.iter().map(|shape| Outline::of(document, shape)).collect();
    let mut order: Vec<usize> = (0..shapes.len()).collect();
    order.sort_by_cached_key(|&own| {
        let others = || outlines.iter().enumerate().filter(|(index, _)| *index != own).map(|(_, other)| other);
        let outline = &outlines[own];
        let alike = others().filter(|other| !(0..outline.fields.len()).any(|field| outline.rules_out(field, other)));
        (alike.count(), others().filter(|other| !outline.already_rules_out(other)).count())
    });
    let marked = order.iter().enumerate().map(|(turn, &shape)| {
        let (outline, mut marks) = (&outlines[shape], None);
        let mut add =
            |field: &Field<'_>| require(marks.get_or_insert_with(|| json!({ "description": HEADING })), field);
        let name = outline.fields.iter().position(|field| field.is_narrowed);
        name.into_iter().for_each(|name| add(&outline.fields[name]));
        // With nothing required, the last shape would take any object at all.
        let takes_all = !shapes[shape].webhook.examples.is_empty()
            && !outline.fields.iter().any(|field| field.holder.is_none() && field.is_required);
        let mut rivals: Vec<usize> = order[if takes_all { 0 } else { turn }..].to_vec();
        rivals.retain(|other| *other != shape && !outline.already_rules_out(&outlines[*other]));
        rivals.retain(|other| name.is_none_or(|name| !outline.rules_out(name, &outlines[*other])));
        while let Some(best) = outline.best_mark(&Vec::from_iter(rivals.iter().map(|at| &outlines[*at]))) {
            rivals.retain(|other| !outline.rules_out(best, &outlines[*other]));
            add(&outline.fields[best]);
        }
        Marked { shape, marks, hides: rivals.into_iter().find(|other| order[turn..].contains(other)) }
    });
    marked.collect()
}

/// Whether a schema of a provider's is part of an event's marks.
pub(super) fn is_mark(graph: &Graph, id: SchemaId) -> bool {
    let mut around = graph[id].place.ancestors();
    around.any(|place| place.pointer == "/allOf/0" && graph.sources.value(&place)["description"] == HEADING)
}

fn require(marks: &mut Value, field: &Field<'_>) {
    let end = field.path.iter().enumerate().try_fold(marks, |schema, (depth, step)| match step {
        PathPart::EachItem => Some(&mut schema["items"]),
        PathPart::Field(key) => {
            let mut required = schema["required"].as_array().cloned().unwrap_or_default();
            required.extend((!required.contains(&json!(key))).then(|| json!(key)));
            schema["required"] = required.into();
            (depth + 1 < field.path.len() || field.is_narrowed).then(|| &mut schema["properties"][key])
        }
    });
    if let Some(end) = end {
        *end = field.values.as_ref().map_or(json!({}), |values| json!({ "enum": values }));
    }
}

impl<'g> Outline<'g> {
    fn of(document: &'g Document, shape: &'g Shape<'g>) -> Self {
        let mut outline = Self { document, shape, fields: vec![], possible: HashMap::new(), opaque: HashSet::new() };
        outline.add_members(&shape.view, &[], Some(None));
        outline
    }

    /// `holder` is `None` within a branch of a union, where no field is sure.
    fn add_members(&mut self, view: &View<'g>, path: &[PathPart<'g>], holder: Option<Option<usize>>) {
        let Self { document, shape, .. } = *self;
        if path.len() >= MAX_DEPTH {
            return;
        }
        if let Some(union) = view.unions().next() {
            view.branches(union).iter().for_each(|branch| self.add_members(branch, path, None));
        } else if view.keys().is_empty() && view.stated_kinds().meets(Kinds::OBJECT) && view.other_items().is_empty() {
            self.opaque.insert(path.to_vec());
        }
        let required = view.required();
        let fields = view.keys().into_iter().map(|key| (PathPart::Field(key), field(view, key)));
        let items = Some((PathPart::EachItem, view.other_items())).filter(|(_, items)| !items.is_empty());
        for (step, member) in fields.chain(items) {
            let key = if let PathPart::Field(key) = step { key } else { "" };
            let pin = shape.pin.as_ref().filter(|(own, _)| path.is_empty() && own == key);
            let is_named = shape.pin.is_some() || self.fields.iter().any(|field| field.is_narrowed);
            let may_name = !is_named && holder.is_some() && step != PathPart::EachItem;
            let name = may_name.then(|| own_name(document, shape.webhook, &strings(&member))).flatten();
            let values = (pin.map(|(_, tags)| tags.iter().map(|tag| json!(tag)).collect()))
                .or_else(|| name.map(|name| vec![json!(name)]))
                .or_else(|| Some(listed(&member)?.into_iter().cloned().collect::<Vec<_>>()));
            let path = [path, &[step]].concat();
            let possible = self.possible.entry(path.clone()).or_insert_with(|| Some(Vec::new()));
            *possible = possible.take().zip(values.clone()).map(|(known, more)| [known, more].concat());
            let index = holder.map(|holder| {
                let is_promised = required.contains(&key) && member.written("writeOnly").all(|flag| flag != true);
                let is_required = name.is_none() && (is_promised || pin.is_some() || step == PathPart::EachItem);
                let (is_narrowed, is_object) = (name.is_some(), !member.keys().is_empty());
                self.fields.push(Field { path: path.clone(), holder, is_required, values, is_narrowed, is_object });
                Some(self.fields.len() - 1)
            });
            self.add_members(&member, &path, index);
        }
    }

    /// The field, and those that hold it.
    fn way_to(&self, field: usize) -> impl Iterator<Item = &Field<'g>> {
        std::iter::successors(Some(&self.fields[field]), |field| Some(&self.fields[field.holder?]))
    }

    /// Whether no payload of `other` has this field with one of its values.
    fn rules_out(&self, field: usize, other: &Self) -> bool {
        self.way_to(field).any(|Field { path, values, .. }| match other.possible.get(path) {
            Some(theirs) => values
                .as_ref()
                .zip(theirs.as_ref())
                .is_some_and(|(ours, theirs)| !ours.iter().any(|value| theirs.contains(value))),
            None => !(0..path.len()).any(|length| other.opaque.contains(&path[..length])),
        })
    }

    fn already_rules_out(&self, other: &Self) -> bool {
        (0..self.fields.len())
            .any(|field| self.way_to(field).all(|step| step.is_required) && self.rules_out(field, other))
    }

    /// Of the fields that rule out a rival, the one that is likeliest to be in every payload.
    fn best_mark(&self, rivals: &[&Self]) -> Option<usize> {
        let (name, examples) = (self.shape.name.to_snake_case(), &self.shape.webhook.examples);
        let rated = self.fields.iter().enumerate().filter_map(|(index, field)| {
            let Some(PathPart::Field(key)) = field.path.last() else { return None };
            let count = rivals.iter().filter(|other| self.rules_out(index, other)).count();
            let is_shown = examples.iter().all(|body| !values_at(&[body], &field.path).is_empty());
            let is_tag = name_rank(key) > 0 && field.values.is_some();
            let is_named = key.to_snake_case().split('_').any(|word| word.len() > 2 && name.contains(word));
            let is_telling = field.is_object || field.values.is_some();
            let rank = (is_shown, field.is_required, count, is_tag, is_named, is_telling);
            (count > 0).then_some((rank, Reverse(field.path.len()), Reverse(index)))
        });
        rated.max().map(|(.., Reverse(index))| index)
    }
}
