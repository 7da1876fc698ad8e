//! Every scheme of every built-in provider, through `listen` and `verify`.

use std::fs;
use std::path::Path;

use wahook::http::Request;
use wahook::{Provider, Receiver, Secrets};

use crate::harness::{Server, ending_with, file, refusal, wahook};

const SECRET: &str = "user:hush +1";
const FORGED: &str = "user:hush +2";
const URL: &str = "https://hooks.example.com/in/:box?tenant=hush";

fn schemes() -> impl Iterator<Item = (Provider, &'static str)> {
    let of = |&provider: &Provider| provider.definition().schemes().iter().map(move |scheme| (provider, scheme.name()));
    Provider::ALL.iter().flat_map(of)
}

/// The provider's first example, as it would send it.
fn signed(provider: Provider, scheme: &str, secret: &str) -> Request<Vec<u8>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../schemas").join(provider.name()).join("examples");
    let example = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).min().unwrap();
    let sender = Receiver::new(provider, Secrets::new(secret).unwrap()).unwrap();
    sender.with_scheme(scheme).unwrap().with_url(URL).unwrap().sign(&fs::read(example).unwrap()).unwrap()
}

fn header_lines(request: &Request<Vec<u8>>) -> Vec<String> {
    request.headers().iter().map(|(name, value)| format!("{name}: {}", value.to_str().unwrap())).collect()
}

fn on_the_wire(request: &Request<Vec<u8>>) -> String {
    let (target, headers) = (request.uri().path_and_query().unwrap(), header_lines(request).join("\r\n"));
    let body = str::from_utf8(request.body()).unwrap();
    format!("POST {target} HTTP/1.1\r\nHost: localhost\r\n{headers}\r\nContent-Length: {}\r\n\r\n{body}", body.len())
}

#[test]
fn every_provider_has_a_scheme() {
    assert!(Provider::ALL.iter().all(|provider| provider.definition().signature().is_some()));
}

#[test]
fn listen_takes_an_authenticated_request_and_no_other() {
    for (provider, scheme) in schemes() {
        let mut command =
            wahook(&["listen", "-p", provider.name(), "--scheme", scheme, "--url", URL, "--port", "0", "--raw"]);
        let mut server = Server::start(command.env("WAHOOK_SECRET", SECRET));
        let ask = |request: &Request<Vec<u8>>| server.connect().ask(&on_the_wire(request)).unwrap();

        let bare = Request::post("/").header("Accept", "*/*").body(b"{}".to_vec()).unwrap();
        let receiver = Receiver::new(provider, Secrets::new(SECRET).unwrap()).unwrap().with_scheme(scheme).unwrap();
        let (unsigned, forged) = (ask(&bare), ask(&signed(provider, scheme, FORGED)));
        assert_eq!(unsigned.status, receiver.receive_request(&bare).unwrap_err().status(), "{provider} {scheme}");
        assert_eq!(unsigned.head.contains("www-authenticate: Basic"), unsigned.body.starts_with("basic"));
        assert_eq!((forged.status, server.output().as_str()), (401, ""), "{provider} {scheme}");

        let (genuine, wanted) = (signed(provider, scheme, SECRET), provider.definition().answer());
        let answer = ask(&genuine);
        assert_eq!((answer.status, &answer.body), (200, wanted.body()), "{provider} {scheme}");
        assert!(wanted.headers().values().all(|value| answer.head.contains(value.to_str().unwrap())));
        assert_eq!(server.output().lines().count(), provider.normalize(genuine.body()).unwrap().len());

        let below = on_the_wire(&genuine).replacen(":box?", ":box/messages-upsert?", 1);
        assert_eq!(server.connect().ask(&below).unwrap().status, 200, "{provider} {scheme}");
        assert_eq!(server.status("GET /last HTTP/1.1\r\nHost: localhost\r\n\r\n"), 404);
        let shown = [server.log_until("404"), server.output(), unsigned.body, forged.body].concat();
        assert!(!shown.contains("hush"), "{provider} {scheme}: {shown}");
    }
}

#[test]
fn verify_gives_the_same_verdicts() {
    for (provider, scheme) in schemes() {
        for (secret, status) in [(SECRET, 0), (FORGED, 1)] {
            let request = signed(provider, scheme, secret);
            let (body, url) = (file(request.body()), request.uri().to_string());
            let mut command = wahook(&["verify", "-p", provider.name(), "--scheme", scheme, "--url", &url]);
            command.args(header_lines(&request).iter().flat_map(|line| ["-H", line])).arg(body.path());
            let [_, message] = ending_with(status, command.env("WAHOOK_SECRET", SECRET));
            assert!(!message.contains("hush"), "{provider} {scheme}: {message}");
        }
    }
}

#[test]
fn a_wrong_setting_is_named_but_not_quoted() {
    let signers = Provider::ALL.iter().filter(|provider| provider.definition().schemes()[0].signs_url());
    let without_url = signers.map(|provider| (vec![provider.name()], "give that as --url"));
    let wrong = [(vec!["meta", "--scheme", "hush"], "meta has: signature"), (vec!["meta", "--url", "hush"], "--url: ")];
    for (arguments, expected) in without_url.chain(wrong) {
        let message = refusal(wahook(&["verify", "-p"]).args(arguments));
        assert!(message.contains(expected) && !message.contains("hush"), "{message}");
    }
}
