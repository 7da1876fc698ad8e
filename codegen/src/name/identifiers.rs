//! Which names Rust and the crate around the generated code allow.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use proc_macro2::{Ident, Span};

use super::words::{self, Case};

/// Names that the generated code uses for itself in the namespace of types, or that would shadow the prelude.
pub(super) const TAKEN_TYPES: &str = "Self Option Some None Result Ok Err Vec Box String From Into TryFrom TryInto AsRef Debug Clone \
    Copy PartialEq Eq Hash Default Send Sync Sized Drop Fn Iterator ToOwned ToString";

/// Modules and features of the `wahook` crate, and modules that generated code names.
const TAKEN_MODULES: &str = "model signature support provider providers axum http macros schemars regex formats default \
    all-providers rt types validate normalize format core std";

/// Whether a schema may ask for this name. A keyword becomes a raw identifier.
pub(crate) fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !words::is_path_keyword(name)
}

pub(crate) fn is_type_name(name: &str) -> bool {
    is_identifier(name) && name.starts_with(|c: char| c.is_ascii_uppercase()) && !lists(TAKEN_TYPES, name)
}

/// The root type's name for a file with this stem.
pub(crate) fn of_root(stem: &str) -> String {
    let candidates = [stem, &format!("{stem} root")].map(|words| Case::Pascal.apply(words));
    candidates.into_iter().find(|name| is_type_name(name)).unwrap_or_else(|| "Root".to_owned())
}

pub(super) fn is_provider_name(name: &str) -> bool {
    let is_word =
        |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit());
    let after_digits = name.trim_start_matches(|c: char| c.is_ascii_digit());
    after_digits.starts_with(|c: char| c.is_ascii_lowercase()) && name.split('-').all(is_word) && !is_keyword(name)
}

/// Whether a folder of this name would clash with the crate around it.
pub(crate) fn is_taken_module(name: &str) -> bool {
    lists(TAKEN_MODULES, name) || is_keyword(name)
}

/// Whether a provider's folder in the `wahook` crate can have this name.
pub fn can_name_provider(name: &str) -> bool {
    is_provider_name(name) && !is_taken_module(name)
}

fn is_keyword(name: &str) -> bool {
    const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final fn \
        for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try \
        type typeof unsafe unsized use virtual where while yield";
    static SORTED: LazyLock<BTreeSet<&str>> = LazyLock::new(|| KEYWORDS.split(' ').collect());
    words::is_path_keyword(name) || SORTED.contains(name)
}

fn lists(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

/// A name from this module as a token.
pub(crate) fn ident(name: &str) -> Ident {
    if is_keyword(name) { Ident::new_raw(name, Span::call_site()) } else { Ident::new(name, Span::call_site()) }
}
