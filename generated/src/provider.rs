//! What every built-in provider can do. The list of providers is generated.

use std::fmt;
use std::str::FromStr;

use wahook_runtime::support;
use wahook_runtime::support::serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{Definition, Error, Event, Options, Provider};

impl Provider {
    /// The name in events, on the command line and of the cargo feature.
    pub const fn name(self) -> &'static str {
        self.definition().name()
    }

    /// The provider whose payloads have the shape of this one. Anyone can forge a shape, so a server should know
    /// the provider from its route.
    ///
    /// # Errors
    /// [`Error::Undetected`] with the candidates, or why `body` cannot be read.
    pub fn detect(body: &[u8]) -> Result<Self, Error> {
        Self::detect_with(body, &Options::new())
    }

    /// As [`Self::detect`], with other limits.
    pub fn detect_with(body: &[u8], options: &Options) -> Result<Self, Error> {
        support::detect_in(body, Self::ALL, options)
    }

    /// The events of a payload, at least one, in its order. Schema violations become warnings.
    ///
    /// # Errors
    /// Only if `body` is not JSON or is over a limit.
    pub fn normalize(self, body: &[u8]) -> Result<Vec<Event>, Error> {
        self.definition().normalize(body)
    }

    /// As [`Self::normalize`], with other limits.
    pub fn normalize_with(self, body: &[u8], options: &Options) -> Result<Vec<Event>, Error> {
        self.definition().normalize_with(body, options)
    }

    /// JSON Schema's verdict on a payload, with formats asserted.
    ///
    /// # Errors
    /// [`Error::Invalid`] with every violation, or why `body` cannot be read.
    pub fn validate(self, body: &[u8]) -> Result<(), Error> {
        self.definition().validate(body)
    }

    /// As [`Self::validate`], with other limits.
    pub fn validate_with(self, body: &[u8], options: &Options) -> Result<(), Error> {
        self.definition().validate_with(body, options)
    }
}

impl From<Provider> for &'static Definition {
    fn from(provider: Provider) -> Self {
        provider.definition()
    }
}

impl fmt::Display for Provider {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Provider {
    type Err = UnknownProvider;

    /// Reads a name in any letter case, with or without its hyphens.
    fn from_str(name: &str) -> Result<Self, UnknownProvider> {
        fn letters(name: &str) -> impl Iterator<Item = char> {
            name.chars().filter(|c| !matches!(c, '-' | '_' | ' ')).map(|c| c.to_ascii_lowercase())
        }
        Self::ALL.iter().copied().find(|provider| letters(provider.name()).eq(letters(name))).ok_or(UnknownProvider)
    }
}

impl Serialize for Provider {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Provider {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

/// A name that is none of [`Provider::ALL`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownProvider;

impl fmt::Display for UnknownProvider {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<&str> = Provider::ALL.iter().map(|provider| provider.name()).collect();
        write!(f, "no such provider; this build has: {}", names.join(", "))
    }
}

impl std::error::Error for UnknownProvider {}
