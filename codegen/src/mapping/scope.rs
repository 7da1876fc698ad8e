//! The schemas of the current value and of the objects around it, against which paths are checked.

use std::collections::BTreeSet;
use std::rc::Rc;

use serde_json::Value as Json;
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Graph, SchemaId, View, distinct};

use super::fields::ANY_KEY;
use super::program::{Segment, Source};

#[derive(Clone)]
pub(super) struct Scope<'g> {
    /// Several where the way here led through a union.
    pub(super) views: Rc<[View<'g>]>,
    pub(super) enclosing: Option<Rc<Scope<'g>>>,
    /// How many members lead here from the payload's root.
    pub(super) level: usize,
    /// Whether the object around the value requires it.
    pub(super) required: bool,
    /// Whether the value is one of the members that `each` found by their number.
    pub(super) is_numbered: bool,
    /// Whether the value lies in JSON that a string holds.
    pub(super) is_decoded: bool,
}

impl<'g> Scope<'g> {
    pub(super) fn root(view: View<'g>) -> Self {
        Self {
            views: Rc::new([view]),
            enclosing: None,
            level: 0,
            required: true,
            is_numbered: false,
            is_decoded: false,
        }
    }

    /// The same value, seen through another view.
    pub(super) fn with(&self, view: View<'g>) -> Self {
        Self { views: Rc::new([view]), ..self.clone() }
    }

    pub(super) fn members(&self) -> Vec<SchemaId> {
        self.views.iter().flat_map(View::members).copied().collect()
    }

    fn alternatives(&self) -> impl Iterator<Item = View<'g>> {
        self.views.iter().flat_map(View::alternatives)
    }

    pub(super) fn kinds(&self) -> Kinds {
        self.views.iter().map(View::meant_kinds).fold(Kinds::NONE, Kinds::or)
    }

    pub(super) fn has_hole(&self) -> bool {
        self.views.iter().any(View::may_have_hole)
    }

    /// The scalars that the schemas list, as text, and whether there can be no others.
    pub(super) fn listed(&self) -> (Vec<String>, bool) {
        let (mut listed, mut complete) = (Vec::<String>::new(), true);
        for view in self.alternatives() {
            let texts = match view.values() {
                Some(values) => values.into_iter().filter_map(scalar_text).collect(),
                None if view.kinds().without(Kinds::NULL) == Kinds::BOOLEAN => {
                    vec!["true".to_owned(), "false".to_owned()]
                }
                None => {
                    complete &= view.kinds().without(Kinds::NULL) == Kinds::NONE;
                    Vec::new()
                }
            };
            for text in texts {
                listed.extend((!listed.contains(&text)).then_some(text));
            }
        }
        (listed, complete)
    }

    /// Any item of this array.
    pub(super) fn item(&self, position: usize) -> Self {
        let arrays = self.alternatives().filter(|view| view.kinds().meets(Kinds::ARRAY));
        let views = unique(arrays.map(|view| view.item(position)));
        Self { views, enclosing: self.enclosing.clone(), required: false, is_numbered: false, ..*self }
    }

    pub(super) fn property(&self, key: &str) -> Option<Self> {
        let declaring = |views: &[View<'g>]| {
            unique(views.iter().map(|view| view.property(key)).filter(|property| !property.members().is_empty()))
        };
        let mut views = declaring(&self.views);
        if views.is_empty() {
            views = declaring(&self.alternatives().collect::<Vec<_>>());
        }
        let required = self.views.iter().all(|view| view.requires(key));
        let enclosing = Some(Rc::new(self.clone()));
        (!views.is_empty()).then_some(Self {
            views,
            enclosing,
            level: self.level + 1,
            required,
            is_numbered: false,
            ..*self
        })
    }

    /// Any member whose key is `stem` and a number.
    pub(super) fn numbered(&self, stem: &str) -> Option<Self> {
        self.property(&format!("{stem}0")).map(|member| Self { is_numbered: true, ..member })
    }

    /// The JSON that this string holds, if its schema describes any.
    pub(super) fn decoded(&self, graph: &'g Graph) -> Option<Self> {
        let described: Vec<SchemaId> =
            self.alternatives().flat_map(|view| Vec::from_iter(view.schemas().filter_map(|one| one.decoded))).collect();
        let views = unique(described.into_iter().map(|id| View::of(graph, [id])));
        let root = Self::root(views.first()?.clone());
        Some(Self { views, level: self.level, is_decoded: true, ..root })
    }

    /// Whether the value may be a 64-bit number in two halves.
    pub(super) fn may_be_split(&self) -> bool {
        self.kinds().meets(Kinds::OBJECT) && ["low", "high"].iter().all(|half| self.keys().contains(half))
    }

    /// The scope at the end of a path that has been checked from this one.
    pub(super) fn along(&self, source: &Source) -> Self {
        source.path.iter().fold(self.clone(), |scope, segment| match segment {
            Segment::Key(key) => scope.property(key).unwrap_or(scope),
            Segment::Numbered(stem) => scope.numbered(stem).unwrap_or(scope),
            Segment::OnlyMember => scope.property(ANY_KEY).unwrap_or(scope),
            Segment::Position(position) => scope.item(*position),
            Segment::Enclosing => scope.enclosing.as_deref().cloned().unwrap_or(scope),
        })
    }

    pub(super) fn keys(&self) -> Vec<&'g str> {
        distinct(self.alternatives().flat_map(|view| view.keys()))
    }
}

/// Without repeats, which would multiply with each step of a path through a recursive union.
fn unique<'g>(views: impl Iterator<Item = View<'g>>) -> Rc<[View<'g>]> {
    let mut views = Vec::from_iter(views);
    if views.len() > 1 {
        let mut seen = BTreeSet::new();
        views.retain(|view| seen.insert(view.members().to_vec()));
    }
    views.into()
}

/// A string, number or boolean as the runtime sees it.
pub(super) fn scalar_text(value: &Json) -> Option<String> {
    match value {
        Json::String(text) => Some(text.clone()),
        Json::Number(_) | Json::Bool(_) => Some(value.to_string()),
        _ => None,
    }
}
