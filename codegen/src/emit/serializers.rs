//! The `Serialize` of structs and tuples. It is not derived, since a derived one could write a key twice.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::tokens::number;
use crate::lower::{Field, REST, Type};
use crate::name::ident;

/// Whether the type's numbers go through the runtime's `Narrow`.
pub(super) fn is_narrowed(ty: &Type) -> bool {
    matches!(ty.innermost(), Type::Integer("i128") | Type::Float)
}

pub(super) fn of_struct(name: &Ident, fields: &[Field], rest: &Type) -> TokenStream {
    let writes = fields.iter().map(|Field { name, key, ty, required, .. }| {
        let name = ident(name);
        match (required, is_narrowed(ty)) {
            (true, false) => quote!(members.required(#key, &self.#name)?;),
            (true, true) => quote!(members.required(#key, rt::Narrow(&self.#name))?;),
            (false, false) => quote!(members.optional(#key, self.#name.as_ref())?;),
            (false, true) => quote!(members.optional(#key, self.#name.as_ref().map(rt::Narrow))?;),
        }
    });
    let (rest, wrap) = (ident(REST), if is_narrowed(rest) { quote!(rt::Narrow) } else { quote!(|value| value) });
    let body = quote! {
        let mut members = rt::Members::new(serializer, &self.#rest)?;
        #(#writes)*
        members.end(#wrap)
    };
    implementation(name, &body)
}

pub(super) fn of_tuple(name: &Ident, items: &[Type], required: usize, rest: Option<&Type>) -> TokenStream {
    let writes = items.iter().chain(rest).enumerate().map(|(position, ty)| {
        let write = |item: TokenStream| {
            let item = if is_narrowed(ty) { quote!(&rt::Narrow(#item)) } else { item };
            quote!(rt::serde::ser::SerializeSeq::serialize_element(&mut items, #item))
        };
        let field = number(position);
        let (one, each) = (write(quote!(&self.#field)), write(quote!(item)));
        if position < required { quote!(#one?;) } else { quote!(self.#field.iter().try_for_each(|item| #each)?;) }
    });
    let body = quote! {
        let mut items = serializer.serialize_seq(None)?;
        #(#writes)*
        rt::serde::ser::SerializeSeq::end(items)
    };
    implementation(name, &body)
}

fn implementation(name: &Ident, body: &TokenStream) -> TokenStream {
    quote! {
        impl rt::Serialize for #name {
            fn serialize<S: rt::serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> { #body }
        }
    }
}
