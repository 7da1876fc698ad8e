//! What the application is sent, and what counts as its failure.

use std::time::{Duration, UNIX_EPOCH};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;
use wahook_store::{Error, Filter, Forwarder};

use crate::application::{Application, Running, SECRET, eager};
use crate::events::notice;
use crate::scratch::{Scratch, list, until_counts};
use crate::server::STALL;

#[tokio::test]
async fn a_request_is_signed_by_each_secret() {
    let scratch = Scratch::sqlite();
    let (store, application) = (scratch.open().await, Application::start(|_, _| 200));
    let url = application.url.replace("//", "//me:p%40ss@") + "/hooks?token=a%20b#ignored";
    // The second has no padding, and a file's line end.
    let forwarder = eager(Forwarder::new(&url, [SECRET, "whsec_dGhlIG9sZCBvbmU\r\n"]).unwrap());
    assert_eq!(format!("{forwarder} {forwarder:?}"), format!("{0} Forwarder({0})", application.url));
    let before = UNIX_EPOCH.elapsed().unwrap().as_secs();
    let _running = Running::start(&forwarder, &store);
    store.save(&[notice(1)]).await.unwrap();
    until_counts(&store, [0, 1, 0]).await;

    let request = &application.received()[0].request;
    let header = |name| request.header(name).unwrap();
    assert_eq!(request.head.lines().next(), Some("POST /hooks?token=a%20b HTTP/1.1"));
    assert_eq!((header("content-type"), header("authorization")), ("application/json", "Basic bWU6cEBzcw=="));
    assert_eq!(header("webhook-id"), "00000001000000010000000100000001");
    assert!((before..=UNIX_EPOCH.elapsed().unwrap().as_secs()).contains(&header("webhook-timestamp").parse().unwrap()));
    let signed = [header("webhook-id"), header("webhook-timestamp"), &request.body].join(".");
    let signatures = ["a secret of the tests, 32 bytes.", "the old one"].map(|key| {
        let signature = Hmac::<Sha256>::new_from_slice(key.as_bytes()).unwrap().chain_update(&signed).finalize();
        format!("v1,{}", STANDARD.encode(signature.into_bytes()))
    });
    assert_eq!(header("webhook-signature"), signatures.join(" "));
}

/// Why the one attempt at an event fails.
async fn failure(forwarder: Forwarder) -> String {
    let scratch = Scratch::sqlite();
    let store = scratch.holding(&[notice(0)]).await;
    let _running = Running::start(&forwarder.with_max_attempts(1), &store);
    until_counts(&store, [0, 0, 1]).await;
    list(&store, Filter::default()).await.remove(0).last_error.unwrap()
}

#[tokio::test]
async fn a_redirect_is_a_failure() {
    let application = Application::start(|_, before| if before == 0 { 307 } else { 200 });
    assert_eq!(failure(application.forwarder()).await, "status 307, and redirects are not followed");
    assert_eq!(application.numbers(), [0]);
}

#[tokio::test]
async fn a_late_answer_is_a_failure() {
    let application = Application::start(|_, _| STALL);
    assert_eq!(failure(application.forwarder().with_timeout(Duration::from_millis(50))).await, "no answer within 50ms");
}

#[tokio::test]
async fn a_refused_connection_is_a_failure_that_does_not_show_the_url() {
    // Bound, so that nobody else has the port, and not listening.
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let url = format!("http://me:hunter2@{}/hunter2?hunter2", socket.local_addr().unwrap());
    let failure = failure(eager(Forwarder::new(&url, [SECRET]).unwrap())).await;
    assert!(failure.starts_with("cannot connect: ") && !failure.contains("hunter2"), "{failure}");
}

#[test]
fn bad_settings_are_explained_without_their_values() {
    for (secrets, cause) in [
        (&[][..], "is missing"),
        (&["hunter2"], "does not start with whsec_"),
        (&[SECRET, "whsec_hunter2!"], "is not Base64"),
        (&["whsec_"], "is empty"),
        (&["whsec_AAAA"], "is empty"),
    ] {
        let error = Forwarder::new("http://127.0.0.1/", secrets).unwrap_err();
        assert!(matches!(&error, Error::Secret(why) if why.contains(cause) && !why.contains("hunter2")), "{error}");
    }
    for url in ["", "localhost:8000/hunter2", "127.0.0.1/hunter2", "ftp://127.0.0.1/", "http://me:hunter2/@", "http://"]
    {
        let error = Forwarder::new(url, [SECRET]).unwrap_err();
        assert!(matches!(&error, Error::ForwardUrl(why) if !why.contains("hunter2")), "{url}: {error}");
    }
}
