//! Rewrites YAML 1.2 as JSON with every value on its own old line, so that the later stages know only JSON.

use std::collections::HashMap;

use granit_parser::{Event, Parser, ScalarStyle, ScanError, Span};
use serde_json::{Number, Value};

const MOST_DEPTH: usize = 128;
/// Aliases of aliases grow exponentially, so they may add only this many times the file's size, and a megabyte.
const MOST_GROWTH: usize = 16;

/// Why a text is not YAML that JSON can hold.
pub(super) struct Malformed {
    pub(super) line: usize,
    pub(super) message: String,
}

/// The one document in `text`, as JSON.
pub(super) fn to_json(text: &str) -> Result<String, Malformed> {
    let room = text.len().saturating_mul(MOST_GROWTH).saturating_add(1 << 20);
    let mut writer = Writer { events: &mut Parser::new_from_str(text), line: 1, anchors: HashMap::new(), room };
    let json = writer.value(0)?.ok_or_else(|| writer.fault("the file is empty"))?;
    match writer.value(0)? {
        Some(second) if second.trim() != "null" => Err(writer.fault("the file holds a second document")),
        _ => Ok(json),
    }
}

struct Writer<'a, 'text> {
    events: &'a mut dyn Iterator<Item = Result<(Event<'text>, Span), ScanError>>,
    /// The line that the JSON has reached.
    line: usize,
    anchors: HashMap<usize, String>,
    /// The bytes that aliases may still add.
    room: usize,
}

impl Writer<'_, '_> {
    /// The next value, after the line breaks that lead to it; `None` at the end of a collection or of the text.
    fn value(&mut self, depth: usize) -> Result<Option<String>, Malformed> {
        if depth > MOST_DEPTH {
            return Err(self.fault(&format!("it is nested deeper than {MOST_DEPTH} levels")));
        }
        while let Some(next) = self.events.next() {
            let (event, span) =
                next.map_err(|error| Malformed { line: error.marker().line(), message: error.info() })?;
            match event {
                Event::SequenceEnd { .. } | Event::MappingEnd { .. } => break,
                _ if !event.is_node() => continue,
                _ => {}
            }
            let breaks = "\n".repeat(span.start.line().saturating_sub(self.line));
            self.line += breaks.len();
            let json = match &event {
                Event::Scalar { value, style, tag, .. } => {
                    let is_tagged_as_text = tag.as_ref().is_some_and(|tag| tag.is_yaml_core_schema_tag("str"));
                    let typed = (matches!(style, ScalarStyle::Plain { .. }) && !is_tagged_as_text)
                        .then(|| plain(value))
                        .flatten();
                    typed.unwrap_or_else(|| Value::from(value.as_ref()).to_string())
                }
                Event::SequenceStart { .. } => self.sequence(depth + 1)?,
                Event::MappingStart { .. } => self.mapping(depth + 1)?,
                _ => self.alias(event.alias_id())?,
            };
            self.anchors.extend(event.anchor_id().map(|id| (id, json.replace('\n', ""))));
            return Ok(Some(breaks + &json));
        }
        Ok(None)
    }

    fn sequence(&mut self, depth: usize) -> Result<String, Malformed> {
        let items: Vec<String> = std::iter::from_fn(|| self.value(depth).transpose()).collect::<Result<_, _>>()?;
        Ok(format!("[{}]", items.join(",")))
    }

    fn mapping(&mut self, depth: usize) -> Result<String, Malformed> {
        let (mut merged, mut members, mut breaks) = (Vec::new(), Vec::new(), String::new());
        while let Some(written) = self.value(depth)? {
            let key = written.trim_start();
            if key.starts_with(['[', '{']) {
                return Err(self.fault("a key is a list or a mapping"));
            }
            breaks += &written[..written.len() - key.len()];
            let value = self.value(depth)?.unwrap_or_else(|| "null".to_owned());
            if key == r#""<<""# {
                merged.extend(self.merged_members(&value)?);
                breaks.extend(value.matches('\n'));
                continue;
            }
            // A key such as the status `200` is text in JSON.
            let quote = if key.starts_with('"') { "" } else { "\"" };
            members.push(format!("{}{quote}{key}{quote}:{value}", std::mem::take(&mut breaks)));
        }
        // Of repeated keys the last wins, so a mapping's own come after those that it merges.
        merged.append(&mut members);
        Ok(format!("{{{}{breaks}}}", merged.join(",")))
    }

    /// The members that `<<` brings in. Of several mappings the first wins, and so comes last.
    fn merged_members(&self, json: &str) -> Result<Vec<String>, Malformed> {
        let mappings = match serde_json::from_str(json).unwrap_or_default() {
            Value::Array(several) => several,
            one => vec![one],
        };
        if !mappings.iter().all(Value::is_object) {
            return Err(self.fault("`<<` merges something that is no mapping"));
        }
        let members = mappings.iter().rev().filter_map(Value::as_object).flatten();
        Ok(members.map(|(key, value)| format!("{}:{value}", Value::from(key.as_str()))).collect())
    }

    fn alias(&mut self, id: Option<usize>) -> Result<String, Malformed> {
        let json = id.and_then(|id| self.anchors.get(&id)).ok_or_else(|| self.fault("an alias holds itself"))?;
        self.room = self.room.checked_sub(json.len()).ok_or_else(|| self.fault("its aliases repeat too much"))?;
        Ok(json.clone())
    }

    fn fault(&self, message: &str) -> Malformed {
        Malformed { line: self.line, message: message.to_owned() }
    }
}

/// A scalar without quotes as JSON, unless it is text. As in YAML 1.2, `no` and `on` are text.
fn plain(text: &str) -> Option<String> {
    let in_base = |prefix: &str, base: u32| u64::from_str_radix(text.strip_prefix(prefix)?, base).ok();
    match text {
        "" | "~" | "null" | "Null" | "NULL" => Some("null".to_owned()),
        "true" | "True" | "TRUE" | "false" | "False" | "FALSE" => Some(text.to_lowercase()),
        _ => {
            let whole = text.parse::<i128>().ok().or_else(|| in_base("0x", 16).or(in_base("0o", 8)).map(Into::into));
            whole.map(|whole| whole.to_string()).or_else(|| Some(Number::from_f64(text.parse().ok()?)?.to_string()))
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn read(yaml: &str) -> Result<Value, String> {
        to_json(yaml).map(|json| serde_json::from_str(&json).unwrap()).map_err(|error| error.message)
    }

    #[test]
    fn scalars_follow_yaml_1_2() {
        let yaml = "200: [no, on, true, ~, '1', 1, 0x10, 1.5e1, .inf, inf, 2026-01-15, !!str 5]\nempty:";
        let values = json!(["no", "on", true, null, "1", 1, 16, 15.0, ".inf", "inf", "2026-01-15", "5"]);
        assert_eq!(read(yaml), Ok(json!({ "200": values, "empty": null })));
    }

    #[test]
    fn own_keys_win_over_merged_ones_and_lines_stay() {
        let yaml = "a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\n# A comment.\nc:\n  x: 0\n  <<: [*a, *b]\nd: *b";
        assert_eq!(read(yaml).unwrap()["c"], json!({ "x": 0, "y": 1, "z": 2 }));
        assert!(to_json(yaml).ok().unwrap().lines().nth(6).unwrap().starts_with("\"d\""));
    }

    #[test]
    fn what_json_cannot_hold_is_refused() {
        let doubling: String = (1..40).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}]\n", n - 1)).collect();
        for (yaml, reason) in [
            (format!("a0: &a0 x\n{doubling}"), "repeat too much"),
            ("a: &a [*a]".to_owned(), "holds itself"),
            ("[a]: 1".to_owned(), "a key is a list"),
            ("a: 1\n---\nb: 2".to_owned(), "second document"),
            ("[".repeat(200) + &"]".repeat(200), "deeper than"),
            (String::new(), "empty"),
        ] {
            assert!(read(&yaml).unwrap_err().contains(reason), "{reason}");
        }
    }
}
