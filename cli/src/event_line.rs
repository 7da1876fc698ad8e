//! An event as one line: its JSON, or a summary for people.

use std::fmt::{self, Formatter};
use std::io::Write;

use wahook::model::{Chat, Content, ContentKind, Failure, Message, MessageStatus, Party};
use wahook::support::{Document, Kinds, Node};
use wahook::{Data, Event, Options};

use crate::args::Format;
use crate::escape;

/// Lines are written out once there are about this many bytes of them.
const CHUNK_BYTES: usize = 1 << 20;
/// A summary cuts a value after this many characters, but never a message's text.
const MOST_CHARACTERS: usize = 60;

/// Adds the event's line to `lines`, escaped for a terminal. Whenever they have grown long, `spill` must take them.
pub fn write(event: &Event, format: Format, lines: &mut Vec<u8>, mut spill: impl FnMut(&mut Vec<u8>)) {
    let start = lines.len();
    match format {
        Format::Text => _ = write!(lines, "{}", fmt::from_fn(|f| write_summary(f, event))),
        Format::Json => event.write_json(lines),
    }
    if format == Format::Json && lines.len() - start <= CHUNK_BYTES {
        escape::escape_json(lines, start);
    } else {
        // In pieces, since escapes can make a line six times as long.
        let line = lines.split_off(start);
        let mut rest = str::from_utf8(&line).unwrap_or_default();
        while !rest.is_empty() {
            let piece;
            (piece, rest) = rest.split_at(rest.floor_char_boundary(CHUNK_BYTES));
            escape::text(lines, piece);
            if !rest.is_empty() {
                spill(lines);
            }
        }
    }
    lines.push(b'\n');
    if lines.len() > CHUNK_BYTES {
        spill(lines);
    }
}

fn write_summary(f: &mut Formatter<'_>, event: &Event) -> fmt::Result {
    // Without its fraction, so that the columns line up.
    let time = event.occurred_at.map_or("-".to_owned(), |time| format!("{time:.19}Z"));
    write!(f, "{time:20}  {:12}  {:18}", event.provider, event.data.type_name())?;
    match (&event.data, event.data.message()) {
        (_, Some(message)) => write_message(f, message)?,
        (Data::MessageStatus(update), _) => write_status(f, update)?,
        (Data::Other(_) | Data::Unknown(_) | Data::Invalid(_), _) => {
            write!(f, "  {}", event.provider_event.as_deref().unwrap_or("-"))?;
        }
        _ => write_fields(f, event)?,
    }
    event.warnings.iter().try_for_each(|warning| write!(f, "  [warning: {warning}]"))?;
    event.raw.iter().try_for_each(|raw| write!(f, "  raw={}", serde_json::to_string(raw).unwrap_or_default()))
}

/// `from +15550100002 (Ana) in group Class: [image] "Look"`
fn write_message(f: &mut Formatter<'_>, message: &Message) -> fmt::Result {
    f.write_str(" ")?;
    let is_outbound = message.direction.as_ref().is_some_and(|direction| *direction == "outbound");
    match (is_outbound, &message.from, &message.to) {
        (true, _, Some(recipient)) => write!(f, " to {}", named(recipient))?,
        (_, Some(sender), _) => write!(f, " from {}", named(sender))?,
        _ => {}
    }
    write_chat(f, message.chat.as_ref())?;
    if let Some(target) = message.target.as_ref().and_then(|target| target.message_id.as_ref()) {
        write!(f, " of {target}")?;
    }
    message.content.iter().try_for_each(|content| write_content(f, content))?;
    write_errors(f, &message.errors)
}

fn write_content(f: &mut Formatter<'_>, content: &Content) -> fmt::Result {
    f.write_str(":")?;
    if let Some(kind) = content.kind.as_ref().filter(|kind| **kind != ContentKind::Text) {
        let place = content.location.as_ref().and_then(|place| {
            let coordinates = || Some(format!("{}, {}", place.latitude?, place.longitude?));
            place.name.as_deref().map(str::to_owned).or_else(coordinates)
        });
        let detail = (place.as_deref())
            .or_else(|| content.media.as_ref()?.filename.as_deref())
            .or_else(|| content.reaction.as_ref()?.emoji.as_deref())
            .or_else(|| content.contacts.first()?.name.as_deref())
            .or_else(|| content.poll.as_ref()?.question.as_deref())
            .or_else(|| content.vote.as_ref()?.options.first().map(|option| option.as_str()))
            .or_else(|| content.template.as_ref()?.name.as_deref())
            .or(content.original_kind.as_deref());
        write!(f, " [{kind}{}]", detail.map(|detail| format!(" {}", short(detail))).unwrap_or_default())?;
    }
    content.text.iter().try_for_each(|text| write!(f, " {}", quoted(text)))
}

/// `read for +15550100002: wamid.A1`
fn write_status(f: &mut Formatter<'_>, update: &MessageStatus) -> fmt::Result {
    write!(f, "  {}", update.status.as_ref().map_or("-", |status| status.as_str()))?;
    if let Some(recipient) = update.participant.as_deref().or(update.to.as_ref()) {
        write!(f, " for {}", named(recipient))?;
    }
    write_chat(f, update.chat.as_ref())?;
    if let Some(id) = update.message_id.as_ref().or(update.provider_message_id.as_ref()) {
        write!(f, ": {id}")?;
    }
    write_errors(f, &update.errors)
}

fn write_chat(f: &mut Formatter<'_>, chat: Option<&Chat>) -> fmt::Result {
    let Some(Chat { kind, id, name, .. }) = chat else { return Ok(()) };
    write!(f, " in {}", kind.as_ref().map_or("chat", |kind| kind.as_str()))?;
    name.as_ref().or(id.as_ref()).iter().try_for_each(|name| write!(f, " {}", short(name)))
}

fn write_errors(f: &mut Formatter<'_>, errors: &[Failure]) -> fmt::Result {
    for Failure { code, message, .. } in errors {
        f.write_str("  [error")?;
        code.iter().try_for_each(|code| write!(f, " {code}"))?;
        message.iter().try_for_each(|message| write!(f, ": {}", short(message)))?;
        f.write_str("]")?;
    }
    Ok(())
}

/// The plain fields of any other `data`, and its parties: `state=ended from=+15550100002`.
fn write_fields(f: &mut Formatter<'_>, event: &Event) -> fmt::Result {
    let mut json = Vec::new();
    event.write_json(&mut json);
    let limits = Options::new().with_max_bytes(usize::MAX).with_max_depth(usize::MAX);
    let Ok(document) = Document::parse(&json, &limits) else { return Ok(()) };
    f.write_str(" ")?;
    for field in document.root().get("data").members() {
        let values = if field.is(Kinds::ARRAY) { field.items().collect() } else { vec![field] };
        let lid = Some(field.get("lid"))
            .filter(|_| matches!(event.data, Data::ContactResolved(_)) && field.get("phone").exists());
        for value in values.into_iter().chain(lid).filter_map(headline) {
            let value = cut(value);
            match value.contains([' ', '"', '\n']) {
                true => write!(f, " {}={}", field.key(), quoted(&value))?,
                false => write!(f, " {}={value}", field.key())?,
            }
        }
    }
    Ok(())
}

/// A plain value, or the one that says most of a party, a chat or an error.
fn headline(value: Node<'_>) -> Option<&str> {
    let value = Some(value.get("participant")).filter(|party| party.exists()).unwrap_or(value);
    let of_party = ["phone", "lid", "user_id", "email", "raw", "username", "parent_user_id"];
    let members = of_party.into_iter().chain(["id", "code", "type", "message"]).map(|key| value.get(key));
    [value]
        .into_iter()
        .chain(members)
        .find(|value| value.exists() && !value.is(Kinds::OBJECT.or(Kinds::ARRAY)))
        .map(|value| value.as_str().unwrap_or(value.source()))
}

fn named(party: &Party) -> String {
    let address = short(party.address().unwrap_or("-"));
    if let Some(name) = &party.name { format!("{address} ({})", short(name)) } else { address }
}

/// Cut short, and in quotes if it could close the brackets around it.
fn short(text: &str) -> String {
    let text = cut(text);
    if text.contains(['"', '(', ')', '[', ']']) { quoted(&text) } else { text }
}

fn cut(text: &str) -> String {
    text.char_indices().nth(MOST_CHARACTERS).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

/// In quotes, so that a user's words cannot pass for a part of the line.
fn quoted(text: &str) -> String {
    serde_json::to_string(text).unwrap_or_default()
}
