//! An HMAC over the body, or over the URL and a form's fields.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use http::HeaderMap;
use sha1::Sha1;
use sha2::{Sha256, Sha512};

use super::parts::{hash_of, parameter, with_parameter};
use crate::json::form;
use crate::signature::claim::{Claim, Signature};
use crate::signature::error::Result;
use crate::signature::request::{PublicUrl, Request, Signed};
use crate::signature::{Algorithm, AlgorithmHeader, Hmac, Scheme, Secrets, SignatureError};

impl Hmac {
    pub(super) fn verify(&self, scheme: &Scheme, request: &Request<'_>, secrets: &Secrets) -> Result<()> {
        let url = self.url(request)?;
        let algorithm = self.algorithm_header.map_or(Ok(None), |header| header.choice(request.headers))?;
        let algorithm = algorithm.unwrap_or(self.algorithm);
        let parse = |text: &str| match self.is_base64 {
            true => BASE64_STANDARD.decode(text).ok().filter(|bytes| bytes.len() == algorithm.length()).map(Signature),
            false => Signature::from_hex(text, algorithm.length()),
        };
        let claim = Claim::prefixed(scheme.values(request.headers), self.prefix, parse);
        let signatures = claim.map_err(|reason| scheme.malformed(reason))?.signatures;

        let is_signed = match url {
            None => algorithm.signed(secrets, &[request.body], &signatures),
            Some(url) => {
                let query = request.query.or(url.query.as_deref());
                let fields = self.fields(request, query).ok_or(SignatureError::Mismatch)?;
                url.spellings(query)
                    .iter()
                    .any(|url| algorithm.signed(secrets, &[url.as_bytes(), &fields], &signatures))
            }
        };
        if is_signed { Ok(()) } else { Err(SignatureError::Mismatch) }
    }

    pub(super) fn sign(&self, scheme: &Scheme, request: &Request<'_>, secrets: &Secrets) -> Result<Signed> {
        let (url, mut new_query) = (self.url(request)?, None);
        let signature = match url {
            None => self.algorithm.sign(secrets, &[request.body]),
            Some(url) => {
                if let Some(name) = self.body_hash.filter(|_| !form::is_form(request.body)) {
                    let hash = hash_of(request.body);
                    new_query =
                        Some(with_parameter(request.query.unwrap_or_default().as_bytes(), name, hash.as_bytes()));
                }
                let query = new_query.as_deref().or(request.query);
                let fields = self.fields(request, query);
                let fields = fields.ok_or_else(|| SignatureError::unusable("the scheme cannot sign this body"))?;
                self.algorithm.sign(secrets, &[url.spelled(query).as_bytes(), &fields])
            }
        };
        let text = if self.is_base64 { BASE64_STANDARD.encode(&signature.0) } else { signature.to_string() };
        Ok(Signed { query: new_query, ..scheme.in_header(format!("{}{text}", self.prefix))? })
    }

    fn url<'a>(&self, request: &Request<'a>) -> Result<Option<&'a PublicUrl>> {
        let missing = || SignatureError::unusable("the scheme signs the public URL, and none is set");
        self.signs_url.then(|| request.url.ok_or_else(missing)).transpose()
    }

    /// What is signed after the URL. `None` unless that, or a hash in the URL, covers the body.
    fn fields(&self, request: &Request<'_>, query: Option<&str>) -> Option<Vec<u8>> {
        if let Some(hash) = self.body_hash.and_then(|name| parameter(query, name)) {
            return hash.eq_ignore_ascii_case(hash_of(request.body).as_bytes()).then(Vec::new);
        }
        // Counted first, since a stranger's fields are held in memory.
        if !form::is_form(request.body) || form::fields(request.body).nth(request.options.max_values()).is_some() {
            return None;
        }
        let mut fields: Vec<_> = form::fields(request.body).collect();
        fields.sort_unstable();
        fields.dedup();
        Some(fields.iter().flat_map(|(name, value)| name.iter().chain(value.iter())).copied().collect())
    }
}

impl AlgorithmHeader {
    /// The listed algorithm that the request names, if it names any.
    fn choice(&self, headers: &HeaderMap) -> Result<Option<Algorithm>> {
        let Some(value) = headers.get(self.header) else { return Ok(None) };
        let value = value.to_str().unwrap_or_default();
        let named = match self.key {
            Some(key) => value.split(',').find_map(|entry| entry.trim_ascii().strip_prefix(key)?.strip_prefix('=')),
            None => Some(value),
        };
        let Some(named) = named else { return Ok(None) };
        let listed = self.values.iter().find(|(word, _)| named.eq_ignore_ascii_case(word));
        listed.map(|(_, algorithm)| Some(*algorithm)).ok_or_else(|| SignatureError::Malformed {
            header: self.header,
            reason: "it names no algorithm that the manifest lists",
            expected: self.values.iter().map(|(word, _)| *word).collect::<Vec<_>>().join(" or "),
        })
    }
}

impl Algorithm {
    fn length(self) -> usize {
        match self {
            Self::Sha1 => 20,
            Self::Sha256 => 32,
            Self::Sha512 => 64,
        }
    }

    fn sign(self, secrets: &Secrets, message: &[&[u8]]) -> Signature {
        match self {
            Self::Sha1 => secrets.sign::<Sha1>(message),
            Self::Sha256 => secrets.sign::<Sha256>(message),
            Self::Sha512 => secrets.sign::<Sha512>(message),
        }
    }

    fn signed(self, secrets: &Secrets, message: &[&[u8]], signatures: &[Signature]) -> bool {
        match self {
            Self::Sha1 => secrets.signed::<Sha1>(message, signatures),
            Self::Sha256 => secrets.signed::<Sha256>(message, signatures),
            Self::Sha512 => secrets.signed::<Sha512>(message, signatures),
        }
    }
}
