//! A provider's schemes and answers, as code and in words.

use std::fmt::Write;

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use wahook_schema::load::{AlgorithmHeader, Answers, Hmac, Manifest, Proof, Scheme};

use super::docs::markdown_code;
use super::tokens::optional;
use crate::name::{Case, ident};

pub(super) fn scheme(Scheme { name, header, proof, .. }: &Scheme, answers: &Answers) -> TokenStream {
    let with = |method: TokenStream| quote!(rt::Scheme::new(#name, #header, rt::Method::#method));
    let scheme = match proof {
        Proof::Body { prefix } => quote!(rt::Scheme::body(#header, #prefix)),
        Proof::Timestamped { time_key, signature_key, tolerance_seconds } => {
            let tolerance = Literal::u64_unsuffixed(*tolerance_seconds);
            quote!(rt::Scheme::timestamped(#header, #time_key, #signature_key, #tolerance))
        }
        Proof::Hmac(settings) => with(hmac(settings)),
        Proof::Jwt { prefix, body_hash, tolerance_seconds } => {
            let (body_hash, tolerance) = (optional(body_hash.as_ref()), Literal::u64_unsuffixed(*tolerance_seconds));
            with(quote!(Jwt { prefix: #prefix, body_hash: #body_hash, tolerance_seconds: #tolerance }))
        }
        Proof::Basic {} => with(quote!(Basic)),
        Proof::HeaderToken { prefix } => with(quote!(HeaderToken { prefix: #prefix })),
        Proof::QueryToken { query } => with(quote!(QueryToken { name: #query })),
        Proof::FieldToken { field } => with(quote!(FieldToken { name: #field })),
    };
    let status = answers.unsigned_status.map(Literal::u16_unsuffixed).into_iter();
    quote!(#scheme #(.with_unsigned_status(#status))*)
}

fn hmac(Hmac { prefix, algorithm, algorithm_header, is_base64, signs_url, body_hash }: &Hmac) -> TokenStream {
    let variant = |algorithm: &str| ident(&Case::Pascal.apply(algorithm));
    let choice = algorithm_header.as_ref().map_or(quote!(None), |AlgorithmHeader { header, key, values }| {
        let (key, words) = (optional(key.as_ref()), values.iter().map(|(word, _)| word));
        let algorithms = values.iter().map(|(_, algorithm)| variant(algorithm));
        quote!(Some(rt::AlgorithmHeader { header: #header, key: #key, values: &[#((#words, rt::Algorithm::#algorithms)),*] }))
    });
    let (algorithm, body_hash) = (variant(algorithm), optional(body_hash.as_ref()));
    quote! {
        Hmac(rt::Hmac {
            prefix: #prefix,
            algorithm: rt::Algorithm::#algorithm,
            algorithm_header: #choice,
            is_base64: #is_base64,
            signs_url: #signs_url,
            body_hash: #body_hash,
        })
    }
}

/// Items of a Markdown list: how the provider sends, proves and is answered.
pub(crate) fn in_words(manifest: &Manifest) -> String {
    let mut list = if manifest.sends_forms { "- Bodies: form-encoded\n" } else { "" }.to_owned();
    for (index, scheme) in manifest.schemes.iter().enumerate() {
        let default = if index == 0 && manifest.schemes.len() > 1 { ", the default" } else { "" };
        _ = writeln!(list, "- Scheme `{}`{default}: {}", scheme.name, proof_in_words(scheme));
    }
    if let Some((content_type, body)) = &manifest.answers.accepted {
        _ = writeln!(list, "- Answer: {} as {}", markdown_code(body), markdown_code(content_type));
    }
    if let Some(status) = manifest.answers.unsigned_status {
        _ = writeln!(list, "- Answer to an unsigned request: {status}");
    }
    list
}

fn proof_in_words(Scheme { header, proof, .. }: &Scheme) -> String {
    let line = |prefix: &str, value: &str| markdown_code(&format!("{header}: {prefix}{value}"));
    match proof {
        Proof::Body { prefix } => format!("{}, HMAC-SHA256 of the body", line(prefix, "<hex>")),
        Proof::Timestamped { time_key, signature_key, tolerance_seconds } => {
            let line = line("", &format!("{time_key}=<time>,{signature_key}=<hex>"));
            format!("{line}, HMAC-SHA256 of `<time>.<body>`, within {tolerance_seconds} s")
        }
        Proof::Hmac(hmac) => {
            let line = line(&hmac.prefix, if hmac.is_base64 { "<Base64>" } else { "<hex>" });
            let signed = if hmac.signs_url { "the public URL and the sorted fields" } else { "the body" };
            let mut text = format!("{line}, HMAC-{} of {signed}", hmac.algorithm.to_uppercase());
            text.extend(hmac.body_hash.iter().map(|name| format!(", or of a URL with the body's hash as `{name}`")));
            if let Some(AlgorithmHeader { header, values, .. }) = &hmac.algorithm_header {
                let words: Vec<String> = values.iter().map(|(word, _)| markdown_code(word)).collect();
                _ = write!(text, "; `{header}` may name {}", words.join(" or "));
            }
            text
        }
        Proof::Jwt { prefix, body_hash: Some(claim), .. } => {
            format!("{}, HS256, with the body's hash as `{claim}`", line(prefix, "<JWT>"))
        }
        Proof::Jwt { prefix, tolerance_seconds, .. } => {
            format!("{}, HS256, up to {tolerance_seconds} s past its expiry", line(prefix, "<JWT>"))
        }
        Proof::Basic {} => "basic authentication; the secret is `user:password`".to_owned(),
        Proof::HeaderToken { prefix } => line(prefix, "<secret>"),
        Proof::QueryToken { query } => format!("`?{query}=<secret>` in the URL"),
        Proof::FieldToken { field } => format!("the secret as `{field}` in the body"),
    }
}
