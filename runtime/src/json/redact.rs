//! A payload without the values that its schema marks as secret.

use std::fmt;

use serde::Serialize;
use smallvec::SmallVec;

use super::key::KeyHash;
use super::tape::Tape;
use super::{Document, Kinds, Node};
use crate::{Error, Options};

/// The keys on the way to each secret field. Arrays are stepped through, and `*` is any key.
pub type SecretPaths = &'static [&'static [&'static str]];

/// A stand-in may be longer than its secret.
const ROOM_TO_GROW: usize = 32;

type Secrets<'a> = SmallVec<[Node<'a>; 4]>;

impl Document<'_> {
    /// A copy in which each secret is a stand-in of its JSON type, and so gets the same verdict; `None` if it has none.
    ///
    /// Outside the top-level keys that the provider `knows`, a whole payload may lie in a wrapper or in a string. There
    /// a secret's name is enough.
    pub(crate) fn redacted(&self, paths: SecretPaths, knows: fn(&str) -> bool) -> Result<Option<Self>, Error> {
        let mut secrets = Secrets::new();
        paths.iter().for_each(|path| follow(self.root(), path, &mut secrets));
        let names: SmallVec<[&str; 4]> = paths.iter().filter_map(|path| path.last().copied()).collect();
        if self.root().is(Kinds::OBJECT) {
            let strays = self.root().written().filter(|member| !knows(member.key()));
            strays.for_each(|member| search(member, &names, &mut secrets));
        } else {
            search(self.root(), &names, &mut secrets);
        }
        if secrets.is_empty() {
            return Ok(None);
        }
        secrets.sort_unstable_by_key(|secret| secret.offset());

        let (mut text, mut repairs, mut copied) = (String::with_capacity(self.len() + ROOM_TO_GROW), Vec::new(), 0);
        let mut copy = |text: &mut String, from: usize, to: usize| {
            let [first, end] = [from, to].map(|offset| self.repairs.partition_point(|repair| *repair < offset));
            repairs.extend(self.repairs[first..end].iter().map(|repair| repair - from + text.len()));
            text.push_str(&self.text[from..to]);
        };
        for &secret in &secrets {
            if secret.offset() >= copied {
                copy(&mut text, copied, secret.offset());
                text.push_str(stand_in(secret));
                copied = secret.offset() + secret.source().len();
            }
        }
        copy(&mut text, copied, self.len());
        let copy = match self.tape_with_stand_ins(&secrets).filter(|_| text.len() <= Options::MOST_BYTES) {
            Some(tape) => Self::new(text.into(), tape, repairs),
            None => Self::of_made(text, repairs, &Options::TRUSTED)?,
        };
        Ok(Some(Self { is_form: self.is_form, ..copy }))
    }

    /// The copy's tape, where that is quicker to derive than to read: each secret is one token, and there are few.
    fn tape_with_stand_ins(&self, secrets: &Secrets<'_>) -> Option<Tape> {
        let are_simple = !secrets.spilled() && secrets.iter().all(|secret| secret.is(Kinds::STRING.or(Kinds::NULL)));
        are_simple.then(|| {
            let mut tape = self.tape.clone();
            secrets.iter().for_each(|secret| tape.rewrite(secret.index(), stand_in(*secret).len()));
            tape
        })
    }
}

fn follow<'a>(node: Node<'a>, path: &[&str], found: &mut Secrets<'a>) {
    match path {
        [] => found.push(node),
        _ if node.is(Kinds::ARRAY) => node.written().for_each(|item| follow(item, path, found)),
        ["*", rest @ ..] => node.written().for_each(|member| follow(member, rest, found)),
        [key, rest @ ..] if node.may_have(key) => {
            let hash = KeyHash::of(key.as_bytes()).byte();
            let named = node.written().filter(|member| member.token.key.hash == hash && member.key() == *key);
            named.for_each(|member| follow(member, rest, found));
        }
        _ => {}
    }
}

fn search<'a>(node: Node<'a>, names: &[&str], found: &mut Secrets<'a>) {
    let has_key = |text: &str, name: &str| text.split(name).skip(1).any(|after| after.starts_with(['"', '\\', '=']));
    let is_named = node.parent().is(Kinds::OBJECT) && names.contains(&node.key());
    if is_named || node.as_str().is_some_and(|text| names.iter().any(|name| has_key(text, name))) {
        return found.push(node);
    }
    node.written().for_each(|child| search(child, names, found));
}

fn stand_in(secret: Node<'_>) -> &'static str {
    match secret.kind() {
        Kinds::STRING => "\"[redacted]\"",
        Kinds::OBJECT => "{}",
        Kinds::ARRAY => "[]",
        Kinds::INTEGER => "0",
        Kinds::FRACTION => "0.5",
        Kinds::BOOLEAN => "false",
        _ => "null",
    }
}

/// The JSON of `value` without its secrets; `null` if it cannot be had.
pub(crate) fn redacted_json(value: &impl Serialize, paths: SecretPaths) -> String {
    let json = serde_json::to_string(value).unwrap_or_default();
    let redacted = Document::parse(json.as_bytes(), &Options::TRUSTED).and_then(|document| {
        Ok(document.redacted(paths, |_| true)?.map_or_else(|| json.clone(), |copy| copy.text.into_owned()))
    });
    redacted.unwrap_or_else(|_| "null".to_owned())
}

/// `Debug` for a type that holds secrets. It goes by the JSON, since a secret may also lie among the unlisted members.
pub fn debug_redacted(
    name: &str,
    value: &impl Serialize,
    paths: SecretPaths,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    write!(f, "{name}({})", redacted_json(value, paths))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn redacted(json: &str) -> (String, Vec<String>) {
        let document = Document::parse(json.as_bytes(), &Options::new()).unwrap();
        let copy = document.redacted(&[&["key"], &["data", "*", "pin"]], |key| ["data", "text"].contains(&key));
        let copy = copy.unwrap().unwrap_or(document);
        let read_anew = Document::parse(copy.text.as_bytes(), &Options::new()).unwrap();
        assert_eq!(copy.root().to_value(), read_anew.root().to_value());
        for index in read_anew.root().span() {
            assert_eq!(copy.node(index).source(), read_anew.node(index).source());
        }
        (copy.text.replace("\"[redacted]\"", "X"), copy.repaired().map(Node::pointer).collect())
    }

    #[test]
    fn every_spelling_of_a_secret_goes() {
        for (json, expected) in [
            (r#"{"key":"s","\u006bey":{"a":"s"},"text":"key=1"}"#, r#"{"key":X,"\u006bey":{},"text":"key=1"}"#),
            (r#"{"data":[{"a":{"pin":12,"key":"k"}}],"data":1}"#, r#"{"data":[{"a":{"pin":0,"key":"k"}}],"data":1}"#),
            (
                r#"{"data":{"a":{"pin":"\n"},"\t":["\t"]},"key":"a long secret"}"#,
                r#"{"data":{"a":{"pin":X},"\t":["\t"]},"key":X}"#,
            ),
            (r#"[{"key":"s"},"keys"]"#, r#"[{"key":X},"keys"]"#),
            (r#"{"body":{"key":"s"},"cut":"{\"key\":\"s"}"#, r#"{"body":{"key":X},"cut":X}"#),
            (r#""{\"key\":\"s\"}""#, "X"),
        ] {
            assert_eq!(redacted(json).0, expected);
        }
    }

    #[test]
    fn repairs_keep_their_place() {
        assert_eq!(redacted(r#"{"key":"a long secret of \ud83d","text":"\ud83d"}"#).1, ["/text"]);
    }
}
