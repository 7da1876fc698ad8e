//! The schemes of a manifest's `authentication`, as generated code states them.

/// What proves the sender.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "the fields are the manifest's keys")]
pub enum Method {
    Hmac(Hmac),
    Jwt { prefix: &'static str, body_hash: Option<&'static str>, tolerance_seconds: u64 },
    Basic,
    HeaderToken { prefix: &'static str },
    QueryToken { name: &'static str },
    FieldToken { name: &'static str },
}

/// A signature in a header.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "the fields are the manifest's keys")]
pub struct Hmac {
    pub prefix: &'static str,
    pub algorithm: Algorithm,
    pub algorithm_header: Option<AlgorithmHeader>,
    pub is_base64: bool,
    pub signs_url: bool,
    pub body_hash: Option<&'static str>,
}

/// A header by which a request chooses among listed algorithms.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "the fields are the manifest's keys")]
pub struct AlgorithmHeader {
    pub header: &'static str,
    pub key: Option<&'static str>,
    pub values: &'static [(&'static str, Algorithm)],
}

/// The hash of an HMAC.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Algorithm {
    Sha1,
    Sha256,
    Sha512,
}
