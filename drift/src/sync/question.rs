//! What a person must decide about a plan: the edits that lose something, and what becomes of each new field.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::Path;

use serde_json::Value;
use wahook_runtime::support::{Kinds, pointer};
use wahook_schema::resolve::{SchemaId, reachable};

use super::page::likeness;
use super::sample::Note;
use super::survey::{Finding, Survey};
use crate::compare::{Cause, Mismatch};
use crate::error::escaped;
use crate::report::Location;
use crate::schema::Schema;

/// An edit that would lose a mapped field, dissolve an enum or loosen a shared part.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Question {
    /// Where the input asks for the edit.
    pub location: Location,
    /// The field, as a pointer into the payload.
    pub pointer: String,
    /// What the edit would do, and the question.
    pub text: String,
}

impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.location, escaped(&self.text))
    }
}

pub(super) struct Review<'a> {
    pub schema: &'a Schema,
    pub survey: &'a Survey<'a>,
    /// The provider's own.
    pub folder: &'a Path,
}

impl<'a> Review<'a> {
    /// One for each field of each event.
    pub fn questions(&self) -> Vec<Question> {
        let mut asked = BTreeSet::new();
        let is_first = |Finding { mismatch, .. }: &&Finding<'_>| {
            asked.insert((mismatch.path.clone(), mismatch.event.clone(), format!("{:?}", mismatch.cause)))
        };
        self.survey.findings.iter().filter(is_first).filter_map(|finding| self.question(finding)).collect()
    }

    /// The new fields, but for those of events that only become `other`.
    pub fn undecided(&self) -> Vec<Note> {
        let (mut named, mut is_typed) = (BTreeSet::new(), BTreeMap::new());
        let note = |finding: &Finding<'_>| {
            let Cause::UnknownField { holder, key, .. } = &finding.mismatch.cause else { return None };
            if !*is_typed.entry(*holder).or_insert_with(|| self.makes_typed_event(*holder))
                || !named.insert((*holder, key.clone()))
            {
                return None;
            }
            let old = self.former_name(finding, key).map(|old| format!(", or the new name of the mapped `{old}`"));
            let text = format!("undecided: {} is new{}", field(&finding.mismatch), old.unwrap_or_default());
            Some(Note { location: finding.location.clone(), text })
        };
        self.survey.findings.iter().filter_map(note).collect()
    }

    fn question(&self, finding: &Finding<'_>) -> Option<Question> {
        let (graph, Mismatch { cause, view, path, .. }) = (&self.schema.graph, &finding.mismatch);
        let members =
            |is_edited: &dyn Fn(SchemaId) -> bool| view.members().iter().copied().filter(|id| is_edited(*id)).collect();
        let is_mapped = |key: &str| view.members().iter().any(|id| self.is_mapped(*id, key));
        let loosens = |what: &str, edited: Vec<SchemaId>| {
            let file = self.schema.file(edited.into_iter().find(|id| self.is_shared(*id, finding))?);
            let file = file.strip_prefix(self.folder.parent()?).unwrap_or(file).display();
            Some(format!("{what}. That would loosen {file} for all that use it. Does it hold for all of them?"))
        };
        let text = match cause {
            Cause::MissingField { key } if is_mapped(key) => {
                let ask = match self.new_name(finding, key) {
                    Some(new) => format!(
                        "Was it renamed to `{new}`? Then let the mapping read [\"{new}\", \"{key}\"] after the edit"
                    ),
                    None => "Is it really optional now, or does the example only leave it out?".to_owned(),
                };
                format!(
                    "is missing, and a mapping reads it: payloads without it would lose it, or turn `invalid`. {ask}"
                )
            }
            Cause::MissingField { key } => loosens("is missing", members(&|id| graph[id].required.contains(key)))?,
            Cause::FreeText => "holds free text. That would dissolve its enum. Is it really no placeholder?".to_owned(),
            Cause::WrongType { found }
                if found.meets(Kinds::OBJECT.or(Kinds::ARRAY)) && path.rsplit('/').next().is_some_and(is_mapped) =>
            {
                format!("is an {found} now, which its mapping cannot read. Has its shape really changed?")
            }
            // Null is allowed where a part is used, and not in the part.
            Cause::WrongType { found: Kinds::NULL } => {
                loosens("is null", view.members().iter().copied().take(1).collect())?
            }
            Cause::WrongType { found } => {
                loosens(&format!("has the type {found}"), members(&|id| !found.meets(graph.kinds(id))))?
            }
            Cause::BrokenRule { schema, keyword } => loosens(&format!("breaks its `{keyword}`"), vec![*schema])?,
            _ => return None,
        };
        let text = format!("{} {text}", field(&finding.mismatch));
        Some(Question { location: finding.location.clone(), pointer: field_pointer(&finding.mismatch), text })
    }

    /// The new field beside a missing one that is most like it.
    fn new_name(&self, missing: &Finding<'_>, old: &str) -> Option<&str> {
        let kinds = missing.mismatch.view.declared(old).stated_kinds();
        let beside = self
            .survey
            .findings
            .iter()
            .filter(|f| f.location == missing.location && f.mismatch.path == missing.mismatch.path);
        let new = beside.filter_map(|finding| match &finding.mismatch.cause {
            Cause::UnknownField { key, kinds: found, .. } => {
                Some((likeness(old, key), found.meets(kinds), key.as_str()))
            }
            _ => None,
        });
        new.filter(|(likeness, has_type, _)| *likeness > 0 || *has_type).max().map(|(.., key)| key)
    }

    /// An optional field that a mapping reads, that the example lacks, and whose name is much like the new one.
    fn former_name<'f>(&self, finding: &'f Finding<'_>, new: &str) -> Option<&'f str> {
        let view = &finding.mismatch.view;
        let object = self.survey.sample(finding)?.payload.pointer(&finding.mismatch.pointer())?;
        let mut lacking = view.keys().into_iter().filter(|old| object.get(old).is_none() && likeness(old, new) >= 50);
        lacking.find(|old| view.members().iter().any(|id| self.is_mapped(*id, old)))
    }

    /// The schema, and all that lead to it.
    fn above(&self, id: SchemaId) -> Vec<SchemaId> {
        reachable([id], |id| self.schema.users(id))
    }

    /// An OpenAPI file speaks for all the provider's uses of a part, and an example only for its own event.
    fn is_shared(&self, id: SchemaId, finding: &Finding<'_>) -> bool {
        let has_several_users = |id: &SchemaId| self.schema.users(*id).count() > 1;
        !self.schema.file(id).starts_with(self.folder)
            || (self.survey.sample(finding).is_some() && self.above(id).iter().any(has_several_users))
    }

    fn mappings_above(&self, id: SchemaId) -> Vec<&'a Value> {
        let graph = &self.schema.graph;
        self.above(id).into_iter().filter_map(|id| graph.source(id).get("x-normalize")).collect()
    }

    /// Whether a mapping on the way to the schema has a path with this key. In doubt it has, so that a person is asked.
    fn is_mapped(&self, id: SchemaId, key: &str) -> bool {
        let (graph, mappings) = (&self.schema.graph, self.mappings_above(id));
        let step = pointer::escape(key);
        let names_it = |mapping: &Value| any_text(mapping, &|_, text| text.split('/').any(|part| part == step));
        let uses_others = mappings.iter().any(|mapping| any_text(mapping, &|member, _| member == "use"));
        let mut named = graph.ids().filter(|_| uses_others).filter_map(|id| graph.source(id).get("x-mappings"));
        mappings.into_iter().any(names_it) || named.any(names_it)
    }

    fn makes_typed_event(&self, id: SchemaId) -> bool {
        let is_typed = |member: &str, text: &str| member == "use" || (member == "type" && text != "other");
        let mappings = self.mappings_above(id);
        let is_other = |mapping: &&Value| mapping.get("type").is_some_and(|made| made == "other");
        mappings.iter().any(|mapping| any_text(mapping, &is_typed)) || !mappings.iter().any(is_other)
    }
}

/// Whether any string of a mapping, or any path that it has as a key, passes the test. That gets its member's name too.
fn any_text(mapping: &Value, test: &dyn Fn(&str, &str) -> bool) -> bool {
    fn within(value: &Value, member: &str, test: &dyn Fn(&str, &str) -> bool) -> bool {
        match value {
            _ if matches!(member, "const" | "always" | "table") => false,
            Value::String(text) => test(member, text),
            Value::Array(items) => items.iter().any(|item| within(item, member, test)),
            Value::Object(object) => object.iter().any(|(key, inner)| {
                (matches!(member, "each" | "where") && test(member, key)) || within(inner, key, test)
            }),
            _ => false,
        }
    }
    within(mapping, "", test)
}

fn field_pointer(mismatch: &Mismatch<'_>) -> String {
    match &mismatch.cause {
        Cause::MissingField { key } | Cause::UnknownField { key, .. } => pointer::join(&mismatch.path, key),
        _ => mismatch.path.clone(),
    }
}

fn field(mismatch: &Mismatch<'_>) -> String {
    let event = mismatch.event.as_ref().map(|event| format!(" of {event}"));
    field_pointer(mismatch) + &event.unwrap_or_default()
}
