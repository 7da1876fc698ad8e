//! The fields, items and variants of each kind of named type.

use std::collections::HashSet;

use wahook_runtime::support::Kinds;
use wahook_schema::problem::quoted_list;
use wahook_schema::resolve::{Cases, Rule, UnionId, View};

use super::lowering::Lowering;
use super::naming::{Member, Usage, docs, name_members};
use super::strings::only_string;
use super::types::{Field, REST, Shape, Type, UNLISTED, Variant};
use crate::name::{self, Case};

impl<'g> Lowering<'g> {
    pub(super) fn struct_shape(&mut self, view: &View<'g>, owner: &Usage) -> Shape {
        let (keys, required) = (view.keys(), view.required().into_iter().collect::<HashSet<_>>());
        let members = keys.iter().map(|key| {
            let declarations = view.declarations(key).map(|id| &self.graph[id]);
            let asked =
                declarations.filter_map(|schema| Some((name::requested(schema)?, schema.place.join("x-rust-name"))));
            Member { text: (*key).to_owned(), asked: asked.into_iter().find(|(name, _)| !name::is_type_name(name)) }
        });
        let names = name_members(self.graph, members.collect(), Case::Snake, REST);
        let fields = keys.iter().zip(names).map(|(key, name)| {
            let property = view.property(key);
            let ty = self.lower_value(&property, &owner.within(&name));
            let constant = only_string(&property).filter(|_| matches!(ty, Type::String | Type::Named(_)));
            Field {
                name,
                key: (*key).to_owned(),
                docs: docs(&property),
                ty,
                required: required.contains(key),
                constant,
            }
        });
        Shape::Struct {
            fields: fields.collect(),
            rest: self.lower_value(&view.other_properties(), &owner.within("value")),
        }
    }

    pub(super) fn tuple_shape(&mut self, view: &View<'g>, owner: &Usage) -> Shape {
        let length = view.tuple_length();
        let items = (0..length)
            .map(|position| self.lower_value(&view.item(position), &owner.within(&format!("item {position}"))));
        let items = items.collect();
        let others = view.other_items();
        let is_closed = others.kinds() == Kinds::NONE || view.bounds("maxItems").any(|most| most <= length as f64);
        let required = view.bounds("minItems").fold(0.0, f64::max).min(length as f64) as usize;
        Shape::Tuple { items, required, rest: (!is_closed).then(|| self.lower_value(&others, &owner.within("item"))) }
    }

    pub(super) fn union_shape(&mut self, view: &View<'g>, union: UnionId, owner: &Usage) -> Shape {
        let branches: Vec<(usize, View<'g>)> =
            (0..).zip(view.branches(union)).filter(|(_, view)| self.is_possible(view)).collect();
        let labels = branches
            .iter()
            .map(|(index, _)| Member { text: name::branch_label(self.graph, union, *index), asked: None });
        let names = name_members(self.graph, labels.collect(), Case::Pascal, UNLISTED);
        let open = self.graph.tag(union).is_some_and(|tag| tag.rules.iter().any(|rule| *rule != Rule::Free));
        let variants = branches.into_iter().zip(names).map(|((selector, branch), name)| {
            let id = self.graph.branches(union)[selector];
            let mut docs = docs(&View::of(self.graph, [id]));
            // The heirs of a schema would all repeat its description.
            let is_heir = self.graph[id].place == self.graph[union.schema].place;
            if let Some(tag) = self.graph.tag(union).filter(|_| docs.is_empty() || is_heir) {
                docs = tag_docs(&tag.key, tag.rules[selector].listed());
            }
            Variant { ty: self.variant_type(&branch, &owner.within(&name)), name, docs, selector }
        });
        Shape::Union { union, variants: variants.collect(), open }
    }

    pub(super) fn cases_shape(&mut self, view: &View<'g>, owner: &Usage) -> Shape {
        let Some(Cases { key, listed, other }) = view.cases() else { return self.struct_shape(view, owner) };
        let labels = listed.iter().flat_map(|(tags, _)| tags.first());
        let labels = labels.map(|tag| Member { text: (*tag).to_owned(), asked: None }).collect();
        let names = name_members(self.graph, labels, Case::Pascal, UNLISTED).into_iter().chain([UNLISTED.to_owned()]);
        let variants = listed.into_iter().chain([(Vec::new(), other)]).zip(names).map(|((tags, case), name)| {
            let selector: Vec<String> = tags.into_iter().map(str::to_owned).collect();
            Variant {
                ty: self.variant_type(&case, &owner.within(&name)),
                name,
                docs: tag_docs(key, &selector),
                selector,
            }
        });
        Shape::Cases { key: key.to_owned(), variants: variants.collect() }
    }

    pub(super) fn kind_variants(&mut self, view: &View<'g>, owner: &Usage) -> Vec<Variant<Kinds>> {
        let variants = view.kinds().named().map(|(selector, word)| {
            let ty = self.variant_type(&view.narrowed(selector), &owner.within(word));
            Variant { name: Case::Pascal.apply(word), docs: Vec::new(), ty, selector }
        });
        variants.collect()
    }

    /// A struct is boxed, so that one large variant does not make all large.
    fn variant_type(&mut self, view: &View<'g>, at: &Usage) -> Type {
        match self.lower(view, at) {
            named @ Type::Named(_) if view.kinds().meets(Kinds::OBJECT.or(Kinds::ARRAY)) => {
                Type::Boxed(Box::new(named))
            }
            other => other,
        }
    }
}

/// Which values of the tag choose a variant, unless there are none or too many to read.
fn tag_docs(key: &str, tags: &[String]) -> Vec<String> {
    match tags {
        [only] => vec![format!("`{key}` is `{only}`.")],
        [_, ..] if tags.len() <= 12 => vec![format!("`{key}` is one of {}.", quoted_list(tags))],
        _ => Vec::new(),
    }
}
