//! The Rust types, and how each is decoded and serialized.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use wahook_schema::resolve::Tag;

use super::docs::{markdown_code, rustdoc};
use super::serializers;
use super::site::{Layout, Site};
use super::tokens::{kinds, number, secret_paths};
use super::validators::Validators;
use crate::lower::{Definition, Field, REST, Shape, StringVariant, Type, UNLISTED, Variant};
use crate::name::ident;

impl Site<'_> {
    pub(super) fn definition(&self, definition: &Definition, validators: &Validators<'_>) -> TokenStream {
        let name = ident(&definition.name);
        let docs = self.docs(&definition.docs, || Some(format!("The schema {}.", markdown_code(&definition.origin))));
        let item = self.declaration(definition);
        let mut keys = None;
        let redacted_debug = redacted_debug(definition);
        let decode = match &definition.shape {
            Shape::Alias(_) => return quote!(#docs #item),
            Shape::Strings(_) => None,
            Shape::Struct { fields, rest } => {
                let all = fields.iter().map(|field| &field.key);
                keys = Some(quote!(const KEYS: &'static [&'static str] = &[#(#all),*];));
                Some(self.decode_struct(fields, rest))
            }
            Shape::Tuple { items, required, rest } => Some(decode_tuple(items.len(), *required, rest.is_some())),
            Shape::Union { union, variants, open } => {
                Some(decode_union(&self.union_path(validators, *union), self.plan.graph.hint(*union), variants, *open))
            }
            Shape::Cases { key, variants } => Some(decode_cases(key, variants)),
            Shape::ByKind(variants) => Some(decode_by_kind(variants)),
            Shape::Newtype(_) => Some(quote!(node.decode().map(Self))),
        };
        let constructors = self.constructors(&name, &definition.shape);
        // `inline` leaves the machine code to crates that parse typed payloads, which most never do.
        let decode = decode.map(|decode| {
            quote! {
                impl rt::Decode for #name {
                    #keys
                    #[inline]
                    fn decode(node: rt::Node<'_>) -> rt::Decoded<Self> { #decode }
                }
            }
        });
        quote! {
            #docs
            #item
            #redacted_debug
            #constructors
            #decode
            rt::deserialize_by_decoding!(#name);
        }
    }

    /// The type itself, without its constructors and its decoder.
    pub(super) fn declaration(&self, definition: &Definition) -> TokenStream {
        let name = ident(&definition.name);
        match &definition.shape {
            Shape::Alias(ty) => {
                let ty = self.ty(ty);
                quote!(pub type #name = #ty;)
            }
            Shape::Strings(words) => self.strings(&name, words),
            Shape::Struct { fields, rest } => self.structure(definition, fields, rest),
            Shape::Tuple { items, required, rest } => self.tuple(definition, items, *required, rest.as_ref()),
            Shape::Union { variants, open, .. } => self.variants(definition, variants, *open),
            Shape::Cases { variants, .. } => self.variants(definition, variants, false),
            Shape::ByKind(variants) => self.variants(definition, variants, false),
            Shape::Newtype(ty) => {
                let (derives, serde, ty) =
                    (self.derives_with_serialize(definition, quote!()), narrowing(ty), self.ty(ty));
                quote!(#derives pub struct #name(#serde pub #ty);)
            }
        }
    }

    fn docs(&self, paragraphs: &[String], fallback: impl FnOnce() -> Option<String>) -> TokenStream {
        rustdoc(paragraphs, fallback).unwrap_or_else(|| self.no_docs())
    }

    /// For an item whose name says all. A macro's caller may forbid `missing_docs`, which no `allow` can undo.
    pub(super) fn no_docs(&self) -> TokenStream {
        if self.layout == Layout::Tree { quote!() } else { quote!(#[doc = ""]) }
    }

    pub(super) fn ty(&self, ty: &Type) -> TokenStream {
        let wrapped = |wrapper: TokenStream, inner: &Type| {
            let inner = self.ty(inner);
            quote!(#wrapper<#inner>)
        };
        match ty {
            Type::Any => quote!(rt::Value),
            Type::Null => quote!(()),
            Type::Boolean => quote!(bool),
            Type::Integer(rust) => self.path(self.unit, None, rust),
            Type::Number => quote!(rt::Number),
            Type::Float => quote!(f64),
            Type::String => quote!(String),
            Type::DateTime => quote!(rt::DateTime),
            Type::Loose(inner) => wrapped(quote!(rt::Loose), inner),
            Type::Nullable(inner) => wrapped(quote!(Option), inner),
            Type::List(inner) => wrapped(quote!(Vec), inner),
            Type::Map(inner) => wrapped(quote!(rt::Map), inner),
            Type::Boxed(inner) => wrapped(quote!(Box), inner),
            Type::Named(id) => self.path(self.plan.types[id.0].unit, None, &self.plan.types[id.0].name),
        }
    }

    /// The traits that every type derives.
    fn traits(&self, definition: &Definition) -> TokenStream {
        let hashing = (self.plan.has_conveniences && definition.is_hashable).then(|| quote!(, Eq, Hash));
        let debug = redacted_debug(definition).is_none().then(|| quote!(Debug,));
        quote!(#debug Clone, PartialEq #hashing)
    }

    /// For a type whose `Serialize` is derived, with further `serde` options.
    fn derives_with_serialize(&self, definition: &Definition, options: TokenStream) -> TokenStream {
        let (traits, schemars) = (self.traits(definition), self.schemars(quote!()));
        quote! {
            #[derive(#traits, rt::Serialize)]
            #schemars
            #[serde(crate = "rt::serde" #options)]
            #[non_exhaustive]
        }
    }

    /// The `serde` options of a struct's field, which only `schemars` reads.
    fn for_schemars(&self, options: &[TokenStream]) -> Option<TokenStream> {
        match self.layout {
            _ if options.is_empty() => None,
            Layout::Tree => Some(quote!(#[cfg_attr(feature = "schemars", serde(#(#options),*))])),
            Layout::Inline { schemars } => schemars.then(|| quote!(#[serde(#(#options),*)])),
        }
    }

    fn schemars(&self, options: TokenStream) -> TokenStream {
        let (derive, options) = (quote!(derive(rt::JsonSchema)), quote!(schemars(crate = "rt::schemars" #options)));
        match self.layout {
            Layout::Tree => quote!(#[cfg_attr(feature = "schemars", #derive, #options)]),
            Layout::Inline { schemars: true } => quote!(#[#derive] #[#options]),
            Layout::Inline { schemars: false } => quote!(),
        }
    }

    fn structure(&self, definition: &Definition, fields: &[Field], rest: &Type) -> TokenStream {
        let name = ident(&definition.name);
        let serialize = serializers::of_struct(&name, fields, rest);
        let fields = fields.iter().map(|Field { name, key, docs, ty, required, .. }| {
            let docs = self.docs(docs, || (name != key).then(|| markdown_code(key)));
            let rename = (name != key).then(|| quote!(rename = #key));
            let skip = (!required).then(|| quote!(skip_serializing_if = "Option::is_none"));
            let serde = self.for_schemars(&rename.into_iter().chain(skip).collect::<Vec<_>>());
            let (name, ty) = (ident(name), self.ty(ty));
            let ty = if *required { ty } else { quote!(Option<#ty>) };
            quote!(#docs #serde pub #name: #ty,)
        });
        let (traits, schemars, no_docs) = (self.traits(definition), self.schemars(quote!()), self.no_docs());
        let (flatten, rest_name, rest) = (self.for_schemars(&[quote!(flatten)]), ident(REST), self.ty(rest));
        quote! {
            #[derive(#traits)]
            #schemars
            #[non_exhaustive]
            pub struct #name {
                #(#fields)*
                #no_docs
                #flatten
                pub #rest_name: rt::Map<#rest>,
            }

            #serialize
        }
    }

    fn decode_struct(&self, fields: &[Field], rest: &Type) -> TokenStream {
        // A provider's bad optional field must not cost the message.
        let is_tolerant = *rest == Type::Any && self.plan.providers().next().is_some();
        let optional = if is_tolerant { "tolerant" } else { "optional" };
        let values = fields.iter().map(|Field { name, key, required, .. }| {
            let (name, take) = (ident(name), ident(if *required { "required" } else { optional }));
            quote!(#name: fields.#take(#key)?,)
        });
        let rest = ident(REST);
        quote! {
            let mut fields = rt::Fields::of(node)?;
            Ok(Self { #(#values)* #rest: fields.rest(Self::KEYS)? })
        }
    }

    fn tuple(&self, definition: &Definition, items: &[Type], required: usize, rest: Option<&Type>) -> TokenStream {
        let (name, traits) = (ident(&definition.name), self.traits(definition));
        let types = items.iter().map(|ty| self.ty(ty)).enumerate();
        let types = types.map(|(position, ty)| if position < required { ty } else { quote!(Option<#ty>) });
        let types = types.chain(rest.map(|ty| self.ty(&Type::List(Box::new(ty.clone())))));
        let schemars = self.schemars(quote!(, with = "Vec<rt::Value>"));
        let serialize = serializers::of_tuple(&name, items, required, rest);
        quote! {
            #[derive(#traits)]
            #schemars
            #[non_exhaustive]
            pub struct #name(#(pub #types),*);

            #serialize
        }
    }

    fn strings(&self, name: &Ident, words: &[StringVariant]) -> TokenStream {
        let variants: Vec<Ident> = words.iter().map(|word| ident(&word.name)).collect();
        let texts: Vec<&String> = words.iter().map(|word| &word.text).collect();
        let docs = words.iter().map(|word| self.docs(&word.docs, || Some(markdown_code(&word.text))));
        let (schemars, unlisted) = (self.schemars(quote!(, with = "String")), ident(UNLISTED));
        let no_docs = self.no_docs();
        quote! {
            #[derive(Debug, Clone, PartialEq, Eq, Hash)]
            #schemars
            #[non_exhaustive]
            pub enum #name {
                #(#docs #variants,)*
                #no_docs
                #unlisted(String),
            }

            impl #name {
                #no_docs
                #[inline]
                pub fn as_str(&self) -> &str {
                    match self {
                        #(Self::#variants => #texts,)*
                        Self::#unlisted(text) => text,
                    }
                }
            }

            impl From<&str> for #name {
                #[inline]
                fn from(text: &str) -> Self {
                    match text {
                        #(#texts => Self::#variants,)*
                        _ => Self::#unlisted(text.to_owned()),
                    }
                }
            }

            rt::open_enum!(#name);
        }
    }

    fn variants<T>(&self, definition: &Definition, variants: &[Variant<T>], open: bool) -> TokenStream {
        let variants = variants.iter().map(|Variant { name, docs, ty, .. }| {
            let (docs, name, serde, ty) = (self.docs(docs, || None), ident(name), narrowing(ty), self.ty(ty));
            quote!(#docs #name(#serde #ty),)
        });
        let (name, no_docs, unlisted) = (ident(&definition.name), self.no_docs(), ident(UNLISTED));
        let unlisted = open.then(|| quote!(#no_docs #unlisted(rt::Value),));
        let derives = self.derives_with_serialize(definition, quote!(, untagged));
        quote! {
            #derives
            pub enum #name {
                #(#variants)*
                #unlisted
            }
        }
    }
}

/// The `Debug` of a type that holds secrets.
fn redacted_debug(Definition { name, secrets, shape, .. }: &Definition) -> Option<TokenStream> {
    let (ty, paths) = (ident(name), secret_paths(secrets));
    (!secrets.is_empty() && !matches!(shape, Shape::Strings(_))).then(|| {
        quote! {
            impl ::core::fmt::Debug for #ty {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    rt::debug_redacted(#name, self, #paths, f)
                }
            }
        }
    })
}

fn narrowing(ty: &Type) -> Option<TokenStream> {
    serializers::is_narrowed(ty).then(|| quote!(#[serde(serialize_with = "rt::narrow")]))
}

fn decode_tuple(length: usize, required: usize, has_rest: bool) -> TokenStream {
    let takes = (0..length).map(|position| ident(if position < required { "required" } else { "optional" }));
    let takes = takes.chain(has_rest.then(|| ident("rest")));
    quote! {
        let mut items = rt::Items::of(node)?;
        let tuple = Self(#(items.#takes()?),*);
        items.end().map(|()| tuple)
    }
}

fn decode_union(union: &TokenStream, hint: Option<&Tag>, variants: &[Variant<usize>], open: bool) -> TokenStream {
    let hinted = hint.map(|Tag { key, rules }| {
        let listed = variants.iter().map(|variant| (rules[variant.selector].listed(), ident(&variant.name)));
        let arms = listed.filter(|(tags, _)| !tags.is_empty());
        let arms = arms.map(|(tags, name)| quote!(Some(#(#tags)|*) => return node.decode().map(Self::#name),));
        quote!(match node.get(#key).as_str() { #(#arms)* _ => {} })
    });
    let indexes = variants.iter().map(|variant| number(variant.selector));
    let names = variants.iter().map(|variant| ident(&variant.name));
    let unlisted = open.then(|| ident(UNLISTED)).into_iter();
    quote! {
        #hinted
        match #union.select(node) {
            #(Some(#indexes) => node.decode().map(Self::#names),)*
            #(_ if #union.has_tag(node) => node.decode().map(Self::#unlisted),)*
            _ => Err(#union.mismatch(node)),
        }
    }
}

fn decode_cases(key: &str, variants: &[Variant<Vec<String>>]) -> TokenStream {
    let arms = variants.iter().map(|Variant { name, selector: tags, .. }| {
        let (pattern, name) = (if tags.is_empty() { quote!(_) } else { quote!(Some(#(#tags)|*)) }, ident(name));
        quote!(#pattern => node.decode().map(Self::#name),)
    });
    quote!(match node.get(#key).as_str() { #(#arms)* })
}

fn decode_by_kind(variants: &[Variant<wahook_runtime::support::Kinds>]) -> TokenStream {
    let selectors = variants.iter().map(|variant| kinds(variant.selector));
    let names = variants.iter().map(|variant| ident(&variant.name));
    let all = variants.iter().map(|variant| variant.selector).reduce(|all, next| all.or(next)).map(kinds);
    quote! {
        use rt::Kinds;
        #(if node.is(#selectors) { return node.decode().map(Self::#names); })*
        Err(rt::Fault::wrong_type(node, #all))
    }
}
