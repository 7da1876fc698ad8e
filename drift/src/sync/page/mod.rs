//! A docs page goes in, as Markdown or as text from a browser, and whole payloads come out.
//!
//! Its JSON blocks are read; its tables and prose are not. Under the heading `message.sent`, the block
//! `{ "to": "+1xxx", ... }` becomes a made-up `message.sent` payload with that object as its `data`.

mod blocks;
mod complete;
mod fragment;
mod preamble;

use serde_json::{Map, Value};

use self::blocks::Block;
use self::complete::{complete, is_placeholder, remove_elisions};
use self::fragment::Placer;
use self::preamble::Preamble;
use super::guess;
use super::sample::{Note, Sample};
use crate::compare::{Cause, compare};
use crate::privacy;
use crate::report::Location;
use crate::schema::Schema;

pub(super) struct Page {
    name: String,
    blocks: Vec<Block>,
}

/// A payload, and how it differs from the block that it was made of.
type Reading = (Value, Option<String>);

impl Page {
    pub fn read(name: &str, text: &str) -> Self {
        Self { name: name.to_owned(), blocks: blocks::find(text) }
    }

    /// The page's objects as they stand, for when there is no schema to read them by.
    pub fn objects(&self) -> Vec<Sample> {
        let is_payload = |block: &&Block| !Preamble(&block.preamble).is_api_call() || self.blocks.len() == 1;
        let mut samples = Vec::new();
        for block in self.blocks.iter().filter(is_payload) {
            for object in objects(block).unwrap_or_default() {
                let mut payload = Value::from(object.clone());
                remove_elisions(&mut payload, "", &mut Vec::new());
                samples.push(self.sample(block, payload));
            }
        }
        samples
    }

    /// A whole payload for each block that can be made into one, and a note for each that is not taken as it stands.
    pub fn samples(&self, schema: &Schema, notes: &mut Vec<Note>) -> Vec<Sample> {
        let placer = Placer::new(schema);
        let mut samples = Vec::new();
        for block in &self.blocks {
            let mut note = |text| notes.push(Note { location: Location::line(&self.name, block.line), text });
            let readings = match objects(block) {
                Ok(objects) => {
                    objects.into_iter().map(|o| read(schema, &placer, o, Preamble(&block.preamble))).collect()
                }
                Err(why) => vec![Err(why)],
            };
            for reading in readings {
                match reading {
                    Ok((payload, remark)) => {
                        remark.into_iter().for_each(&mut note);
                        samples.push(self.sample(block, payload));
                    }
                    Err(why) => note(format!("skipped: {why}")),
                }
            }
        }
        samples
    }

    fn sample(&self, block: &Block, payload: Value) -> Sample {
        let mut names = payload.as_object().into_iter().flat_map(Map::values).filter_map(Value::as_str);
        let description = names.find_map(|name| Preamble(&block.preamble).description(name));
        Sample { payload, location: Location::line(&self.name, block.line), description }
    }
}

/// A block that is an array is a list of examples.
fn objects(block: &Block) -> Result<Vec<&Map<String, Value>>, String> {
    let value = block.value.as_ref().map_err(String::clone)?;
    let examples = value.as_array().map_or(std::slice::from_ref(value), |items| items);
    Ok(examples.iter().filter_map(Value::as_object).collect())
}

fn read(
    schema: &Schema,
    placer: &Placer<'_>,
    object: &Map<String, Value>,
    preamble: Preamble<'_>,
) -> Result<Reading, String> {
    let (payload, remark) = if is_payload(schema, placer, object) {
        let required = schema.envelope().required();
        let missing = required.iter().filter(|key| !object.contains_key(**key)).count();
        let lacks_envelope = missing > 1 && missing * 2 >= required.len();
        let mut payload = Value::from(object.clone());
        let filled = complete(schema, &mut payload, lacks_envelope.then(String::new).into_iter().collect());
        let parts: Vec<_> = filled.iter().map(|part| if part.is_empty() { "the envelope" } else { part }).collect();
        (payload, (!parts.is_empty()).then(|| format!("a skeleton: {} may lack fields", parts.join(" and "))))
    } else {
        let placed = placer.place(object, preamble)?;
        let remark = format!("a fragment: read as {placed}");
        (placed.payload, Some(remark))
    };
    let obstacle = compare(schema, &payload).into_iter().find_map(|mismatch| match mismatch.cause {
        Cause::UnknownTag { tag, .. } if is_placeholder(&tag) || !privacy::is_term(&tag) => {
            Some("a placeholder stands for the event's name".to_owned())
        }
        Cause::Unrecognized { why } => Some(why),
        _ => None,
    });
    obstacle.map_or(Ok((payload, remark)), Err)
}

/// Whether a block is a webhook's body. A tag alone does not say so: many objects have a `type`.
fn is_payload(schema: &Schema, placer: &Placer<'_>, object: &Map<String, Value>) -> bool {
    let key = schema.envelope().unions().find_map(|union| schema.graph.tag(union)).map(|tag| tag.key.as_str());
    let envelope = schema.envelope().keys();
    let has_envelope = envelope.iter().filter(|key| object.contains_key(**key)).count() * 2 > envelope.len();
    if let Some((key, tag)) = key.and_then(|key| Some((key, object.get(key)?.as_str()?))) {
        return has_envelope || guess::name_rank(key) == 3 || placer.is_event(tag) || placer.is_styled_as_event(tag);
    }
    let mismatches = compare(schema, &object.clone().into());
    let at_top: Vec<_> = mismatches.iter().filter(|mismatch| mismatch.path.is_empty()).collect();
    at_top.iter().all(|mismatch| !mismatch.cause.is_violation()) && at_top.len() * 2 < object.len()
}
