//! Signatures by the Standard Webhooks specification.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD};
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use crate::error::Error;

/// One key, or several during a rotation.
pub(super) struct Signer(Vec<Hmac<Sha256>>);

impl Signer {
    pub(super) fn new(secrets: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let keys = secrets.into_iter().map(|secret| key(secret.as_ref())).collect::<Result<Vec<_>, _>>();
        let keys = keys.and_then(|keys| if keys.is_empty() { Err("is missing") } else { Ok(keys) });
        keys.map(Self).map_err(|fault| {
            Error::Secret(format!("{fault}; make one with: echo \"whsec_$(openssl rand -base64 32)\""))
        })
    }

    /// The value of `webhook-signature`, with a signature by each key.
    pub(super) fn sign(&self, id: &str, timestamp: u64, body: &[u8]) -> String {
        let prefix = format!("{id}.{timestamp}.");
        let signatures = self.0.iter().map(|key| {
            let signature = key.clone().chain_update(&prefix).chain_update(body).finalize().into_bytes();
            format!("v1,{}", STANDARD.encode(signature))
        });
        signatures.collect::<Vec<_>>().join(" ")
    }
}

fn key(secret: &str) -> Result<Hmac<Sha256>, &'static str> {
    let encoded = secret.trim().strip_prefix("whsec_").ok_or("does not start with whsec_")?;
    let key = STANDARD_NO_PAD.decode(encoded.trim_end_matches('=')).map_err(|_| "is not Base64 after whsec_")?;
    // HMAC pads a key with zeros, so a key of zeros is the empty key.
    if key.iter().all(|byte| *byte == 0) {
        return Err("is empty");
    }
    Hmac::new_from_slice(&key).map_err(|_| "has an unusable length")
}
