//! The signature calls of a built-in provider.

use crate::http::HeaderMap;
use crate::{Event, Provider, ReceiveError, Secrets, SignatureError};

impl Provider {
    /// Verifies a request, and only then reads its events. `body` must be the exact bytes received.
    /// A [`Receiver`](crate::Receiver) takes another scheme, the public URL, other limits and another clock.
    ///
    /// ```
    /// # #[cfg(feature = "waplify")] {
    /// use wahook::{Provider, Secrets};
    ///
    /// let secrets = Secrets::new("the endpoint's secret")?;
    /// let body = br#"{"event": "webhook.test"}"#;
    /// let headers = Provider::Waplify.sign(body, &secrets)?;
    ///
    /// assert_eq!(Provider::Waplify.receive(&headers, body, &secrets)?.len(), 1);
    /// assert_eq!(Provider::Waplify.receive(&headers, b"{}", &secrets).unwrap_err().status(), 401);
    /// # }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the signature is not good, or the body is over a limit or is not JSON.
    pub fn receive(self, headers: &HeaderMap, body: &[u8], secrets: &Secrets) -> Result<Vec<Event>, ReceiveError> {
        self.definition().receive(headers, body, secrets)
    }

    /// Checks that one of `secrets` signed exactly these bytes, and lately if the scheme signs a time.
    ///
    /// # Errors
    /// Which of the checks failed.
    pub fn verify(self, headers: &HeaderMap, body: &[u8], secrets: &Secrets) -> Result<(), SignatureError> {
        self.definition().verify(headers, body, secrets)
    }

    /// As [`Self::verify`], at a time in Unix seconds.
    pub fn verify_at(
        self,
        headers: &HeaderMap,
        body: &[u8],
        secrets: &Secrets,
        now: i64,
    ) -> Result<(), SignatureError> {
        self.definition().verify_at(headers, body, secrets, now)
    }

    /// The header that the provider would send with `body`, made with the first of `secrets`. For testing a handler.
    ///
    /// # Errors
    /// [`SignatureError::NoScheme`] if the provider does not sign. A scheme that takes more than a header needs
    /// [`Receiver::sign`](crate::Receiver::sign).
    pub fn sign(self, body: &[u8], secrets: &Secrets) -> Result<HeaderMap, SignatureError> {
        self.definition().sign(body, secrets)
    }

    /// As [`Self::sign`], at a time in Unix seconds.
    pub fn sign_at(self, body: &[u8], secrets: &Secrets, now: i64) -> Result<HeaderMap, SignatureError> {
        self.definition().sign_at(body, secrets, now)
    }
}
