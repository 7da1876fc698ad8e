//! The table that the runtime needs for a `oneOf` or an `anyOf`.

use std::collections::{BTreeSet, HashMap};

use proc_macro2::TokenStream;
use quote::quote;
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Rule, Tag, UnionId, View, distinct};

use super::functions::{MODULE, Validators};
use crate::emit::tokens::{kinds, number};
use crate::name::{self, Case, ident};

impl Validators<'_> {
    /// The path to the union's table.
    pub(super) fn union(&mut self, union: UnionId) -> TokenStream {
        let unit = self.unit_of(union.schema);
        if !self.unions.contains_key(&union) {
            let name =
                self.pick_name(union.schema, Case::Shouting, &format!("{} union", name::of_union(self.graph, union)));
            self.unions.insert(union, name.clone());
            let caller = std::mem::replace(&mut self.site.unit, unit);
            let (table, name_token) = (self.table(union), ident(&name));
            self.items.entry(unit).or_default().insert(name, quote!(pub(crate) static #name_token: Union = #table;));
            self.site.unit = caller;
        }
        self.site.path(unit, Some(MODULE), &self.unions[&union])
    }

    fn table(&mut self, union: UnionId) -> TokenStream {
        let graph = self.graph;
        let tag = graph.tag(union).map_or(quote!(None), |tag| self.tag(tag));
        let may_tie = graph.branches(union).iter().filter(|id| graph.kinds(**id).meets(Kinds::OBJECT)).count() > 1
            && graph.tag(union).is_none_or(|tag| tag.rules.iter().filter(|rule| rule.is_free()).count() > 1);
        // A provider's mappings choose by the same table, and its events must stay as they are.
        let ranks = may_tie && self.site.plan.providers().next().is_none();
        let branches = graph.branches(union).iter().map(|id| {
            let (check, view) = (self.function(*id), View::of(graph, [*id]));
            let (allowed, required) = (kinds(graph.kinds(*id)), view.required());
            let meant = *self.meant.entry(graph.behind_references(*id)).or_insert_with(|| view.meant_kinds());
            let meant = Some(meant).filter(|meant| *meant != graph.kinds(*id)).map(kinds).into_iter();
            let keys: BTreeSet<&str> =
                ranks.then(|| view.alternatives()).iter().flatten().flat_map(View::keys).collect();
            let declaring = (!keys.is_empty()).then(|| quote!(.declaring(&[#(#keys),*])));
            quote!(Branch::new(#check, #allowed, &[#(#required),*]) #(.meant_for(#meant))* #declaring)
        });
        let exclusive = union.exclusive;
        quote!(Union { exclusive: #exclusive, tag: #tag, branches: &[#(#branches),*] })
    }

    fn tag(&mut self, Tag { key, rules }: &Tag) -> TokenStream {
        let (mut listed, mut open) = (Vec::new(), Vec::new());
        for (index, rule) in rules.iter().enumerate() {
            let position = number(index);
            match rule {
                Rule::Listed(values) => listed.extend(values.iter().map(|value| (value.as_str(), index))),
                Rule::Checked(schema) => {
                    let check = self.function(*schema);
                    open.push(quote!((#position, Some(#check))));
                }
                Rule::Free => open.push(quote!((#position, None))),
            }
        }
        let mut listing: HashMap<&str, Vec<usize>> = HashMap::new();
        listed.iter().for_each(|(value, index)| listing.entry(value).or_default().push(*index));
        let arms = distinct(listed.iter().map(|(value, _)| *value)).into_iter().map(|value| {
            let branches = listing[value].iter().copied().map(number);
            quote!(#value => &[#(#branches),*],)
        });
        let listed = if listed.is_empty() { quote!(|_| &[]) } else { quote!(|tag| match tag { #(#arms)* _ => &[] }) };
        quote!(Some(Tag { key: #key, listed: #listed, open: &[#(#open),*] }))
    }
}
