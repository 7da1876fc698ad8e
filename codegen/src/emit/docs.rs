//! Text from schemas as Markdown that stays text: no links, HTML, lists or code blocks, and so no doctests.

use proc_macro2::TokenStream;
use quote::quote;
use wahook_schema::problem::printable;

const LINE_WIDTH: usize = 100;

/// Doc attributes for paragraphs of plain text, or else for `fallback`, which is Markdown already. `None` if there is
/// nothing to say.
pub(super) fn rustdoc(paragraphs: &[String], fallback: impl FnOnce() -> Option<String>) -> Option<TokenStream> {
    let mut lines: Vec<String> = Vec::new();
    let text = paragraphs.join("\n\n").replace("\r\n", "\n");
    for words in text.split("\n\n").map(words).filter(|words| !words.is_empty()) {
        lines.extend((!lines.is_empty()).then(String::new));
        let mut line = String::new();
        for word in words {
            if !line.is_empty() && line.len() + word.len() >= LINE_WIDTH {
                lines.push(std::mem::take(&mut line));
            }
            line += &format!(" {}", if line.is_empty() { at_line_start(&word) } else { word });
        }
        lines.push(line);
    }
    if lines.is_empty() {
        lines.push(format!(" {}", fallback()?));
    }
    Some(quote!(#(#[doc = #lines])*))
}

/// Plain text as one line of Markdown. Its `code spans` are kept.
pub(crate) fn markdown_text(text: &str) -> String {
    at_line_start(&words(text).join(" "))
}

/// Any text as a code span.
pub fn markdown_code(text: &str) -> String {
    match printable(text) {
        plain if plain.trim().is_empty() => format!("`{plain:?}`"),
        plain => format!("`{}`", plain.replace('`', "\\u{60}")),
    }
}

/// The escaped pieces between which a line may break.
fn words(text: &str) -> Vec<String> {
    let text = printable(&text.split_whitespace().collect::<Vec<_>>().join(" "));
    let pieces: Vec<&str> = text.split('`').collect();
    // Only single backticks in pairs are code spans; a fence or a stray one makes them all text.
    let has_spans = pieces.len() % 2 == 1
        && !text.contains("``")
        && !pieces.iter().skip(1).step_by(2).any(|span| span.contains('|'));
    let pieces = if has_spans { pieces } else { vec![text.as_str()] };
    let mut words = vec![String::new()];
    for (piece, is_span) in pieces.into_iter().zip([false, true].into_iter().cycle()) {
        let parts: Vec<String> =
            if is_span { vec![format!("`{piece}`")] } else { piece.split(' ').map(escaped).collect() };
        let mut parts = parts.into_iter();
        if let Some(last) = words.last_mut() {
            last.extend(parts.next());
        }
        words.extend(parts);
    }
    words.retain(|word| !word.is_empty());
    words
}

fn escaped(word: &str) -> String {
    if word.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return word.to_owned();
    }
    let mut escaped = String::new();
    let characters: Vec<char> = word.chars().collect();
    for (index, &character) in characters.iter().enumerate() {
        let is_inside_a_word = index > 0
            && characters[index - 1].is_alphanumeric()
            && characters.get(index + 1).is_some_and(|next| next.is_alphanumeric());
        if "\\`*[]<>|~&".contains(character) || (character == '_' && !is_inside_a_word) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    // An entity splits the address, so that it is not taken for a link.
    escaped.replace("://", "&#58;//")
}

/// Escapes what would start a heading, a list or a rule.
fn at_line_start(word: &str) -> String {
    let digits = word.bytes().take_while(u8::is_ascii_digit).count();
    match word.as_bytes().get(digits) {
        Some(b'#' | b'-' | b'+' | b'=' | b':') if digits == 0 => format!("\\{word}"),
        Some(b'.' | b')') if digits > 0 => format!("{}\\{}", &word[..digits], &word[digits..]),
        _ => word.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_stays_text() {
        for (text, markdown) in [
            ("Set `a[0]` to [one](two).", "Set `a[0]` to \\[one\\](two)."),
            ("```rust\npanic!()\n```", "\\`\\`\\`rust panic!() \\`\\`\\`"),
            ("# <b>_x_ snake_case */", "\\# \\<b\\>\\_x\\_ snake_case \\*/"),
            ("1. see https://example.com", "1\\. see https&#58;//example.com"),
            ("a\u{202e}b\u{1b}", "a\\\\u{202e}b\\\\u{1b}"),
        ] {
            assert_eq!(markdown_text(text), markdown);
        }
    }
}
