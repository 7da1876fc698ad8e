//! How a provider proves that it sent a request: checking the proof, and making one.

use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};
use sha2::Sha256;

use super::claim::{Claim, Signature};
use super::request::{Request, Signed};
use super::{Method, Secrets, SignatureError};

/// One way in which a provider proves that it sent a request.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Scheme {
    name: &'static str,
    header: &'static str,
    layout: Layout,
    unsigned_status: u16,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Layout {
    Body { prefix: &'static str },
    Timestamped { time_key: &'static str, signature_key: &'static str, tolerance_seconds: u64 },
    Other(Method),
}

impl Scheme {
    /// The header holds `<prefix><hex>`, an HMAC-SHA256 of the body.
    pub const fn body(header: &'static str, prefix: &'static str) -> Self {
        Self::with_layout(header, Layout::Body { prefix })
    }

    /// The header holds `<time_key>=<unix seconds>,<signature_key>=<hex>`, an HMAC-SHA256 of `<time>.<body>`.
    pub const fn timestamped(
        header: &'static str,
        time_key: &'static str,
        signature_key: &'static str,
        tolerance_seconds: u64,
    ) -> Self {
        Self::with_layout(header, Layout::Timestamped { time_key, signature_key, tolerance_seconds })
    }

    #[doc(hidden)]
    pub const fn new(name: &'static str, header: &'static str, method: Method) -> Self {
        Self { name, ..Self::with_layout(header, Layout::Other(method)) }
    }

    #[doc(hidden)]
    pub const fn with_unsigned_status(self, unsigned_status: u16) -> Self {
        Self { unsigned_status, ..self }
    }

    const fn with_layout(header: &'static str, layout: Layout) -> Self {
        Self { name: "signature", header, layout, unsigned_status: 401 }
    }

    /// The name by which [`Receiver::with_scheme`](super::Receiver::with_scheme) chooses it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The name of the header that carries the proof; empty for a token in the query or the body.
    pub fn header(&self) -> &'static str {
        self.header
    }

    /// Whether it needs [the public URL](super::Receiver::with_url).
    pub fn signs_url(&self) -> bool {
        matches!(self.layout, Layout::Other(Method::Hmac(hmac)) if hmac.signs_url)
    }

    pub(super) fn set_tolerance(&mut self, seconds: u64) {
        if let Layout::Timestamped { tolerance_seconds, .. } | Layout::Other(Method::Jwt { tolerance_seconds, .. }) =
            &mut self.layout
        {
            *tolerance_seconds = seconds;
        }
    }

    pub(super) fn require_header(&self, headers: &HeaderMap) -> Result<(), SignatureError> {
        match self.layout {
            _ if self.header.is_empty() && matches!(self.layout, Layout::Other(_)) => Ok(()),
            _ if headers.contains_key(self.header) => Ok(()),
            Layout::Other(Method::Basic) => Err(SignatureError::NoLogin),
            _ => Err(SignatureError::Missing { header: self.header, status: self.unsigned_status() }),
        }
    }

    #[cfg(feature = "auth")]
    pub(super) fn no_token(&self, name: &'static str) -> SignatureError {
        SignatureError::NoToken { name, status: self.unsigned_status() }
    }

    fn unsigned_status(&self) -> StatusCode {
        StatusCode::from_u16(self.unsigned_status).unwrap_or(StatusCode::UNAUTHORIZED)
    }

    pub(super) fn values<'a>(&self, headers: &'a HeaderMap) -> impl Iterator<Item = &'a str> + use<'a> {
        headers.get_all(self.header).into_iter().filter_map(|value| str::from_utf8(value.as_bytes()).ok())
    }

    pub(super) fn verify(&self, request: &Request<'_>, secrets: &Secrets) -> Result<(), SignatureError> {
        let Request { headers, body, now, .. } = *request;
        self.require_header(headers)?;
        let values = self.values(headers);

        match self.layout {
            Layout::Body { prefix } => {
                let claim =
                    Claim::prefixed(values, prefix, Signature::parse).map_err(|reason| self.malformed(reason))?;
                if secrets.signed::<Sha256>(&[body], &claim.signatures) {
                    Ok(())
                } else {
                    Err(SignatureError::Mismatch)
                }
            }
            Layout::Timestamped { time_key, signature_key, tolerance_seconds } => {
                let claim = Claim::keyed(values, time_key, signature_key).map_err(|reason| self.malformed(reason))?;
                // Only a time that was signed is judged, so that a forgery is never reported as merely stale.
                let signed_at = (claim.times.iter())
                    .filter(|time| secrets.signed::<Sha256>(&[time.text.as_bytes(), b".", body], &claim.signatures))
                    .map(|time| time.seconds)
                    .min_by_key(|seconds| seconds.abs_diff(now))
                    .ok_or(SignatureError::Mismatch)?;
                if signed_at.abs_diff(now) > tolerance_seconds {
                    return Err(SignatureError::Stale { signed_at, now, tolerance_seconds });
                }
                Ok(())
            }
            Layout::Other(method) => method.verify(self, request, secrets),
        }
    }

    pub(super) fn sign(&self, request: &Request<'_>, secrets: &Secrets) -> Result<Signed, SignatureError> {
        match self.layout {
            Layout::Body { prefix } => self.in_header(format!("{prefix}{}", secrets.sign::<Sha256>(&[request.body]))),
            Layout::Timestamped { time_key, signature_key, .. } => {
                let time = request.now.to_string();
                let signature = secrets.sign::<Sha256>(&[time.as_bytes(), b".", request.body]);
                self.in_header(format!("{time_key}={time},{signature_key}={signature}"))
            }
            Layout::Other(method) => method.sign(self, request, secrets),
        }
    }

    pub(super) fn in_header(&self, value: impl AsRef<[u8]>) -> Result<Signed, SignatureError> {
        let (Ok(name), Ok(mut value)) = (HeaderName::try_from(self.header), HeaderValue::from_bytes(value.as_ref()))
        else {
            return Err(self.malformed("the manifest or the secret makes a header that HTTP does not allow"));
        };
        // It may be the secret itself.
        value.set_sensitive(matches!(self.layout, Layout::Other(_)));
        Ok(Signed { headers: HeaderMap::from_iter([(name, value)]), ..Signed::default() })
    }

    pub(super) fn malformed(&self, reason: &'static str) -> SignatureError {
        let expected = match self.layout {
            Layout::Body { prefix } => format!("{prefix}<64 hex digits>"),
            Layout::Timestamped { time_key, signature_key, .. } => {
                format!("{time_key}=<unix seconds>,{signature_key}=<64 hex digits>")
            }
            Layout::Other(method) => method.expected(),
        };
        SignatureError::Malformed { header: self.header, reason, expected }
    }
}

/// Generated code that has such a scheme does not compile without the feature.
#[cfg(not(feature = "auth"))]
impl Method {
    fn verify(&self, scheme: &Scheme, request: &Request<'_>, secrets: &Secrets) -> Result<(), SignatureError> {
        self.sign(scheme, request, secrets).map(drop)
    }

    fn sign(&self, _: &Scheme, _: &Request<'_>, _: &Secrets) -> Result<Signed, SignatureError> {
        Err(SignatureError::unusable("the scheme needs the feature `auth`"))
    }

    fn expected(&self) -> String {
        String::new()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn round_trip(scheme: Scheme) -> Result<(), SignatureError> {
        let secrets = Secrets::new("key").unwrap();
        let signed = scheme.sign(&Request::new(&HeaderMap::new(), b"{}", 7), &secrets)?;
        scheme.verify(&Request::new(&signed.headers, b"{}", 7), &secrets)
    }

    #[test]
    fn a_prefix_may_hold_the_separators() {
        for prefix in ["v1,", "HMAC-SHA256 "] {
            assert_eq!(round_trip(Scheme::body("X-Signature", prefix)), Ok(()), "{prefix}");
        }
    }

    #[test]
    fn a_scheme_that_http_cannot_carry_is_an_error() {
        for scheme in [Scheme::body("X Signature", ""), Scheme::body("X-Signature", "a\n")] {
            assert!(matches!(round_trip(scheme), Err(SignatureError::Malformed { .. })), "{scheme:?}");
        }
    }
}
