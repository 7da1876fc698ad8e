//! A docs page goes in, as Markdown, MDX, HTML or pasted text, and whole payloads come out.
//!
//! Under the heading `message.sent`, the example `{ "to": "+1xxx", ... }` becomes a made-up `message.sent` payload
//! with that object as its `data`. So does the row `attempts | integer` of a table there, if the field is new.

// No module needs one of a later group. 1. From the text to blocks:
mod block;
mod html;
mod json;
mod listing;
mod markdown;
mod readme_blocks;
mod text;
mod words;

// 2. What a block says, by itself.
mod context;
mod fields;
mod placeholder;

// 3. What it says of the provider's schemas.
mod claim;
mod complete;
mod events;
mod examples;
mod fragment;
mod prose;
mod reading;
mod slot;
mod table;

use std::collections::BTreeSet;

use serde_json::{Map, Value};

use self::block::{Block, Content, Passage};
use self::complete::remove_elisions;
use self::context::{Aside, Context};
use self::events::Events;
use self::placeholder::{is_elision, retype, stands_for_tag};
pub(super) use self::reading::Reading;
use self::reading::Recorder;
use self::table::Section;
pub(super) use self::words::likeness;
use super::guess;
use super::sample::Sample;
use crate::report::Location;
use crate::schema::Schema;

/// An object with a tag and more fields than this is a webhook's body, even under the heading "Response".
const MAX_FIELDS_OF_ANSWER: usize = 4;

pub(super) struct Page {
    name: String,
    blocks: Vec<(Block, Context)>,
}

/// An example, with its line.
type Shown<'p> = (u64, &'p Map<String, Value>, &'p Context);

impl Page {
    pub fn read(name: &str, text: &str) -> Self {
        Self { name: name.to_owned(), blocks: Context::of(blocks(&text.replace("\r\n", "\n").replace('\r', "\n"))) }
    }

    /// The page's payloads as they stand, for when there is no schema to read them by.
    ///
    /// They lack the fields that only the page's envelope has in every event: a comparison adds those to the envelope.
    pub fn objects(&self) -> Vec<Sample> {
        let has_tag =
            |object: &Map<String, Value>| object.iter().any(|(k, v)| v.is_string() && guess::name_rank(k) > 1);
        let lacks_event = |object: &Map<String, Value>| {
            object.iter().any(|(k, v)| guess::name_rank(k) == 3 && v.as_str().is_some_and(|tag| stands_for_tag(tag, k)))
        };
        let is_payload = |(_, object, context): &Shown<'_>| match context.aside() {
            _ if lacks_event(object) || fragment::is_subscription(object, context) => false,
            Some(Aside::Answer) if object.len() > MAX_FIELDS_OF_ANSWER => has_tag(object),
            Some(_) => has_tag(object) && object.values().any(Value::is_object),
            None => has_tag(object) || !fragment::is_of_other_matter(object, context),
        };
        let mut shown: Vec<_> = self.examples().filter(is_payload).collect();
        if shown.is_empty() {
            shown = self.examples().filter(|(.., context)| context.aside().is_none()).collect();
        }
        let mut left_out = self.envelope_keys();
        left_out.retain(|key| guess::name_rank(key) == 0 && shown.iter().any(|(_, o, _)| !o.contains_key(key)));
        let sample = |(line, object, context): Shown<'_>| {
            let mut members = object.clone();
            if has_tag(object) {
                members.retain(|key, _| !left_out.contains(key));
            }
            let description = members.values().filter_map(Value::as_str).find_map(|name| context.description(name));
            let mut payload = Value::from(members);
            remove_elisions(&mut payload, &mut String::new(), &mut BTreeSet::new());
            retype(&mut payload, "", true);
            Sample { payload, location: Location::line(&self.name, line), description }
        };
        shown.into_iter().map(sample).collect()
    }

    /// Reads the pages beside the schemas. Each example, table and code block is either used or noted.
    pub fn compare(pages: &[Self], schema: &Schema) -> Reading {
        let (events, mut reading) = (Events::of(schema), Reading::default());
        for page in pages {
            reading.envelope_keys.extend(page.envelope_keys());
            page.read_blocks(&events, &mut Recorder { reading: &mut reading, page: &page.name, line: 1 });
        }
        reading
    }

    fn read_blocks(&self, events: &Events<'_>, out: &mut Recorder<'_>) {
        let mut example: Option<String> = None;
        let mut items = Vec::new();
        for (index, (Block { line, content }, context)) in self.blocks.iter().enumerate() {
            let out = &mut out.at(*line);
            let section = Section { events, context, example: example.as_deref().filter(|_| context.is_later) };
            let differs = |values: &[Value]| {
                values.iter().flat_map(examples::objects).any(|found| examples::differs(events, found, context))
            };
            match content {
                Content::Heading { text, .. } => {
                    // `client.send` above some code is no event.
                    let mut below = self.blocks[index + 1..].iter().map(|(block, _)| &block.content).take(8);
                    let is_of_code =
                        matches!(below.find(|c| !matches!(c, Content::Prose(_))), Some(Content::Code { .. }));
                    prose::read_heading(&section, text, is_of_code, out);
                }
                Content::Prose(text) => {
                    // JSON after a bar or a tab is left to a table, but one such line is none.
                    if differs(&Vec::from_iter(text.split(['|', '\t']).flat_map(json::values_in))) {
                        out.skip("this line has a payload that differs from the schemas", true);
                    }
                    prose::read_line(&section, text, out);
                    items.extend(prose::item_name(text).map(|name| (*line, name)));
                    let next = self.blocks.get(index + 1).map(|(block, _)| &block.content);
                    if !matches!(next, Some(Content::Prose(text)) if text.starts_with("- ")) {
                        prose::read_list(&section, &std::mem::take(&mut items), out);
                    }
                }
                Content::Code { language, is_description, literals } => {
                    let is_of_webhooks = events.has_section(context) || !context.has_other_matter();
                    let may_matter = *is_description && context.aside().is_none() && is_of_webhooks;
                    if differs(literals) {
                        out.skip("it is code, but has a payload that differs from the schemas", true);
                        continue;
                    }
                    out.skip(format!("it is {language}{}code", if language.is_empty() { "" } else { " " }), may_matter);
                }
                Content::Table(rows) => {
                    section.read_table(rows, out);
                    for row in rows {
                        let values = Vec::from_iter(row.cells.iter().flat_map(|cell| json::values_in(cell)));
                        let payloads = values.iter().flat_map(examples::objects);
                        for payload in payloads.filter(|object| examples::is_whole_payload(events, object)) {
                            examples::read(&section, payload, true, &mut out.at(row.line));
                        }
                    }
                }
                Content::Json { value: Err(why), is_inline, .. } => match context.aside() {
                    Some(aside) => out.skip(aside, false),
                    None => out.skip(why, !is_inline),
                },
                Content::Json { value: Ok(value), is_inline, .. } => {
                    let before = out.reading.examples.len();
                    for object in examples::objects(value).filter(|object| has_fields(object)) {
                        examples::read(&section, object, !is_inline, out);
                    }
                    let payload = out.reading.examples[before..].last().map(|sample| &sample.payload);
                    example = events.tag_key().and_then(|key| payload?.get(key)?.as_str()).map(String::from);
                }
            }
        }
    }

    fn examples(&self) -> impl Iterator<Item = Shown<'_>> {
        self.blocks.iter().flat_map(|(block, context)| {
            let value = if let Content::Json { value: Ok(value), .. } = &block.content { Some(value) } else { None };
            let objects = value.into_iter().flat_map(examples::objects).filter(|object| has_fields(object));
            objects.map(move |object| (block.line, object, context))
        })
    }

    /// The fields of an example that is said to show what all payloads share, and leaves the event's own part blank.
    fn envelope_keys(&self) -> BTreeSet<String> {
        let is_blank = |value: &Value| value.as_object().is_some_and(|object| !has_fields(object));
        let envelopes =
            self.examples().filter(|(_, o, context)| o.values().any(is_blank) && context.is_about_envelope());
        let members = envelopes.flat_map(|(_, object, _)| object);
        members.filter(|(key, value)| !is_blank(value) && !is_elision(key)).map(|(key, _)| key.clone()).collect()
    }
}

fn has_fields(object: &Map<String, Value>) -> bool {
    object.keys().any(|key| !is_elision(key))
}

/// The format goes by the content, since a page may come without a file's name, or under a wrong one.
fn blocks(page: &str) -> Vec<Block> {
    let start = words::start_of(page.trim_start(), 2000).to_lowercase();
    let has_tags = ["</p>", "</pre>", "</div>", "</td>", "</h2>"].iter().any(|tag| page.contains(tag));
    if start.starts_with('<') && (start.contains("<!doctype") || start.contains("<html")) {
        html::read(page)
    } else if markdown::is_markdown(page) {
        markdown::read(page)
    } else if has_tags {
        html::read(page)
    } else {
        let mut blocks = Vec::new();
        text::read(Passage::of(page), &mut blocks);
        blocks
    }
}
