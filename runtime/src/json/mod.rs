//! The one JSON reader. A payload is parsed once into a flat list of tokens that point into its text; validators,
//! mappings and typed decoding all walk that list.

mod canonical;
mod document;
mod escapes;
#[cfg(feature = "form")]
pub mod form;
mod key;
mod kinds;
mod member;
mod meter;
mod node;
mod numeral;
mod owned;
pub mod pointer;
mod redact;
mod surrogates;
mod tape;
mod tokenizer;
mod words;

pub use document::Document;
pub use kinds::Kinds;
pub use node::{Children, Node};
pub use numeral::Numeral;
pub use owned::Json;
pub(crate) use redact::redacted_json;
pub use redact::{SecretPaths, debug_redacted};
pub(crate) use words::{digits_length, is_same_word, plain_length};
