//! What users call on a generated root type.

use crate::check::{Check, verdict};
use crate::decode::{Decode, decode};
use crate::json::Document;
use crate::{Error, Options};

/// `validate` and `parse` in one call, which reads the text once. Every generated type that has those two has this.
pub trait ParseValid: Sized {
    /// Reads JSON that its schema accepts.
    ///
    /// # Errors
    /// Every violation with its pointer, or why `body` cannot be read.
    fn parse_valid(body: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::parse_valid_with(body, &Options::new())
    }

    /// As [`Self::parse_valid`], with other limits.
    fn parse_valid_with(body: impl AsRef<[u8]>, options: &Options) -> Result<Self, Error>;
}

/// Decodes `document` into a `T`, if it passes `check`.
pub fn parse_valid<T: Decode>(document: &Document<'_>, check: Check, options: &Options) -> Result<T, Error> {
    verdict(document, check, options)?;
    decode(document)
}

/// Gives a type `parse`, `validate` and [`ParseValid`], with this validator and this function to read a body.
#[doc(hidden)]
#[macro_export]
macro_rules! __root_methods {
    ($name:ident, $check:path, $($read:tt)+) => {
        impl $name {
            /// Reads JSON into this type, keeping any field or value that the schema does not list.
            ///
            /// # Errors
            /// If `body` is not JSON or lacks the type's shape. Other rules are left to [`Self::validate`].
            #[inline]
            pub fn parse(body: impl AsRef<[u8]>) -> Result<Self, $crate::Error> {
                Self::parse_with(body, &$crate::Options::new())
            }

            /// As [`Self::parse`], with other limits.
            #[inline]
            pub fn parse_with(body: impl AsRef<[u8]>, options: &$crate::Options) -> Result<Self, $crate::Error> {
                $crate::support::decode(&$($read)+(body.as_ref(), options)?)
            }

            /// JSON Schema's verdict on `body`. To parse it too, use the trait `ParseValid`.
            ///
            /// # Errors
            /// Every violation with its pointer, or why `body` cannot be read.
            pub fn validate(body: impl AsRef<[u8]>) -> Result<(), $crate::Error> {
                Self::validate_with(body, &$crate::Options::new())
            }

            /// As [`Self::validate`], with other limits.
            pub fn validate_with(body: impl AsRef<[u8]>, options: &$crate::Options) -> Result<(), $crate::Error> {
                $crate::support::verdict(&$($read)+(body.as_ref(), options)?, $check, options)
            }
        }

        impl $crate::ParseValid for $name {
            fn parse_valid_with(body: impl AsRef<[u8]>, options: &$crate::Options) -> Result<Self, $crate::Error> {
                $crate::support::parse_valid(&$($read)+(body.as_ref(), options)?, $check, options)
            }
        }
    };
}
