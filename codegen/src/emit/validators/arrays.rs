//! The keywords about an array's items.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use wahook_schema::resolve::Schema;

use super::functions::Validators;
use super::scalars::count;
use crate::emit::tokens::{arm, number};
use crate::name::ident;

impl Validators<'_> {
    pub(super) fn array_checks(&mut self, schema: &Schema, node: &Ident) -> TokenStream {
        let item = &ident("item");
        let evaluate = self.evaluate(item);
        let others = schema.items.map(|id| [evaluate.clone(), self.apply_to_rest(id, item, "items")]);
        let others: TokenStream = others.into_iter().flatten().collect();
        let leading: Vec<TokenStream> = schema
            .prefix_items
            .iter()
            .map(|id| [evaluate.clone(), self.apply(*id, item)].into_iter().collect())
            .collect();

        let mut code = if leading.iter().chain([&others]).all(TokenStream::is_empty) {
            quote!()
        } else if leading.is_empty() {
            quote!(for item in #node.items() { #others })
        } else {
            let arms = leading.iter().zip((0..).map(number)).map(|(check, position)| arm(quote!(#position), check));
            let others = arm(quote!(_), &others);
            quote!(for (position, item) in #node.items().enumerate() { match position { #(#arms)* #others } })
        };
        if schema.unique_items {
            code.extend(quote!(report.unique_items(#node);));
        }
        if let Some(wanted) = schema.contains {
            let (check, tracks) = (self.function(wanted), self.tracks && schema.contains_evaluates);
            let least = schema.bound("minContains");
            let (keyword, least) = least.map_or(("contains", 1), |least| ("minContains", count(least)));
            let too_few = (least > 0).then(|| {
                let (message, least) =
                    (format!("has fewer than {least} of the items that it must contain"), number(least));
                quote!(if count < #least { report.fail(#node, #keyword, #message); })
            });
            let too_many = schema.bound("maxContains").map(count).map(|most| {
                let (message, most) =
                    (format!("has more than {most} of the items that `contains` describes"), number(most));
                quote!(if count > #most { report.fail(#node, "maxContains", #message); })
            });
            let count = quote!(report.count_items(#node, #check, #tracks));
            code.extend(match (&too_few, &too_many) {
                (None, None) => quote!(#count;),
                _ => quote!(if #node.is(Kinds::ARRAY) { let count = #count; #too_few #too_many }),
            });
        }
        code
    }
}
