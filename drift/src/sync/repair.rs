//! Findings go in, and edits of the working copy come out: for each, the smallest that ends it.
//!
//! The new value `"played"` is pushed onto its `enum`. Every edit only widens what the schemas allow.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Constraint, SchemaId, UnionId, View};

use super::conventions::{EVENTS, PARTS, described, is_in, map_to_other, set_tag, stem};
use super::edit::{Edit, Target, WorkingCopy, reference};
use super::guess::PathPart;
use super::survey::{Finding, Survey};
use super::{infer, loosen};
use crate::compare::{Cause, Mismatch};
use crate::error::{Error, Result};
use crate::privacy;
use crate::schema::{Schema, field_holder};

/// An edit. Findings that need the same one are repaired together, so that it sees all their values.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Repair<'a> {
    AddEvent(UnionId, &'a str),
    AddField(SchemaId, &'a str),
    AllowDataKeys(SchemaId),
    MakeOptional(SchemaId, &'a str),
    /// In the order in which types are added to a list: null last.
    AddType(SchemaId, Reverse<Kinds>),
    /// Lets one use of a shared schema be null.
    MakeNullable(SchemaId),
    AddBranch(UnionId, Reverse<Kinds>),
    AddValues(SchemaId),
    /// Turns a list of values into mere examples.
    OpenList(SchemaId),
    Loosen(SchemaId, &'static str),
}

pub(super) fn apply_all(copy: &mut WorkingCopy, schema: &Schema, survey: &Survey<'_>) -> Result<()> {
    let mut repairer = Repairer { copy, schema, survey };
    let envelope_fields = repairer.envelope_fields();
    let mut repairs: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for finding in &survey.findings {
        for repair in repairer.repairs(finding, &envelope_fields)? {
            repairs.entry(repair).or_default().push(finding);
        }
    }
    repairs.iter().try_for_each(|(repair, findings)| repairer.apply(repair, findings))
}

struct Repairer<'a> {
    copy: &'a mut WorkingCopy,
    schema: &'a Schema,
    survey: &'a Survey<'a>,
}

impl<'a> Repairer<'a> {
    /// The new top-level fields that every payload has, of several events or by a page's word. One edit of the envelope adds each.
    fn envelope_fields(&self) -> BTreeSet<&'a str> {
        let mut holders: BTreeMap<&str, BTreeSet<_>> = BTreeMap::new();
        for finding in self.survey.findings.iter().filter(|finding| finding.mismatch.path.is_empty()) {
            if let (Cause::UnknownField { holder, key, .. }, Some(_)) =
                (&finding.mismatch.cause, self.survey.sample(finding))
            {
                holders.entry(key).or_default().insert(holder);
            }
        }
        let is_plain = |value: &Value| !value.is_object();
        let is_everywhere = |key: &str| self.survey.samples.iter().all(|s| s.payload.get(key).is_some_and(is_plain));
        let is_shared =
            |key: &str, events: usize| self.survey.envelope_keys.contains(key) || (events > 1 && is_everywhere(key));
        holders.retain(|key, holders| is_shared(key, holders.len()) && self.schema.event_field(key).is_none());
        holders.into_keys().collect()
    }

    fn repairs(&self, finding: &'a Finding<'a>, envelope_fields: &BTreeSet<&str>) -> Result<Vec<Repair<'a>>> {
        let (graph, Mismatch { cause, view, path, .. }) = (&self.schema.graph, &finding.mismatch);
        let each_schema = |wanted: &dyn Fn(SchemaId) -> bool, repair: &dyn Fn(SchemaId) -> Repair<'a>| -> Vec<_> {
            view.members().iter().copied().filter(|id| wanted(*id)).map(repair).collect()
        };
        let undecided = |why| Error::new(&finding.location, format!("{why}; leave it out, or describe it by hand"));
        Ok(match cause {
            Cause::UnknownTag { tag, .. } if !privacy::is_term(tag) && self.survey.sample(finding).is_some() => {
                return Err(undecided("the event's name looks like free text".to_owned()));
            }
            Cause::Unrecognized { why } => return Err(undecided(format!("this is no event ({why})"))),
            Cause::UnknownTag { union, tag } => vec![Repair::AddEvent(*union, tag)],
            Cause::UnknownField { key, .. } if path.is_empty() && envelope_fields.contains(key.as_str()) => {
                vec![Repair::AddField(self.schema.envelope_holder(), key)]
            }
            Cause::UnknownField { holder, key, .. } => vec![Repair::AddField(*holder, key)],
            Cause::DataKey { holder } => vec![Repair::AllowDataKeys(*holder)],
            Cause::MissingField { key } => {
                each_schema(&|id| graph[id].required.contains(key), &|id| Repair::MakeOptional(id, key))
            }
            Cause::WrongType { found: Kinds::NULL } if self.is_use_of_shared_schema(view) => {
                vec![Repair::MakeNullable(view.members()[0])]
            }
            &Cause::WrongType { found } => {
                let mut repairs =
                    each_schema(&|id| !found.meets(graph[id].kinds), &|id| Repair::AddType(id, Reverse(found)));
                let admits = |branch: &SchemaId| found.meets(self.schema.view(*branch).stated_kinds());
                let closed = view.unions().filter(|union| !graph.branches(*union).iter().any(admits));
                repairs.extend(closed.map(|union| Repair::AddBranch(union, Reverse(found))));
                repairs
            }
            Cause::UnlistedValue { value } => each_schema(&|id| !graph[id].lists(value), &Repair::AddValues),
            Cause::FreeText => each_schema(&|id| graph[id].value_lists().next().is_some(), &Repair::OpenList),
            Cause::BrokenRule { schema, keyword } => vec![Repair::Loosen(*schema, keyword)],
        })
    }

    /// Whether the view is a bare `$ref` and its target, which others refer to as well.
    ///
    /// A part with a mapping does not count: inside a union, it would no longer set the event's fields.
    fn is_use_of_shared_schema(&self, view: &View<'_>) -> bool {
        let (graph, first) = (view.graph, view.members()[0]);
        let is_note = |keyword: &String| matches!(keyword.as_str(), "$ref" | "description" | "x-rust-name");
        let Some(target) = graph[first].reference else { return false };
        graph.source(first).as_object().is_some_and(|keywords| keywords.keys().all(is_note))
            && view.members() == self.schema.view(first).members()
            && !self.has_mapping(view.members())
            && graph.ids().filter(|user| graph[*user].conjuncts().any(|base| base == target)).count() > 1
    }

    /// Whether the schemas, or their unions' branches, say what event a value makes.
    fn has_mapping(&self, schemas: &[SchemaId]) -> bool {
        let graph = &self.schema.graph;
        let unions = schemas.iter().flat_map(|id| graph.unions(*id));
        let branches = View::of(graph, unions.flat_map(|union| graph.branches(union)).copied());
        schemas.iter().chain(branches.members()).any(|id| graph.source(*id).get("x-normalize").is_some())
    }

    fn apply(&mut self, repair: &Repair<'_>, findings: &[&Finding<'_>]) -> Result<()> {
        let target = |id: SchemaId| Target::of(self.schema, id);
        match *repair {
            Repair::AddEvent(union, tag) => self.add_event(union, tag, findings),
            Repair::AddField(id, key) => self.add_field(&target(id), key, findings),
            Repair::AllowDataKeys(id) => self.copy.edit(&target(id), Edit::Set("additionalProperties", true.into())),
            Repair::MakeOptional(id, key) => self.make_optional(&target(id), key),
            Repair::AddType(id, Reverse(kind)) => self.add_type(&target(id), kind, findings),
            Repair::MakeNullable(id) => {
                let branches = json!([{ "$ref": self.schema.graph.source(id)["$ref"] }, { "type": "null" }]);
                self.copy.edit(&target(id), Edit::Rename("$ref", "anyOf"))?;
                self.copy.edit(&target(id), Edit::Set("anyOf", branches))
            }
            Repair::AddBranch(union, Reverse(kind)) => {
                let mut branch = json!({ "type": kind.to_string() });
                if self.has_mapping(&[union.schema]) {
                    map_to_other(&mut branch);
                }
                self.copy.edit(&target(union.schema).child(union.keyword()), Edit::Push(branch))
            }
            Repair::AddValues(id) => findings.iter().try_for_each(|finding| match &finding.mismatch.cause {
                Cause::UnlistedValue { value } => self.add_value(&target(id), value),
                _ => Ok(()),
            }),
            Repair::OpenList(id) => self.open_list(&target(id)),
            Repair::Loosen(id, keyword) => self.loosen(id, keyword, findings),
        }
    }

    /// Gives a new event its file and its place in the union.
    fn add_event(&mut self, union: UnionId, tag: &str, findings: &[&Finding<'_>]) -> Result<()> {
        let (copy, schema, survey) = (&mut *self.copy, self.schema, self.survey);
        let (graph, owner) = (&schema.graph, Target::of(schema, union.schema));
        let key = graph.tag(union).map_or("", |tag| &tag.key);
        // An envelope that only says "`data` is an object" leaves the rest to the event.
        let is_own = |field: &str| {
            let declared = findings[0].mismatch.view.declared(field);
            field != key
                && declared.schemas().all(|schema| schema.kinds.meets(Kinds::OBJECT))
                && field_holder(&declared).is_none()
        };

        // A union of something else, such as a message's contents, gets a part that makes no event.
        let lies_in_events =
            |branch: &SchemaId| schema.view(*branch).members().iter().any(|id| is_in(schema.file(*id), EVENTS));
        let is_event = schema.envelope_holder() == union.schema || graph.branches(union).iter().any(lies_in_events);
        let folder = copy.folder_of(&owner.file).join(if is_event { EVENTS } else { PARTS });
        let file = copy.vacant(&folder, &stem(tag));
        copy.create_schema(&file, json!({}));

        let spec = Finding::spec_among(findings);
        let named = spec.and_then(|(spec, theirs)| spec.import_named(copy, theirs, tag, &file));
        let event = named.unwrap_or_else(|| {
            let description = findings.iter().find_map(|finding| survey.sample(finding)?.description.as_deref());
            let mut event = match spec {
                Some((spec, theirs)) => spec.import_event(copy, theirs, &is_own, (schema, union), &file),
                None => described(infer::properties(&survey.values(findings), is_own), description),
            };
            set_tag(&mut event, key, tag);
            if is_event {
                map_to_other(&mut event);
            }
            event
        });
        copy.create_schema(&file, event);
        copy.edit(&owner.child(union.keyword()), Edit::Push(json!({ "$ref": reference(&owner.file, &file) })))
    }

    fn add_field(&mut self, holder: &Target, key: &str, findings: &[&Finding<'_>]) -> Result<()> {
        let field = match Finding::spec_among(findings) {
            Some((spec, theirs)) => spec.import_property(self.copy, theirs, key, &holder.file),
            None => infer::schema(&PathPart::Field(key).values_in(&self.survey.values(findings))),
        };
        match self.copy.get(holder)?.get("properties") {
            Some(_) => self.copy.edit(&holder.child("properties"), Edit::Set(key, field)),
            None => self.copy.edit(holder, Edit::Set("properties", json!({ key: field }))),
        }
    }

    fn make_optional(&mut self, target: &Target, key: &str) -> Result<()> {
        let list = target.child("required");
        let required = self.copy.get(&list)?.as_array().cloned().unwrap_or_default();
        match required.iter().position(|name| name == key) {
            Some(_) if required.len() == 1 => self.copy.edit(target, Edit::Remove("required")),
            Some(index) => self.copy.edit(&list, Edit::Remove(&index.to_string())),
            None => Ok(()),
        }
    }

    fn add_type(&mut self, target: &Target, kind: Kinds, findings: &[&Finding<'_>]) -> Result<()> {
        let current = self.copy.get(target)?;
        let mut names = current["type"].as_array().cloned().unwrap_or_else(|| vec![current["type"].clone()]);
        match names.iter().position(|name| kind == Kinds::FRACTION && name == "integer") {
            Some(integer) => names[integer] = kind.to_string().into(),
            None if names.contains(&kind.to_string().into()) => {}
            None => names.push(kind.to_string().into()),
        }
        self.copy.edit(target, Edit::Set("type", if let [only] = &names[..] { only.clone() } else { names.into() }))?;

        let described = match Finding::spec_among(findings) {
            Some((spec, theirs)) => spec.import_contents(self.copy, theirs, &target.file),
            None => infer::schema(&self.survey.values(findings)),
        };
        for keyword in ["properties", "additionalProperties", "items"] {
            if let (None, Some(contents)) = (current.get(keyword), described.get(keyword)) {
                self.copy.edit(target, Edit::Set(keyword, contents.clone()))?;
            }
        }
        if kind == Kinds::NULL { self.add_value(target, &Value::Null) } else { Ok(()) }
    }

    /// The schema's list of values, if it has one, with a `const` rewritten as an `enum`.
    fn list(&mut self, target: &Target) -> Result<Option<Vec<Value>>> {
        if let Some(only) = self.copy.get(target)?.get("const") {
            self.copy.edit(target, Edit::Rename("const", "enum"))?;
            self.copy.edit(target, Edit::Set("enum", json!([only])))?;
        }
        Ok(self.copy.get(&target.child("enum"))?.as_array().cloned())
    }

    fn add_value(&mut self, target: &Target, value: &Value) -> Result<()> {
        match self.list(target)? {
            Some(listed) if !listed.contains(value) => self.copy.edit(&target.child("enum"), Edit::Push(value.clone())),
            _ => Ok(()),
        }
    }

    fn open_list(&mut self, target: &Target) -> Result<()> {
        self.list(target)?;
        let current = self.copy.get(target)?;
        if current.get("x-rust-variants").is_some() {
            self.copy.edit(target, Edit::Remove("x-rust-variants"))?;
        }
        let has_examples = current.get("examples").is_some();
        self.copy.edit(target, if has_examples { Edit::Remove("enum") } else { Edit::Rename("enum", "examples") })
    }

    fn loosen(&mut self, id: SchemaId, keyword: &'static str, findings: &[&Finding<'_>]) -> Result<()> {
        let target = &Target::of(self.schema, id);
        let current = self.copy.get(target)?;
        let mut rule = Some(Constraint::new(keyword, current[keyword].clone()));
        if let Some((_, theirs)) = Finding::spec_among(findings) {
            let theirs = theirs.constraints().find(|rule| rule.keyword == keyword);
            rule = theirs.zip(rule).and_then(|(theirs, ours)| loosen::for_rule(theirs, &ours));
        }
        let values = self.survey.values(findings);
        let rule = rule.and_then(|rule| loosen::for_values(rule, &values, self.schema.graph[id].kinds));
        match rule.filter(|rule| rule.keyword == keyword || current.get(rule.keyword).is_none()) {
            Some(rule) => {
                self.copy.edit(target, Edit::Rename(keyword, rule.keyword))?;
                self.copy.edit(target, Edit::Set(rule.keyword, rule.argument))
            }
            None => self.copy.edit(target, Edit::Remove(keyword)),
        }
    }
}
