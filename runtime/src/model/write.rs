//! Writes events as JSON without going through `serde`, which would look for escapes in every key, byte by byte.
//! The output is the same as `serde_json`'s.

use super::{EventId, Vacant};
use crate::json::{Kinds, Node, plain_length};
use crate::{Json, Text, Timestamp, Violation};

pub(crate) trait WriteJson {
    fn write_json(&self, out: &mut Vec<u8>);
}

/// An object whose keys are our own, and need no escapes.
pub(super) struct Object<'a>(&'a mut Vec<u8>);

impl<'a> Object<'a> {
    pub(super) fn open(out: &'a mut Vec<u8>) -> Self {
        out.push(b'{');
        Self(out)
    }

    #[inline(always)]
    pub(super) fn member(&mut self, key: &'static str, value: &(impl WriteJson + ?Sized)) {
        self.0.push(b'"');
        self.0.extend_from_slice(key.strip_prefix("r#").unwrap_or(key).as_bytes());
        self.0.extend_from_slice(b"\":");
        value.write_json(self.0);
        self.0.push(b',');
    }

    #[inline(always)]
    pub(super) fn unless_vacant(&mut self, key: &'static str, value: &(impl WriteJson + Vacant)) {
        if !value.is_vacant() {
            self.member(key, value);
        }
    }

    pub(super) fn close(self) {
        close(self.0, b'}');
    }
}

/// Ends a list in which a comma follows each element.
fn close(out: &mut Vec<u8>, bracket: u8) {
    match out.last_mut() {
        Some(last @ b',') => *last = bracket,
        _ => out.push(bracket),
    }
}

fn write_list<T>(
    items: impl IntoIterator<Item = T>,
    brackets: &[u8; 2],
    out: &mut Vec<u8>,
    write: impl Fn(T, &mut Vec<u8>),
) {
    out.push(brackets[0]);
    for item in items {
        write(item, out);
        out.push(b',');
    }
    close(out, brackets[1]);
}

fn with_serde(value: &(impl serde::Serialize + ?Sized), out: &mut Vec<u8>) {
    // Writing to memory cannot fail, and these values have no keys but strings.
    _ = serde_json::to_writer(out, value);
}

fn write_quoted(plain: &[u8], out: &mut Vec<u8>) {
    out.reserve(plain.len() + 2);
    out.push(b'"');
    out.extend_from_slice(plain);
    out.push(b'"');
}

impl WriteJson for str {
    fn write_json(&self, out: &mut Vec<u8>) {
        if plain_length(self.as_bytes()) < self.len() {
            with_serde(self, out)
        } else {
            write_quoted(self.as_bytes(), out)
        }
    }
}

macro_rules! write_with {
    ($($type:ty: |$value:ident, $out:ident| $write:expr;)*) => {$(
        impl WriteJson for $type {
            fn write_json(&self, $out: &mut Vec<u8>) {
                let $value = self;
                $write
            }
        }
    )*};
}

write_with! {
    Text: |text, out| text.as_str().write_json(out);
    EventId: |id, out| write_quoted(&id.hex(), out);
    Timestamp: |time, out| write_quoted(time.write(&mut [0; 30]), out);
    bool: |truth, out| with_serde(truth, out);
    u64: |count, out| with_serde(count, out);
    f64: |number, out| with_serde(number, out);
    Violation: |violation, out| with_serde(violation, out);
    Json: |json, out| match json.is_compact {
        true => out.extend_from_slice(json.as_str().as_bytes()),
        false => json.document().iter().for_each(|document| document.root().write_json(out)),
    };
}

impl WriteJson for Node<'_> {
    fn write_json(&self, out: &mut Vec<u8>) {
        match self.kind() {
            Kinds::STRING => self.as_str().unwrap_or_default().write_json(out),
            Kinds::ARRAY => write_list(self.children(), b"[]", out, |item, out| item.write_json(out)),
            Kinds::OBJECT => write_list(self.children(), b"{}", out, |member, out| {
                member.key().write_json(out);
                out.push(b':');
                member.write_json(out);
            }),
            _ => with_serde(self, out),
        }
    }
}

impl<T: WriteJson> WriteJson for Option<T> {
    #[inline]
    fn write_json(&self, out: &mut Vec<u8>) {
        match self {
            Some(value) => value.write_json(out),
            None => out.extend_from_slice(b"null"),
        }
    }
}

impl<T: WriteJson> WriteJson for Box<T> {
    #[inline]
    fn write_json(&self, out: &mut Vec<u8>) {
        T::write_json(self, out);
    }
}

impl<T: WriteJson> WriteJson for Vec<T> {
    fn write_json(&self, out: &mut Vec<u8>) {
        write_list(self, b"[]", out, T::write_json);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_are_escaped_wherever_the_character_stands() {
        for character in ('\0'..='\u{a1}').chain(['😀']) {
            for (before, after) in (0..20).flat_map(|before| [(before, 0), (before, 9)]) {
                let (text, mut out) = (format!("{}{character}{}", "a".repeat(before), "é".repeat(after)), Vec::new());
                text.as_str().write_json(&mut out);
                assert_eq!(out, serde_json::to_vec(&text).unwrap());
            }
        }
    }
}
