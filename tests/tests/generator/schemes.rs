//! Each kind of scheme. The signatures are from Python's `hmac`.

use serde_json::{Value, json};
use wahook::http::Request;
use wahook::{ReceiveError, Receiver, Secrets, SignatureError};

use crate::bodies::posted::DEFINITION;
use crate::bodies::problems;

const SECRET: &str = "user:pass+word";
const URL: &str = "https://example.com/hook?a=%20";
const FORM: &str = "Text=Ol%C3%A1+there&Kind=note&Kind=note&Empty=";
const JSON: &str = r#"{"Kind": "note", "Text": "Hi"}"#;

fn receiver(scheme: &str, secret: &str) -> Receiver {
    let receiver = Receiver::new(&DEFINITION, Secrets::any_of([secret, "the old one"]).unwrap()).unwrap();
    receiver.with_scheme(scheme).unwrap().with_url(URL).unwrap().with_clock(|| 1000)
}

fn request(target: &str, headers: &[(&str, &str)], body: &str) -> Request<String> {
    let head = headers.iter().fold(Request::post(target), |head, (name, value)| head.header(*name, *value));
    head.body(body.to_owned()).unwrap()
}

/// The name of the error's variant, or `Ok`.
fn verdict(receiver: &Receiver, target: &str, headers: &[(&str, &str)], body: &str) -> String {
    let shown =
        receiver.verify(&request(target, headers, body)).map_or_else(|error| format!("{error:?}"), |()| "Ok".into());
    assert!(!shown.contains(SECRET), "{shown}");
    shown.split(' ').next().unwrap().to_owned()
}

#[test]
fn every_scheme_accepts_what_it_signs_and_nothing_else() {
    for (scheme, body) in DEFINITION.schemes().iter().flat_map(|scheme| [(scheme.name(), FORM), (scheme.name(), JSON)])
    {
        let ours = receiver(scheme, SECRET);
        let status =
            |request: Request<Vec<u8>>| ours.receive_request(&request).err().map(|error| error.status().as_u16());
        let signed_with = |secret: &str| receiver(scheme, secret).sign(body.as_bytes()).unwrap();
        assert_eq!(
            [SECRET, "the old one", "a guess"].map(signed_with).map(status),
            [None, None, Some(401)],
            "{scheme}"
        );
        let unsigned = if scheme == "basic" { 401 } else { 503 };
        assert_eq!(status(Request::new(body.into())), Some(unsigned), "{scheme}");
    }
}

#[test]
fn an_hmac_of_the_body_has_its_own_algorithm() {
    let signature = "v1=8e7a6dd027bb9e56d359cfaaeb8894bcbfb82c6e44a5a28f5825abb6bca82d6fe7a3aa7fda4b6abc68bbf628f074034dec3006c6834ef7a9000c069cffe1d072";
    let check = |value: &str, body: &str| verdict(&receiver("sha512", SECRET), "/", &[("X-Signature", value)], body);
    assert_eq!(
        [check(signature, FORM), check(signature, JSON), check(&signature[..67], FORM)],
        ["Ok", "Mismatch", "Malformed"]
    );
}

#[test]
fn a_url_is_signed_with_the_sorted_fields() {
    let (ours, signature) = (receiver("url", SECRET), ("X-Signature", "XIYfleAq5Zh6xKoDfU2KDXa7viw="));
    let with_port = ("X-Signature", "B+lbXZxKkqT6YumDZHosjtffXKM=");
    for (url, headers, expected) in [
        (URL, [signature], "Ok"),
        (URL, [with_port], "Ok"),
        ("https://me:pw@example.com:8443/hook?a=%20#rc=2", [signature], "Ok"),
        ("http://example.com/hook?a=%20", [signature], "Mismatch"),
        ("https://example.com/hook/?a=%20", [signature], "Mismatch"),
    ] {
        assert_eq!(verdict(&ours.clone().with_url(url).unwrap(), "/", &headers, FORM), expected, "{url}");
    }
    let proxied = [signature, ("Host", "inner"), ("X-Forwarded-Host", "other.example")];
    assert_eq!(
        verdict(&ours, "http://inner/elsewhere?a=%20", &proxied, "Empty=&Kind=note&Text=Ol%C3%A1%20there"),
        "Ok"
    );
    assert_eq!(verdict(&ours, "/?a=+", &[signature], FORM), "Ok");
    let at_root = |url: &str| ours.clone().with_url(url).unwrap();
    assert!(
        at_root("https://example.com").verify(&at_root("https://example.com/").sign(FORM.as_bytes()).unwrap()).is_ok()
    );
    assert_eq!(verdict(&ours, "/?a=2", &[signature], FORM), "Mismatch");
    assert_eq!(verdict(&ours, "/", &[signature], &format!("{FORM}&More=")), "Mismatch");

    let strong = ("X-Signature", "kvl7k2ruf0iYnikj7xojxhyzDcRnaKjZQpC5UHxQRG0=");
    let (listed, unlisted) = (("X-Settings", "key=k, algorithm=STRONG"), ("X-Settings", "algorithm=sha256"));
    let verdicts =
        [[strong, listed], [signature, listed], [strong, unlisted]].map(|headers| verdict(&ours, "/", &headers, FORM));
    assert_eq!(verdicts, ["Ok", "Malformed", "Malformed"]);
}

#[test]
fn a_body_without_fields_needs_its_hash_in_the_url() {
    let (ours, target) =
        (receiver("url", SECRET), "/?hash=862822a59ad536431308fe2380ed651461b78184e80cc9c8e97327375d11997d");
    let signature = [("X-Signature", "ssnzPkbkNlQfrNy0Nzyqu8gx164=")];
    assert_eq!([JSON, "{}", FORM].map(|body| verdict(&ours, target, &signature, body)), ["Ok", "Mismatch", "Mismatch"]);
    assert_eq!(verdict(&ours, "/", &[("X-Signature", "mnY6sH27KIopGhSSj0ijw8p2Xgk=")], JSON), "Mismatch");
}

#[test]
fn a_jwt_expires_or_holds_the_hash_of_the_body() {
    let until_1000 = "eyJhbGciOiJIUzI1NiJ9.eyJleHAiOjEwMDB9.nJ7zLIj5xng1B1kdXN3_7xKSNznL3zHAuZKQ8SBXUgU";
    let from_1011 = "eyJhbGciOiJIUzI1NiJ9.eyJleHAiOjkwMDAsIm5iZiI6MTAxMX0.bO74yKihZ5pZJTppKQRBGriARg9TONoHZ7teYCbkVSc";
    let alg_none = "eyJhbGciOiJub25lIn0.eyJleHAiOjEwMDB9.kZSNOF2w5WbCfG3d2y6IMKK9QqJSV8sRv7r-Ww_XMfw";
    let no_claims = "eyJhbGciOiJIUzI1NiJ9.e30.3FfFF-DsUQsrx0JmWBWi_ugFY1dmh4k6VXwg3ukJ7v8";
    let of_json = "eyJhbGciOiJIUzI1NiJ9.eyJoYXNoIjoiODYyODIyYTU5YWQ1MzY0MzEzMDhmZTIzODBlZDY1MTQ2MWI3ODE4NGU4MGNjOWM4ZTk3MzI3Mzc1ZDExOTk3ZCJ9.7z8FvKuPKoynmDG9R42G-fqVVRPMFN2v7aQG_RWupiw";
    for (scheme, token, now, body, expected) in [
        ("jwt", until_1000, 1010, FORM, "Ok"),
        ("jwt", until_1000, 1011, FORM, "Stale"),
        ("jwt", from_1011, 1000, FORM, "Stale"),
        ("jwt", alg_none, 1000, FORM, "Malformed"),
        ("jwt", &alg_none[..=alg_none.rfind('.').unwrap()], 1000, FORM, "Mismatch"),
        ("jwt", no_claims, 1000, FORM, "Malformed"),
        ("jwt", "a.b", 1000, FORM, "Malformed"),
        ("jwt-of-body", of_json, i64::MAX, JSON, "Ok"),
        ("jwt-of-body", of_json, 1000, FORM, "Mismatch"),
        ("jwt-of-body", until_1000, 1000, JSON, "Malformed"),
    ] {
        let (ours, bearer) = (receiver(scheme, SECRET).with_clock(move || now), format!("bearer {token}"));
        assert_eq!(verdict(&ours, "/", &[("Authorization", &bearer)], body), expected, "{scheme} {token} {now}");
    }
}

#[test]
fn a_token_is_taken_from_its_place_in_the_request_alone() {
    for (scheme, target, authorization, body, expected) in [
        ("basic", "/", "Basic dXNlcjpwYXNzK3dvcmQ=", FORM, "Ok"),
        ("basic", "/", "Basic user:pass+word", FORM, "Malformed"),
        ("header", "/", "Bearer user:pass+word", FORM, "Ok"),
        ("header", "/", "Bearer user:pass", FORM, "WrongToken"),
        ("query", "/?a=1&token=user%3Apass%2Bword", "", FORM, "Ok"),
        ("query", "/?token=guess&token=user%3Apass%2Bword", "", FORM, "WrongToken"),
        ("query", "/", "Bearer user:pass+word", FORM, "NoToken"),
        ("field", "/", "", r#"{"Token": "user:pass+word"}"#, "Ok"),
        ("field", "/", "", r#"{"Token": "user:pass+word""#, "NoToken"),
        ("field", "/", "", r#"{"Token": null}"#, "NoToken"),
    ] {
        let ours = receiver(scheme, SECRET).with_url("https://example.com/?token=user%3Apass%2Bword").unwrap();
        assert_eq!(verdict(&ours, target, &[("Authorization", authorization)], body), expected, "{scheme} {target}");
        assert!(!format!("{ours:?}").contains("pass"));
    }
}

#[test]
fn wrong_settings_are_no_verdict() {
    let default = Receiver::new(&DEFINITION, Secrets::new(SECRET).unwrap()).unwrap();
    assert_eq!(default.scheme().unwrap().name(), "signature");
    assert!(default.clone().with_scheme("md5").unwrap_err().to_string().contains("signature, sha512, url"));
    for url in [
        "",
        "/hook",
        "example.com/hook",
        "ftp://example.com/",
        "https://",
        "https://example.com:99999/",
        "https://example.com/a b",
    ] {
        assert!(default.clone().with_url(url).is_err(), "{url}");
    }
    let without_url = default.with_scheme("url").unwrap().receive_request(&request("/", &[("X-Signature", "")], FORM));
    assert!(matches!(without_url, Err(ReceiveError::Signature(SignatureError::Unusable { .. }))));
}

#[test]
fn the_answer_is_the_manifests() {
    let answer = DEFINITION.answer();
    assert_eq!((answer.body().as_str(), answer.headers()["content-type"].to_str().unwrap()), ("<Done/>", "text/xml"));
}

#[test]
fn a_faulty_manifest_is_reported_at_its_place() {
    let hmac = |key: &str, value: Value| json!({ "authentication": [{ "kind": "hmac", "header": "X", key: value }] });
    let schemes = |schemes: Value| json!({ "authentication": schemes });
    for (mut manifest, expected) in [
        (schemes(json!(["basic"])), "/authentication/0: no kind of scheme"),
        (schemes(json!([{ "kind": "basic" }, { "kind": "basic" }])), "/1: two schemes are called `basic`"),
        (schemes(json!([{ "kind": "jwt", "algorithm": "none" }])), "/0/algorithm: unknown key"),
        (schemes(json!([{ "kind": "token", "header": "X", "query": "x" }])), "/0: it is unclear where the token is"),
        (schemes(json!([{ "kind": "token", "query": "a b" }])), "/0/query: not a plain name"),
        (schemes(json!([{ "kind": "token", "field": "key" }])), "/0/field: the token would reach the events"),
        (hmac("algorithm", json!("md5")), "/0/algorithm: unknown algorithm `md5`"),
        (hmac("algorithm_header", json!({ "header": "Y" })), "/values: no algorithm is listed"),
        (hmac("body_hash", json!("hash")), "/0/body_hash: the body itself is signed"),
        (hmac("signs", json!("url-and-fields")), "/0/signs: a JSON body has no fields to sign"),
        (json!({ "answers": { "body": "OK" } }), "/answers/body: a body without its type"),
        (json!({ "answers": { "unsigned_status": 200 } }), "/answers/unsigned_status: this status refuses nothing"),
    ] {
        manifest["name"] = "acme".into();
        let schema = json!({ "x-normalize": { "type": "other" } });
        let found = problems(&[("provider.json", manifest.to_string()), ("webhook.json", schema.to_string())]);
        assert!(found.contains(expected), "{expected:?} is not in {found:?}");
    }
}
