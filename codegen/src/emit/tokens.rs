//! Small pieces of syntax that all emitters need.

use proc_macro2::{Delimiter, Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use wahook_runtime::support::Kinds;

use crate::name::ident;

/// A set of JSON types as a constant expression.
pub(super) fn kinds(set: Kinds) -> TokenStream {
    if set == Kinds::ANY {
        return quote!(Kinds::ANY);
    }
    let names = set.named().map(|(_, name)| ident(&name.to_uppercase()));
    names.map(|name| quote!(Kinds::#name)).reduce(|all, next| quote!(#all.or(#next))).unwrap_or(quote!(Kinds::NONE))
}

pub(super) fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// An expression of an `Option`.
pub(super) fn optional(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or(quote!(None), |value| quote!(Some(#value)))
}

/// Whether `tokens` hold the identifier `name`.
pub(super) fn mentions(tokens: &TokenStream, name: &str) -> bool {
    tokens.clone().into_iter().any(|token| match token {
        TokenTree::Ident(ident) => ident == name,
        TokenTree::Group(group) => mentions(&group.stream(), name),
        _ => false,
    })
}

/// `name`, or `_` if `body` has no use for it.
pub(super) fn parameter(body: &TokenStream, name: &str) -> TokenStream {
    let name_token = ident(name);
    if mentions(body, name) { quote!(#name_token) } else { quote!(_) }
}

/// A match arm, without braces where the body is one call.
pub(super) fn arm(pattern: TokenStream, body: &TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = body.clone().into_iter().collect();
    let ends_statement = |token: &TokenTree| match token {
        TokenTree::Punct(punct) => punct.as_char() == ';',
        TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
        _ => false,
    };
    match tokens.as_slice() {
        [call @ .., TokenTree::Punct(_)] if !call.iter().any(ends_statement) => quote!(#pattern => #(#call)*,),
        _ => quote!(#pattern => { #body }),
    }
}

/// As the runtime's `SecretPaths`.
pub(super) fn secret_paths<'a>(paths: impl IntoIterator<Item = &'a Vec<String>>) -> TokenStream {
    let paths = paths.into_iter().map(|keys| quote!(&[#(#keys),*]));
    quote!(&[#(#paths),*])
}
