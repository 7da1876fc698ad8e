//! The secret itself, sent along: as a login, or as a token.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::{Map, Value};

use super::parts::{after_prefix, with_parameter};
use crate::json::{Document, form};
use crate::signature::error::Result;
use crate::signature::request::Request;
use crate::signature::{Scheme, Secrets, SignatureError};

const BASIC: &str = "Basic ";

pub(super) fn check(token: &[u8], secrets: &Secrets) -> Result<()> {
    if secrets.contains(token) { Ok(()) } else { Err(SignatureError::WrongToken) }
}

/// `user:password`.
pub(super) fn of_login(scheme: &Scheme, request: &Request<'_>) -> Result<Vec<u8>> {
    BASE64_STANDARD.decode(after_prefix(scheme, request, BASIC)?).map_err(|_| scheme.malformed("it is not Base64"))
}

pub(super) fn login(secret: &[u8]) -> String {
    format!("{BASIC}{}", BASE64_STANDARD.encode(secret))
}

/// The only scheme that parses a stranger's body. The limits hold, and no fault of it is told.
pub(super) fn of_field(request: &Request<'_>, name: &str) -> Option<String> {
    let parse = if request.may_be_form { Document::parse_form } else { Document::parse };
    let document = parse(request.body, &request.options).ok()?;
    document.root().get(name).as_str().map(str::to_owned)
}

pub(super) fn with_field(request: &Request<'_>, name: &str, token: &[u8]) -> Result<Vec<u8>> {
    if request.may_be_form && form::is_form(request.body) {
        return Ok(with_parameter(request.body, name, token).into());
    }
    let (Ok(mut object), Ok(token)) =
        (serde_json::from_slice::<Map<String, Value>>(request.body), str::from_utf8(token))
    else {
        return Err(SignatureError::unusable("a token in the body needs a JSON object, and a secret in UTF-8"));
    };
    object.insert(name.to_owned(), token.into());
    Ok(Value::Object(object).to_string().into())
}
