//! One POST to the application.

use std::error::Error as _;
use std::sync::Arc;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use http_body_util::{BodyExt, Full, Limited};
use hyper::body::Bytes;
use hyper::header::{AUTHORIZATION, CONTENT_TYPE, RETRY_AFTER, USER_AGENT};
use hyper::{Request, Uri};
use hyper_rustls::{ConfigBuilderExt, HttpsConnector, HttpsConnectorBuilder};
use hyper_util::client::legacy::Client;
use hyper_util::client::legacy::connect::HttpConnector;
use hyper_util::rt::{TokioExecutor, TokioTimer};
use percent_encoding::percent_decode_str;
use rustls::{ClientConfig, RootCertStore};
use tokio::time::timeout;
use url::Url;
use wahook_runtime::model::EventId;

use super::signer::Signer;
use crate::error::Error;

/// Under the 5 s after which Node and uvicorn close a connection, which could cut off a request.
const IDLE_TIMEOUT: Duration = Duration::from_secs(4);
/// An answer's body means nothing. It is read so far only so that the connection can be used again.
const ANSWER_BYTES: usize = 64 << 10;
const ANSWER_TIME: Duration = Duration::from_millis(250);

/// Why the application did not take an event.
pub(super) struct Failure {
    /// Without the URL's path or anything from the answer's body, since either may hold a secret.
    pub(super) reason: String,
    /// Whether it looks down or overloaded, rather than troubled by this event.
    pub(super) is_outage: bool,
    pub(super) retry_after: Option<Duration>,
}

pub(super) struct Endpoint {
    /// The part of the URL that is safe to show.
    pub(super) origin: String,
    uri: Uri,
    login: Option<String>,
    signer: Signer,
    client: Client<HttpsConnector<HttpConnector>, Full<Bytes>>,
}

impl Endpoint {
    pub(super) fn new(url: &str, signer: Signer) -> Result<Self, Error> {
        let malformed = |error: &dyn std::fmt::Display| Error::ForwardUrl(format!("is malformed: {error}"));
        let url = match Url::parse(url) {
            Ok(url) if matches!(url.scheme(), "http" | "https") => url,
            Ok(_) | Err(url::ParseError::RelativeUrlWithoutBase) => {
                return Err(Error::ForwardUrl("must start with http:// or https://".to_owned()));
            }
            Err(error) => return Err(malformed(&error)),
        };
        let origin = url.origin().ascii_serialization();
        let target = &url[url::Position::BeforePath..url::Position::AfterQuery];
        let uri = format!("{origin}{target}").parse().map_err(|error| malformed(&error))?;
        let login = (!url.username().is_empty() || url.password().is_some()).then(|| {
            let login = format!("{}:{}", url.username(), url.password().unwrap_or_default());
            format!("Basic {}", STANDARD.encode(percent_decode_str(&login).collect::<Vec<_>>()))
        });

        let mut tcp = HttpConnector::new();
        tcp.enforce_http(false);
        tcp.set_nodelay(true);
        let connector = HttpsConnectorBuilder::new().with_tls_config(tls(&url)?).https_or_http().enable_http1();
        let client = Client::builder(TokioExecutor::new())
            .pool_timer(TokioTimer::new())
            .pool_idle_timeout(IDLE_TIMEOUT)
            .build(connector.wrap_connector(tcp));
        Ok(Self { origin, uri, login, signer, client })
    }

    /// Only a 2xx status within `limit` is a success. A redirect is not followed.
    pub(super) async fn post(&self, id: EventId, body: String, limit: Duration) -> Result<(), Failure> {
        let failure = |reason, is_outage| Failure { reason, is_outage, retry_after: None };
        let request = self.request(id, body).map_err(|error| failure(error.to_string(), false))?;
        let answer = timeout(limit, self.client.request(request))
            .await
            .map_err(|_| failure(format!("no answer within {limit:?}"), false))?
            .map_err(|error| {
                let cause = std::iter::successors(error.source(), |&cause| cause.source()).last().unwrap_or(&error);
                let stage = if error.is_connect() { "cannot connect" } else { "the connection failed" };
                failure(format!("{stage}: {cause}"), error.is_connect())
            })?;
        let (head, body) = answer.into_parts();
        let _ = timeout(ANSWER_TIME, Limited::new(body, ANSWER_BYTES).collect()).await;
        if head.status.is_success() {
            return Ok(());
        }
        let status = head.status.as_u16();
        let note = if head.status.is_redirection() { ", and redirects are not followed" } else { "" };
        let seconds = head.headers.get(RETRY_AFTER).and_then(|value| value.to_str().ok()?.parse().ok());
        Err(Failure {
            reason: format!("status {status}{note}"),
            is_outage: matches!(status, 429 | 502..=504),
            retry_after: seconds.map(Duration::from_secs),
        })
    }

    fn request(&self, id: EventId, body: String) -> hyper::http::Result<Request<Full<Bytes>>> {
        let id = id.to_string();
        let timestamp = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
        let mut request = Request::post(&self.uri)
            .header(CONTENT_TYPE, "application/json")
            .header(USER_AGENT, concat!("wahook/", env!("CARGO_PKG_VERSION")))
            .header("webhook-signature", self.signer.sign(&id, timestamp, body.as_bytes()))
            .header("webhook-timestamp", timestamp)
            .header("webhook-id", id);
        if let Some(login) = &self.login {
            request = request.header(AUTHORIZATION, login);
        }
        request.body(body.into())
    }
}

#[allow(deprecated, reason = "ring has no post-quantum key exchange, but is far lighter to build than the alternative")]
fn tls(url: &Url) -> Result<ClientConfig, Error> {
    let unusable =
        |error: &dyn std::fmt::Display| Error::ForwardUrl(format!("needs TLS, which is not usable: {error}"));
    let builder = ClientConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()))
        .with_safe_default_protocol_versions()
        .map_err(|error| unusable(&error))?;
    // Plain HTTP must work in a container that has no certificates.
    let builder = match url.scheme() {
        "https" => builder.with_native_roots().map_err(|error| unusable(&error))?,
        _ => builder.with_root_certificates(RootCertStore::empty()),
    };
    Ok(builder.with_no_client_auth())
}
