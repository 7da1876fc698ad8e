//! The signature schemes, against vectors from `openssl dgst -sha256 -hmac SECRET`.

use std::time::Duration;

use wahook::http::{HeaderMap, HeaderName, HeaderValue};
use wahook::{Error, Options, Provider, ReceiveError, Receiver, Secrets, SignatureError};

/// Accents, escapes and spacing, none of which survive parsing and writing again.
const BODY: &[u8] = concat!(r#"{"text":"Olá, ação ☕ \u00e9 \"q\" \\ \/ \n", "n": 1.0}"#, "\r\n").as_bytes();
const TIME: i64 = 1_780_000_000;

const SECRET: &str = "sécret-1";
const OF_BODY: &str = "6ac6907ecebf28d2b409af5c20a66df5c00aa78dd307f80fe39ef143d1253a34";
const OF_TIME_AND_BODY: &str = "d6cbbcac92f6c63cb9ea75491f9c9dea8da058080c2c5023e6e112ea4d1f5eb8";

const OLD_SECRET: &str = "old secret";
const OLD_OF_BODY: &str = "554a719c2775dbba8e342f9e5ce287ac8658c1822a28e7cb03d1c46f728d6ad1";
const OLD_OF_TIME_AND_BODY: &str = "20d65f317bc42dadfb3b45195f296288eba4caa08c9310b94c5b9ed16351f5fe";

fn vectors() -> [(Provider, HeaderMap); 6] {
    [
        (Provider::Meta, "X-Hub-Signature-256", format!("sha256={OF_BODY}")),
        (Provider::PilotStatus, "x-pilot-status-signature", OF_BODY.to_owned()),
        (Provider::Vobiz, "X-Webhook-Signature", OF_BODY.to_owned()),
        (Provider::Waplify, "X-Webhook-Signature", format!("sha256={OF_BODY}")),
        (Provider::Whatisup, "X-WhatIsUp-Signature", format!("t={TIME},v1={OF_TIME_AND_BODY}")),
        (Provider::Ycloud, "YCloud-Signature", format!("t={TIME},s={OF_TIME_AND_BODY}")),
    ]
    .map(|(provider, name, value)| (provider, headers(name, &[value])))
}

fn headers(name: &str, values: &[impl AsRef<[u8]>]) -> HeaderMap {
    let name = HeaderName::try_from(name).unwrap();
    values.iter().map(|value| (name.clone(), HeaderValue::from_bytes(value.as_ref()).unwrap())).collect()
}

fn secrets() -> Secrets {
    Secrets::new(SECRET).unwrap()
}

/// Verifies `BODY` at `TIME`, with one header line for each value.
fn verify(provider: Provider, values: &[impl AsRef<[u8]>]) -> Result<(), SignatureError> {
    let name = provider.definition().signature().unwrap().header();
    provider.verify_at(&headers(name, values), BODY, &secrets(), TIME)
}

#[test]
fn every_provider_signs_and_verifies_as_openssl_does() {
    for (provider, headers) in vectors() {
        assert_eq!(provider.verify_at(&headers, BODY, &secrets(), TIME), Ok(()), "{provider}");
        assert_eq!(provider.sign_at(BODY, &secrets(), TIME), Ok(headers), "{provider}");
    }
}

#[test]
fn a_secret_may_be_longer_than_a_hash_block() {
    let headers = Provider::Vobiz.sign(BODY, &Secrets::new("k".repeat(100)).unwrap()).unwrap();
    assert_eq!(headers["x-webhook-signature"], "e1f67b19ba6f93f3130bb693c0d30689fc437fe220648a505d250d5135926b21");
}

#[test]
fn any_change_to_the_body_or_the_secret_is_a_mismatch() {
    for (provider, headers) in vectors() {
        let verdict = |body: &[u8], secret| provider.verify_at(&headers, body, &Secrets::new(secret).unwrap(), TIME);
        assert_eq!(verdict(BODY, OLD_SECRET), Err(SignatureError::Mismatch), "{provider}");
        assert_eq!(verdict(BODY.trim_ascii(), SECRET), Err(SignatureError::Mismatch), "{provider}");
        for index in 0..BODY.len() {
            let mut body = BODY.to_vec();
            body[index] ^= 1;
            assert_eq!(verdict(&body, SECRET), Err(SignatureError::Mismatch), "{provider}, byte {index}");
        }
    }
}

#[test]
fn every_digit_of_a_signature_counts() {
    for index in 0..OF_BODY.len() {
        let mut hex = OF_BODY.as_bytes().to_vec();
        hex[index] = if hex[index] == b'0' { b'1' } else { b'0' };
        assert_eq!(verify(Provider::Vobiz, &[hex]), Err(SignatureError::Mismatch), "digit {index}");
    }
}

#[test]
fn any_secret_verifies_and_the_first_signs() {
    let both = Secrets::any_of([OLD_SECRET, SECRET]).unwrap();
    for (provider, headers) in vectors() {
        assert_eq!(provider.verify_at(&headers, BODY, &both, TIME), Ok(()), "{provider}");
    }
    assert_eq!(Provider::Vobiz.sign(BODY, &both).unwrap()["x-webhook-signature"], OLD_OF_BODY);
}

#[test]
fn one_good_signature_among_several_is_enough() {
    let (good, other) = (OF_BODY, OLD_OF_BODY);
    for values in [
        vec![format!("sha256={}", good.to_uppercase())],
        vec![format!(" \tsha256={good} ")],
        vec![format!("sha256={other},sha256={good}")],
        vec![format!("sha256={good} , sha256={other}")],
        vec![format!("sha1=abc sha256=short sha256={good}")],
        vec![format!("sha256={other}"), format!("sha256={good}")],
    ] {
        assert_eq!(verify(Provider::Meta, &values), Ok(()), "{values:?}");
    }

    let (good, other) = (OF_TIME_AND_BODY, OLD_OF_TIME_AND_BODY);
    for values in [
        vec![format!("t={TIME},v1={other},v1={good}")],
        vec![format!(" v1 = {} , v0=abc, flag, t = {TIME},", good.to_uppercase())],
        vec![format!("t=1,v1={other}"), format!("t={TIME},v1={good}")],
    ] {
        assert_eq!(verify(Provider::Whatisup, &values), Ok(()), "{values:?}");
    }
}

#[test]
fn a_missing_header_is_named() {
    let error = Provider::Meta.verify(&headers("X-Webhook-Signature", &[OF_BODY]), BODY, &secrets()).unwrap_err();
    assert!(matches!(error, SignatureError::Missing { header: "X-Hub-Signature-256", .. }));
}

#[test]
fn a_malformed_header_says_what_is_wrong() {
    let hex = OF_TIME_AND_BODY;
    for (provider, value, cause) in [
        (Provider::Meta, String::new(), "no signature"),
        (Provider::Meta, "sha256=".to_owned(), "no signature"),
        (Provider::Meta, OF_BODY.to_owned(), "expected sha256=<64 hex digits>"),
        (Provider::Vobiz, format!("sha256={OF_BODY}"), "expected <64 hex digits>"),
        (Provider::Vobiz, OF_BODY[..62].to_owned(), "no signature"),
        (Provider::Vobiz, format!("{OF_BODY}00"), "no signature"),
        (Provider::Vobiz, "+a".repeat(32), "no signature"),
        (Provider::Vobiz, "é".repeat(32), "no signature"),
        (Provider::Ycloud, format!("t={TIME},v1={hex}"), "no signature"),
        (Provider::Ycloud, format!("s={hex}"), "no time"),
        (Provider::Ycloud, format!("t=,s={hex}"), "not a 64-bit integer"),
        (Provider::Ycloud, format!("t={TIME}.0,s={hex}"), "not a 64-bit integer"),
        (Provider::Ycloud, format!("t={},s={hex}", u128::MAX), "not a 64-bit integer"),
        (Provider::Ycloud, format!("t=1,t=2,t=3,t=4,t={TIME},s={hex}"), "too many times"),
    ] {
        let error = verify(provider, &[&value]).unwrap_err();
        assert!(matches!(error, SignatureError::Malformed { .. }), "{value}: {error}");
        assert!(error.to_string().contains(cause), "{value}: {error}");
    }
    assert!(matches!(verify(Provider::Vobiz, &[[0xFF; 64]]), Err(SignatureError::Malformed { .. })));
}

#[test]
fn a_time_may_be_off_by_the_tolerance_either_way() {
    for provider in [Provider::Whatisup, Provider::Ycloud] {
        let headers = provider.sign_at(BODY, &secrets(), TIME).unwrap();
        let at = |now| provider.verify_at(&headers, BODY, &secrets(), now).map_err(|error| error.to_string());
        assert_eq!((at(TIME - 300), at(TIME + 300)), (Ok(()), Ok(())));
        assert_eq!(at(TIME + 301).unwrap_err(), "stale signature: its time is 301 s in the past; the limit is 300 s");
        assert_eq!(at(TIME - 301).unwrap_err(), "stale signature: its time is 301 s in the future; the limit is 300 s");
    }
}

#[test]
fn extreme_times_are_stale() {
    for (signed, now) in [(i64::MIN, i64::MAX), (i64::MAX, i64::MIN), (-TIME, TIME), (TIME * 1000, TIME)] {
        let headers = Provider::Ycloud.sign_at(BODY, &secrets(), signed).unwrap();
        let error = Provider::Ycloud.verify_at(&headers, BODY, &secrets(), now).unwrap_err();
        assert!(matches!(error, SignatureError::Stale { signed_at, .. } if signed_at == signed), "{error}");
    }
}

#[test]
fn only_a_signed_time_is_judged() {
    assert_eq!(verify(Provider::Ycloud, &[format!("t=1,s={OF_TIME_AND_BODY}")]), Err(SignatureError::Mismatch));

    let later = TIME + 1000;
    let replay = headers("YCloud-Signature", &[format!("t={later},t={TIME},s={OF_TIME_AND_BODY},t={later}")]);
    assert!(matches!(Provider::Ycloud.verify_at(&replay, BODY, &secrets(), later), Err(SignatureError::Stale { .. })));
}

#[test]
fn an_empty_secret_is_refused() {
    for secrets in [&[][..], &[""], &[" \n"], &["\0"], &[SECRET, ""]] {
        assert!(Secrets::any_of(secrets).is_err(), "{secrets:?}");
    }
}

#[test]
fn debug_output_hides_the_secret() {
    let debug = format!("{:?}", Receiver::new(Provider::Meta, secrets()).unwrap());
    assert!(debug.contains("Secrets(1 hidden)") && !debug.contains(SECRET), "{debug}");
}

#[test]
fn receiving_gives_the_events_of_the_body() {
    for (provider, _) in vectors() {
        let events = provider.receive(&provider.sign(BODY, &secrets()).unwrap(), BODY, &secrets());
        assert_eq!(events.unwrap(), provider.normalize(BODY).unwrap());
    }
}

#[test]
fn a_body_is_parsed_only_once_its_signature_is_good() {
    let receive = |signed: &[u8]| {
        Provider::Meta.receive(&Provider::Meta.sign(signed, &secrets()).unwrap(), b"{", &secrets()).unwrap_err()
    };
    assert_eq!(receive(b"other"), ReceiveError::Signature(SignatureError::Mismatch));
    assert!(matches!(receive(b"{"), ReceiveError::Payload(Error::Syntax { .. })));
}

#[test]
fn a_receiver_has_its_own_clock_tolerance_and_limits() {
    let headers = Provider::Ycloud.sign_at(BODY, &secrets(), TIME).unwrap();
    let refusal = |receiver: Receiver| receiver.receive(&headers, BODY).err().map(|error| error.status().as_u16());
    let late = Receiver::new(Provider::Ycloud, secrets()).unwrap().with_clock(|| TIME + 500);
    let patient = late.clone().with_tolerance(Duration::from_secs(500));

    assert_eq!(refusal(late), Some(401));
    assert_eq!(refusal(patient.clone().with_options(Options::new().with_max_bytes(BODY.len()))), None);
    assert_eq!(refusal(patient.with_options(Options::new().with_max_bytes(BODY.len() - 1))), Some(413));
}

#[test]
fn a_provider_without_a_scheme_never_passes() {
    static UNSIGNED: wahook::Definition = wahook::Definition::new(wahook::support::Parts::BLANK);

    let error = UNSIGNED.verify(&HeaderMap::new(), BODY, &secrets()).unwrap_err();
    assert_eq!(error.to_string(), "the manifest of acme declares no signature scheme");
    assert_eq!(UNSIGNED.sign(BODY, &secrets()).unwrap_err(), error);
    assert_eq!(Receiver::new(&UNSIGNED, secrets()).unwrap_err(), error);
    assert_eq!(UNSIGNED.receive(&HeaderMap::new(), BODY, &secrets()).unwrap_err().status(), 500);
    assert_eq!(Receiver::unverified(&UNSIGNED).receive(&HeaderMap::new(), BODY), Ok(UNSIGNED.normalize(BODY).unwrap()));
}
