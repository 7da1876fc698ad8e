//! A parsed payload: its text and its tokens.

use std::borrow::Cow;

use super::meter::Meter;
use super::surrogates;
use super::tape::Tape;
use super::tokenizer::{Cause, Stop, tokenize};
use crate::{Error, Options, Position};

/// A parsed payload.
pub struct Document<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) tape: Tape,
    /// Where lone surrogate escapes, or a form's bytes that are not UTF-8, were replaced.
    pub(super) repairs: Vec<usize>,
    pub(super) is_form: bool,
    pub(crate) meter: Meter,
}

impl<'a> Document<'a> {
    /// Parses `body`, which may start with a byte-order mark. A repeated key keeps its last value.
    pub fn parse(body: &'a [u8], options: &Options) -> Result<Self, Error> {
        if body.len() > options.max_bytes() {
            return Err(Error::TooLarge { limit: options.max_bytes() });
        }
        let text = simdutf8::basic::from_utf8(body).map_err(|_| not_utf8(body))?;
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let mut document = Self::new(text.into(), Tape::for_text(text.len()), Vec::new());
        if let Err(stop) = tokenize(text, options, &mut document.tape) {
            return Self::recover(text, *stop, options);
        }
        Ok(document)
    }

    #[cold]
    fn recover(text: &str, mut stop: Stop, options: &Options) -> Result<Self, Error> {
        if let Some((repaired, repairs)) = surrogates::repair(text) {
            let mut tape = Tape::for_text(text.len());
            match tokenize(&repaired, options, &mut tape) {
                Ok(()) => return Ok(Self::new(repaired.into(), tape, repairs)),
                Err(later) => stop = *later,
            }
        }
        let position = Position::of(text.as_bytes(), stop.offset);
        Err(match stop.cause {
            Cause::TooManyValues => Error::TooManyValues { limit: options.max_values() },
            Cause::TooDeep => Error::TooDeep { limit: options.max_depth(), position },
            _ if text.trim().is_empty() => Error::Syntax { message: "the payload is empty".to_owned(), position },
            Cause::Syntax(message) => Error::Syntax { message: message.into_owned(), position },
        })
    }

    /// Parses JSON that was made from a payload, which has passed the size limit itself.
    pub(super) fn of_made(text: String, repairs: Vec<usize>, options: &Options) -> Result<Self, Error> {
        if text.len() > Options::MOST_BYTES {
            return Err(Error::TooLarge { limit: Options::MOST_BYTES });
        }
        let mut tape = Tape::for_text(text.len());
        match tokenize(&text, options, &mut tape) {
            Ok(()) => Ok(Self::new(text.into(), tape, repairs)),
            Err(stop) => Self::recover(&text, *stop, options),
        }
    }

    /// A document that is just this string.
    pub(crate) fn of_string(text: &str) -> Self {
        Self::new("".into(), Tape::of_string(text), Vec::new())
    }

    #[inline]
    pub(super) fn new(text: Cow<'a, str>, tape: Tape, repairs: Vec<usize>) -> Self {
        Self { text, tape, repairs, is_form: false, meter: Meter::default() }
    }

    /// Whether the payload was a form body, of which this is the object.
    pub fn is_form(&self) -> bool {
        self.is_form
    }

    /// The length of the text, in bytes.
    pub(crate) fn len(&self) -> usize {
        self.text.len()
    }
}

#[cold]
fn not_utf8(body: &[u8]) -> Error {
    let offset = str::from_utf8(body).map_or_else(|error| error.valid_up_to(), str::len);
    Error::Syntax { message: "the text is not UTF-8".to_owned(), position: Position::of(body, offset) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::json::Node;

    fn parse(text: &str) -> Result<Document<'_>, Error> {
        Document::parse(text.as_bytes(), &Options::new())
    }

    #[test]
    fn a_repeated_key_keeps_its_last_value() {
        for others in [0, 200] {
            let filler: String = (0..others).map(|n| format!("\"k{n}\":0,")).collect();
            let text = format!(r#"{{"a":[1],{filler}"\u0061":"x","b":2,"a":"last"}}"#);
            let document = parse(&text).unwrap();
            assert_eq!(document.root().get("a").as_str(), Some("last"));
            assert_eq!(document.root().children().count(), others + 2);
        }
    }

    #[test]
    fn lone_surrogates_are_replaced_and_located() {
        let document = parse(r#"{"a":["\ud83d\ude00","x\ud83d"],"b":"\\ud83d","c":"\ude00\ud83d\u0041"}"#).unwrap();
        let root = document.root();
        assert_eq!(root.get("a").at(0).as_str(), Some("😀"));
        assert_eq!(root.get("a").at(1).as_str(), Some("x\u{fffd}"));
        assert_eq!(root.get("b").as_str(), Some("\\ud83d"));
        assert_eq!(root.get("c").as_str(), Some("\u{fffd}\u{fffd}A"));
        assert_eq!(document.repaired().map(Node::pointer).collect::<Vec<_>>(), ["/a/1", "/c", "/c"]);
    }

    #[test]
    fn errors_name_the_place() {
        let message = |text| parse(text).err().unwrap().to_string();
        assert_eq!(message("{\n \"é\": tru }"), "not JSON: expected ident at line 2, column 10");
        assert_eq!(message(" "), "not JSON: the payload is empty at line 1, column 2");
        assert_eq!(message("[1] 2"), "not JSON: trailing characters at line 1, column 5");
        assert!(parse("[NaN]").is_err());
        let error = Document::parse(b"\"caf\xe9\"", &Options::new()).err().unwrap();
        assert_eq!(error.to_string(), "not JSON: the text is not UTF-8 at line 1, column 5");
    }

    #[test]
    fn limits_are_exact() {
        let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
        assert!(parse(&nested(128)).is_ok());
        assert!(matches!(parse(&nested(129)), Err(Error::TooDeep { limit: 128, .. })));
        let options = Options::new().with_max_bytes(2);
        assert!(Document::parse(b"[]", &options).is_ok());
        assert!(matches!(Document::parse(b"[] ", &options), Err(Error::TooLarge { limit: 2 })));
    }
}
