//! A JSON Web Token. It is always checked as HS256, and read only after that, so its `alg` chooses nothing.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use serde_json::{Value, json};
use sha2::Sha256;

use super::parts::{after_prefix, hash_of};
use crate::signature::claim::Signature;
use crate::signature::error::Result;
use crate::signature::request::Request;
use crate::signature::{Scheme, Secrets, SignatureError};

/// How long a token lasts that is made for a test.
const LIFETIME_SECONDS: i64 = 600;

pub(super) struct Rules {
    pub prefix: &'static str,
    pub body_hash: Option<&'static str>,
    pub tolerance_seconds: u64,
}

impl Rules {
    pub fn verify(&self, scheme: &Scheme, request: &Request<'_>, secrets: &Secrets) -> Result<()> {
        let parts: Vec<&[u8]> = after_prefix(scheme, request, self.prefix)?.splitn(4, |&byte| byte == b'.').collect();
        let [header, claims, signature] = parts[..] else { return Err(scheme.malformed("it has not three parts")) };
        let decode =
            |part: &[u8]| BASE64_URL_SAFE_NO_PAD.decode(part).map_err(|_| scheme.malformed("it is not Base64url"));
        if !secrets.signed::<Sha256>(&[header, b".", claims], &[Signature(decode(signature)?)]) {
            return Err(SignatureError::Mismatch);
        }

        let read = |part: &[u8]| {
            serde_json::from_slice::<Value>(&decode(part)?).map_err(|_| scheme.malformed("it holds no JSON"))
        };
        let (header, claims) = (read(header)?, read(claims)?);
        if header["alg"] != "HS256" || header.get("crit").is_some() {
            return Err(scheme.malformed("it asks for another algorithm, or for an extension"));
        }
        match self.body_hash.map(|name| claims[name].as_str()) {
            Some(Some(hash)) if hash.eq_ignore_ascii_case(&hash_of(request.body)) => {}
            Some(Some(_)) => return Err(SignatureError::Mismatch),
            Some(None) => return Err(scheme.malformed("it holds no hash of the body")),
            // Otherwise one captured token would sign anything, for good.
            None if claims.get("exp").is_none() => return Err(scheme.malformed("it never expires")),
            None => {}
        }
        let (now, tolerance_seconds) = (request.now, self.tolerance_seconds);
        for (name, bounds_the_end) in [("exp", true), ("nbf", false)] {
            let Some(time) = claims.get(name) else { continue };
            let signed_at = time.as_f64().ok_or_else(|| scheme.malformed("its time is not a number"))? as i64;
            if (now > signed_at) == bounds_the_end && signed_at.abs_diff(now) > tolerance_seconds {
                return Err(SignatureError::Stale { signed_at, now, tolerance_seconds });
            }
        }
        Ok(())
    }

    pub fn sign(&self, request: &Request<'_>, secrets: &Secrets) -> String {
        let claims = match self.body_hash {
            Some(name) => json!({ "iat": request.now, name: hash_of(request.body) }),
            None => json!({ "exp": request.now.saturating_add(LIFETIME_SECONDS), "iat": request.now }),
        };
        let [header, claims] = [json!({ "alg": "HS256", "typ": "JWT" }), claims]
            .map(|part| BASE64_URL_SAFE_NO_PAD.encode(part.to_string()));
        let signature = secrets.sign::<Sha256>(&[header.as_bytes(), b".", claims.as_bytes()]);
        format!("{}{header}.{claims}.{}", self.prefix, BASE64_URL_SAFE_NO_PAD.encode(signature.0))
    }
}
