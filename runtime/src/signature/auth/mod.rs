//! Checks and makes the proofs of a manifest's `authentication`.

mod hmac;
mod jwt;
mod parts;
mod token;

use self::parts::{after_prefix, parameter, with_parameter};
use super::error::Result;
use super::request::{Request, Signed};
use super::{Method, Scheme, Secrets};

impl Method {
    pub(super) fn verify(&self, scheme: &Scheme, request: &Request<'_>, secrets: &Secrets) -> Result<()> {
        match *self {
            Self::Hmac(hmac) => hmac.verify(scheme, request, secrets),
            Self::Jwt { prefix, body_hash, tolerance_seconds } => {
                jwt::Rules { prefix, body_hash, tolerance_seconds }.verify(scheme, request, secrets)
            }
            Self::Basic => token::check(&token::of_login(scheme, request)?, secrets),
            Self::HeaderToken { prefix } => token::check(after_prefix(scheme, request, prefix)?, secrets),
            Self::QueryToken { name } => {
                token::check(&parameter(request.query, name).ok_or_else(|| scheme.no_token(name))?, secrets)
            }
            Self::FieldToken { name } => {
                token::check(token::of_field(request, name).ok_or_else(|| scheme.no_token(name))?.as_bytes(), secrets)
            }
        }
    }

    pub(super) fn sign(&self, scheme: &Scheme, request: &Request<'_>, secrets: &Secrets) -> Result<Signed> {
        match *self {
            Self::Hmac(hmac) => hmac.sign(scheme, request, secrets),
            Self::Jwt { prefix, body_hash, tolerance_seconds } => {
                scheme.in_header(jwt::Rules { prefix, body_hash, tolerance_seconds }.sign(request, secrets))
            }
            Self::Basic => scheme.in_header(token::login(secrets.first())),
            Self::HeaderToken { prefix } => scheme.in_header([prefix.as_bytes(), secrets.first()].concat()),
            Self::QueryToken { name } => {
                let query = with_parameter(request.query.unwrap_or_default().as_bytes(), name, secrets.first());
                Ok(Signed { query: Some(query), ..Signed::default() })
            }
            Self::FieldToken { name } => {
                Ok(Signed { body: Some(token::with_field(request, name, secrets.first())?), ..Signed::default() })
            }
        }
    }

    /// The form of the header, for a message.
    pub(super) fn expected(&self) -> String {
        match self {
            Self::Hmac(hmac) => {
                format!("{}<an HMAC in {}>", hmac.prefix, if hmac.is_base64 { "Base64" } else { "hex" })
            }
            Self::Jwt { prefix, .. } => format!("{prefix}<a JWT, signed with HS256>"),
            Self::Basic => "Basic <user:password in Base64>".to_owned(),
            Self::HeaderToken { prefix } => format!("{prefix}<token>"),
            Self::QueryToken { .. } | Self::FieldToken { .. } => String::new(),
        }
    }
}
