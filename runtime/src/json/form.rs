//! Form bodies, read as a flat object of strings: `a=1+2&b=x&b=y` is `{"a": "1 2", "b": ["x", "y"]}`.

use std::borrow::Cow;
use std::collections::HashMap;

use super::Document;
use crate::{Error, Options};

/// Whether `body` starts with a field's name and `=`. No JSON does, and little prose.
pub fn is_form(body: &[u8]) -> bool {
    let body = trimmed(body);
    let name = body.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"_-.%+*~$[]".contains(byte)).count();
    name > 0 && body[0] != b'[' && body.get(name) == Some(&b'=')
}

/// Without what an editor adds: a sender escapes both.
fn trimmed(body: &[u8]) -> &[u8] {
    let body = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body);
    body.strip_suffix(b"\r\n").or(body.strip_suffix(b"\n")).unwrap_or(body)
}

/// The decoded names and values. A `%` that starts no escape stands for itself.
pub(crate) fn fields(body: &[u8]) -> impl Iterator<Item = (Cow<'_, [u8]>, Cow<'_, [u8]>)> {
    trimmed(body).split(|&byte| byte == b'&').filter(|field| !field.is_empty()).map(|field| {
        let mut halves = field.splitn(2, |&byte| byte == b'=').map(decode);
        (halves.next().unwrap_or_default(), halves.next().unwrap_or_default())
    })
}

fn decode(text: &[u8]) -> Cow<'_, [u8]> {
    if !text.contains(&b'+') {
        return percent_encoding::percent_decode(text).into();
    }
    let spaced: Vec<u8> = text.iter().map(|&byte| if byte == b'+' { b' ' } else { byte }).collect();
    percent_encoding::percent_decode(&spaced).collect()
}

/// The bytes that a form and a JSON string both write as they are.
const IS_PLAIN: [bool; 256] = {
    let (mut is_plain, mut byte) = ([false; 256], 0);
    while byte < is_plain.len() {
        is_plain[byte] = !matches!(byte as u8, ..b' ' | b'"' | b'\\' | b'%' | b'+' | b'&' | b'=');
        byte += 1;
    }
    is_plain
};

/// A form as JSON with a member for each field, in one pass. `None` unless it is UTF-8 and each field has its `=`.
fn field_by_field(mut form: &[u8]) -> Option<String> {
    let (mut json, mut in_name) = (Vec::with_capacity(form.len() * 3 / 2 + 8), true);
    json.extend_from_slice(b"{\"");
    loop {
        let (plain, rest) = form.split_at(form.iter().take_while(|byte| IS_PLAIN[usize::from(**byte)]).count());
        json.extend_from_slice(plain);
        let [special, after @ ..] = rest else { break };
        form = after;
        match (*special, in_name) {
            (b'=', true) | (b'&', false) => {
                json.extend_from_slice(if in_name { b"\":\"" } else { b"\",\"" });
                in_name = !in_name;
            }
            (b'&', true) => return None,
            (b'+', _) => json.push(b' '),
            (b'%', _) => {
                let (digits, after) = form.split_first_chunk()?;
                form = after;
                push_in_string(hex_byte(*digits)?, &mut json);
            }
            (other, _) => push_in_string(other, &mut json),
        }
    }
    json.extend_from_slice(b"\"}");
    String::from_utf8(json).ok().filter(|_| !in_name)
}

#[inline]
fn hex_byte(digits: [u8; 2]) -> Option<u8> {
    let [high, low] = digits.map(|digit| char::from(digit).to_digit(16));
    Some((high? << 4 | low?) as u8)
}

/// Adds a byte of a JSON string, escaped as `serde_json` would.
#[inline]
fn push_in_string(byte: u8, json: &mut Vec<u8>) {
    match byte {
        b'"' | b'\\' => json.extend_from_slice(&[b'\\', byte]),
        ..b' ' => json.extend(serde_json::to_string(&char::from(byte)).unwrap_or_default().trim_matches('"').bytes()),
        _ => json.push(byte),
    }
}

/// A name's values, and whether any of them had to be repaired.
type Member = (String, Vec<String>, bool);

impl<'a> Document<'a> {
    /// Parses a form body, or else JSON.
    pub fn parse_form(body: &'a [u8], options: &Options) -> Result<Self, Error> {
        if body.len() > options.max_bytes() || !is_form(body) {
            return Self::parse(body, options);
        }
        let usual = field_by_field(trimmed(body)).and_then(|text| Self::of_made(text, Vec::new(), options).ok());
        match usual.filter(|document| !document.tape.tokens.iter().any(|token| token.shadowed)) {
            Some(document) => Ok(Self { is_form: true, ..document }),
            None => Self::of_any_form(body, options),
        }
    }

    /// Gathers the values of a name that comes again, and repairs what is not UTF-8.
    #[cold]
    fn of_any_form(body: &'a [u8], options: &Options) -> Result<Self, Error> {
        let (mut members, mut positions) = (Vec::<Member>::new(), HashMap::<String, usize>::new());
        for (count, (name, value)) in fields(body).enumerate() {
            if count >= options.max_values() {
                return Err(Error::TooManyValues { limit: options.max_values() });
            }
            let (name, value) = (String::from_utf8_lossy(&name), String::from_utf8_lossy(&value));
            let position = *positions.entry(name.to_string()).or_insert(members.len());
            if position == members.len() {
                members.push((name.to_string(), Vec::new(), false));
            }
            members[position].2 |= matches!((&name, &value), (Cow::Owned(_), _) | (_, Cow::Owned(_)));
            members[position].1.push(value.into_owned());
        }

        let (mut text, mut repairs) = (String::with_capacity(body.len() * 2), Vec::new());
        for (name, values, is_repaired) in members {
            text.push(if text.is_empty() { '{' } else { ',' });
            text += &serde_json::to_string(&name).unwrap_or_default();
            text.push(':');
            repairs.extend(is_repaired.then_some(text.len()));
            let value =
                if let [only] = &values[..] { serde_json::to_string(only) } else { serde_json::to_string(&values) };
            text += &value.unwrap_or_default();
        }
        text.push('}');
        Ok(Self { is_form: true, ..Self::of_made(text, repairs, options)? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::json::Node;

    fn object(body: &[u8]) -> Result<String, Error> {
        Ok(Document::parse_form(body, &Options::new())?.root().source().to_owned())
    }

    #[test]
    fn a_form_is_an_object_of_strings() {
        for (form, json) in [
            ("b=1+%2B%202&a=&flag&&c=x=y\r\n", r#"{"b":"1 + 2","a":"","flag":"","c":"x=y"}"#),
            ("a=1&b=%22%0A&%61=2&a=1", r#"{"a":["1","2","1"],"b":"\"\n"}"#),
            ("a=100%&b=%zz%F0%9F%98%80", r#"{"a":"100%","b":"%zz😀"}"#),
            (r#"{"a":"b=c"}"#, r#"{"a":"b=c"}"#),
        ] {
            assert_eq!(object(form.as_bytes()).unwrap(), json);
        }
    }

    #[test]
    fn the_one_pass_writes_what_the_general_way_does() {
        let pieces =
            ["&b=", "&%62=", "&", "=", "+", "%", "%2B", "%22", "%5c", "%0A", "%1f", "%C3", "%A9", "é", "\"", "x"];
        let (mut rng, mut in_one_pass) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..20_000 {
            let form = (0..rng.usize(..6)).fold("a=".to_owned(), |form, _| form + rng.choice(pieces).unwrap());
            let [found, expected] = [Document::parse_form, Document::of_any_form]
                .map(|parse| parse(form.as_bytes(), &Options::new()).map(|document| (document.text, document.repairs)));
            assert_eq!(found, expected, "{form}");
            in_one_pass += usize::from(field_by_field(form.as_bytes()).is_some());
        }
        assert!(in_one_pass > 5000);
    }

    #[test]
    fn bad_utf8_is_replaced_and_located() {
        let document = Document::parse_form(b"a=1&b=caf%E9&c=2", &Options::new()).unwrap();
        assert_eq!(document.root().get("b").as_str(), Some("caf\u{fffd}"));
        assert_eq!(document.repaired().map(Node::pointer).collect::<Vec<_>>(), ["/b"]);
    }

    #[test]
    fn other_text_is_no_form() {
        for text in ["", "hello", "=1", "let a=1", "<a href=x>", "https://example.com/?a=1", "[a=1"] {
            assert!(matches!(object(text.as_bytes()), Err(Error::Syntax { .. })), "{text}");
        }
    }

    #[test]
    fn limits_apply_to_the_body() {
        let parse = |options: Options| Document::parse_form(b"a=1&b=2&c=3", &options).err();
        assert_eq!(parse(Options::new().with_max_bytes(11)), None);
        assert_eq!(parse(Options::new().with_max_bytes(10)), Some(Error::TooLarge { limit: 10 }));
        assert_eq!(parse(Options::new().with_max_values(2)), Some(Error::TooManyValues { limit: 2 }));
    }
}
