//! A manifest's `signature` and `authentication`.

use serde::Serialize;
use serde_json::{Map, Value};

use super::object::Object;
use super::place::Place;

const DEFAULT_TOLERANCE_SECONDS: u64 = 300;
const AUTHORIZATION: &str = "Authorization";
const ALGORITHMS: [&str; 3] = ["sha256", "sha1", "sha512"];
/// Each kind of scheme, with its keys besides `kind` and `name`.
const KINDS: [(&str, &[&str]); 4] = [
    ("hmac", &["header", "prefix", "algorithm", "algorithm_header", "encoding", "signs", "body_hash"]),
    ("jwt", &["header", "prefix", "body_hash", "tolerance_seconds"]),
    ("basic", &[]),
    ("token", &["header", "prefix", "query", "field"]),
];

/// One way in which a provider proves that it sent a request, with the defaults filled in.
pub struct Scheme {
    pub place: Place,
    pub name: String,
    /// Empty for a token in the query or the body.
    pub header: String,
    pub proof: Proof,
}

/// What proves the sender. The first two are the forms of `signature`.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Proof {
    Body { prefix: String },
    Timestamped { time_key: String, signature_key: String, tolerance_seconds: u64 },
    Hmac(Hmac),
    Jwt { prefix: String, body_hash: Option<String>, tolerance_seconds: u64 },
    Basic {},
    HeaderToken { prefix: String },
    QueryToken { query: String },
    FieldToken { field: String },
}

/// A scheme of the kind `hmac`.
#[derive(Serialize)]
pub struct Hmac {
    pub prefix: String,
    pub algorithm: &'static str,
    pub algorithm_header: Option<AlgorithmHeader>,
    pub is_base64: bool,
    pub signs_url: bool,
    pub body_hash: Option<String>,
}

/// A header by which a request chooses among listed algorithms.
#[derive(Serialize)]
pub struct AlgorithmHeader {
    pub header: String,
    pub key: Option<String>,
    pub values: Vec<(String, &'static str)>,
}

impl Scheme {
    /// Whether it is the manifest's `signature`, which needs no feature.
    pub fn is_signature(&self) -> bool {
        matches!(self.proof, Proof::Body { .. } | Proof::Timestamped { .. })
    }
}

pub(super) fn read(manifest: &Object<'_>) -> Vec<Scheme> {
    let keys = ["header", "prefix", "time_key", "signature_key", "tolerance_seconds"];
    let mut schemes = Vec::from_iter(manifest.object("signature", &keys).and_then(|scheme| signature(&scheme)));
    let entries: Vec<Value> = manifest.optional("authentication").unwrap_or_default();
    for (index, entry) in entries.iter().enumerate() {
        let place = manifest.place.join("authentication").join(index);
        let Some(scheme) = authentication(manifest, place, entry) else { continue };
        if schemes.iter().any(|other| other.name == scheme.name) {
            let message = format!("two schemes are called `{}`", scheme.name);
            manifest.sources.report(&scheme.place, message, "give this one another `name`");
        }
        schemes.push(scheme);
    }
    schemes
}

fn signature(scheme: &Object<'_>) -> Option<Scheme> {
    let header = header(scheme)?;
    let prefix = scheme.header_text("prefix", ",");
    let proof = if ["time_key", "signature_key", "tolerance_seconds"].iter().any(|key| scheme.has(key)) {
        if scheme.has("prefix") {
            scheme.report("prefix", "a signature with a time has no prefix", "use `signature_key` instead");
        }
        let [time_key, signature_key] =
            ["time_key", "signature_key"].map(|key| scheme.required(key).and_then(|_| scheme.header_text(key, ",=")));
        Proof::Timestamped { tolerance_seconds: tolerance(scheme), time_key: time_key?, signature_key: signature_key? }
    } else {
        Proof::Body { prefix: prefix.unwrap_or_default() }
    };
    Some(Scheme { place: scheme.place.clone(), name: "signature".to_owned(), header, proof })
}

fn authentication(manifest: &Object<'_>, place: Place, entry: &Value) -> Option<Scheme> {
    let Some((kind, keys)) = KINDS.into_iter().find(|(kind, _)| entry["kind"] == *kind) else {
        let remedy = "write an object whose `kind` is `hmac`, `jwt`, `basic` or `token`";
        manifest.sources.report(&place, "no kind of scheme", remedy);
        return None;
    };
    let scheme = &Object::at(manifest.sources, place, &[&["kind", "name"], keys].concat())?;
    let prefix = scheme.header_text("prefix", ",");
    let (header, proof) = match kind {
        "hmac" => (header(scheme), Some(Proof::Hmac(hmac(scheme, prefix.unwrap_or_default())))),
        "jwt" => {
            let prefix = prefix.unwrap_or_else(|| "Bearer ".to_owned());
            let proof =
                Proof::Jwt { prefix, body_hash: word(scheme, "body_hash"), tolerance_seconds: tolerance(scheme) };
            (if scheme.has("header") { header(scheme) } else { Some(AUTHORIZATION.to_owned()) }, Some(proof))
        }
        "basic" => (Some(AUTHORIZATION.to_owned()), Some(Proof::Basic {})),
        _ => match ["header", "query", "field", "prefix"].map(|key| scheme.has(key)) {
            [true, false, false, _] => {
                (header(scheme), Some(Proof::HeaderToken { prefix: prefix.unwrap_or_default() }))
            }
            [false, true, false, false] => {
                (Some(String::new()), word(scheme, "query").map(|query| Proof::QueryToken { query }))
            }
            [false, false, true, false] => {
                (Some(String::new()), word(scheme, "field").map(|field| Proof::FieldToken { field }))
            }
            _ => {
                let remedy = "give one of `header`, `query` and `field`; only a header has a `prefix`";
                scheme.sources.report(&scheme.place, "it is unclear where the token is", remedy);
                return None;
            }
        },
    };
    let name = word(scheme, "name").unwrap_or_else(|| kind.to_owned());
    Some(Scheme { place: scheme.place.clone(), name, header: header?, proof: proof? })
}

fn hmac(scheme: &Object<'_>, prefix: String) -> Hmac {
    let signs_url = scheme.choice("signs", &["body", "url-and-fields"]) != "body";
    if scheme.has("body_hash") && !signs_url {
        scheme.report("body_hash", "the body itself is signed", "remove this, or add `\"signs\": \"url-and-fields\"`");
    }
    let choice = scheme.object("algorithm_header", &["header", "key", "values"]);
    Hmac {
        prefix,
        algorithm: scheme.choice("algorithm", &ALGORITHMS),
        algorithm_header: choice.and_then(|choice| algorithm_header(&choice)),
        is_base64: scheme.choice("encoding", &["hex", "base64"]) == "base64",
        signs_url,
        body_hash: word(scheme, "body_hash"),
    }
}

fn algorithm_header(choice: &Object<'_>) -> Option<AlgorithmHeader> {
    let words: Map<String, Value> = choice.optional("values").unwrap_or_default();
    if words.is_empty() {
        choice.report("values", "no algorithm is listed", "list the header's words: `{\"HMAC_SHA256\": \"sha256\"}`");
    }
    let listed = Object { sources: choice.sources, place: choice.place.join("values") };
    let values = words.keys().map(|word| (word.clone(), listed.choice(word, &ALGORITHMS))).collect();
    Some(AlgorithmHeader { key: word(choice, "key"), values, header: header(choice)? })
}

fn header(scheme: &Object<'_>) -> Option<String> {
    let header = scheme.required("header")?;
    if !is_word(&header) {
        scheme.report("header", "not a header's name", "write the name alone, such as `X-Signature`");
    }
    Some(header)
}

/// The name of a scheme, a parameter, a field or a claim.
fn word(scheme: &Object<'_>, key: &str) -> Option<String> {
    let word: String = scheme.optional(key)?;
    if !is_word(&word) {
        scheme.report(key, "not a plain name", "use ASCII letters, digits, `-`, `_` and `.`");
    }
    Some(word)
}

fn is_word(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
}

fn tolerance(scheme: &Object<'_>) -> u64 {
    scheme.optional("tolerance_seconds").unwrap_or(DEFAULT_TOLERANCE_SECONDS)
}
