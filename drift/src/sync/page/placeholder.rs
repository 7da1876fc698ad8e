//! Tells a value from what only stands for one: `<TIME>`, `"wamid.HB..."`, `"STATUS"`, `"boolean"`.

use heck::ToSnakeCase;
use serde_json::Value;
use wahook_runtime::support::Kinds;

use super::json::ELISION;
use super::words::{is_among, named_kinds, values_of};
use crate::privacy;
use crate::sync::sample::ANY_VALUE;

const BRACKETS: [(&str, &str); 9] =
    [("<", ">"), ("{", "}"), ("${", "}"), ("#{", "}"), ("[", "]"), ("(", ")"), ("%", "%"), ("__", "__"), ("«", "»")];
/// Words that say of any text that it is to be replaced.
const MARKERS: &str = "your here placeholder value some tbd todo seu sua tu aqui aquí valor";
/// Words for a sort of value.
const SORTS: &str = "id ids uuid number phone timestamp time date datetime unix epoch iso iso8601 rfc3339 utc seconds \
    milliseconds url name type status state count amount string integer boolean object array code jid ts \
    long payload data hora fecha número telefone teléfono nome nombre estado tipo código mensagem mensaje evento";
/// Words that only join others.
const JOINTS: &str = "the of do da de del";

pub(super) fn is_elision(key: &str) -> bool {
    key == ELISION || key == "..."
}

/// Whether a string is nothing but the name of a value: `<ID>`, `{{id}}`, `$ID`, `:id`.
pub(super) fn is_bracketed(text: &str) -> bool {
    let is_variable = |name: &str| name.starts_with(char::is_alphabetic) && !name.contains([' ', ':']);
    is_elision(text)
        || text.strip_prefix(['$', ':']).is_some_and(is_variable)
        || BRACKETS.iter().any(|(open, close)| {
            let name = text.strip_prefix(open).and_then(|rest| rest.strip_suffix(close));
            name.is_some_and(|name| !name.is_empty() && !name.contains(['"', '/']))
        })
}

/// The types that a string such as `boolean` or `<integer>` names. `list` and `url` are as likely to be values.
fn named_type(text: &str) -> Option<Kinds> {
    let first = text.split(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty())?;
    named_kinds(text).filter(|_| is_among("string number integer int float boolean bool object array enum", first))
}

/// Whether a string stands for a value of any type.
pub(super) fn is_blank(text: &str) -> bool {
    is_bracketed(text) || named_type(text).is_some()
}

/// Whether a string stands for another string: `wamid.HB...`, `+1xxxxxx`, `sent | read`.
pub(super) fn is_placeholder(text: &str) -> bool {
    let marks = ["...", ELISION, "xxx", "XX", "NNN", "***", "###", "???", "•••", "YYYY", "yyyy", "|", "<", "{"];
    is_blank(text) || marks.iter().any(|mark| text.contains(mark))
}

/// The words of a text that has nothing else.
fn words(text: &str) -> Vec<String> {
    let is_words = text.starts_with(char::is_alphabetic)
        && text.len() < 200
        && text.chars().all(|c| c.is_alphanumeric() || " _-.,'()".contains(c))
        && text.bytes().filter(u8::is_ascii_digit).count() <= 4;
    if is_words { text.to_snake_case().split('_').map(String::from).collect() } else { Vec::new() }
}

fn is_capitals(text: &str) -> bool {
    !text.contains(char::is_lowercase)
}

/// Whether a string where a number, a time or the like belongs says what goes there: `TIMESTAMP`, `the sender's phone`.
pub(super) fn describes_value(text: &str, key: &str) -> bool {
    let own = words(key);
    let is_telling =
        |word: &String| own.contains(word) || word == "or" || is_among(SORTS, word) || is_among(MARKERS, word);
    text.is_empty() || text.contains(" (") || text.contains("true/false") || words(text).iter().any(is_telling)
}

/// Whether a string names its field, where a word such as `EXPIRED` could be a new one of the `listed` values.
pub(super) fn names_field(text: &str, key: &str, listed: &[&str]) -> bool {
    let (mut words, own) = (words(text), words(key));
    words.retain(|word| !is_among(JOINTS, word));
    let is_generic = |word: &String| own.contains(word) || is_among(SORTS, word) || is_among(MARKERS, word);
    let stands_out = text.contains(' ') || (is_capitals(text) && !listed.iter().any(|value| is_capitals(value)));
    // `evento` is the key `event` too.
    let has_key = own.last().is_some_and(|last| words.contains(last) || words.contains(&format!("{last}o")));
    let has_marker = words.iter().any(|word| is_among(MARKERS, word));
    let is_all_generic = !words.is_empty() && words.iter().all(is_generic);
    (has_key && has_marker)
        || (stands_out && (has_key || has_marker || is_all_generic))
        || (is_all_generic && (has_key || has_marker))
}

/// Whether a string stands where an event's name belongs, and is none: `EVENT_NAME`, `resource.action`.
pub(super) fn stands_for_tag(text: &str, key: &str) -> bool {
    let is_pattern = text.contains('.')
        && text.split('.').all(|part| is_among("resource entity object category action event name type", part));
    // Events may be written in capitals, so those do not stand out.
    is_pattern || is_placeholder(text) || !privacy::is_term(text) || names_field(text, key, &["A"])
}

/// Gives the placeholders in a value that no schema describes the type that they name, or else none.
///
/// With `trusts_quotes`, one in quotes is a string unless it names a type.
pub(super) fn retype(value: &mut Value, key: &str, trusts_quotes: bool) {
    match value {
        Value::Object(object) => object.iter_mut().for_each(|(key, member)| retype(member, key, trusts_quotes)),
        Value::Array(items) => items.iter_mut().for_each(|item| retype(item, key, trusts_quotes)),
        Value::String(text) => {
            let is_name = is_bracketed(text) || (is_capitals(text) && names_field(text, key, &[]));
            let named = named_type(text).or_else(|| named_kinds(text).filter(|_| is_bracketed(text)));
            match named.filter(|kinds| *kinds != Kinds::ANY).and_then(|kinds| values_of(kinds).next()) {
                Some((_, typed)) => *value = typed,
                None if named.is_some() || (is_name && !trusts_quotes) => *value = ANY_VALUE.into(),
                None => {}
            }
        }
        _ => {}
    }
}
