//! From a request to its events: the short calls on a provider, and the same with settings.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use http::HeaderMap;
use http::header::CONTENT_TYPE;

use super::request::{PublicUrl, Request};
use super::{ReceiveError, Scheme, Secrets, SignatureError};
use crate::{Definition, Error, Event, Options};

/// One provider's endpoint: its scheme, secrets, limits and clock. Clones are cheap.
#[derive(Clone)]
pub struct Receiver {
    provider: &'static Definition,
    /// `None` only by [`Self::unverified`].
    proof: Option<(Scheme, Secrets)>,
    url: Option<PublicUrl>,
    tolerance: Option<Duration>,
    options: Options,
    clock: Arc<dyn Fn() -> i64 + Send + Sync>,
    #[cfg(feature = "axum")]
    pub(crate) body_timeout: Duration,
}

impl Receiver {
    /// Accepts what `provider` signed with any of `secrets`, in the first of [its schemes](Definition::schemes).
    ///
    /// # Errors
    /// [`SignatureError::NoScheme`] if the provider does not sign.
    pub fn new(provider: impl Into<&'static Definition>, secrets: Secrets) -> Result<Self, SignatureError> {
        let provider = provider.into();
        Ok(Self { proof: Some((*provider.scheme()?, secrets)), ..Self::unverified(provider) })
    }

    /// Accepts requests from anyone. For a provider that does not sign, behind some other guard.
    pub fn unverified(provider: impl Into<&'static Definition>) -> Self {
        Self {
            provider: provider.into(),
            proof: None,
            url: None,
            tolerance: None,
            options: Options::new(),
            clock: Arc::new(unix_now),
            #[cfg(feature = "axum")]
            body_timeout: Duration::from_secs(30),
        }
    }

    /// Accepts the provider's scheme of this name, and no other. An unverified receiver stays so.
    ///
    /// # Errors
    /// [`SignatureError::Unusable`], with the names that there are.
    pub fn with_scheme(mut self, name: &str) -> Result<Self, SignatureError> {
        let schemes = self.provider.schemes();
        let chosen = schemes.iter().find(|scheme| scheme.name() == name).ok_or_else(|| {
            let names: Vec<&str> = schemes.iter().map(Scheme::name).collect();
            SignatureError::unusable(format!("no such scheme; {} has: {}", self.provider.name(), names.join(", ")))
        })?;
        self.proof = self.proof.map(|(_, secrets)| (*chosen, secrets));
        Ok(self)
    }

    /// The address that the provider calls, for a scheme that signs it. It is never taken from a request's headers,
    /// which a proxy changes and anyone can forge. A request's query, if it has one, replaces that of `url`.
    ///
    /// # Errors
    /// [`SignatureError::Unusable`] unless it is a whole `http` or `https` URL.
    pub fn with_url(mut self, url: &str) -> Result<Self, SignatureError> {
        self.url = Some(PublicUrl::parse(url)?);
        Ok(self)
    }

    /// Reads payloads with these limits and choices.
    pub fn with_options(mut self, options: Options) -> Self {
        self.options = options;
        self
    }

    /// Takes the time, in Unix seconds, from `clock` and not from the system.
    pub fn with_clock(mut self, clock: impl Fn() -> i64 + Send + Sync + 'static) -> Self {
        self.clock = Arc::new(clock);
        self
    }

    /// How far a signed time may be from now, in place of the provider's advice. Not every scheme signs a time.
    pub fn with_tolerance(mut self, tolerance: Duration) -> Self {
        self.tolerance = Some(tolerance);
        self
    }

    /// How long the axum route and extractor wait for a whole body before they answer 408. The default is 30 s.
    #[cfg(feature = "axum")]
    pub fn with_body_timeout(mut self, timeout: Duration) -> Self {
        self.body_timeout = timeout;
        self
    }

    /// The limits and choices for reading payloads.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The scheme that requests must have; `None` if they are not verified.
    pub fn scheme(&self) -> Option<&Scheme> {
        self.proof.as_ref().map(|(scheme, _)| scheme)
    }

    /// The provider's [`answer`](Definition::answer).
    pub fn answer(&self) -> http::Response<String> {
        self.provider.answer()
    }

    /// Verifies a request, and only then reads its events. `body` must be the exact bytes received.
    /// A scheme that looks at the query needs [`Self::receive_request`].
    ///
    /// # Errors
    /// If the signature is not good, or the body is over a limit or is not JSON.
    pub fn receive(&self, headers: &HeaderMap, body: &[u8]) -> Result<Vec<Event>, ReceiveError> {
        self.receive_parts(headers, None, body)
    }

    /// As [`Self::receive`], with the query of the request's URI. Its host and path are not looked at.
    pub fn receive_request(&self, request: &http::Request<impl AsRef<[u8]>>) -> Result<Vec<Event>, ReceiveError> {
        self.receive_parts(request.headers(), request.uri().query(), request.body().as_ref())
    }

    /// Checks a request's sender alone.
    ///
    /// # Errors
    /// Which of the checks failed; [`SignatureError::NoScheme`] for an unverified receiver.
    pub fn verify(&self, request: &http::Request<impl AsRef<[u8]>>) -> Result<(), SignatureError> {
        let (scheme, secrets) = self.proof()?;
        scheme.verify(&self.request(request.headers(), request.uri().query(), request.body().as_ref()), secrets)
    }

    /// The POST that the provider would send with `body` to the public URL, or else to `/`, made with the first
    /// secret. For testing a handler.
    ///
    /// # Errors
    /// If the receiver is unverified, or the scheme lacks the URL or cannot carry this body or secret.
    pub fn sign(&self, body: &[u8]) -> Result<http::Request<Vec<u8>>, SignatureError> {
        let (scheme, secrets) = self.proof()?;
        let query = self.url.as_ref().and_then(|url| url.query.as_deref());
        let signed = scheme.sign(&self.request(&HeaderMap::new(), query, body), secrets)?;
        let query = signed.query.as_deref().or(query);
        let uri = match &self.url {
            Some(url) => url.spelled(query),
            None => query.map_or("/".to_owned(), |query| format!("/?{query}")),
        };
        let is_form = self.provider.document(body, &self.options).is_ok_and(|document| document.is_form());
        let content_type = if is_form { "application/x-www-form-urlencoded" } else { "application/json" };
        let request = http::Request::post(uri).header(CONTENT_TYPE, content_type);
        let request = request.body(signed.body.unwrap_or_else(|| body.to_vec()));
        let mut request = request.map_err(|error| SignatureError::unusable(error.to_string()))?;
        request.headers_mut().extend(signed.headers);
        Ok(request)
    }

    pub(crate) fn receive_parts(
        &self,
        headers: &HeaderMap,
        query: Option<&str>,
        body: &[u8],
    ) -> Result<Vec<Event>, ReceiveError> {
        self.admit(headers, body.len())?;
        if self.proof.is_some() {
            let (scheme, secrets) = self.proof()?;
            scheme.verify(&self.request(headers, query, body), secrets)?;
        }
        Ok(self.provider.normalize_with(body, &self.options)?)
    }

    fn proof(&self) -> Result<(Scheme, &Secrets), SignatureError> {
        let (scheme, secrets) =
            self.proof.as_ref().ok_or(SignatureError::NoScheme { provider: self.provider.name() })?;
        let mut scheme = *scheme;
        if let Some(tolerance) = self.tolerance {
            scheme.set_tolerance(tolerance.as_secs());
        }
        Ok((scheme, secrets))
    }

    fn request<'a>(&'a self, headers: &'a HeaderMap, query: Option<&'a str>, body: &'a [u8]) -> Request<'a> {
        let request = self.provider.request(headers, body, (self.clock)());
        Request { query, url: self.url.as_ref(), options: self.options, ..request }
    }

    /// The checks that need no more of the body than its length.
    pub(crate) fn admit(&self, headers: &HeaderMap, length: usize) -> Result<(), ReceiveError> {
        if let Some((scheme, _)) = &self.proof {
            scheme.require_header(headers)?;
        }
        let limit = self.options.max_bytes();
        if length > limit { Err(Error::TooLarge { limit }.into()) } else { Ok(()) }
    }
}

/// The URL is left out, since its query may hold a token.
impl fmt::Debug for Receiver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Receiver")
            .field("provider", &self.provider.name())
            .field("proof", &self.proof)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}

impl Definition {
    /// Verifies a request, and only then reads its events. `body` must be the exact bytes received.
    /// A [`Receiver`] takes another scheme, the public URL, other limits and another clock.
    ///
    /// # Errors
    /// If the signature is not good, or the body is over a limit or is not JSON.
    pub fn receive(
        &'static self,
        headers: &HeaderMap,
        body: &[u8],
        secrets: &Secrets,
    ) -> Result<Vec<Event>, ReceiveError> {
        Receiver::new(self, secrets.clone())?.receive(headers, body)
    }

    /// Checks that one of `secrets` signed exactly these bytes, and lately if the scheme signs a time.
    ///
    /// # Errors
    /// Which of the checks failed.
    pub fn verify(&self, headers: &HeaderMap, body: &[u8], secrets: &Secrets) -> Result<(), SignatureError> {
        self.verify_at(headers, body, secrets, unix_now())
    }

    /// As [`Self::verify`], at a time in Unix seconds.
    pub fn verify_at(
        &self,
        headers: &HeaderMap,
        body: &[u8],
        secrets: &Secrets,
        now: i64,
    ) -> Result<(), SignatureError> {
        self.scheme()?.verify(&self.request(headers, body, now), secrets)
    }

    /// The header that the provider would send with `body`, made with the first of `secrets`. For testing a handler.
    ///
    /// # Errors
    /// [`SignatureError::NoScheme`] if the provider does not sign. A scheme that takes more than a header needs
    /// [`Receiver::sign`].
    pub fn sign(&self, body: &[u8], secrets: &Secrets) -> Result<HeaderMap, SignatureError> {
        self.sign_at(body, secrets, unix_now())
    }

    /// As [`Self::sign`], at a time in Unix seconds.
    pub fn sign_at(&self, body: &[u8], secrets: &Secrets, now: i64) -> Result<HeaderMap, SignatureError> {
        let signed = self.scheme()?.sign(&self.request(&HeaderMap::new(), body, now), secrets)?;
        let unusable = || SignatureError::unusable("the scheme has no header; `Receiver::sign` makes a whole request");
        if signed.headers.is_empty() { Err(unusable()) } else { Ok(signed.headers) }
    }

    fn request<'a>(&self, headers: &'a HeaderMap, body: &'a [u8], now: i64) -> Request<'a> {
        Request { may_be_form: self.sends_forms(), ..Request::new(headers, body, now) }
    }

    fn scheme(&self) -> Result<&Scheme, SignatureError> {
        self.signature().ok_or(SignatureError::NoScheme { provider: self.name() })
    }
}

fn unix_now() -> i64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs().try_into().unwrap_or(i64::MAX))
}
