//! What a scheme looks at, and what it adds when it signs.

#![cfg_attr(not(feature = "auth"), allow(dead_code, reason = "only those schemes read every part"))]

use std::collections::BTreeSet;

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
        self.spelled_with(self.port, &self.path, query)
    }

    /// Signers disagree on whether to write the port and the root's `/`, and on a space in the query.
    pub fn spellings(&self, query: Option<&str>) -> BTreeSet<String> {
        let implied = if self.origin.starts_with("https") { 443 } else { 80 };
        let paths = if self.path.len() > 1 { [self.path.as_str(); 2] } else { ["", "/"] };
        let spaced = query.map(|query| [query.replace('+', "%20"), query.replace("%20", "+")]);
        let queries = spaced.iter().flatten().map(|query| Some(query.as_str())).chain([query]);
        let ports = [self.port, self.port.is_none().then_some(implied)];
        queries
            .flat_map(|query| ports.map(|port| paths.map(|path| self.spelled_with(port, path, query))))
            .flatten()
            .collect()
    }

    fn spelled_with(&self, port: Option<u16>, path: &str, query: Option<&str>) -> String {
        let port = port.map(|port| format!(":{port}")).unwrap_or_default();
        let query = query.map(|query| format!("?{query}")).unwrap_or_default();
        format!("{}{port}{path}{query}", self.origin)
    }
}
