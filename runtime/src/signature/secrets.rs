//! The secrets, and all that touches their bytes.

use std::fmt;
use std::sync::Arc;

use hmac::{EagerHash, Hmac, KeyInit, Mac};

use super::EmptySecret;
use super::claim::Signature;

/// One secret, or several during a rotation. Any of them verifies, and the first signs.
///
/// ```
/// # use wahook_runtime::Secrets;
/// let secrets = Secrets::any_of(["the new one", "the old one"])?;
/// assert_eq!(format!("{secrets:?}"), "Secrets(2 hidden)");
/// assert!(Secrets::new("").is_err());
/// # Ok::<(), wahook_runtime::signature::EmptySecret>(())
/// ```
#[derive(Clone)]
pub struct Secrets(Arc<[Box<[u8]>]>);

impl Secrets {
    /// One secret, used byte for byte.
    ///
    /// # Errors
    /// If it is empty or only whitespace, since anyone could sign with that.
    pub fn new(secret: impl AsRef<[u8]>) -> Result<Self, EmptySecret> {
        Self::any_of([secret])
    }

    /// Several secrets, each used byte for byte.
    ///
    /// # Errors
    /// If there is none, or one is empty or only whitespace.
    pub fn any_of(secrets: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Self, EmptySecret> {
        let secrets: Arc<[Box<[u8]>]> = secrets.into_iter().map(|secret| secret.as_ref().into()).collect();
        // HMAC pads a key with zeros, so a key of zeros is the empty key.
        let is_blank = |secret: &[u8]| secret.iter().all(|byte| *byte == 0 || byte.is_ascii_whitespace());
        if secrets.is_empty() || secrets.iter().any(|secret| is_blank(secret)) {
            return Err(EmptySecret);
        }
        Ok(Self(secrets))
    }

    /// The secret that signs.
    pub(super) fn first(&self) -> &[u8] {
        &self.0[0]
    }

    /// The first secret's signature of a message that comes in parts.
    pub(super) fn sign<D: EagerHash>(&self, message: &[&[u8]]) -> Signature {
        Signature(mac::<D>(self.first(), message).finalize().into_bytes().to_vec())
    }

    /// Whether any secret made any of the signatures. Each comparison takes constant time.
    pub(super) fn signed<D: EagerHash>(&self, message: &[&[u8]], signatures: &[Signature]) -> bool {
        self.0.iter().any(|secret| {
            let mac = mac::<D>(secret, message);
            signatures.iter().any(|signature| mac.clone().verify_slice(&signature.0).is_ok())
        })
    }

    /// Whether `candidate` is one of the secrets. Digests are compared, so that time does not tell a length either.
    #[cfg(any(feature = "auth", feature = "axum"))]
    pub(crate) fn contains(&self, candidate: &[u8]) -> bool {
        use sha2::Sha256;
        let digest = |bytes: &[u8]| hmac::digest::CtOutput::<Sha256>::new(<Sha256 as sha2::Digest>::digest(bytes));
        let candidate = digest(candidate);
        self.0.iter().any(|secret| digest(secret) == candidate)
    }
}

fn mac<D: EagerHash>(secret: &[u8], message: &[&[u8]]) -> Hmac<D> {
    let mac = Hmac::new_from_slice(secret).expect("HMAC takes a key of any length");
    message.iter().fold(mac, Mac::chain_update)
}

impl fmt::Debug for Secrets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Secrets({} hidden)", self.0.len())
    }
}
