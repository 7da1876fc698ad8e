//! Tells a provider's vocabulary from its users' data. Only vocabulary may reach a report or a schema.

use serde_json::Value;

/// What stands in a pointer for an array's index, or for a key that is data.
pub(crate) const ANY: &str = "*";

/// What stands in a report for a value that is data.
pub(crate) const HIDDEN: &str = "(not shown)";

const MAX_LENGTH: usize = 64;
/// Enough for `sha256` and `iso3166`.
const MAX_DIGITS_IN_NAME: usize = 4;
/// Enough for an error code, and fewer than any phone number has.
const MAX_DIGITS_IN_TERM: usize = 6;

/// Whether an object's key names a field, and is not a phone number, an id or the like.
pub(crate) fn is_field_name(key: &str) -> bool {
    let bare = key.strip_prefix(['@', '$', '#']).unwrap_or(key);
    // Forms write nested fields as `contact[name]`.
    bare.contains(char::is_alphabetic) && is_identifier(&bare.replace(['[', ']'], "."), MAX_DIGITS_IN_NAME)
}

/// Whether a string could be a tag or an enum's value.
pub(crate) fn is_term(text: &str) -> bool {
    is_identifier(text, MAX_DIGITS_IN_TERM)
}

/// Whether a value of any type could be an enum's.
pub(crate) fn is_enum_value(value: &Value) -> bool {
    match value {
        Value::Null | Value::Bool(_) => true,
        Value::Number(number) => is_term(&number.to_string()),
        Value::String(text) => text.is_empty() || is_term(text),
        Value::Array(_) | Value::Object(_) => false,
    }
}

/// A tag as a report may show it.
pub(crate) fn shown(tag: &str) -> &str {
    if is_term(tag) { tag } else { HIDDEN }
}

fn is_identifier(text: &str, max_digits: usize) -> bool {
    let is_separator = |c| matches!(c, '_' | '-' | '.' | ':' | '/' | '~');
    // Scripts without case are written without spaces too, so a run of their letters may be a sentence.
    let is_letter = |c: char| c.is_lowercase() || c.is_uppercase();
    (1..=MAX_LENGTH).contains(&text.len())
        && text.chars().all(|c| is_letter(c) || c.is_ascii_digit() || is_separator(c))
        && text.bytes().filter(u8::is_ascii_digit).count() <= max_digits
        && !text.contains("//")
        && !text.split(is_separator).any(looks_random)
}

/// Words change between capitals, small letters and digits far less often than generated ids do.
fn looks_random(word: &str) -> bool {
    let pairs = || word.bytes().zip(word.bytes().skip(1));
    let humps = pairs().filter(|(a, b)| a.is_ascii_lowercase() && b.is_ascii_uppercase()).count();
    let capitals = word.bytes().filter(u8::is_ascii_uppercase).count();
    let digit_edges = pairs().filter(|(a, b)| a.is_ascii_digit() != b.is_ascii_digit()).count();
    digit_edges > 3 || (word.len() >= 10 && humps >= 2 && (capitals + digit_edges) * 5 >= word.len() * 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_told_from_data() {
        let names = "id sha256 p50_latency isOfficialBusinessAccount mediaURL userIDHash 2fa @type país x-rate e2ee \
                     contact[name] media[0][url]";
        for name in names.split(' ') {
            assert!(is_field_name(name), "{name}");
        }
        let data = "15550100001 +15550100001 ana@example.com 7 evt_djeIQXaQPQyUcRFi wamid.HBgMOTE4ODg4ODg4 \
                    0b6f1c9e-5d1a-4c57-9a52-7e0f6f4a2c11 BR.1234567 a1b2c3 https://example.com 2026-01-15 你好 \
                    seen[15550100001]";
        for key in data.split(' ').chain(["", "Ana Souza"]) {
            assert!(!is_field_name(key), "{key}");
        }
    }

    #[test]
    fn terms_are_told_from_free_text() {
        for term in ["message.sent", "TIER_100K", "131060", "whatsapp.phone_number.business_username_updated"] {
            assert!(is_term(term), "{term}");
        }
        for text in ["call me", "5550100", "\u{1b}[2J", &"a".repeat(65)] {
            assert!(!is_term(text), "{text}");
        }
    }
}
