//! The keywords that need no subschema. A message quotes the schema, never the payload.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use serde_json::{Number, Value};
use wahook_runtime::support::{Kinds, Numeral};
use wahook_schema::problem::printable;
use wahook_schema::resolve::{Matcher, Pattern, Schema, Term, distinct};

use crate::emit::tokens::number;
use crate::name::ident;

/// A longer list of allowed values is cut short in a message.
const MESSAGE_LENGTH: usize = 240;

pub(super) fn checks(schema: &Schema, node: &Ident) -> TokenStream {
    let constant = schema.constant.as_ref().map(|value| among(schema, "const", std::slice::from_ref(value), node));
    let enumeration = schema.enumeration.as_ref().map(|values| among(schema, "enum", values, node));
    let bounds = schema.bounds.iter().filter_map(|(keyword, limit)| bound(keyword, limit, node));
    let pattern = schema.pattern.as_ref().map(|pattern| {
        let (message, test) =
            (printable(&format!("does not match the pattern {}", pattern.source)), matches(pattern, &quote!(text)));
        quote!(report.string(#node, "pattern", #message, |text| #test);)
    });
    let format = schema.format_check.map(|format| {
        let (message, function) = (format!("is not a valid {}", format.0), ident(&format.0.replace('-', "_")));
        let check =
            if format.needs_feature() { quote!(optional_format!(#function)) } else { quote!(format::#function) };
        quote!(report.string(#node, "format", #message, #check);)
    });
    quote!(#constant #enumeration #(#bounds)* #pattern #format)
}

/// `const` or `enum`.
fn among(schema: &Schema, keyword: &str, values: &[Value], node: &Ident) -> TokenStream {
    let strings = distinct(values.iter().filter_map(Value::as_str));
    // A value of another type has broken `type` already.
    if schema.kinds == Kinds::STRING || (schema.kinds == Kinds::STRING.or(Kinds::NULL) && values.contains(&Value::Null))
    {
        return quote!(report.among(#node, #keyword, &[#(#strings),*]););
    }
    let test = is_among(values, &strings, node);
    let listed = printable(&values.iter().map(Value::to_string).collect::<Vec<_>>().join(", "));
    let message = match values {
        _ if listed.len() > MESSAGE_LENGTH => "is none of the values that the schema lists".to_owned(),
        [_] => format!("expected {listed}"),
        _ => format!("expected one of {listed}"),
    };
    quote!(report.demand(#node, #keyword, #message, #test);)
}

/// An expression with one test for each JSON type, so that it stays flat however long the list is.
fn is_among(values: &[Value], strings: &[&str], node: &Ident) -> TokenStream {
    let mut tests =
        Vec::from_iter((!strings.is_empty()).then(|| quote!(matches!(#node.as_str(), Some(#(#strings)|*)))));
    tests.extend(values.contains(&Value::Null).then(|| quote!(#node.is(Kinds::NULL))));
    let truths = distinct(values.iter().filter_map(Value::as_bool));
    tests.extend(truths.iter().map(|truth| quote!(#node.as_bool() == Some(#truth))));
    tests.extend(match values.iter().filter_map(Value::as_number).map(numeral).collect::<Vec<_>>().as_slice() {
        [] => None,
        [only] => Some(quote!(#node.as_numeral() == Some(#only))),
        numbers => Some(quote!(#node.as_numeral().is_some_and(|number| [#(#numbers),*].contains(&number)))),
    });
    let trees: Vec<String> =
        values.iter().filter(|value| value.is_array() || value.is_object()).map(Value::to_string).collect();
    tests.extend((!trees.is_empty()).then(|| quote!([#(#trees),*].iter().any(|json| #node.equals(json)))));
    if tests.is_empty() { quote!(false) } else { quote!(#(#tests)||*) }
}

fn bound(keyword: &str, limit: &Number, node: &Ident) -> Option<TokenStream> {
    let numeric = |message: &str, test: fn(TokenStream) -> TokenStream| {
        let (message, test) = (format!("{message} {limit}"), test(numeral(limit)));
        Some(quote!(report.number(#node, #keyword, #message, |number| #test);))
    };
    let (kinds, unit) = match keyword {
        "minimum" => return numeric("is less than", |limit| quote!(number >= #limit)),
        "maximum" => return numeric("is greater than", |limit| quote!(number <= #limit)),
        "exclusiveMinimum" => return numeric("is not greater than", |limit| quote!(number > #limit)),
        "exclusiveMaximum" => return numeric("is not less than", |limit| quote!(number < #limit)),
        "multipleOf" => return numeric("is not a multiple of", |limit| quote!(number.is_multiple_of(#limit))),
        "minLength" | "maxLength" => (quote!(Kinds::STRING), "characters"),
        "minItems" | "maxItems" => (quote!(Kinds::ARRAY), "items"),
        "minProperties" | "maxProperties" => (quote!(Kinds::OBJECT), "properties"),
        _ => return None,
    };
    let (limit, is_least) = (count(limit), keyword.starts_with("min"));
    let message = format!("has {} than {limit} {unit}", if is_least { "fewer" } else { "more" });
    let (method, literal) = (ident(if is_least { "at_least" } else { "at_most" }), number(limit));
    (limit > 0 || !is_least).then(|| quote!(report.#method(#node, #kinds, #literal, #keyword, #message);))
}

/// A length as a number that fits any target's `usize`. No payload is longer.
pub(super) fn count(limit: &Number) -> usize {
    limit.as_f64().unwrap_or_default().min(f64::from(u32::MAX - 1)) as usize
}

fn numeral(value: &Number) -> TokenStream {
    match Numeral::parse(&value.to_string()) {
        Numeral::Integer(integer) => {
            let integer = Literal::i128_unsuffixed(integer);
            quote!(Numeral::Integer(#integer))
        }
        Numeral::Float(float) => {
            let float = Literal::f64_unsuffixed(float);
            quote!(Numeral::Float(#float))
        }
    }
}

/// An expression for whether `text` matches.
pub(super) fn matches(pattern: &Pattern, text: &TokenStream) -> TokenStream {
    match &pattern.matcher {
        Matcher::Regex(source) => quote!(regex!(#source).is_match(#text)),
        Matcher::Direct { steps, to_end } => {
            let steps = steps.iter().map(|step| match step {
                Term::Literal(literal) => quote!(Step::Literal(#literal)),
                Term::Run { ranges, least, most } => {
                    let byte = |byte: &u8| Literal::byte_character(*byte);
                    let ranges = ranges
                        .iter()
                        .map(|(low, high)| [byte(low), byte(high)])
                        .map(|[low, high]| quote!((#low, #high)));
                    let least = Literal::u32_unsuffixed(*least);
                    let most = most.map(Literal::u32_unsuffixed).map_or(quote!(usize::MAX), |most| quote!(#most));
                    quote!(Step::Run(&[#(#ranges),*], #least, #most))
                }
            });
            let test = ident(if *to_end { "is_exactly" } else { "starts_with" });
            quote!(#test(#text, &[#(#steps),*]))
        }
    }
}
