//! How another crate makes a value, which `#[non_exhaustive]` keeps it from spelling out: `new`, `Default`, `FromStr`.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::site::Site;
use crate::lower::{Field, REST, Shape, StringVariant, Type};
use crate::name::ident;

impl Site<'_> {
    pub(super) fn constructors(&self, name: &Ident, shape: &Shape) -> TokenStream {
        match shape {
            _ if !self.plan.has_conveniences => quote!(),
            Shape::Struct { fields, .. } => self.of_struct(name, fields),
            Shape::Tuple { items, required, rest } => {
                let given = items[..*required].iter().enumerate();
                let (parameters, values): (Vec<_>, Vec<_>) =
                    given.map(|(position, ty)| self.parameter(&format_ident!("item_{position}"), ty)).unzip();
                let absent =
                    items[*required..].iter().map(|_| quote!(None)).chain(rest.iter().map(|_| quote!(Vec::new())));
                let values = values.into_iter().chain(absent);
                self.with_new(name, &parameters, &quote!(Self(#(#values),*)))
            }
            Shape::Newtype(ty) => {
                let (parameter, value) = self.parameter(&ident("value"), ty);
                let new = self.with_new(name, &[parameter], &quote!(Self(#value)));
                let can_be_empty =
                    matches!(ty, Type::Any | Type::Null | Type::Nullable(_) | Type::List(_) | Type::Map(_));
                let default = can_be_empty.then(|| default(name, &quote!(Self(Default::default()))));
                quote!(#new #default)
            }
            Shape::Strings(words) => of_strings(name, words),
            _ => quote!(),
        }
    }

    /// `new` takes the required fields, but for those that can only have one value.
    fn of_struct(&self, name: &Ident, fields: &[Field]) -> TokenStream {
        let (mut parameters, mut values) = (Vec::new(), Vec::new());
        for Field { name, ty, required, constant, .. } in fields {
            let name = ident(name);
            values.push(match constant {
                _ if !required => quote!(#name: None),
                Some(text) => quote!(#name: #text.into()),
                None => {
                    let (parameter, value) = self.parameter(&name, ty);
                    parameters.push(parameter);
                    if *ty == Type::String { quote!(#name: #value) } else { value }
                }
            });
        }
        let rest = ident(REST);
        self.with_new(name, &parameters, &quote!(Self { #(#values,)* #rest: rt::Map::new() }))
    }

    /// A parameter, and the field's value from it.
    fn parameter(&self, name: &Ident, ty: &Type) -> (TokenStream, TokenStream) {
        let rust = self.ty(ty);
        match ty {
            Type::String => (quote!(#name: impl Into<String>), quote!(#name.into())),
            _ => (quote!(#name: #rust), quote!(#name)),
        }
    }

    fn with_new(&self, name: &Ident, parameters: &[TokenStream], value: &TokenStream) -> TokenStream {
        let (docs, default) = (self.no_docs(), parameters.is_empty().then(|| default(name, &quote!(Self::new()))));
        quote! {
            impl #name {
                #docs
                #[inline]
                pub fn new(#(#parameters),*) -> Self { #value }
            }
            #default
        }
    }
}

fn of_strings(name: &Ident, words: &[StringVariant]) -> TokenStream {
    let chosen = words.iter().find(|word| word.is_default).map(|word| ident(&word.name));
    let default = chosen.map(|variant| default(name, &quote!(Self::#variant)));
    quote! {
        impl ::core::str::FromStr for #name {
            type Err = ::core::convert::Infallible;

            #[inline]
            fn from_str(text: &str) -> Result<Self, ::core::convert::Infallible> { Ok(Self::from(text)) }
        }
        #default
    }
}

fn default(name: &Ident, value: &TokenStream) -> TokenStream {
    quote! {
        impl Default for #name {
            #[inline]
            fn default() -> Self { #value }
        }
    }
}
