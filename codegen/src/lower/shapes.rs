//! The fields, items and variants of each kind of named type.

use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Rule, UnionId, View};

use super::naming::{Member, name_members};
use super::{Field, Lowering, REST, Shape, Type, UNLISTED, Use, Variant, Word};
use crate::name::{self, Case};

impl<'g> Lowering<'g> {
    pub(super) fn struct_shape(&mut self, view: &View<'g>, owner: &Use) -> Shape {
        let (keys, required) = (view.keys(), view.required());
        let members = keys.iter().map(|key| {
            let declarations = view.schemas().filter_map(|schema| schema.property(key)).map(|id| &self.graph[id]);
            let asked =
                declarations.filter_map(|schema| Some((name::requested(schema)?, schema.place.join("x-rust-name"))));
            Member { text: (*key).to_owned(), asked: asked.into_iter().find(|(name, _)| !name::is_type_name(name)) }
        });
        let names = name_members(self.graph, members.collect(), Case::Snake, REST);
        let fields = keys.iter().zip(names).map(|(key, name)| {
            let property = view.property(key);
            let ty = self.lower(&property, &owner.within(&name));
            Field { name, key: (*key).to_owned(), docs: docs(&property), ty, required: required.contains(key) }
        });
        Shape::Struct { fields: fields.collect(), rest: self.lower(&view.other_properties(), &owner.within("value")) }
    }

    pub(super) fn tuple_shape(&mut self, view: &View<'g>, owner: &Use) -> Shape {
        let length = view.tuple_length();
        let items =
            (0..length).map(|position| self.lower(&view.item(position), &owner.within(&format!("item {position}"))));
        let items = items.collect();
        let others = view.other_items();
        let is_closed = others.kinds() == Kinds::NONE || view.bounds("maxItems").any(|most| most <= length as f64);
        let required = view.bounds("minItems").fold(0.0, f64::max).min(length as f64) as usize;
        Shape::Tuple { items, required, rest: (!is_closed).then(|| self.lower(&others, &owner.within("item"))) }
    }

    pub(super) fn union_shape(&mut self, view: &View<'g>, union: UnionId, owner: &Use) -> Shape {
        let branches: Vec<(usize, View<'g>)> =
            (0..).zip(view.branches(union)).filter(|(_, view)| is_possible(view)).collect();
        let labels = branches
            .iter()
            .map(|(index, _)| Member { text: name::branch_label(self.graph, union, *index), asked: None });
        let names = name_members(self.graph, labels.collect(), Case::Pascal, UNLISTED);
        let open = self.graph.tag(union).is_some_and(|tag| tag.rules.iter().any(|rule| *rule != Rule::Free));
        let variants = branches.into_iter().zip(names).map(|((selector, branch), name)| {
            let docs = docs(&View::of(self.graph, [self.graph.branches(union)[selector]]));
            Variant { ty: self.variant_type(&branch, &owner.within(&name)), name, docs, selector }
        });
        Shape::Union { union, variants: variants.collect(), open }
    }

    pub(super) fn kind_variants(&mut self, view: &View<'g>, owner: &Use) -> Vec<Variant<Kinds>> {
        let variants = view.kinds().named().map(|(selector, word)| {
            let ty = self.variant_type(&view.narrowed(selector), &owner.within(word));
            Variant { name: Case::Pascal.apply(word), docs: vec![format!("Sent as {word}.")], ty, selector }
        });
        variants.collect()
    }

    /// A struct is boxed, so that one large variant does not make all large.
    fn variant_type(&mut self, view: &View<'g>, at: &Use) -> Type {
        match self.lower(view, at) {
            named @ Type::Named(_) if view.kinds().meets(Kinds::OBJECT.or(Kinds::ARRAY)) => {
                Type::Boxed(Box::new(named))
            }
            other => other,
        }
    }
}

pub(super) fn is_possible(view: &View<'_>) -> bool {
    view.meant_kinds() != Kinds::NONE
}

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
    let names = name_members(view.graph, members, Case::Pascal, UNLISTED);
    Shape::Strings(
        names.into_iter().zip(texts).zip(all_docs).map(|((name, text), docs)| Word { name, text, docs }).collect(),
    )
}

/// The narrowest of `u64`, `i64` and `i128` that holds what the schemas allow.
pub(super) fn integer_type(alternatives: &[View<'_>]) -> &'static str {
    let ranges = alternatives.iter().filter(|view| view.kinds().meets(Kinds::INTEGER)).map(integer_range);
    let (least, most) =
        ranges.fold((f64::INFINITY, f64::NEG_INFINITY), |all, one| (all.0.min(one.0), all.1.max(one.1)));
    // Without a maximum, a count is taken to fit in 64 bits.
    if least >= 0.0 && (most <= u64::MAX as f64 || most.is_infinite()) {
        "u64"
    } else if least >= i64::MIN as f64 && most <= i64::MAX as f64 {
        "i64"
    } else {
        "i128"
    }
}

fn integer_range(view: &View<'_>) -> (f64, f64) {
    let by_format = view.schemas().filter_map(|schema| match schema.format.as_deref()? {
        "int8" | "int16" | "int32" | "int64" => Some((i64::MIN as f64, i64::MAX as f64)),
        "uint8" | "uint16" | "uint32" | "uint64" => Some((0.0, u64::MAX as f64)),
        _ => None,
    });
    // A value that is not listed is still read, so listed ones only say whether 64 bits are enough.
    let fit = |values: Vec<&serde_json::Value>| values.iter().all(|value| !value.is_number() || value.is_i64());
    let by_values = view.values().is_some_and(fit).then_some((i64::MIN as f64, i64::MAX as f64));
    let least = view.bounds("minimum").chain(view.bounds("exclusiveMinimum")).fold(f64::NEG_INFINITY, f64::max);
    let most = view.bounds("maximum").chain(view.bounds("exclusiveMaximum")).fold(f64::INFINITY, f64::min);
    by_format.chain(by_values).fold((least, most), |all, one| (all.0.max(one.0), all.1.min(one.1)))
}

/// The outermost description or title, and what is unconfirmed.
pub(super) fn docs(view: &View<'_>) -> Vec<String> {
    let description = view.schemas().find_map(|schema| schema.description.clone());
    let summary = description.or_else(|| view.schemas().find_map(|schema| schema.title.clone()));
    let unconfirmed =
        view.schemas().find_map(|schema| schema.unconfirmed.as_ref()).map(|note| format!("Unconfirmed: {note}"));
    summary.into_iter().chain(unconfirmed).filter(|text| !text.trim().is_empty()).collect()
}
