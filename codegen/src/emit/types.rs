//! The Rust types, and how each is decoded and serialized.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::docs::{markdown_code, rustdoc};
use super::site::{Layout, Site};
use super::tokens::{kinds, number, secret_paths};
use super::validators::Validators;
use crate::lower::{Definition, Field, REST, Shape, StringVariant, Type, UNLISTED, Variant};
use crate::name::ident;

impl Site<'_> {
    pub(super) fn definition(&self, definition: &Definition, validators: &Validators<'_>) -> TokenStream {
        let name = ident(&definition.name);
        let docs = rustdoc(&definition.docs, || "A value that its schema does not describe in words.".to_owned());
        let redacted_debug = redacted_debug(definition);
        let debug = &if redacted_debug.is_none() { quote!(Debug,) } else { quote!() };
        let (item, decode) = match &definition.shape {
            Shape::Alias(ty) => {
                let ty = self.ty(ty);
                return quote!(#docs pub type #name = #ty;);
            }
            Shape::Strings(words) => (self.strings(&name, words), None),
            Shape::Struct { fields, rest } => {
                (self.structure(&name, debug, fields, rest), Some(self.decode_struct(fields, rest)))
            }
            Shape::Tuple { items, required, rest } => (
                self.tuple(&name, debug, items, *required, rest.as_ref()),
                Some(decode_tuple(items.len(), *required, rest.is_some())),
            ),
            Shape::Union { union, variants, open } => {
                let union = self.union_path(validators, *union);
                (self.variants(&name, debug, variants, *open), Some(decode_union(&union, variants, *open)))
            }
            Shape::ByKind(variants) => (self.variants(&name, debug, variants, false), Some(decode_by_kind(variants))),
            Shape::Newtype(ty) => {
                let (derives, ty) = (self.derives(debug, quote!()), self.ty(ty));
                (quote!(#derives pub struct #name(pub #ty);), Some(quote!(node.decode().map(Self))))
            }
        };
        // `inline` leaves the machine code to crates that parse typed payloads, which most never do.
        let decode = decode.into_iter();
        quote! {
            #docs
            #item
            #redacted_debug
            #(impl rt::Decode for #name {
                #[inline]
                fn decode(node: rt::Node<'_>) -> rt::Decoded<Self> { #decode }
            })*
            rt::deserialize_by_decoding!(#name);
        }
    }

    fn ty(&self, ty: &Type) -> TokenStream {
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
            Type::String => quote!(String),
            Type::Nullable(inner) => wrapped(quote!(Option), inner),
            Type::List(inner) => wrapped(quote!(Vec), inner),
            Type::Map(inner) => wrapped(quote!(rt::Map), inner),
            Type::Boxed(inner) => wrapped(quote!(Box), inner),
            Type::Named(id) => self.path(self.plan.types[*id].unit, None, &self.plan.types[*id].name),
        }
    }

    /// For a type whose `Serialize` is derived, with further `serde` options.
    fn derives(&self, debug: &TokenStream, options: TokenStream) -> TokenStream {
        let schemars = self.schemars(quote!());
        quote! {
            #[derive(#debug Clone, PartialEq, rt::Serialize)]
            #schemars
            #[serde(crate = "rt::serde" #options)]
            #[non_exhaustive]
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

    fn structure(&self, name: &Ident, debug: &TokenStream, fields: &[Field], rest: &Type) -> TokenStream {
        let fields = fields.iter().map(|Field { name, key, docs, ty, required }| {
            let docs = rustdoc(docs, || format!("The property {}.", markdown_code(key)));
            let rename = (name != key).then(|| quote!(rename = #key));
            let skip = (!required).then(|| quote!(skip_serializing_if = "Option::is_none"));
            let options: Vec<TokenStream> = rename.into_iter().chain(skip).collect();
            let serde = (!options.is_empty()).then(|| quote!(#[serde(#(#options),*)]));
            let (name, ty) = (ident(name), self.ty(ty));
            let ty = if *required { ty } else { quote!(Option<#ty>) };
            quote!(#docs #serde pub #name: #ty,)
        });
        let (derives, rest_name, rest) = (self.derives(debug, quote!()), ident(REST), self.ty(rest));
        quote! {
            #derives
            pub struct #name {
                #(#fields)*
                #[doc = " The members that no field holds."]
                #[serde(flatten)]
                pub #rest_name: rt::Map<#rest>,
            }
        }
    }

    fn decode_struct(&self, fields: &[Field], rest: &Type) -> TokenStream {
        // A provider's bad optional field must not cost the message.
        let is_tolerant = *rest == Type::Any && self.plan.providers().next().is_some();
        let keys = fields.iter().map(|field| &field.key);
        let values = fields.iter().map(|Field { name, key, required, .. }| {
            let take = ident(if *required {
                "required"
            } else if is_tolerant {
                "tolerant"
            } else {
                "optional"
            });
            let name = ident(name);
            quote!(#name: fields.#take(#key)?,)
        });
        let rest = ident(REST);
        quote! {
            let mut fields = rt::Fields::of(node)?;
            Ok(Self { #(#values)* #rest: fields.rest(&[#(#keys),*])? })
        }
    }

    fn tuple(
        &self,
        name: &Ident,
        debug: &TokenStream,
        items: &[Type],
        required: usize,
        rest: Option<&Type>,
    ) -> TokenStream {
        let types = items.iter().map(|ty| self.ty(ty)).enumerate();
        let types = types.map(|(position, ty)| if position < required { ty } else { quote!(Option<#ty>) });
        let types = types.chain(rest.map(|ty| self.ty(&Type::List(Box::new(ty.clone())))));
        let writes = (0..items.len() + usize::from(rest.is_some())).map(|position| {
            let field = number(position);
            let write = quote!(rt::serde::ser::SerializeSeq::serialize_element);
            if position < required {
                quote!(#write(&mut items, &self.#field)?;)
            } else {
                quote!(self.#field.iter().try_for_each(|item| #write(&mut items, item))?;)
            }
        });
        let schemars = self.schemars(quote!(, with = "Vec<rt::Value>"));
        quote! {
            #[derive(#debug Clone, PartialEq)]
            #schemars
            #[non_exhaustive]
            pub struct #name(#(pub #types),*);

            impl rt::Serialize for #name {
                fn serialize<S: rt::serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                    let mut items = serializer.serialize_seq(None)?;
                    #(#writes)*
                    rt::serde::ser::SerializeSeq::end(items)
                }
            }
        }
    }

    fn strings(&self, name: &Ident, words: &[StringVariant]) -> TokenStream {
        let variants: Vec<Ident> = words.iter().map(|word| ident(&word.name)).collect();
        let texts: Vec<&String> = words.iter().map(|word| &word.text).collect();
        let docs = words.iter().map(|word| rustdoc(&word.docs, || markdown_code(&word.text)));
        let (schemars, unlisted) = (self.schemars(quote!(, with = "String")), ident(UNLISTED));
        quote! {
            #[derive(Debug, Clone, PartialEq, Eq, Hash)]
            #schemars
            #[non_exhaustive]
            pub enum #name {
                #(#docs #variants,)*
                #[doc = " A value that the schema does not list."]
                #unlisted(String),
            }

            impl #name {
                #[doc = " The value as it stands in JSON."]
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

    fn variants<T>(&self, name: &Ident, debug: &TokenStream, variants: &[Variant<T>], open: bool) -> TokenStream {
        let variants = variants.iter().map(|Variant { name, docs, ty, .. }| {
            let (docs, name, ty) = (rustdoc(docs, || "One of the alternatives.".to_owned()), ident(name), self.ty(ty));
            quote!(#docs #name(#ty),)
        });
        let unlisted = open.then(|| ident(UNLISTED)).into_iter();
        let derives = self.derives(debug, quote!(, untagged));
        quote! {
            #derives
            pub enum #name {
                #(#variants)*
                #(#[doc = " A value whose tag the schema does not list."] #unlisted(rt::Value),)*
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

fn decode_tuple(length: usize, required: usize, has_rest: bool) -> TokenStream {
    let takes = (0..length).map(|position| ident(if position < required { "required" } else { "optional" }));
    let takes = takes.chain(has_rest.then(|| ident("rest")));
    quote! {
        let mut items = rt::Items::of(node)?;
        let tuple = Self(#(items.#takes()?),*);
        items.end().map(|()| tuple)
    }
}

fn decode_union(union: &TokenStream, variants: &[Variant<usize>], open: bool) -> TokenStream {
    let indexes = variants.iter().map(|variant| number(variant.selector));
    let names = variants.iter().map(|variant| ident(&variant.name));
    let unlisted = open.then(|| ident(UNLISTED)).into_iter();
    quote! {
        match #union.select(node) {
            #(Some(#indexes) => node.decode().map(Self::#names),)*
            #(_ if #union.has_tag(node) => node.decode().map(Self::#unlisted),)*
            _ => Err(#union.mismatch(node)),
        }
    }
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
