//! How a provider's folder is laid out, and how its events are written.

use std::path::{Path, PathBuf};

use heck::ToKebabCase;
use serde_json::{Map, Value, json};
use wahook_runtime::support::Kinds;

pub(super) const ROOT_SCHEMA: &str = "webhook.json";
pub(super) const EVENTS: &str = "events";
pub(super) const PARTS: &str = "parts";
pub(super) const EXAMPLES: &str = "examples";

/// Holds an OpenAPI file's example of a value, in the schemas in memory. It is never written.
pub(super) const HINT: &str = "x-wahook-example";

const MAX_STEM: usize = 80;
const MAX_DESCRIPTION: usize = 300;

/// The value of a `type` keyword: `"object"`, or `["object", "null"]`.
pub(super) fn type_keyword(kinds: Kinds) -> Value {
    let names: Vec<&str> = kinds.named().map(|(_, name)| name).collect();
    if let [only] = names[..] { only.into() } else { names.into() }
}

/// An object's schema.
pub(super) fn described(properties: Map<String, Value>, description: Option<&str>) -> Value {
    let mut schema = json!({ "type": "object", "properties": properties });
    if let Some(description) = description {
        schema["description"] = description.into();
    }
    schema
}

/// Makes the tag an object schema's first property, and requires it.
pub(super) fn set_tag(schema: &mut Value, key: &str, tag: &str) {
    set_tags(schema, key, &[tag.to_owned()]);
}

/// As [`set_tag`], for a schema that has any of several.
pub(super) fn set_tags(schema: &mut Value, key: &str, tags: &[String]) {
    let rule = match tags {
        [only] => json!({ "type": "string", "const": only }),
        several => json!({ "type": "string", "enum": several }),
    };
    let others = schema["properties"].as_object().into_iter().flatten().filter(|(name, _)| *name != key);
    let rule = (key.to_owned(), rule);
    schema["properties"] = std::iter::once(rule).chain(others.map(|(k, v)| (k.clone(), v.clone()))).collect();
    let required = schema["required"].as_array().into_iter().flatten().filter(|name| *name != key);
    schema["required"] = std::iter::once(key.into()).chain(required.cloned()).collect::<Vec<Value>>().into();
    schema["type"] = "object".into();
}

pub(super) fn map_to_other(schema: &mut Value) {
    schema["x-normalize"] = json!({ "type": "other" });
}

/// A file's name for a tag or a component: no more than ASCII letters, digits and hyphens.
pub(super) fn stem(name: &str) -> String {
    let words = name.replace(|c: char| !c.is_ascii_alphanumeric(), " ").to_kebab_case();
    let words = words[..words.len().min(MAX_STEM)].trim_end_matches('-');
    if words.starts_with(|c: char| c.is_ascii_lowercase()) { words.to_owned() } else { stem(&format!("event {words}")) }
}

/// `name`, or else the first of `name 2`, `name 3` and so on that is free.
pub(super) fn first_free(name: &str, separator: &str, is_free: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{name}{separator}{number}"));
    std::iter::once(name.to_owned()).chain(numbered).find(|name| is_free(name)).unwrap_or_default()
}

/// The first of `folder/stem.json`, `folder/stem-2.json` and so on that will do.
pub(super) fn first_file(folder: &Path, stem: &str, will_do: impl Fn(&Path) -> bool) -> PathBuf {
    let file = |stem: &str| folder.join(format!("{stem}.json"));
    file(&first_free(stem, "-", |stem| will_do(&file(stem))))
}

pub(super) fn is_in(file: &Path, folder: &str) -> bool {
    file.parent().is_some_and(|parent| parent.ends_with(folder))
}

/// Whether a tag can be a file's name as it is.
pub(super) fn is_file_name(tag: &str) -> bool {
    (1..=MAX_STEM).contains(&tag.len())
        && !tag.starts_with(['.', '-'])
        && tag.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || matches!(c, '.' | '_' | '-'))
}

/// A description: the start of a Markdown text's first paragraph, without links, tags, emphasis or control characters.
pub(super) fn plain_text(markdown: &str) -> String {
    let paragraph = markdown.trim().split("\n\n").next().unwrap_or_default();
    let mut text = paragraph.replace("**", "").replace(char::is_control, " ");
    for (open, close) in [("](", ')'), ("<", '>')] {
        while let Some((start, length)) = text.find(open).and_then(|at| Some((at, text[at..].find(close)?))) {
            text.replace_range(start..=start + length, "");
        }
    }
    let text = text.replace(['[', ']'], "").split_whitespace().collect::<Vec<_>>().join(" ");
    if text.len() <= MAX_DESCRIPTION {
        return text;
    }
    let start = &text[..text.floor_char_boundary(MAX_DESCRIPTION)];
    start.rfind(". ").map_or_else(|| format!("{start}…"), |end| start[..=end].to_owned())
}
