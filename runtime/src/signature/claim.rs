//! Reads a signature header. Nothing in it is trusted yet.

use std::fmt;

/// Each time costs a pass over the body, so a stranger may not ask for many.
const MOST_TIMES: usize = 4;

const NO_SIGNATURE: &str = "it holds no signature";

/// What all of a request's signature headers say. Entries of other kinds, such as another algorithm's, are skipped.
#[derive(Default)]
pub(super) struct Claim<'a> {
    pub signatures: Vec<Signature>,
    pub times: Vec<Time<'a>>,
}

#[derive(PartialEq)]
pub(super) struct Time<'a> {
    /// The digits as sent, which are what was signed.
    pub text: &'a str,
    pub seconds: i64,
}

impl<'a> Claim<'a> {
    /// Reads `<prefix><signature>` entries, between commas or spaces.
    pub fn prefixed(
        values: impl Iterator<Item = &'a str>,
        prefix: &str,
        parse: impl Fn(&str) -> Option<Signature>,
    ) -> Result<Self, &'static str> {
        const SEPARATORS: [char; 3] = [',', ' ', '\t'];

        let mut claim = Self::default();
        for mut rest in values {
            while !rest.is_empty() {
                // The prefix goes first, as it may hold a separator itself.
                let unprefixed = rest.strip_prefix(prefix);
                let entry = unprefixed.unwrap_or(rest);
                let (text, after) = entry.split_once(SEPARATORS).unwrap_or((entry, ""));
                if unprefixed.is_some() {
                    claim.signatures.extend(parse(text));
                }
                rest = after;
            }
        }
        if claim.signatures.is_empty() { Err(NO_SIGNATURE) } else { Ok(claim) }
    }

    /// Reads `<key>=<value>` entries, between commas and in any order.
    pub fn keyed(
        values: impl Iterator<Item = &'a str>,
        time_key: &str,
        signature_key: &str,
    ) -> Result<Self, &'static str> {
        let mut claim = Self::default();
        for (key, text) in values.flat_map(|value| value.split(',')).filter_map(|entry| entry.split_once('=')) {
            let (key, text) = (key.trim_ascii(), text.trim_ascii());
            if key == signature_key {
                claim.signatures.extend(Signature::parse(text));
            } else if key == time_key {
                claim.add_time(text)?;
            }
        }
        if claim.signatures.is_empty() {
            return Err(NO_SIGNATURE);
        }
        if claim.times.is_empty() { Err("it holds no time") } else { Ok(claim) }
    }

    fn add_time(&mut self, text: &'a str) -> Result<(), &'static str> {
        let time = Time { text, seconds: text.parse().map_err(|_| "its time is not a 64-bit integer")? };
        if !self.times.contains(&time) {
            self.times.push(time);
        }
        if self.times.len() > MOST_TIMES { Err("it holds too many times") } else { Ok(()) }
    }
}

/// An HMAC. It has no `==`, which would not take constant time.
pub(super) struct Signature(pub Vec<u8>);

impl Signature {
    /// Reads an HMAC-SHA256 in hex.
    pub fn parse(hex: &str) -> Option<Self> {
        Self::from_hex(hex, 32)
    }

    /// Reads `length` bytes, as hex digits in either case.
    pub fn from_hex(hex: &str, length: usize) -> Option<Self> {
        let digits = Some(hex.as_bytes()).filter(|digits| digits.len() == 2 * length)?;
        let value = |digit: u8| char::from(digit).to_digit(16);
        let mut bytes = vec![0; length];
        for (byte, pair) in bytes.iter_mut().zip(digits.chunks_exact(2)) {
            *byte = u8::try_from(value(pair[0])? * 16 + value(pair[1])?).ok()?;
        }
        Some(Self(bytes))
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}
