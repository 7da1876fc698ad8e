//! The functions that make events. In all of them `node` is the current value.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::needed_keys::{self, Keys};
use super::paths::{
    arm_pattern, condition, first_text, focus, items, literal, node, present, read, receiver, taken, text, text_for,
};
use super::site::Site;
use super::tokens::{arm, kinds, mentions, number, parameter};
use super::validators::Validators;
use crate::mapping::{Batch, Body, Cases, Choice, EventStep, Fill, Focus, Function, FunctionId, Value};
use crate::name::{Case, ident};
use crate::units::UnitId;

/// A part that reads from more keys than this is seldom empty.
const MOST_TESTED_KEYS: usize = 5;

/// Writes all units' functions, in the plan's order: each after those that it calls.
pub(super) struct Mappings<'p> {
    site: Site<'p>,
    validators: &'p Validators<'p>,
    /// For each function so far, its code and whether it takes `out`.
    written: Vec<(TokenStream, bool)>,
    /// For each function, the keys without which it fills nothing.
    needed_keys: Vec<Keys<'p>>,
}

/// The part being filled: the expression whose fields are set, and a mutable reference to it.
struct Subject {
    place: TokenStream,
    reference: TokenStream,
}

impl Subject {
    /// A variable that is a mutable reference already, named after its type.
    fn variable(part: &str) -> Self {
        let name = ident(&Case::Snake.apply(part));
        Self { place: quote!(#name), reference: quote!(#name) }
    }

    fn owned(place: TokenStream) -> Self {
        Self { reference: quote!(&mut #place), place }
    }
}

impl<'p> Mappings<'p> {
    pub(super) fn new(site: Site<'p>, validators: &'p Validators<'p>) -> Self {
        let needed_keys = needed_keys::of_functions(&site.plan.functions);
        let mut mappings = Self { site, validators, written: Vec::new(), needed_keys };
        for function in &site.plan.functions {
            mappings.site.unit = function.unit;
            let written = mappings.function(function);
            mappings.written.push(written);
        }
        mappings
    }

    /// The functions of each unit that has any.
    pub(super) fn into_items(self) -> BTreeMap<UnitId, TokenStream> {
        let mut items: BTreeMap<UnitId, TokenStream> = BTreeMap::new();
        for (function, (code, _)) in self.site.plan.functions.iter().zip(self.written).rev() {
            items.entry(function.unit).or_default().extend([code]);
        }
        items
    }

    fn function(&self, Function { name, body, .. }: &Function) -> (TokenStream, bool) {
        let name = ident(name);
        match body {
            Body::Events(steps) => {
                let body = self.steps(steps);
                let node = parameter(&body, "node");
                (
                    quote!(pub(crate) fn #name<'a>(#node: Node<'a>, header: &mut Header<'a>, out: &mut Events<'a>) { #body }),
                    true,
                )
            }
            Body::Fill { part, fills } => {
                let body = self.fills(fills, &Subject::variable(part));
                let (node, subject, part) =
                    (parameter(&body, "node"), parameter(&body, &Case::Snake.apply(part)), ident(part));
                let takes_out = mentions(&body, "out");
                let signature = match takes_out {
                    true => quote!(<'a>(#node: Node<'a>, out: &mut Events<'a>, #subject: &mut #part)),
                    false => quote!((#node: Node<'_>, #subject: &mut #part)),
                };
                (quote!(pub(crate) fn #name #signature { #body }), takes_out)
            }
        }
    }

    fn path(&self, id: FunctionId) -> TokenStream {
        let function = &self.site.plan.functions[id.0];
        self.site.path(function.unit, Some("normalize"), &function.name)
    }

    fn steps(&self, steps: &[EventStep]) -> TokenStream {
        steps.iter().rev().fold(quote!(), |rest, step| [self.step(step, &rest), rest].into_iter().collect())
    }

    fn step(&self, step: &EventStep, rest: &TokenStream) -> TokenStream {
        match step {
            EventStep::Enter(source) => {
                let (present, missing) =
                    (present(source), quote!(return out.invalid(header, "the event's content is missing");));
                match mentions(rest, "node") {
                    true => quote!(let Some(node) = #present else { #missing };),
                    false => quote!(if #present.is_none() { #missing }),
                }
            }
            EventStep::Inherit(fills) => self.fills(fills, &Subject::owned(quote!(header))),
            EventStep::Emit { event_type, part, fills } => {
                let (variant, part) = (ident(&Case::Pascal.apply(event_type)), ident(part));
                let fills = self.fills(fills, &Subject::owned(quote!(data)));
                let mutable = mentions(&fills, "data").then(|| quote!(mut));
                let filled = quote!(let #mutable data = Box::<#part>::default(); #fills);
                match mentions(&fills, "out") {
                    true => quote!(out.push_joined(header, &|out| { #filled Data::#variant(data) });),
                    false => quote!(#filled out.push(header, Data::#variant(data));),
                }
            }
            EventStep::Other => quote!(out.other(header);),
            EventStep::Each { batches, declared } => {
                let batches = batches.iter().map(|Batch { array, required, mapping }| {
                    let (array, mapping, need) =
                        (node(array), self.path(*mapping), ident(if *required { "required" } else { "optional" }));
                    quote!(Batch::#need(#array, #mapping))
                });
                let is_listed = match declared {
                    Some(keys) => quote!(|key| matches!(key, #(#keys)|*)),
                    None => quote!(|_| true),
                };
                quote!(out.each(header, &mut [#(#batches),*], #is_listed);)
            }
            EventStep::Choose(choice) => branch(choice, |steps| self.steps(steps)),
            EventStep::Unmatched(subject) => {
                let tag = text(subject);
                quote!(out.unmatched(header, #tag.is_some());)
            }
            EventStep::Dispatch(union, arms) => {
                let union = self.site.union_path(self.validators, *union);
                let (indexes, arms) = ((0..arms.len()).map(number), arms.iter().map(|arm| self.path(*arm)));
                quote! {
                    match header.select(&#union, node) {
                        #(Some(#indexes) => #arms(node, header, out),)*
                        _ => out.unmatched(header, #union.has_tag(node)),
                    }
                }
            }
            EventStep::Call(function) => {
                let function = self.path(*function);
                quote!(#function(node, header, out);)
            }
        }
    }

    fn fills(&self, fills: &[Fill], subject: &Subject) -> TokenStream {
        fills.iter().map(|fill| self.fill(fill, subject)).collect()
    }

    fn fill(&self, fill: &Fill, subject: &Subject) -> TokenStream {
        let Subject { place, reference } = subject;
        let call = |receiver: TokenStream, value: &Value| {
            let value = self.value(value);
            quote!(#receiver(#value);)
        };
        let when = |condition: TokenStream, fills: &[Fill]| {
            let fills = self.fills(fills, subject);
            quote!(if #condition { #fills })
        };
        match fill {
            Fill::Set(field, value) => {
                let field = ident(field);
                match (value, first_text(value)) {
                    (_, Some(text)) => quote!(#place.#field.read(#text);),
                    (Value::Part(part, fills), _) => self.fill_part(&quote!(#place.#field), part, fills),
                    _ => call(quote!(#place.#field.set), value),
                }
            }
            Fill::Address(value) => call(quote!(#place.set_address), value),
            Fill::Name(value) => call(quote!(#place.name), value),
            Fill::Within(field, fills) => {
                let field = ident(field);
                self.fills(fills, &Subject::owned(quote!(#place.#field)))
            }
            Fill::Amend(field, part, fills) => {
                let (field, filler) = (ident(field), self.filler(part, fills));
                quote!(#place.#field.amend(#filler);)
            }
            Fill::IfFilled(fills) => when(quote!(!#place.is_vacant()), fills),
            Fill::IfVacant(fills) => when(quote!(#place.is_vacant()), fills),
            Fill::At(to, fills) => at(to, &self.fills(fills, subject)),
            Fill::Choose(choice) => branch(choice, |fills| self.fills(fills, subject)),
            Fill::Call(id) => {
                let (function, out) = (self.path(*id), self.written[id.0].1.then(|| quote!(out,)));
                quote!(#function(node, #out #reference);)
            }
        }
    }

    fn fill_part(&self, field: &TokenStream, part: &str, fills: &[Fill]) -> TokenStream {
        // Where there is nothing to read from, the part need not be begun.
        if let [Fill::At(to, fills)] = fills {
            return at(to, &self.fill_part(field, part, fills));
        }
        let filler = self.filler(part, fills);
        let keys = needed_keys::of_fills(fills, &self.needed_keys);
        match keys.filter(|keys| (1..=MOST_TESTED_KEYS).contains(&keys.len())).map(Vec::from_iter) {
            Some(keys) => quote!(if #(node.may_have(#keys))||* { #field.fill(#filler); }),
            None => quote!(#field.fill(#filler);),
        }
    }

    /// A closure that fills a part.
    fn filler(&self, part: &str, fills: &[Fill]) -> TokenStream {
        let fills = self.fills(fills, &Subject::variable(part));
        let (subject, part) = (parameter(&fills, &Case::Snake.apply(part)), ident(part));
        quote!(|#subject: &mut #part| { #fills })
    }

    /// An expression of some `Option`.
    fn value(&self, value: &Value) -> TokenStream {
        match value {
            Value::Read(target, source) => read(target, text_for(target, source)),
            Value::Json(source) => {
                let (node, kinds) = (node(source), kinds(source.kinds));
                quote!(#node.json(#kinds))
            }
            Value::Constant(target, constant) => literal(target, constant),
            Value::Table { target, source, rows } => {
                let arms = arms(rows, |to| to.as_ref().map_or(quote!(None), |to| literal(target, to)));
                let (subject, others) = (text(source), read(target, quote!(other)));
                quote!(match #subject { #arms other => #others })
            }
            Value::Key(target, source) => {
                let member = node(source);
                read(target, quote!(#member.own_key()))
            }
            Value::Take { target, source, pattern } => read(target, taken(source, pattern)),
            Value::First(values) => {
                let mut values = values.iter().map(|value| self.value(value));
                let first = values.next().map_or(quote!(None), receiver);
                quote!(#first #(.or_else(|| #values))*)
            }
            Value::Choose(choice) => self.choose(choice),
            Value::At(Focus::Decoded(string), value) => {
                let (string, value) = (node(string), self.value(value));
                let node = parameter(&value, "node");
                quote!(#string.decoded(|#node| #value))
            }
            Value::At(to, value) => {
                let (to, value) = (focus(to), self.value(value));
                let node = parameter(&value, "node");
                quote!(#to.and_then(|#node| #value))
            }
            Value::List(array, item) => {
                let (array, item) = (items(array), self.value(item));
                let node = parameter(&item, "node");
                quote!(list(#array, |#node| #item))
            }
            Value::ListOfOne(item) => {
                let item = receiver(self.value(item));
                quote!(#item.map(|item| vec![item]))
            }
            Value::All(lists) => {
                let lists = lists.iter().map(|list| self.value(list));
                quote!(all([#(#lists),*]))
            }
            Value::Part(part, fills) => {
                let filler = self.filler(part, fills);
                quote!(part(#filler))
            }
        }
    }

    fn choose(&self, choice: &Choice<Value>) -> TokenStream {
        let or_none = |value: &Option<Value>| value.as_ref().map_or(quote!(None), |value| self.value(value));
        match choice {
            Choice::Match { subject, cases, otherwise } => {
                let arms = arms(cases, |value| self.value(value));
                let (subject, otherwise) = (text(subject), or_none(otherwise));
                quote!(match #subject { #arms _ => #otherwise })
            }
            Choice::If { test, then, otherwise } => {
                let (test, then, otherwise) = (condition(test), self.value(then), or_none(otherwise));
                quote!(if #test { #then } else { #otherwise })
            }
        }
    }
}

/// The arms of a `match` that gives a value.
fn arms<T>(cases: &Cases<T>, render: impl Fn(&T) -> TokenStream) -> TokenStream {
    let arms = cases.iter().map(|(labels, outcome)| (arm_pattern(labels), render(outcome)));
    arms.map(|(pattern, value)| quote!(#pattern => #value,)).collect()
}

/// Runs `statements` from another current value, if that is there.
fn at(to: &Focus, statements: &TokenStream) -> TokenStream {
    if let Focus::Decoded(string) = to {
        let (string, node) = (node(string), parameter(statements, "node"));
        return quote!(#string.decoded(|#node| { #statements Some(()) }););
    }
    let to = focus(to);
    match mentions(statements, "node") {
        true => quote!(if let Some(node) = #to { #statements }),
        false => quote!(if #to.is_some() { #statements }),
    }
}

/// A choice between statements.
fn branch<T>(choice: &Choice<T>, render: impl Fn(&T) -> TokenStream) -> TokenStream {
    match choice {
        Choice::Match { subject, cases, otherwise } => {
            let arms = cases.iter().map(|(values, outcome)| arm(arm_pattern(values), &render(outcome)));
            let (subject, otherwise) =
                (text(subject), arm(quote!(_), &otherwise.as_ref().map(&render).unwrap_or_default()));
            quote!(match #subject { #(#arms)* #otherwise })
        }
        Choice::If { test, then, otherwise } => {
            let (test, then, otherwise) = (condition(test), render(then), otherwise.iter().map(&render));
            quote!(if #test { #then } #(else { #otherwise })*)
        }
    }
}
