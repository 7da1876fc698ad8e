//! Invents values that look real: by a field's name, by a format, or in the likeness of a payload's value.
//!
//! Phones are in the range 555-01xx and hosts under `example.com`, which are kept for fiction.

use heck::ToSnakeCase;
use serde_json::{Value, json};
use wahook_schema::resolve::Constraint;

use crate::privacy;

const TIME: &str = "2026-01-15T10:00:00Z";
/// [`TIME`] in seconds since 1970.
const EPOCH: i64 = 1_768_471_200;
const BUSINESS: i64 = 15_550_100_001;
const CUSTOMER: i64 = 15_550_100_002;
const GROUP: &str = "120363000000000001";
const UUID: &str = "00000000-0000-4000-8000-000000000001";
const URL: &str = "https://example.com/files/1";
const EMAIL: &str = "ana@example.com";

/// The last words of the fields whose values are the provider's vocabulary, and not a user's.
const VOCABULARY: &str = "type status event direction action kind currency engine object field ack version";
/// Values that are vocabulary in any field, such as a `channel`, which may also hold an account's name.
const CHANNELS: &str = "whatsapp sms mms rcs messenger instagram telegram viber";
/// The words for the business's end of a message.
const OWN_SIDE: &str = "to recipient receiver destination display business connected me own";
const PHONES: &str = "phone msisdn mobile telephone from to sender recipient receiver destination participant author";

/// The value for a `format` that no validator of ours checks.
pub(super) fn of_format(format: &str) -> Option<Value> {
    Some(match format.to_lowercase().as_str() {
        "uri" | "url" | "iri" | "uri-reference" => URL.into(),
        "uuid" | "guid" => UUID.into(),
        "email" => EMAIL.into(),
        "hostname" => "example.com".into(),
        "ipv4" => "192.0.2.1".into(),
        "ipv6" => "2001:db8::1".into(),
        "byte" | "base64" => "ZXhhbXBsZQ==".into(),
        "phone" | "phone-number" | "e164" => format!("+{CUSTOMER}").into(),
        _ => return None,
    })
}

/// Values of several types for the field that `keys` lead to, the likeliest first.
pub(super) fn by_name(keys: &[&str]) -> Vec<Value> {
    let name = Name::of(keys);
    let texts = |texts: &[&str]| texts.iter().map(|text| json!(text)).collect();
    let number = |number: f64| vec![json!(number), json!(number.to_string()), json!(number as i64)];
    let phone = name.phone();
    match name.last() {
        "url" | "uri" | "link" | "href" | "website" => texts(&[URL]),
        "email" => texts(&[EMAIL]),
        "jid" => vec![json!(format!("{phone}@s.whatsapp.net"))],
        "lid" => texts(&["100000000000001@lid"]),
        "timestamp" | "ts" => vec![json!(EPOCH.to_string()), json!(EPOCH), json!(TIME)],
        "at" | "time" | "date" | "datetime" | "created" | "updated" | "moment" | "until" => {
            vec![json!(TIME), json!(EPOCH)]
        }
        _ if name.is_media_type() => texts(&["image/jpeg"]),
        _ if name.is_phone() => vec![json!(phone.to_string()), json!(format!("+{phone}")), json!(phone)],
        "uuid" | "guid" => texts(&[UUID]),
        "wamid" => texts(&["wamid.EXAMPLE0001"]),
        "id" | "sid" => vec![json!(format!("{}_0001", name.owner())), json!(1001)],
        "filename" => texts(&["invoice.pdf"]),
        "name" if name.has("file") => texts(&["invoice.pdf"]),
        "name" if name.has("template") => texts(&["order_update"]),
        "name" if name.has("first given") => texts(&["Ana"]),
        "name" if name.has("last family") => texts(&["Lima"]),
        "name" | "pushname" if name.has("status group error ack event") => texts(&["Example"]),
        "name" | "pushname" => texts(&["Ana Lima"]),
        "text" | "body" | "caption" | "message" | "conversation" | "content" => texts(&["Hello, is my order ready?"]),
        "title" | "subject" | "label" => texts(&["Order 1001"]),
        "description" | "reason" | "detail" => texts(&["A short explanation."]),
        "emoji" | "reaction" => texts(&["👍"]),
        "status" => texts(&["delivered"]),
        "currency" => texts(&["USD"]),
        "language" | "locale" | "lang" => texts(&["en"]),
        "country" => texts(&["US"]),
        "address" | "street" => texts(&["1 Example Street"]),
        "latitude" | "lat" => number(52.52),
        "longitude" | "long" | "lng" | "lon" => number(13.405),
        "price" | "amount" | "cost" | "total" => number(12.5),
        "size" | "length" | "width" | "height" => vec![json!(1024), json!("1024")],
        _ => Vec::new(),
    }
}

/// A value that is written as this one is, and tells nothing of it. Only the provider's vocabulary is kept.
pub(super) fn in_likeness(keys: &[&str], value: &Value) -> Option<Value> {
    let name = Name::of(keys);
    let is_vocabulary = VOCABULARY.split(' ').any(|word| name.last() == word)
        || value.as_str().is_some_and(|text| CHANNELS.split(' ').any(|word| text.eq_ignore_ascii_case(word)));
    let text = match value {
        Value::Null | Value::Bool(_) => return Some(value.clone()),
        _ if is_vocabulary && privacy::is_enum_value(value) => return Some(value.clone()),
        Value::Number(number) => {
            return digits(&name, &number.to_string()).and_then(|digits| digits.parse::<i64>().ok()).map(Value::from);
        }
        other => other.as_str()?,
    };
    let has_format = |format: &str| Constraint::new("format", format).allows(value);
    let (before, number) = text.split_at(text.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let phone = name.phone();
    Some(Value::from(match text.rsplit_once('@').map(|(_, server)| server) {
        _ if matches!(text, "" | "true" | "false") => text.to_owned(),
        Some(server @ ("s.whatsapp.net" | "c.us")) => format!("{phone}@{server}"),
        Some(server @ ("g.us" | "newsletter")) => format!("{GROUP}@{server}"),
        Some("lid") => "100000000000001@lid".to_owned(),
        _ if name.is_media_type() => {
            text.split(';').next().filter(|own| own.contains('/') && privacy::is_term(own))?.to_owned()
        }
        _ if text.starts_with("http://") || text.starts_with("https://") => URL.to_owned(),
        _ if text.starts_with("wamid.") => "wamid.EXAMPLE0001".to_owned(),
        _ if matches!(before, "+" | "whatsapp:+" | "whatsapp:" | "tel:+") && !number.is_empty() => {
            format!("{before}{phone}")
        }
        _ if before.is_empty() => digits(&name, text)?,
        _ if text.len() == UUID.len() && has_format("uuid") => UUID.to_owned(),
        _ if text.get(..10).is_some_and(|day| Constraint::new("format", "date").allows(&day.into())) => {
            // The offset's spelling, or its absence, is what a mapping has to cope with.
            let tail = text.get(19..).unwrap_or_default();
            let tail = if tail.chars().all(|c| c.is_ascii_digit() || ".:+-Z UTC".contains(c)) { tail } else { "" };
            let time = TIME[..text.len().min(19)].replace('T', if text[10..].starts_with(' ') { " " } else { "T" });
            time + &tail.replace(|c: char| c.is_ascii_digit(), "0")
        }
        _ => return None,
    }))
}

/// A time, a phone or another number with as many digits.
fn digits(name: &Name, text: &str) -> Option<String> {
    let is_recent = text.starts_with('1') && text[1..].starts_with(['4', '5', '6', '7', '8', '9']);
    let is_time = is_recent && !name.is_phone() && name.last() != "id";
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| match text.len() {
        1 if name.has("num count") => text.to_owned(),
        length @ (10 | 13 | 16) if is_time => format!("{EPOCH:0<length$}"),
        8..=15 if name.is_phone() || name.own == "source" => name.phone().to_string(),
        length => format!("{:0<length$}", 1),
    })
}

/// A field's name and that of the field around it, in snake case and without plurals or numbers.
struct Name {
    own: String,
    outer: String,
}

impl Name {
    fn of(keys: &[&str]) -> Self {
        let mut names = keys.iter().rev().map(|key| {
            let name = key.trim_end_matches(|c: char| c.is_ascii_digit()).to_snake_case();
            let is_plural = !["ss", "us", "_ts"].iter().any(|ending| name.ends_with(ending)) && name.len() > 2;
            let ending = if name.ends_with("uses") { "es" } else { "s" };
            name.strip_suffix(ending).filter(|_| is_plural).map_or_else(|| name.clone(), Into::into)
        });
        Self { own: names.next().unwrap_or_default(), outer: names.next().unwrap_or_default() }
    }

    fn last(&self) -> &str {
        self.own.rsplit('_').next().unwrap_or_default()
    }

    /// Whether either name has any of these words.
    fn has(&self, words: &str) -> bool {
        self.own.split('_').chain(self.outer.split('_')).any(|own| words.split(' ').any(|word| word == own))
    }

    /// What an id is the id of.
    fn owner(&self) -> &str {
        let owner = self.own.rsplit_once('_').map_or(&*self.outer, |(owner, _)| owner);
        if owner.is_empty() { "id" } else { owner }
    }

    fn is_media_type(&self) -> bool {
        self.has("mime mimetype") || self.own.ends_with("content_type")
    }

    fn is_phone(&self) -> bool {
        let is_listed = |name: &str| PHONES.split(' ').any(|word| word == name);
        (is_listed(self.last()) && self.own != "reply_to")
            || matches!(&*self.own, "wa_id" | "recipient_id")
            || (self.last() == "number" && (self.has(PHONES) || self.own == "number"))
    }

    fn phone(&self) -> i64 {
        if self.has(OWN_SIDE) && self.own != "recipient_id" { BUSINESS } else { CUSTOMER }
    }
}
