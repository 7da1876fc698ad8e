//! From any text to an identifier.

use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};

#[derive(Clone, Copy)]
pub(crate) enum Case {
    Snake,
    Pascal,
    Shouting,
}

impl Case {
    /// `text` as an identifier, which may be a keyword that `r#` escapes.
    pub(crate) fn apply(self, text: &str) -> String {
        let words = match text.as_bytes() {
            [] => "empty".to_owned(),
            [b'+' | b'-', b'0'..=b'9', ..] => spelled_out(&text[..1]) + &text[1..],
            _ if !text.contains(char::is_alphanumeric) => spelled_out(text),
            _ => text.to_owned(),
        };
        let spell = |c: char| if c.is_ascii() || is_safe_letter(c) { c.to_string() } else { spell_foreign(c) };
        let words: String = if words.is_ascii() { words } else { words.chars().map(spell).collect() };
        let is_numeral = words.chars().find(|c| c.is_alphanumeric()).is_none_or(|first| first.is_ascii_digit());
        let words = if is_numeral { format!("n{words}") } else { words };
        let name = match self {
            Self::Snake => words.to_snake_case(),
            Self::Pascal => words.to_upper_camel_case(),
            Self::Shouting => words.to_shouty_snake_case(),
        };
        if is_path_keyword(&name) { name + "_" } else { name }
    }
}

/// The keywords that cannot be raw identifiers.
pub(super) fn is_path_keyword(name: &str) -> bool {
    matches!(name, "self" | "Self" | "super" | "crate")
}

/// Letters that stay identifiers in either case, and that normalization leaves alone.
fn is_safe_letter(c: char) -> bool {
    c.is_alphabetic() && matches!(c, 'À'..='ÿ' | 'А'..='я' | 'ぁ'..='ゖ' | 'ァ'..='ヺ' | '一'..='鿯' | '가'..='힣')
}

fn spell_foreign(c: char) -> String {
    if c.is_alphanumeric() { format!(" u{:x} ", u32::from(c)) } else { " ".to_owned() }
}

/// `text` with its punctuation as words, which tells `a-b` from `a_b`.
pub(crate) fn spelled_out(text: &str) -> String {
    const NAMES: &str = "+plus -minus _underscore .dot *star /slash \\backslash @at $dollar #hash %percent &and |pipe \
        <less >greater =equals !not ?question :colon ;semicolon ,comma ~tilde ^caret";
    let spell = |c: char| match NAMES.split(' ').find_map(|name| name.strip_prefix(c)) {
        _ if c.is_alphanumeric() => c.to_string(),
        Some(name) => format!(" {name} "),
        None if c == ' ' => " space ".to_owned(),
        None => format!(" u{:x} ", u32::from(c)),
    };
    text.chars().map(spell).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_gives_a_name() {
        for (text, snake, pascal) in [
            ("messageId", "message_id", "MessageId"),
            ("", "empty", "Empty"),
            ("+1", "plus_1", "Plus1"),
            ("-1", "minus_1", "Minus1"),
            ("2fa", "n2fa", "N2fa"),
            ("self", "self_", "Self_"),
            (">=", "greater_equals", "GreaterEquals"),
            ("_", "underscore", "Underscore"),
            ("serviço", "serviço", "Serviço"),
            ("👍", "u1f44d", "U1f44d"),
            ("x²", "x_ub2", "XUb2"),
        ] {
            assert_eq!((Case::Snake.apply(text).as_str(), Case::Pascal.apply(text).as_str()), (snake, pascal));
        }
    }
}
