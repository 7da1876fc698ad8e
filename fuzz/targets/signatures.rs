//! No request passes any kind of scheme without the secret, and what a scheme signs it accepts.
//!
//! An input has four lines: the signature header, the header that picks an algorithm, the query and the body.

#![no_main]

use std::sync::LazyLock;

use wahook::http::Request;
use wahook::{Definition, Provider, Receiver, Secrets};

mod posted {
    wahook::provider!("../tests/schemas/posted");
}

/// The fuzzer sees comparisons, and so could learn a token that is compared in the plain.
const SECRET: &str = "user:e0c1f7a95b3d48268a7d";

static RECEIVERS: LazyLock<Vec<Receiver>> = LazyLock::new(|| {
    let receivers = |provider: &'static Definition| {
        let receiver = Receiver::new(provider, Secrets::new(SECRET).unwrap()).unwrap();
        let receiver = receiver.with_url("https://example.com/hook").unwrap().with_clock(|| 1000);
        provider.schemes().iter().map(move |scheme| receiver.clone().with_scheme(scheme.name()).unwrap())
    };
    [&posted::DEFINITION, Provider::Whatisup.into()].into_iter().flat_map(receivers).collect()
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut lines = input.splitn(4, |&byte| byte == b'\n');
    let [signature, algorithm, query, body] = [(); 4].map(|()| lines.next().unwrap_or_default());
    for receiver in RECEIVERS.iter() {
        let mut head = Request::post([b"/?", query].concat()).header("X-Settings", algorithm);
        if let Some(header) = receiver.scheme().map(|scheme| scheme.header()).filter(|header| !header.is_empty()) {
            head = head.header(header, signature);
        }
        if let Ok(forged) = head.body(body) {
            assert!(!receiver.verify(&forged).unwrap_err().to_string().contains(SECRET));
        }
        if let Ok(genuine) = receiver.sign(body) {
            assert_eq!(receiver.verify(&genuine), Ok(()), "{receiver:?}");
        }
    }
});
