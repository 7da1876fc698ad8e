//! The enums of strings.

use wahook_runtime::support::Kinds;
use wahook_schema::resolve::View;

use super::naming::{Member, docs, name_members};
use super::types::{Shape, StringVariant, UNLISTED};
use crate::name::{self, Case};

/// Whether a string has values to choose from. A lone `const` has none.
pub(super) fn is_enumeration(alternatives: &[View<'_>]) -> bool {
    let listing: Vec<&View<'_>> = alternatives
        .iter()
        .filter(|view| view.values().is_some_and(|values| values.iter().any(|value| value.is_string())))
        .collect();
    match listing.as_slice() {
        [only] => only.schemas().all(|schema| schema.constant.is_none()),
        others => !others.is_empty(),
    }
}

/// Whether every valid string is a `date-time`.
pub(super) fn is_date_time(alternatives: &[View<'_>]) -> bool {
    let mut strings = alternatives.iter().filter(|view| view.kinds().meets(Kinds::STRING));
    strings.all(|view| view.schemas().any(|schema| schema.format_check.is_some_and(|format| format.0 == "date-time")))
}

/// The value, if it can only be one string.
pub(super) fn only_string(view: &View<'_>) -> Option<String> {
    let only = view.schemas().flat_map(|schema| schema.value_lists()).find_map(|list| match list {
        [only] => only.as_str(),
        _ => None,
    });
    only.filter(|_| view.kinds() == Kinds::STRING).map(str::to_owned)
}

pub(super) fn strings_shape(view: &View<'_>) -> Shape {
    let (mut members, mut all_docs) = (Vec::<Member<'_>>::new(), Vec::new());
    let mut seen = std::collections::HashSet::new();
    for alternative in view.alternatives() {
        let values = alternative.values().unwrap_or_default();
        for text in values.iter().filter_map(|value| value.as_str()).filter(|text| seen.insert(*text)) {
            let asked = alternative.schemas().find_map(|schema| {
                let name = name::requested_variant(schema, text)?;
                Some((name, schema.place.join("x-rust-variants").join(text)))
            });
            members.push(Member { text: text.to_owned(), asked });
            // A branch of one value describes that value.
            let own = alternative.members().first().filter(|id| values.len() == 1 && !view.members().contains(id));
            all_docs.push(own.map(|id| docs(&View::of(view.graph, [*id]))).unwrap_or_default());
        }
    }
    let texts: Vec<String> = members.iter().map(|member| member.text.clone()).collect();
    // Only the list's own `default` holds wherever the list is used.
    let listing = view.members().iter().filter(|id| view.graph[**id].enumeration.is_some());
    let default = listing.filter_map(|id| view.graph.source(*id)["default"].as_str()).next();
    let names = name_members(view.graph, members, Case::Pascal, UNLISTED);
    Shape::Strings(
        names
            .into_iter()
            .zip(texts)
            .zip(all_docs)
            .map(|((name, text), docs)| StringVariant { is_default: default == Some(&text), name, text, docs })
            .collect(),
    )
}
