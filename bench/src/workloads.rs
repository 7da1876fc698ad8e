//! The payloads that are measured.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;
use wahook::Provider;

/// Each language with a contact's name and a message.
const LANGUAGES: [(&str, &str, &str); 3] = [
    (
        "Portuguese",
        "João Conceição",
        "Olá, bom dia! Fiz um pedido no sábado, 14/03, e até agora não recebi o código de rastreio. Vocês já enviaram? \
         Não estarei em casa amanhã à tarde 🙏",
    ),
    (
        "Hindi",
        "प्रिया शर्मा",
        "नमस्ते, मैंने शनिवार 14/03 को ऑर्डर किया था, लेकिन अभी तक ट्रैकिंग नंबर नहीं मिला। क्या आपने उसे भेज दिया है? \
         कल दोपहर मैं घर पर नहीं रहूँगी 🙏",
    ),
    (
        "Arabic",
        "ليلى حسن",
        "مرحبا، قدمت طلبا يوم السبت 14/03 ولم يصلني رقم التتبع حتى الآن. هل أرسلتموه؟ لن أكون في المنزل غدا بعد الظهر 🙏",
    ),
];
const MEDIA_BYTES: usize = 1_000_000;

/// Payloads of one provider, as it writes them.
pub struct Workload {
    pub name: String,
    pub provider: Provider,
    pub bodies: Vec<Vec<u8>>,
    pub valid: bool,
}

impl Workload {
    fn of(name: &str, provider: Provider, json: &str) -> Self {
        Self { name: name.to_owned(), provider, bodies: vec![as_sent(provider, json.as_bytes())], valid: true }
    }

    /// How many events the payloads give.
    pub fn events(&self) -> usize {
        self.bodies.iter().map(|body| self.provider.normalize(body).expect("a workload is readable").len()).sum()
    }
}

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the benchmark lies in the checkout")
}

fn examples_of(provider: Provider) -> PathBuf {
    checkout().join("schemas").join(provider.name()).join("examples")
}

/// Each provider's examples. The means are taken over these.
pub fn examples() -> Vec<Workload> {
    let workload = |&provider: &Provider| {
        let mut paths: Vec<PathBuf> =
            fs::read_dir(examples_of(provider)).expect("examples").flatten().map(|entry| entry.path()).collect();
        paths.sort();
        let bodies = paths.iter().map(|path| as_sent(provider, &fs::read(path).expect("an example is readable")));
        Workload { name: provider.name().to_owned(), provider, bodies: bodies.collect(), valid: true }
    };
    Provider::ALL.iter().map(workload).collect()
}

/// The shapes that the examples lack.
pub fn extremes() -> Vec<Workload> {
    let meta = |name: &str, json: String| Workload::of(name, Provider::Meta, &json);
    let mut workloads = Vec::new();
    for (language, name, text) in LANGUAGES {
        workloads.push(meta(&format!("{language}, one message"), batch(1, name, text)));
        workloads.push(meta(&format!("{language}, batch of 200"), batch(200, name, text)));
    }
    let invalid = english_batch(1).replace(r#""1780000000""#, "true").replace(r#""Ana 0""#, "7");
    workloads.extend([
        meta("English, batch of 1,000", english_batch(1000)),
        meta("escapes and emoji", batch(1, "Ana", &"Olá 😀 \"você\"\n👍🏽 até já\t/ ".repeat(40))),
        Workload::of("1 MB of inline media", Provider::Evolution, &inline_media()),
        Workload { valid: false, ..meta("invalid", invalid) },
    ]);
    workloads
}

/// A Meta payload with this many short messages, which need no escapes.
pub fn english_batch(count: usize) -> String {
    batch(count, "Ana", "Is my order on its way?")
}

/// One Meta payload with this many messages, each from a contact of its own.
fn batch(count: usize, name: &str, text: &str) -> String {
    let phone = |n: usize| format!("1555{n:07}");
    let contacts = (0..count).rev().map(|n| json!({ "wa_id": phone(n), "profile": { "name": format!("{name} {n}") } }));
    let message = |n| json!({ "from": phone(n), "id": format!("wamid.HBgLMTU1NTAxMDAwMDIVAgASGB{n:08}"), "timestamp": "1780000000", "type": "text", "text": { "body": text } });
    let value = json!({
        "messaging_product": "whatsapp",
        "metadata": { "display_phone_number": "15550100001", "phone_number_id": "200000000000001" },
        "contacts": contacts.collect::<Vec<_>>(),
        "messages": (0..count).map(message).collect::<Vec<_>>(),
    });
    // By hand, so that the tag comes first as it does from Meta; a tree would sort the keys.
    format!(
        r#"{{"object":"whatsapp_business_account","entry":[{{"id":"100000000000001","changes":[{{"field":"messages","value":{value}}}]}}]}}"#
    )
}

/// A gateway's example of an image, with the file itself in place of its address.
fn inline_media() -> String {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let base64: String = (0..MEDIA_BYTES).map(|at| char::from(DIGITS[at * at / 7 % 64])).collect();
    let example = fs::read_to_string(examples_of(Provider::Evolution).join("messages.upsert.image.json"));
    let example = example.expect("the example is readable");
    let (before, after) = example.split_once(r#""mediaUrl""#).expect("the example has the file's address");
    format!(r#"{before}"base64":"{base64}"{}"#, &after[after.find('\n').expect("more lines follow")..])
}

/// A form without its line's end, or JSON without white space and in its keys' order.
fn as_sent(provider: Provider, body: &[u8]) -> Vec<u8> {
    if provider.definition().sends_forms() {
        return body.trim_ascii_end().to_vec();
    }
    let document = wahook::support::Document::parse(body, &wahook::Options::new()).expect("a payload is JSON");
    let json = serde_json::to_string(&document.root()).expect("JSON serializes");
    if provider == Provider::Meta { escaped(&json) } else { json }.into_bytes()
}

/// Meta escapes every slash, and every character outside ASCII.
fn escaped(json: &str) -> String {
    let mut escaped = String::new();
    for unit in json.encode_utf16() {
        match u8::try_from(unit) {
            Ok(b'/') => escaped.push_str(r"\/"),
            Ok(ascii @ ..0x80) => escaped.push(ascii.into()),
            _ => _ = write!(escaped, r"\u{unit:04x}"),
        }
    }
    escaped
}
