//! What a scheme looks at, and what it adds when it signs.

#![cfg_attr(not(feature = "auth"), allow(dead_code, reason = "only those schemes read every part"))]

use http::{HeaderMap, Uri};

use super::SignatureError;
use crate::Options;

/// A request, with the receiver's settings. It has no `Debug`: any part may hold a secret.
pub(super) struct Request<'a> {
    pub headers: &'a HeaderMap,
    /// As it arrived, never from the settings: a token there would let anyone in.
    pub query: Option<&'a str>,
    pub body: &'a [u8],
    pub url: Option<&'a PublicUrl>,
    pub may_be_form: bool,
    pub options: Options,
    pub now: i64,
}

impl<'a> Request<'a> {
    pub fn new(headers: &'a HeaderMap, body: &'a [u8], now: i64) -> Self {
        Self { headers, query: None, body, url: None, may_be_form: false, options: Options::new(), now }
    }
}

/// A signed request's headers, and its query and body where they have changed.
#[derive(Default)]
pub(super) struct Signed {
    pub headers: HeaderMap,
    pub query: Option<String>,
    pub body: Option<Vec<u8>>,
}

/// The address that a provider calls, as the user spells it, without credentials and fragment.
#[derive(Clone)]
pub(super) struct PublicUrl {
    /// Up to the host.
    origin: String,
    port: Option<u16>,
    path: String,
    pub query: Option<String>,
}

impl PublicUrl {
    pub fn parse(url: &str) -> Result<Self, SignatureError> {
        let parts = || {
            let url = url.split('#').next()?;
            let uri: Uri = url.parse().ok()?;
            let scheme = uri.scheme_str().filter(|scheme| ["http", "https"].contains(scheme))?;
            let host = uri.host().filter(|host| !host.is_empty())?;
            // `Uri` takes a port that is out of range for none.
            if uri.port().is_none() && !uri.authority()?.as_str().ends_with(host) {
                return None;
            }
            // `Uri` would turn an empty path into `/`.
            let (_, path) = url.split('?').next()?.split_once("://")?;
            let path = path.find('/').map_or("", |start| &path[start..]).to_owned();
            let query = uri.query().map(str::to_owned);
            Some(Self { origin: format!("{scheme}://{host}"), port: uri.port_u16(), path, query })
        };
        parts().ok_or_else(|| SignatureError::unusable("the public URL is not a whole http:// or https:// address"))
    }

    /// With `query` in place of its own.
    pub fn spelled(&self, query: Option<&str>) -> String {
        self.with_port(self.port, query)
    }

    /// The same with its port left out, or with the implied one written.
    pub fn respelled(&self, query: Option<&str>) -> String {
        let implied = if self.origin.starts_with("https") { 443 } else { 80 };
        self.with_port(self.port.is_none().then_some(implied), query)
    }

    fn with_port(&self, port: Option<u16>, query: Option<&str>) -> String {
        let port = port.map(|port| format!(":{port}")).unwrap_or_default();
        let query = query.map(|query| format!("?{query}")).unwrap_or_default();
        format!("{}{port}{}{query}", self.origin, self.path)
    }
}
