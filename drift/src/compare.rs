//! A payload and its schemas in, a [`Mismatch`] for each way in which they disagree out.
//!
//! Against `{"properties": {"id": {"type": "string"}}}`, the payload `{"id": 1}` gives [`Cause::WrongType`] at `/id`.

use std::rc::Rc;

use serde_json::{Map, Value};
use wahook_runtime::support::{Kinds, pointer};
use wahook_schema::resolve::{SchemaId, UnionId, View, kind_of};

use crate::privacy;
use crate::schema::{Schema, field_holder, map_entry};

pub(crate) struct Mismatch<'g> {
    pub cause: Cause,
    /// The schemas that hold for the value at fault.
    pub view: View<'g>,
    /// The outermost tag around it, fit to be shown.
    pub event: Option<String>,
    /// The pointer to the value, fit to be shown: indexes and keys that are data are masked.
    pub path: String,
    /// The pieces of the true pointer. Mismatches share them, since a key can be as long as the payload.
    pub pieces: Vec<Rc<str>>,
}

impl Mismatch<'_> {
    pub(crate) fn pointer(&self) -> String {
        self.pieces.concat()
    }
}

/// The value at fault is an object, for the causes that speak of its tag or its keys.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Cause {
    UnknownTag {
        union: UnionId,
        tag: String,
    },
    UnknownField {
        holder: SchemaId,
        key: String,
        kinds: Kinds,
    },
    /// A key that is data, in an object that has named fields.
    DataKey {
        holder: SchemaId,
    },
    MissingField {
        key: String,
    },
    WrongType {
        found: Kinds,
    },
    UnlistedValue {
        value: Value,
    },
    /// A value that is not listed, and looks like no enum's.
    FreeText,
    BrokenRule {
        schema: SchemaId,
        keyword: &'static str,
    },
    /// Nothing says which event this is, so no edit can be right.
    Unrecognized {
        why: String,
    },
}

impl Cause {
    /// Whether a validator would object. Objects are open, so new fields are only news.
    pub fn is_violation(&self) -> bool {
        !matches!(self, Self::UnknownField { .. } | Self::DataKey { .. })
    }
}

/// Orders the ways to read an input by how badly they fit: violations, then news.
pub(crate) fn cost<'a>(causes: impl Iterator<Item = &'a Cause>) -> (usize, usize) {
    causes.fold((0, 0), |(violations, all), cause| (violations + usize::from(cause.is_violation()), all + 1))
}

/// All that a payload holds and the schemas do not describe.
pub(crate) fn compare<'g>(schema: &'g Schema, payload: &Value) -> Vec<Mismatch<'g>> {
    let mut comparison = Comparison { path: Vec::new(), event: None, found: Vec::new() };
    let envelope = schema.envelope();
    match why_foreign(&envelope, payload) {
        Some(why) => comparison.note(&envelope, Cause::Unrecognized { why }),
        None => comparison.value(payload, &envelope),
    }
    comparison.found
}

/// Why a payload cannot be this provider's at all.
fn why_foreign(envelope: &View<'_>, payload: &Value) -> Option<String> {
    let (found, expected) = (kind_of(payload), envelope.stated_kinds());
    if !found.meets(expected) {
        return Some(format!("{found}, expected {expected}"));
    }
    let (object, keys) = (payload.as_object()?, envelope.keys());
    let is_told_by_keys = !keys.is_empty() && envelope.unions().next().is_none();
    (is_told_by_keys && !keys.iter().any(|key| object.contains_key(*key))).then(|| "no known field".to_owned())
}

/// A part of the way from the payload to a value in it.
enum Segment<'p> {
    Field(&'p str),
    /// With the key as a piece of a pointer.
    MapKey(Rc<str>),
    Item(usize),
}

struct Comparison<'g, 'p> {
    path: Vec<Segment<'p>>,
    event: Option<&'p str>,
    found: Vec<Mismatch<'g>>,
}

impl<'g, 'p> Comparison<'g, 'p> {
    /// Takes in each union's branch and each conditional schema that holds for the value, and then looks inside it.
    fn value(&mut self, value: &'p Value, view: &View<'g>) {
        if !view.stated_kinds().meets(kind_of(value)) {
            self.note(view, Cause::WrongType { found: kind_of(value) });
        } else if let Some(union) = view.unions().next() {
            self.branch(value, view, union);
        } else if let Some(view) = view.with_conditionals(value) {
            self.value(value, &view);
        } else {
            self.contents(value, view, true);
        }
    }

    fn branch(&mut self, value: &'p Value, view: &View<'g>, union: UnionId) {
        let graph = view.graph;
        let (key, tag) = (graph.tag(union).map(|tag| &tag.key), graph.tag_in(union, value).and_then(Value::as_str));
        let outer_event = self.event;
        self.event = outer_event.or(tag);

        // No branch is meant for `5` among `{"const": "a"}` and `{"type": "null"}`, yet it is a new value of the first.
        let admits = |branch: &SchemaId| View::of(graph, [*branch]).stated_kinds().meets(kind_of(value));
        let by_type = || graph.branches(union).iter().position(admits).filter(|_| key.is_none() || !value.is_object());
        match (graph.select(union, value).or_else(by_type), key, tag) {
            (Some(index), ..) => self.value(value, &view.in_branch(union, index)),
            (None, _, Some(tag)) => {
                self.note(view, Cause::UnknownTag { union, tag: tag.to_owned() });
                self.contents(value, view, false);
            }
            (None, Some(key), _) => self.note(view, Cause::Unrecognized { why: format!("no `{key}` names it") }),
            (None, None, _) => self.note(view, Cause::WrongType { found: kind_of(value) }),
        }
        self.event = outer_event;
    }

    /// With `is_whole` unset, the view is only an envelope, and fields beyond it are not news.
    fn contents(&mut self, value: &'p Value, view: &View<'g>, is_whole: bool) {
        if !view.lists(value) {
            let is_public = privacy::is_enum_value(value);
            self.note(view, if is_public { Cause::UnlistedValue { value: value.clone() } } else { Cause::FreeText });
        }
        for &schema in view.members() {
            for broken in view.graph[schema].constraints.iter().filter(|constraint| !constraint.allows(value)) {
                self.note(view, Cause::BrokenRule { schema, keyword: broken.keyword });
            }
        }
        if let Value::Object(object) = value {
            self.object(object, view, is_whole);
        }
        for (index, item) in value.as_array().into_iter().flatten().enumerate() {
            self.enter(Segment::Item(index), item, &view.item(index));
        }
    }

    fn object(&mut self, object: &'p Map<String, Value>, view: &View<'g>, is_whole: bool) {
        for key in view.required().into_iter().filter(|key| !object.contains_key(*key)) {
            self.note(view, Cause::MissingField { key: key.to_owned() });
        }
        for (key, value) in object {
            let declared = view.declared(key);
            if !declared.is_empty() {
                self.enter(Segment::Field(key), value, &declared);
            } else if let Some(entry) = map_entry(view, key) {
                self.enter(Segment::MapKey(pointer::join("", key).into()), value, &entry);
            } else if let Some(holder) = field_holder(view).filter(|_| is_whole) {
                self.undeclared(key, value, view, holder);
            }
        }
    }

    fn undeclared(&mut self, key: &str, value: &Value, view: &View<'g>, holder: SchemaId) {
        if privacy::is_field_name(key) {
            self.note(view, Cause::UnknownField { holder, key: key.to_owned(), kinds: kind_of(value) });
        } else if view.property(key).is_empty() {
            self.note(view, Cause::DataKey { holder });
        }
    }

    fn enter(&mut self, segment: Segment<'p>, value: &'p Value, view: &View<'g>) {
        if !view.is_empty() {
            self.path.push(segment);
            self.value(value, view);
            self.path.pop();
        }
    }

    fn note(&mut self, view: &View<'g>, cause: Cause) {
        let (mut path, mut pieces) = (String::new(), Vec::new());
        for segment in &self.path {
            let (shown, piece) = match segment {
                Segment::Field(key) => (*key, pointer::join("", key).into()),
                Segment::MapKey(piece) => (privacy::ANY, Rc::clone(piece)),
                Segment::Item(index) => (privacy::ANY, format!("/{index}").into()),
            };
            path += &pointer::join("", shown);
            pieces.push(piece);
        }
        let event = self.event.map(|tag| privacy::shown(tag).to_owned());
        self.found.push(Mismatch { cause, view: view.clone(), event, path, pieces });
    }
}
