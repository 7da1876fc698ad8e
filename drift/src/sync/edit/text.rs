//! Edits a JSON text by splicing, so that every other byte stays.
//!
//! `jsonc-parser`'s own editable tree would not do: it spreads a one-line object over several lines to add a member.

use std::ops::Range;

use jsonc_parser::ast::Value as Syntax;
use jsonc_parser::common::Ranged;
use serde_json::Value;
use wahook_runtime::support::pointer;

use super::print::{self, Keys, Style};

/// A change to the object or array at a pointer.
pub(crate) enum Edit<'a> {
    /// Replaces a member's value, or adds the member at the end.
    Set(&'a str, Value),
    Push(Value),
    /// Takes out the member with this key, or the item with this index.
    Remove(&'a str),
    Rename(&'a str, &'a str),
}

/// A member of an object or an item of an array.
struct Child<'a> {
    key: String,
    key_span: Range<usize>,
    span: Range<usize>,
    value: &'a Syntax<'a>,
}

/// The edited text, or `None` if the text has no such place.
pub(super) fn apply(text: &str, pointer: &str, edit: &Edit<'_>) -> Option<String> {
    let body = text.trim_start_matches('\u{feff}');
    let root = jsonc_parser::parse_to_ast(body, &Default::default(), &Default::default()).ok()?.value?;
    let (mut container, mut keys) = (&root, Keys::Keywords);
    for step in pointer::keys(pointer) {
        container = children(container)?.into_iter().rfind(|child| child.key == step)?.value;
        keys = keys.below(&step);
    }
    let children = children(container)?;
    let position = |key: &str| children.iter().rposition(|child| child.key == key);
    let layout = Layout { text: body, container: span(container), children: &children };
    let (range, new) = match edit {
        Edit::Set(key, value) => match position(key) {
            Some(index) => layout.replace(span(children[index].value), value, keys.below(key)),
            None => layout.append(&print::label(key), value, keys.below(key)),
        },
        Edit::Push(value) => layout.append("", value, keys),
        Edit::Remove(key) => (layout.with_comma(position(key)?), String::new()),
        Edit::Rename(from, to) => (children[position(from)?].key_span.clone(), Value::from(*to).to_string()),
    };
    let byte_order_mark = &text[..text.len() - body.len()];
    Some([byte_order_mark, &body[..range.start], &new, &body[range.end..]].concat())
}

fn span(node: &impl Ranged) -> Range<usize> {
    node.start()..node.end()
}

fn children<'a>(container: &'a Syntax<'a>) -> Option<Vec<Child<'a>>> {
    let item = |(index, value): (usize, _)| Child { key: index.to_string(), key_span: 0..0, span: span(value), value };
    let member = |member: &'a jsonc_parser::ast::ObjectProp<'a>| Child {
        key: member.name.as_str().to_owned(),
        key_span: span(&member.name),
        span: span(member),
        value: &member.value,
    };
    match container {
        Syntax::Array(array) => Some(array.elements.iter().enumerate().map(item).collect()),
        Syntax::Object(object) => Some(object.properties.iter().map(member).collect()),
        _ => None,
    }
}

struct Layout<'a> {
    text: &'a str,
    container: Range<usize>,
    children: &'a [Child<'a>],
}

impl Layout<'_> {
    /// The line of this offset, up to it.
    fn line_before(&self, offset: usize) -> &str {
        self.text[..offset].rsplit('\n').next().unwrap_or_default()
    }

    fn inside(&self) -> Range<usize> {
        self.container.start + 1..self.container.end - 1
    }

    fn replace(&self, old: Range<usize>, value: &Value, keys: Keys) -> (Range<usize>, String) {
        let line = self.line_before(old.start);
        (old, Style::of(self.text).value(value, keys, print::margin(line), print::margin(line).len()))
    }

    fn append(&self, label: &str, value: &Value, keys: Keys) -> (Range<usize>, String) {
        let inline = format!("{label}{}", print::one_line(value, keys));
        let Some(last) = self.children.last() else {
            return (self.inside(), if label.is_empty() { inline } else { format!(" {inline} ") });
        };
        let end = last.span.end..last.span.end;
        if !self.text[self.container.start..last.span.start].contains('\n') {
            return (end, format!(", {inline}"));
        }
        let (style, margin) = (Style::of(self.text), print::margin(self.line_before(last.span.start)));
        let value = style.value(value, keys, margin, margin.len() + label.len());
        (end, format!(",{}{margin}{label}{value}", style.newline))
    }

    /// A child, with the comma and the space that go when it does.
    fn with_comma(&self, index: usize) -> Range<usize> {
        let own = &self.children[index].span;
        match (index.checked_sub(1), self.children.get(index + 1)) {
            (Some(before), _) => self.children[before].span.end..own.end,
            (None, Some(after)) => own.start..after.span.start,
            (None, None) => self.inside(),
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn additions_follow_the_files_habits() {
        let text = "\u{feff}{\r\n\t\"a/b\": {\r\n\t\t\"x\": 1.50\r\n\t}\r\n}";
        let edited = apply(text, "/a~1b", &Edit::Set("y", json!({ "properties": { "z": {} } })));
        let added = ",\r\n\t\t\"y\": {\r\n\t\t\t\"properties\": {\r\n\t\t\t\t\"z\": {}\r\n\t\t\t}\r\n\t\t}";
        assert_eq!(edited.unwrap(), text.replace("1.50", &format!("1.50{added}")));
    }

    #[test]
    fn commas_come_and_go_with_their_items() {
        let edit = |text, edit| apply(text, "", &edit).unwrap();
        assert_eq!(edit("[1, 2, 3]", Edit::Remove("0")), "[2, 3]");
        assert_eq!(edit("[1, 2, 3]", Edit::Remove("2")), "[1, 2]");
        assert_eq!(edit("[ 1 ]", Edit::Remove("0")), "[]");
        assert_eq!(edit("[]", Edit::Push(json!("é"))), r#"["é"]"#);
        assert_eq!(edit("{}", Edit::Set("a", json!(1))), r#"{ "a": 1 }"#);
        assert_eq!(edit(r#"{"é":1}"#, Edit::Rename("é", "e")), r#"{"e":1}"#);
    }
}
