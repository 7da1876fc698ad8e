//! The words that a schema's place gives it.

use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Graph, Role, Rule, SchemaId, UnionId, View};

use super::identifiers::is_type_name;
use super::requested::requested;
use super::words::Case;

/// The schema's own name, or that of the schema around it and the way from there.
pub(crate) fn of_schema(graph: &Graph, id: SchemaId) -> String {
    let schema = &graph[id];
    let asked = requested(schema);
    match (&schema.role, asked) {
        (Role::Property(parent, key), _) if !asked.is_some_and(is_type_name) => {
            joined(&of_schema(graph, *parent), asked.unwrap_or(key))
        }
        (_, Some(name)) => name.to_owned(),
        (Role::File | Role::Property(..), None) => graph.stem(schema.place.file),
        (Role::Definition(key), None) if let Some(name) = after_digest(key).filter(|_| graph.is_open_api) => {
            name.to_owned()
        }
        (Role::Part(parent, word), None) if let Some(tag) = tag_of_then(graph, *parent, word) => {
            format!("{} {tag}", of_schema(graph, *parent))
        }
        // A bundle keeps each file under its path.
        (Role::Definition(key), None) => {
            key.strip_suffix(".json").and_then(|path| path.rsplit('.').next()).unwrap_or(key).to_owned()
        }
        (Role::Branch(union, index), None) => {
            format!("{} {}", of_schema(graph, union.schema), branch_label(graph, *union, *index))
        }
        (Role::Part(parent, word), None) => format!("{} {word}", of_schema(graph, *parent)),
    }
}

/// What follows the digest with which a merged OpenAPI file keeps its sources' components apart.
fn after_digest(key: &str) -> Option<&str> {
    let (digest, name) = key.split_once('.')?;
    (digest.len() >= 32 && digest.bytes().all(|byte| byte.is_ascii_hexdigit())).then_some(name)
}

/// The tag that names a `then` of this schema.
fn tag_of_then<'g>(graph: &'g Graph, schema: SchemaId, word: &str) -> Option<&'g str> {
    graph.tag_test(Some(schema).filter(|_| graph.is_idiomatic && word == "then")?)?.tags.first().copied()
}

/// `call` and `call_recording` make `call_recording`: a word is not said twice.
fn joined(parent: &str, key: &str) -> String {
    // Only the last word counts, and a deep schema's name is long. Two words keep it from being taken for the first.
    let is_word = |text: &&str| text.contains(|c: char| c.is_ascii_alphanumeric());
    let mut words = parent.rsplit(' ').filter(|text| !text.is_empty());
    let end = words.next().filter(is_word).filter(|_| words.any(|text| is_word(&text))).map(|last| format!("a {last}"));
    let (parent_words, key) = (Case::Snake.apply(end.as_deref().unwrap_or(parent)), Case::Snake.apply(key));
    let rest = parent_words.rsplit('_').next().and_then(|last| key.strip_prefix(last)?.strip_prefix('_'));
    format!("{parent} {}", rest.unwrap_or(&key))
}

pub(crate) fn of_union(graph: &Graph, union: UnionId) -> String {
    let is_second = !union.exclusive && !graph[union.schema].one_of.is_empty();
    of_schema(graph, union.schema) + if is_second { " any" } else { "" }
}

/// What tells a branch from its siblings: its own name, its tag, its title, its required keys or its JSON type.
pub(crate) fn branch_label(graph: &Graph, union: UnionId, index: usize) -> String {
    let id = graph.branches(union)[index];
    let (schema, view) = (&graph[id], View::of(graph, [id]));
    let referred = || {
        // A branch that no file spells out stands for a tag or a webhook.
        let is_written = schema.place != graph[union.schema].place;
        let target = schema.reference.filter(|target| is_written && graph[*target].is_named())?;
        let name = of_schema(graph, target);
        let is_namesake =
            graph[target].place.file != graph[union.schema].place.file && name == of_schema(graph, union.schema);
        Some(if is_namesake { graph.folder_name(graph[target].place.file) } else { name })
    };
    let tagged = || {
        let tag = graph.tag(union)?;
        match &tag.rules[index] {
            Rule::Listed(values) => values.first().map(|value| Case::Snake.apply(value)),
            Rule::Checked(rule) => Some(format!("{} {}", tag.key, graph[*rule].value_lists().next()?.first()?)),
            Rule::Free => None,
        }
    };
    let keyed = || view.required().first().or(view.keys().first()).map(|key| Case::Snake.apply(key));
    let typed = || match view.kinds() {
        Kinds::ANY => "value".to_owned(),
        Kinds::NULL => "null".to_owned(),
        kinds => kinds.without(Kinds::NULL).to_string(),
    };
    requested(schema)
        .map(str::to_owned)
        .or_else(referred)
        .or_else(tagged)
        .or_else(|| schema.title.clone())
        .or_else(keyed)
        .unwrap_or_else(typed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_last_word_is_not_said_twice() {
        for (parent, key, rest) in [
            ("call", "callRecording", "recording"),
            ("hook voiceCall ", "call_id", "id"),
            ("hook call +", "call_id", "id"),
            ("call hook", "call_id", "call_id"),
            ("hook self", "self_link", "link"),
            ("hook 2fa", "2fa_code", "n2fa_code"),
        ] {
            assert_eq!(joined(parent, key), format!("{parent} {rest}"));
        }
    }
}
