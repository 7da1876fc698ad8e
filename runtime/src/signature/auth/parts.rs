//! The parts of a request that several schemes read.

use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use sha2::{Digest, Sha256};

use crate::json::form;
use crate::signature::Scheme;
use crate::signature::claim::Signature;
use crate::signature::error::Result;
use crate::signature::request::Request;

/// The first value of the scheme's header, behind a prefix in any letter case. One request gets one guess.
pub(super) fn after_prefix<'a>(scheme: &Scheme, request: &Request<'a>, prefix: &str) -> Result<&'a [u8]> {
    let halves = request.headers.get(scheme.header()).and_then(|value| value.as_bytes().split_at_checked(prefix.len()));
    let rest = halves.filter(|(start, _)| start.eq_ignore_ascii_case(prefix.as_bytes())).map(|(_, rest)| rest);
    rest.ok_or_else(|| scheme.malformed("it has another prefix"))
}

/// The first parameter of that name, decoded.
pub(super) fn parameter(query: Option<&str>, name: &str) -> Option<Vec<u8>> {
    form::fields(query?.as_bytes()).find(|(key, _)| **key == *name.as_bytes()).map(|(_, value)| value.into_owned())
}

/// A query or a form, with this as its last and only parameter of that name.
pub(super) fn with_parameter(query: &[u8], name: &str, value: &[u8]) -> String {
    let query = String::from_utf8_lossy(query.trim_ascii_end());
    let own = format!("{name}={}", percent_encode(value, NON_ALPHANUMERIC));
    let others = query.split('&').filter(|field| !field.is_empty() && field.split('=').next() != Some(name));
    others.chain([own.as_str()]).collect::<Vec<_>>().join("&")
}

/// SHA-256 in hex. It is no secret, so any comparison will do.
pub(super) fn hash_of(body: &[u8]) -> String {
    Signature(Sha256::digest(body).to_vec()).to_string()
}
