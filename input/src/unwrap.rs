//! Takes payloads out of the strings and request wrappers that logs keep them in.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use wahook_runtime::support::{Document, Node};

use crate::place::Origin;
use crate::{Cause, LineColumn, Payload, Problem, Settings, diagnose};

/// Keys that only the record of a request has.
const REQUEST_KEYS: [&str; 7] =
    ["headers", "rawHeaders", "method", "httpMethod", "query", "requestContext", "isBase64Encoded"];
/// Keys under which a payload names its event.
const TAG_KEYS: [&str; 5] = ["event", "event_type", "eventType", "type", "object"];

pub(crate) struct Unwrapper<'a> {
    pub(crate) source: &'a str,
    pub(crate) settings: Settings,
    pub(crate) visit: &'a mut dyn FnMut(Result<Payload<'_>, Problem>),
}

/// How many strings and wrappers are taken off a payload. Each costs a parse.
const MOST_LAYERS: usize = 8;

impl Unwrapper<'_> {
    /// Visits a form body. The input does not show the places within its object.
    pub(crate) fn form(&mut self, text: &[u8], origin: Origin) {
        let origin = Origin { quoted: true, ..origin };
        match Document::parse_form(text, &self.settings.limits) {
            Ok(document) => (self.visit)(Ok(Payload { source: self.source, origin, document: &document })),
            Err(error) => self.refuse(origin.start, diagnose::cause(error, text, false)),
        }
    }

    pub(crate) fn refuse(&mut self, place: LineColumn, cause: Cause) {
        (self.visit)(Err(Problem { source: self.source.to_owned(), place: Some(place), cause }));
    }

    /// Visits the payloads in a text, or why it is not JSON. `layers` have been taken off already.
    pub(crate) fn parse(&mut self, text: &[u8], origin: Origin, layers: usize) {
        if origin.quoted && self.settings.forms.include(text) {
            return self.form(text, origin);
        }
        match Document::parse(text, &self.settings.limits) {
            Ok(document) => self.open(&document, origin, layers),
            Err(error) => {
                let offset = error.position().map_or(0, |position| position.offset);
                self.refuse(origin.after(&text[..offset]).start, diagnose::cause(error, text, origin.quoted));
            }
        }
    }

    /// Visits the payloads in a document.
    pub(crate) fn open(&mut self, document: &Document<'_>, origin: Origin, layers: usize) {
        let root = document.root();
        if self.settings.unwraps && layers < MOST_LAYERS {
            if let Some(text) = root.as_str().filter(|text| self.looks_like_payload(text)) {
                return self.parse(text.as_bytes(), Origin { quoted: true, ..origin }, layers + 1);
            }
            // The splitter has opened the arrays at the top level.
            if layers > 0 && root.items().next().is_some() {
                return self.items(root, origin, layers + 1);
            }
            let body = root.get("body");
            if body.exists() && self.is_wrapper(document, body) {
                let before = &root.source().as_bytes()[..body.offset() - root.offset()];
                return self.body(body, is_base64(root), origin.after(before), layers + 1);
            }
        }
        (self.visit)(Ok(Payload { source: self.source, origin, document }));
    }

    fn items(&mut self, array: Node<'_>, mut origin: Origin, layers: usize) {
        let mut passed = 0;
        for item in array.items() {
            let offset = item.offset() - array.offset();
            origin = origin.after(&array.source().as_bytes()[passed..offset]);
            passed = offset;
            self.parse(item.source().as_bytes(), origin, layers);
        }
    }

    fn body(&mut self, body: Node<'_>, is_base64: bool, origin: Origin, layers: usize) {
        let quoted = Origin { quoted: true, ..origin };
        match body.as_str() {
            None => self.parse(body.source().as_bytes(), origin, layers),
            Some(text) if is_base64 => match BASE64_STANDARD.decode(text) {
                Ok(bytes) => self.parse(&bytes, quoted, layers),
                Err(_) => {
                    self.refuse(origin.start, Cause::Syntax("the body is marked as base64, but is not".to_owned()))
                }
            },
            Some(text) => self.parse(text.as_bytes(), quoted, layers),
        }
    }

    /// Whether a document with a `body` is the record of a request, rather than a payload.
    fn is_wrapper(&self, document: &Document<'_>, body: Node<'_>) -> bool {
        let Settings { recognizes, limits, .. } = self.settings;
        let has_any = |keys: &[&str]| keys.iter().any(|key| document.root().get(key).exists());
        let text = body.as_str().unwrap_or(body.source());
        let holds_payload = || Document::parse(text.as_bytes(), &limits).is_ok_and(|inner| recognizes(&inner));
        match (recognizes(document), has_any(&REQUEST_KEYS)) {
            (true, false) => false,
            // A log may copy the event's name and id beside the request.
            (true, true) => holds_payload(),
            (false, true) => true,
            (false, false) => self.looks_like_payload(text) && (!has_any(&TAG_KEYS) || holds_payload()),
        }
    }

    fn looks_like_payload(&self, text: &str) -> bool {
        looks_like_json(text) || self.settings.forms.include(text.as_bytes())
    }
}

fn is_base64(wrapper: Node<'_>) -> bool {
    wrapper.get("isBase64Encoded").as_bool() == Some(true)
}

fn looks_like_json(text: &str) -> bool {
    text.trim_start_matches('\u{feff}').trim_start().starts_with(['{', '[', '"'])
}
