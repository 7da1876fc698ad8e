//! The objects within an event, and the way from one of them to a field that a table names.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use serde_json::{Value, json};
use wahook_runtime::support::{Kinds, pointer};
use wahook_schema::resolve::{SchemaId, View};

use super::fields::Segment;
use crate::schema::{Schema, field_holder, map_entry};

/// Bounds for schemas that refer to themselves, or have unions within unions.
const MAX_SLOTS: usize = 400;
const MAX_SHAPES: usize = 200;

/// An object within an event.
#[derive(Clone)]
pub(super) struct Slot<'a> {
    /// From the payload to the object.
    pub path: Vec<Segment>,
    /// Each shape that it can have.
    pub shapes: Vec<View<'a>>,
    /// The event's branch of its union.
    branch: Option<SchemaId>,
    enums: OnceCell<Rc<[Enum<'a>]>>,
}

/// A field's key, and the strings that it can be.
type Enum<'a> = (&'a str, BTreeSet<&'a str>);

/// Where a path leads.
pub(super) struct Reached<'a> {
    /// The innermost object on the way that the schemas have.
    pub holder: Slot<'a>,
    /// The rest of the path, from there. It is one segment if the field is known.
    pub rest: Vec<Segment>,
    /// The shapes of the field. Empty if it is new.
    pub field: Vec<View<'a>>,
    /// How many of the path's segments are known.
    pub known: usize,
}

impl<'a> Slot<'a> {
    /// The payload, and then the objects in it, the outer ones first.
    pub fn all(schema: &'a Schema, branch: Option<SchemaId>) -> Vec<Self> {
        let shapes = shapes([schema.envelope()], branch);
        let mut slots = vec![Self { path: Vec::new(), shapes, branch, enums: OnceCell::new() }];
        let mut next = 0;
        while let Some(outer) = slots.get(next).filter(|_| slots.len() < MAX_SLOTS).cloned() {
            slots.extend(outer.keys().into_iter().filter_map(|key| outer.enter(key)));
            next += 1;
        }
        slots
    }

    fn keys(&self) -> BTreeSet<&'a str> {
        self.shapes.iter().flat_map(View::keys).collect()
    }

    fn field(&self, key: &str) -> Vec<View<'a>> {
        let field =
            |shape: &View<'a>| Some(shape.declared(key)).filter(|v| !v.is_empty()).or_else(|| map_entry(shape, key));
        shapes(self.shapes.iter().filter_map(field), self.branch)
    }

    /// The object under a key, or in the list under it.
    fn enter(&self, key: &str) -> Option<Self> {
        let field = self.field(key);
        let is_object = |shape: &View<'_>| shape.kinds().meets(Kinds::OBJECT) && shape.kinds() != Kinds::ANY;
        let is_list = !field.iter().any(is_object);
        let mut inner = if is_list { shapes(field.iter().map(|list| list.item(0)), self.branch) } else { field };
        inner.retain(is_object);
        let path = [&self.path[..], &[Segment { key: key.to_owned(), is_list }]].concat();
        (!inner.is_empty()).then_some(Self { path, shapes: inner, branch: self.branch, enums: OnceCell::new() })
    }

    /// Its fields that have their values listed.
    pub fn enums(&self) -> &[Enum<'a>] {
        let with_values = |key: &'a str| Some((key, listed(&self.field(key))?));
        self.enums.get_or_init(|| self.keys().into_iter().filter_map(with_values).collect())
    }

    pub fn declares(&self, key: &str) -> bool {
        self.shapes.iter().any(|shape| shape.declarations(key).next().is_some())
    }

    /// Whether its schemas mean to name its fields.
    pub fn names_fields(&self) -> bool {
        self.shapes.iter().any(|shape| field_holder(shape).is_some())
    }

    pub fn follow(&self, path: &[Segment]) -> Reached<'a> {
        let (mut holder, mut known) = (self.clone(), 0);
        while let [outer, _, ..] = &path[known..]
            && let Some(inner) = holder.enter(&outer.key)
        {
            (holder, known) = (inner, known + 1);
        }
        let field = path.get(known).map(|segment| holder.field(&segment.key)).unwrap_or_default();
        Reached { rest: path[known..].to_vec(), known: known + usize::from(!field.is_empty()), holder, field }
    }

    /// Gives the object's pointer in a payload. What lacks on the way is made, and listed in `made`.
    pub fn make_in(&self, payload: &mut Value, made: &mut BTreeSet<String>) -> Option<String> {
        let (mut value, mut at) = (payload, String::new());
        for Segment { key, is_list } in &self.path {
            value = value.as_object_mut()?.entry(key).or_insert(Value::Null);
            at = pointer::join(&at, key);
            if *is_list {
                if value.get(0).is_none() {
                    *value = json!([null]);
                }
                (value, at) = (value.get_mut(0)?, at + "/0");
            }
            if !value.is_object() {
                *value = json!({});
                made.insert(at.clone());
            }
        }
        Some(at)
    }
}

/// Each way that the values can be. Of the event's own union, only its branch counts.
fn shapes<'a>(views: impl IntoIterator<Item = View<'a>>, branch: Option<SchemaId>) -> Vec<View<'a>> {
    let mut seen = BTreeSet::new();
    let views = views.into_iter().filter(|view| !view.is_empty() && seen.insert(view.members().to_vec()));
    let mut shapes: Vec<_> = views.flat_map(|view| view.alternatives()).take(MAX_SHAPES).collect();
    let is_own = |shape: &View<'_>| branch.is_some_and(|branch| shape.members().contains(&branch));
    if shapes.iter().any(is_own) {
        shapes.retain(is_own);
    }
    shapes
}

/// The strings that a field can be, if its schemas list them all.
pub(super) fn listed<'a>(shapes: &[View<'a>]) -> Option<BTreeSet<&'a str>> {
    let lists = shapes.iter().filter(|shape| shape.stated_kinds().meets(Kinds::STRING)).map(View::values);
    let values: Vec<_> = lists.collect::<Option<_>>()?;
    Some(values.into_iter().flatten().filter_map(Value::as_str).collect()).filter(|all: &BTreeSet<_>| !all.is_empty())
}
