//! The keywords about an object's members. One pass over the members serves most of them.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use wahook_schema::resolve::{Schema, distinct};

use super::functions::Validators;
use super::scalars::matches;
use crate::emit::tokens::{arm, number};
use crate::name::ident;

impl Validators<'_> {
    pub(super) fn object_checks(&mut self, schema: &Schema, node: &Ident) -> TokenStream {
        let required = distinct(schema.required.iter().map(String::as_str));
        let mut code = match self.member_checks(schema, &required) {
            Some(checks) if !schema.properties.is_empty() && !required.is_empty() => {
                let count = number(required.len());
                quote! {
                    let mut found = 0;
                    for member in #node.members() { #checks }
                    if found < #count { report.require(#node, &[#(#required),*]); }
                }
            }
            checks => {
                let (checks, require) = (
                    checks.into_iter(),
                    (!required.is_empty()).then(|| quote!(report.require(#node, &[#(#required),*]);)),
                );
                quote!(#(for member in #node.members() { #checks })* #require)
            }
        };
        if let Some(names) = schema.property_names {
            let check = self.function(names);
            code.extend(quote!(report.property_names(#node, #check);));
        }
        for (keyword, key, needed) in schema.dependent_required.iter().filter(|(.., needed)| !needed.is_empty()) {
            code.extend(quote!(if #node.get(#key).exists() { report.require_for(#keyword, #node, &[#(#needed),*]); }));
        }
        for (key, dependent) in &schema.dependent_schemas {
            let check = self.apply(*dependent, node);
            code.extend((!check.is_empty()).then(|| quote!(if #node.get(#key).exists() { #check })));
        }
        code
    }

    /// What to do with each `member`; `None` if nothing. With `properties`, it counts the `required` ones in `found`.
    fn member_checks(&mut self, schema: &Schema, required: &[&str]) -> Option<TokenStream> {
        let member = &ident("member");
        let evaluate = self.evaluate(member);
        let mut others = quote!();
        if let Some(id) = schema.additional_properties {
            others.extend([evaluate.clone(), self.apply_to_rest(id, member, "additionalProperties")]);
        }

        let mut code = quote!();
        let needs_flag = !others.is_empty() && !schema.pattern_properties.is_empty();
        if needs_flag {
            code.extend(quote!(let mut is_other = true;));
            others = quote!(if is_other { #others });
        }
        for (pattern, id) in &schema.pattern_properties {
            let (test, check) = (matches(pattern, &quote!(member.key())), self.apply(*id, member));
            let flag = needs_flag.then(|| quote!(is_other = false;));
            let body = quote!(#flag #evaluate #check);
            code.extend((!body.is_empty()).then(|| quote!(if #test { #body })));
        }

        let is_required: HashSet<&str> = required.iter().copied().collect();
        let counted = |key: &str| is_required.contains(key).then(|| quote!(found += 1;));
        let mut arms: Vec<(&str, TokenStream)> = Vec::new();
        for (key, id) in &schema.properties {
            let (count, check) = (counted(key), self.apply(*id, member));
            arms.push((key, quote!(#count #evaluate #check)));
        }
        let undeclared = required.iter().filter(|key| !schema.properties.is_empty() && schema.property(key).is_none());
        arms.extend(undeclared.map(|key| (*key, quote!(found += 1; #others))));
        arms.retain(|(_, body)| !body.is_empty() || !others.is_empty());
        code.extend(match arms.as_slice() {
            [] => others,
            [(key, body)] if others.is_empty() => quote!(if member.key() == #key { #body }),
            arms => {
                let arms = arms.iter().map(|(key, body)| arm(quote!(#key), body));
                let others = arm(quote!(_), &others);
                quote!(match member.key() { #(#arms)* #others })
            }
        });
        (!code.is_empty()).then_some(code)
    }
}
