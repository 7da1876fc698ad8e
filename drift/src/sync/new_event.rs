//! Gives a new event its file and its place in the union.

use serde_json::json;
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{SchemaId, UnionId};

use super::conventions::{EVENTS, PARTS, described, is_in, map_to_other, set_tag, stem};
use super::edit::{Edit, Target, WorkingCopy, reference};
use super::infer::Inference;
use super::survey::{Finding, Survey};
use crate::error::Result;
use crate::schema::{Schema, field_holder};

pub(super) fn add(
    copy: &mut WorkingCopy,
    schema: &Schema,
    survey: &Survey<'_>,
    union: UnionId,
    tag: &str,
    findings: &[&Finding<'_>],
) -> Result<()> {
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

    let mut event = match Finding::spec_among(findings) {
        Some((spec, theirs)) => spec.import_event(copy, theirs, &is_own, (schema, union), &file),
        None => {
            let description = findings.iter().find_map(|finding| survey.sample(finding)?.description.as_deref());
            described(Inference::new().properties(&survey.values(findings), is_own), description)
        }
    };
    set_tag(&mut event, key, tag);
    if is_event {
        map_to_other(&mut event);
    }
    copy.create_schema(&file, event);
    copy.edit(&owner.child(union.keyword()), Edit::Push(json!({ "$ref": reference(&owner.file, &file) })))
}
