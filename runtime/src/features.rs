//! Lets generated code say which cargo feature it lacks.

/// The parser of a provider that sends forms.
#[cfg(feature = "form")]
#[doc(hidden)]
#[macro_export]
macro_rules! __form_parser {
    () => {
        |body, options| $crate::support::Document::parse_form(body, options)
    };
}

/// Says which feature is missing.
#[cfg(not(feature = "form"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __form_parser {
    () => {
        ::core::compile_error!("`\"encoding\": \"form\"` needs the feature `form` of wahook")
    };
}

/// Stands beside a provider that has `authentication`.
#[cfg(feature = "auth")]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_auth {
    () => {};
}

/// Says which feature is missing.
#[cfg(not(feature = "auth"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_auth {
    () => {
        ::core::compile_error!("`authentication` in a manifest needs the feature `auth` of wahook");
    };
}
