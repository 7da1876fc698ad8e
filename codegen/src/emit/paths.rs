//! The expressions with which mappings read a payload.

use proc_macro2::TokenStream;
use quote::quote;
use wahook_runtime::support::Kinds;

use super::tokens::{kinds, number};
use crate::mapping::{Focus, Label, Scalar, Segment, Source, Test, Value};
use crate::name::{Case, ident};

/// `expression`, fit to have a method called on it.
pub(super) fn receiver(expression: TokenStream) -> TokenStream {
    let first = expression.clone().into_iter().next().map(|token| token.to_string());
    if matches!(first.as_deref(), Some("match" | "if")) { quote!((#expression)) } else { expression }
}

pub(super) fn node(source: &Source) -> TokenStream {
    let steps = source.path.iter().map(|segment| match segment {
        Segment::Key(key) => quote!(get(#key)),
        Segment::Position(position) => {
            let position = number(*position);
            quote!(at(#position))
        }
        Segment::Enclosing => quote!(enclosing()),
        Segment::Numbered(stem) => quote!(get_numbered(#stem, node)),
        Segment::OnlyMember => quote!(only_member()),
    });
    quote!(node #(.#steps)*)
}

/// An iterator over the items of the array, or over the numbered members.
pub(super) fn items(source: &Source) -> TokenStream {
    let (path, method) = match source.path.as_slice() {
        [holder @ .., Segment::Numbered(stem)] => (holder, quote!(numbered(#stem))),
        array => (array, quote!(items())),
    };
    let node = node(&Source { path: path.to_vec(), ..*source });
    quote!(#node.#method)
}

/// The pattern of a `match` arm over an `Option<&str>`. The labels are all exact, or all patterns.
pub(super) fn arm_pattern(labels: &[Label]) -> TokenStream {
    let texts = labels.iter().map(Label::text);
    match labels.first() {
        Some(Label::Pattern(_)) => quote!(Some(text) if #(fits(#texts, text))||*),
        _ => quote!(Some(#(#texts)|*)),
    }
}

/// The source as an `Option<&str>`.
pub(super) fn text(source: &Source) -> TokenStream {
    let (node, allowed) = (node(source), kinds(source.kinds));
    if source.kinds == Kinds::STRING { quote!(#node.string()) } else { quote!(#node.scalar(#allowed)) }
}

/// As [`text`], for reading into `target`.
pub(super) fn text_for(target: &Scalar, source: &Source) -> TokenStream {
    let whole = Source { kinds: source.kinds.without(Kinds::OBJECT), ..source.clone() };
    let (node, allowed) = (node(source), kinds(whole.kinds));
    let text = if target.rust == "Timestamp" { quote!(#node.time(#allowed)) } else { text(&whole) };
    if source.kinds.meets(Kinds::OBJECT) { quote!(#text.or(#node.long().as_deref())) } else { text }
}

/// The source as an `Option<Node>`.
pub(super) fn present(source: &Source) -> TokenStream {
    let (node, allowed) = (node(source), kinds(source.kinds));
    quote!(#node.present(#allowed))
}

/// The other value as an `Option<Node>`; for [`Focus::Decoded`], the string that holds it.
pub(super) fn focus(focus: &Focus) -> TokenStream {
    match focus {
        Focus::Path(source) | Focus::Decoded(source) => present(source),
        Focus::Innermost(wrappers) => {
            let inner = wrappers.iter().map(present).reduce(|earlier, next| quote!(#earlier.or_else(|| #next)));
            quote!(node.unwrapped(|node| #inner))
        }
        Focus::Lookup { array, keys } => {
            let (array, keys) = (node(array), keys.iter().map(|(key, source)| (key, text(source))));
            let keys = keys.map(|(key, wanted)| quote!((#key, #wanted)));
            quote!(out.lookup(#array, &[#(#keys),*]))
        }
    }
}

pub(super) fn condition(test: &Test) -> TokenStream {
    match test {
        Test::AnyPresent(sources) => {
            let sources = sources.iter().map(|source| [node(source), kinds(source.kinds)]);
            let tests = sources.map(|[node, kinds]| quote!(#node.has(#kinds)));
            quote!(#(#tests)||*)
        }
        Test::Same(left, right) => {
            let (left, right) = (text(left), text(right));
            quote!(same(#left, #right))
        }
    }
}

pub(super) fn read(target: &Scalar, text: TokenStream) -> TokenStream {
    let rust = ident(&target.rust);
    if target.rust == "str" { text } else { quote!(#rust::read(#text)) }
}

pub(super) fn literal(target: &Scalar, text: &str) -> TokenStream {
    let rust = ident(&target.rust);
    match target.rust.as_str() {
        "bool" if text == "true" => quote!(Some(true)),
        "bool" => quote!(Some(false)),
        _ if target.vocabulary.iter().any(|word| word == text) => {
            let variant = ident(&Case::Pascal.apply(text));
            quote!(Some(#rust::#variant))
        }
        _ => read(target, quote!(Some(#text))),
    }
}

pub(super) fn taken(source: &Source, pattern: &str) -> TokenStream {
    let text = text(source);
    quote!(take(#pattern, #text))
}

/// The text that `value` is converted from, where it is one path, or the first of several of which any text will do.
pub(super) fn first_text(value: &Value) -> Option<TokenStream> {
    let sources: Vec<&Source> = match value {
        Value::Read(target, source) if source.kinds != Kinds::STRING || target.rust == "Timestamp" => {
            return Some(text_for(target, source));
        }
        Value::Read(_, source) => vec![source],
        Value::Take { source, pattern, .. } => return Some(taken(source, pattern)),
        Value::First(values) => {
            let sources = values.iter().map(|value| match value {
                Value::Read(target, source) if target.takes_any_text() => Some(source),
                _ => None,
            });
            sources.collect::<Option<_>>()?
        }
        _ => return None,
    };
    let are_strings = sources.iter().all(|source| source.kinds == Kinds::STRING);
    let texts = sources.into_iter().map(|source| match node(source) {
        node if are_strings => quote!(#node.text()),
        _ => text(source),
    });
    texts.reduce(|earlier, next| quote!(#earlier.or_else(|| #next)))
}
