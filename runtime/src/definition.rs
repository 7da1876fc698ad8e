//! All that is known about one provider.

use std::fmt;

use http::header::{CONTENT_TYPE, HeaderValue};
use serde::Serialize;

use crate::check::{self, Check, Union};
use crate::json::{Document, SecretPaths, redacted_json};
use crate::map::{Events, Mapping, MessageOutline};
use crate::signature::Scheme;
use crate::{Error, Event, Options};

/// A provider: its name, schema, signature scheme, validator and mappings.
///
/// Every provider's module has one as `DEFINITION`, built in or made by `provider!`.
pub struct Definition(pub(crate) Parts);

type Parser = for<'a> fn(&'a [u8], &Options) -> Result<Document<'a>, Error>;

/// What the generator knows about a provider.
#[allow(missing_docs, reason = "see the methods of `Definition`")]
pub struct Parts {
    pub name: &'static str,
    pub title: &'static str,
    pub docs: Option<&'static str>,
    pub docs_date: Option<&'static str>,
    pub schema: &'static str,
    pub form: Option<Parser>,
    pub secrets: SecretPaths,
    pub schemes: &'static [Scheme],
    /// The content type and the body.
    pub answer: Option<(&'static str, &'static str)>,
    pub events: &'static [EventInfo],
    pub outline: Outline,
    pub check: Check,
    pub mapping: Mapping,
    pub messages: MessageOutline,
}

impl Parts {
    /// A provider that knows nothing, for tests.
    pub const BLANK: Self = Self {
        name: "acme",
        title: "Acme",
        docs: None,
        docs_date: None,
        schema: "{}",
        form: None,
        secrets: &[],
        schemes: &[],
        answer: None,
        events: &[],
        outline: Outline { knows: |_| false, required: &[], events: None, borrowed: &[], loses_ties: false },
        check: |_, _| (),
        mapping: |_, _, _| (),
        messages: MessageOutline { kinds: &[], fields: &[] },
    };
}

/// The top level of a provider's payloads.
pub struct Outline {
    /// Whether any of its events has this key.
    pub knows: fn(&str) -> bool,
    /// The keys that its envelope requires.
    pub required: &'static [&'static str],
    /// Its events.
    pub events: Option<&'static Union>,
    /// The branches that are another provider's whole payload. That provider wins a tie.
    pub borrowed: &'static [usize],
    /// Whether it loses a tie with any provider that does not say so.
    pub loses_ties: bool,
}

/// One of a provider's events.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct EventInfo {
    /// The provider's name for it. An open family ends in `*`.
    pub name: &'static str,
    /// The event types that it can become.
    pub types: &'static [&'static str],
}

impl EventInfo {
    #[doc(hidden)]
    pub const fn new(name: &'static str, types: &'static [&'static str]) -> Self {
        Self { name, types }
    }
}

impl Definition {
    #[doc(hidden)]
    pub const fn new(parts: Parts) -> Self {
        Self(parts)
    }

    /// The name in events, on the command line and of the cargo feature.
    pub const fn name(&self) -> &'static str {
        self.0.name
    }

    /// The name as the provider writes it.
    pub const fn title(&self) -> &'static str {
        self.0.title
    }

    /// The page that the schemas follow.
    pub const fn docs(&self) -> Option<&'static str> {
        self.0.docs
    }

    /// The date of that page.
    pub const fn docs_date(&self) -> Option<&'static str> {
        self.0.docs_date
    }

    /// The provider's schemas as one JSON Schema document.
    pub const fn schema(&self) -> &'static str {
        self.0.schema
    }

    /// Whether the provider sends `application/x-www-form-urlencoded` bodies. Such a body is read as a flat JSON
    /// object of strings, which may also be given in its place.
    pub const fn sends_forms(&self) -> bool {
        self.0.form.is_some()
    }

    /// How the provider signs its requests, if it does: the first of its [schemes](Self::schemes).
    pub const fn signature(&self) -> Option<&Scheme> {
        self.0.schemes.first()
    }

    /// The ways in which the provider can prove that it sent a request. The first is the default.
    pub const fn schemes(&self) -> &'static [Scheme] {
        self.0.schemes
    }

    /// The answer that tells the provider that a request's events are safe: 200, with the body that it wants.
    pub fn answer(&self) -> http::Response<String> {
        let Some((content_type, body)) = self.0.answer else { return http::Response::default() };
        let mut response = http::Response::new(body.to_owned());
        response.headers_mut().extend(content_type.parse().map(|value: HeaderValue| (CONTENT_TYPE, value)));
        response
    }

    /// The events that the schemas describe.
    pub const fn events(&self) -> &'static [EventInfo] {
        self.0.events
    }

    /// The events of a payload, at least one, in its order. Schema violations become warnings.
    ///
    /// # Errors
    /// Only if `body` is not JSON or is over a limit.
    pub fn normalize(&self, body: &[u8]) -> Result<Vec<Event>, Error> {
        self.normalize_with(body, &Options::new())
    }

    /// As [`Self::normalize`], with other limits.
    pub fn normalize_with(&self, body: &[u8], options: &Options) -> Result<Vec<Event>, Error> {
        self.normalize_document(&self.document(body, options)?, options)
    }

    /// JSON Schema's verdict on a payload, with formats asserted.
    ///
    /// # Errors
    /// [`Error::Invalid`] with every violation, or why `body` cannot be read.
    pub fn validate(&self, body: &[u8]) -> Result<(), Error> {
        self.validate_with(body, &Options::new())
    }

    /// As [`Self::validate`], with other limits.
    pub fn validate_with(&self, body: &[u8], options: &Options) -> Result<(), Error> {
        self.validate_document(&self.document(body, options)?, options)
    }

    #[doc(hidden)]
    #[inline]
    pub fn document<'a>(&self, body: &'a [u8], options: &Options) -> Result<Document<'a>, Error> {
        match self.0.form {
            Some(parse) => parse(body, options),
            None => Document::parse(body, options),
        }
    }

    #[doc(hidden)]
    pub fn normalize_document(&self, document: &Document<'_>, options: &Options) -> Result<Vec<Event>, Error> {
        let Parts { name, messages, check, mapping, secrets, outline, .. } = &self.0;
        let events_of = |document: &Document<'_>| Events::new(name, messages, options).of(document, *check, *mapping);
        if secrets.is_empty() {
            return events_of(document);
        }
        events_of(document.redacted(secrets, outline.knows)?.as_ref().unwrap_or(document))
    }

    #[doc(hidden)]
    pub fn validate_document(&self, document: &Document<'_>, options: &Options) -> Result<(), Error> {
        check::verdict(document, self.0.check, options)
    }

    /// Goes through the payload's JSON, so that a typed payload cannot give other events than its bytes.
    #[doc(hidden)]
    pub fn normalize_typed(&self, webhook: &impl Serialize) -> Vec<Event> {
        let json = serde_json::to_vec(webhook).unwrap_or_default();
        let options = Options::TRUSTED.with_max_bytes(json.len());
        self.normalize_with(&json, &options).unwrap_or_else(|error| {
            let json = if self.0.secrets.is_empty() { json } else { redacted_json(webhook, self.0.secrets).into() };
            vec![Events::unreadable(self.0.name, &self.0.messages, &json, &error)]
        })
    }
}

impl fmt::Debug for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Definition").field(&self.0.name).finish()
    }
}
