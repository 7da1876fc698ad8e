//! The words by which pages name things: events, files, types and columns.

use std::collections::BTreeSet;

use heck::ToSnakeCase;
use serde_json::{Value, json};
use wahook_runtime::support::Kinds;

/// Words of a heading that tell nothing of its subject.
const GENERIC: &str = "the a an of for event events payload payloads data body example examples sample shape json \
    jsonc webhook webhooks field fields properties attributes parameters schema object structure format copy copied to \
    clipboard code ask ai new additional extra other optional required reference details description \
    o os el la de do da del para exemplo exemplos ejemplo ejemplos evento eventos campos atributos corpo cuerpo";
const EXTENSIONS: &str = "json jsonc js mjs cjs jsx ts tsx py rb php go rs java kt cs sh yaml yml toml env ini conf xml \
    config cfg properties gradle mod vue html md txt lock com io dev org net";
/// Types that say nothing of a value's JSON type, or nothing sure.
const LOOSE_TYPES: &str = "any mixed unknown json enum timestamp date datetime time unix epoch";
const TYPE_FILLERS: &str =
    "or ou o optional opcional required iso 8601 iso8601 rfc3339 utc seconds milliseconds ms e 164";

/// Whether a list of words with spaces between them has this one.
pub(super) fn is_among(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed.eq_ignore_ascii_case(word))
}

/// The words of a line, with `message.sent` and `call.*` as one each.
pub(super) fn names(line: &str) -> impl Iterator<Item = &str> {
    let words = line.split(|c: char| !c.is_alphanumeric() && !matches!(c, '.' | '_' | '-' | '*' | '<' | '>'));
    words.map(without_emphasis).filter(|word| !word.is_empty())
}

fn without_emphasis(word: &str) -> &str {
    let word = word.trim_start_matches(['.', '_', '-', '*', '<', '>']);
    let bare = word.trim_end_matches(['.', '_', '-', '*', '>']);
    let is_family = word[bare.len()..].starts_with(".*") && !word[bare.len()..].starts_with(".**");
    if is_family { &word[..bare.len() + 2] } else { bare }
}

/// The words that say what a heading is about.
pub(super) fn subjects(heading: &str) -> impl Iterator<Item = &str> {
    names(heading).filter(|word| !is_among(GENERIC, word))
}

pub(super) fn is_file_name(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, extension)| is_among(EXTENSIONS, extension))
}

/// Whether a name has the look of `message.sent`.
pub(super) fn is_dotted(name: &str) -> bool {
    let is_word = |part: &str| part.len() > 1 && part.starts_with(char::is_alphabetic);
    name.contains('.') && name.split('.').all(is_word) && !is_file_name(name)
}

/// The share of words that two names have in common, in percent.
pub(in crate::sync) fn likeness(one: &str, other: &str) -> usize {
    let words = |name: &str| name.to_snake_case().split('_').map(String::from).collect::<BTreeSet<_>>();
    let (one, other) = (words(one), words(other));
    one.intersection(&other).count() * 100 / one.union(&other).count().max(1)
}

/// The start of a text, so that no line of a page is looked through again and again.
pub(super) fn start_of(text: &str, length: usize) -> &str {
    &text[..text.floor_char_boundary(length)]
}

/// The types that a text such as `string | null` or `integer (seconds)` names, if it says nothing else.
pub(super) fn named_kinds(text: &str) -> Option<Kinds> {
    let text = start_of(text, 200).to_lowercase();
    let (outside, remark) = text.split_once('(').unwrap_or((&text, ""));
    let (mut sure, mut is_loose) = (Kinds::NONE, false);
    let mut is_nullable = remark.contains("nullable") || remark.contains("or null");
    for part in outside.split(['|', ',', '/']) {
        let words: Vec<_> = part.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let is_list = matches!(
            words[..],
            ["array" | "list" | "lista" | "arreglo"]
                | ["array" | "lista" | "arreglo", "de", ..]
                | ["array" | "list", "of", ..]
                | [_, "array"]
        );
        if (is_list && words.len() <= 4) || (part.contains("[]") && words.len() <= 1) || part.contains("array<") {
            sure = sure.or(Kinds::ARRAY);
            continue;
        }
        for word in words {
            match word {
                "string" | "str" | "uuid" | "url" | "uri" | "texto" | "cadena" => sure = sure.or(Kinds::STRING),
                "integer" | "int" | "int32" | "int64" | "long" | "inteiro" | "entero" => sure = sure.or(Kinds::INTEGER),
                "number" | "float" | "double" | "decimal" | "número" | "numérico" => sure = sure.or(Kinds::NUMBER),
                "boolean" | "bool" | "booleano" => sure = sure.or(Kinds::BOOLEAN),
                "object" | "dict" | "map" | "objeto" => sure = sure.or(Kinds::OBJECT),
                "null" | "nullable" => is_nullable = true,
                _ if is_among(LOOSE_TYPES, word) => is_loose = true,
                _ if is_among(TYPE_FILLERS, word) => {}
                _ => return None,
            }
        }
    }
    match sure {
        Kinds::NONE => is_loose.then_some(Kinds::ANY),
        _ if is_nullable => Some(sure.or(Kinds::NULL)),
        _ => Some(sure),
    }
}

/// A value of each of these types.
pub(super) fn values_of(kinds: Kinds) -> impl Iterator<Item = (Kinds, Value)> {
    kinds.named().map(|(kind, name)| {
        let value = match name {
            "string" => json!("string"),
            "integer" => json!(1),
            "number" => json!(1.5),
            "boolean" => json!(true),
            "array" => json!([]),
            "object" => json!({}),
            _ => Value::Null,
        };
        (kind, value)
    })
}

/// What a table's column holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Column {
    Name,
    Type,
    Required,
    Optional,
    Nullable,
    Values,
    Example,
    Description,
}

impl Column {
    const TITLES: [(Self, &str); 8] = [
        (Self::Type, "type tipo datatype"),
        (Self::Required, "required mandatory presence present obrigatório obligatorio requerido"),
        (Self::Optional, "optional"),
        (Self::Nullable, "nullable"),
        (Self::Example, "example examples sample default exemplo ejemplo"),
        (Self::Description, "description descrição descripción meaning notes note details comment remarks"),
        (Self::Values, "values enum options valores"),
        (
            Self::Name,
            "field fields name key keys property properties parameter parameters param attribute attributes path \
             campo campos atributo atributos propriedade parâmetro parámetro nome nombre",
        ),
    ];

    pub fn titled(title: &str) -> Option<Self> {
        let words: Vec<_> = names(start_of(title, 60)).map(str::to_lowercase).collect();
        let is_about_else = words.iter().any(|word| is_among("event header status code error variable", word));
        let is_named = |titles: &str| words.iter().any(|word| is_among(titles, word));
        let column = Self::TITLES.iter().find(|(_, titles)| is_named(titles)).map(|(column, _)| *column);
        column.filter(|_| words.len() <= 3 && (!is_about_else || is_named("field property")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn types_are_read_in_their_usual_spellings() {
        for (text, kinds) in [
            ("`string` | `null`", Some(Kinds::STRING.or(Kinds::NULL))),
            ("Integer (Unix seconds)", Some(Kinds::INTEGER)),
            ("array of strings", Some(Kinds::ARRAY)),
            ("Contact[]", Some(Kinds::ARRAY)),
            ("enum<string>", Some(Kinds::STRING)),
            ("timestamp", Some(Kinds::ANY)),
            ("The number of tries", None),
            ("required", None),
        ] {
            assert!(named_kinds(text) == kinds, "{text}");
        }
    }
}
