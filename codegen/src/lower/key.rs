//! What of a value's schemas decides its Rust type.

use std::collections::BTreeSet;

use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Graph, Schema, SchemaId, UnionId, View};

/// The identity of a type: values whose schemas give equal keys share it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct TypeKey {
    pub(super) shaping: Vec<SchemaId>,
    pub(super) unions: Vec<UnionId>,
    pub(super) kinds: Kinds,
    pub(super) integer: Option<&'static str>,
    /// The schemas with an `if`, for an enum of their cases.
    pub(super) conditions: Vec<SchemaId>,
}

impl TypeKey {
    pub(super) fn of(view: &View<'_>) -> Self {
        let unions: Vec<UnionId> = view.unions().collect();
        // A bare union whose branch is chosen adds nothing, so the branch keeps the type that it has elsewhere.
        let open: BTreeSet<SchemaId> = unions.iter().map(|union| union.schema).collect();
        let shapes = |id: &SchemaId| has_own_shape(&view.graph[*id]) || open.contains(id);
        let mut shaping: Vec<SchemaId> = view.members().iter().copied().filter(shapes).collect();
        shaping.sort_unstable();
        let kinds = view.kinds();
        let integer = kinds.meets(Kinds::INTEGER).then(|| integer_type(std::slice::from_ref(view)));
        Self { shaping, unions, kinds, integer, conditions: Vec::new() }
    }

    /// The key without the schemas that refer to one around them and add nothing that an object could feel, if it has
    /// such. All of those can share one type.
    pub(super) fn without_idle_self_references(&self, graph: &Graph) -> Option<Self> {
        let is_idle = |schema: &Schema| {
            let encloses = |target: SchemaId| schema.place.ancestors().any(|place| place == graph[target].place);
            let of_arrays = schema.prefix_items.len() + [schema.items, schema.contains].iter().flatten().count();
            !schema.is_named()
                && schema.reference.is_some_and(encloses)
                && schema.nested().count() == of_arrays
                && schema.required.is_empty()
                && schema.value_lists().next().is_none()
        };
        let shaping: Vec<SchemaId> = self.shaping.iter().copied().filter(|id| !is_idle(&graph[*id])).collect();
        let is_struct = self.kinds == Kinds::OBJECT && self.unions.is_empty() && self.conditions.is_empty();
        (is_struct && shaping.len() < self.shaping.len()).then(|| Self { shaping, ..self.clone() })
    }
}

/// All of a view that lowering looks at, but for names and docs. What is worked out for one use of a large schema
/// holds for every use with the same essence.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Essence {
    members: Vec<SchemaId>,
    unions: Vec<UnionId>,
    kinds: [Kinds; 2],
    is_case: bool,
}

impl Essence {
    pub(super) fn of(view: &View<'_>) -> Self {
        let matters = |schema: &Schema| {
            has_own_shape(schema) || !schema.bounds.is_empty() || schema.format.is_some() || schema.condition.is_some()
        };
        Self {
            members: view.members().iter().copied().filter(|id| matters(&view.graph[*id])).collect(),
            unions: view.unions().collect(),
            kinds: [view.allowed_kinds(), view.known_kinds()],
            is_case: view.is_case(),
        }
    }
}

pub(super) fn gives_shape(schema: &Schema) -> bool {
    has_own_shape(schema) || !(schema.one_of.is_empty() && schema.any_of.is_empty())
}

fn has_own_shape(schema: &Schema) -> bool {
    let kinds = schema.kinds.without(Kinds::NULL);
    let is_mixed =
        schema.kinds != Kinds::ANY && kinds.meets(Kinds::OBJECT.or(Kinds::ARRAY)) && kinds.named().count() > 1;
    is_mixed
        || schema.nested().next().is_some()
        || schema.value_lists().next().is_some()
        || !schema.required.is_empty()
        || !(schema.prefix_items.is_empty() && schema.bound("minItems").is_none() && schema.bound("maxItems").is_none())
}

/// The narrowest of `u64`, `i64` and `i128` that holds what the schemas allow.
pub(super) fn integer_type(alternatives: &[View<'_>]) -> &'static str {
    let ranges = alternatives.iter().filter(|view| view.kinds().meets(Kinds::INTEGER)).map(integer_range);
    let (least, most) =
        ranges.fold((f64::INFINITY, f64::NEG_INFINITY), |all, one| (all.0.min(one.0), all.1.max(one.1)));
    let is_idiomatic = alternatives.first().is_some_and(|view| view.graph.is_idiomatic);
    let fits = |bound: f64| bound.abs() <= i64::MAX as f64 || (is_idiomatic && bound.is_infinite());
    // Without a maximum, a count is taken to fit in 64 bits.
    if least >= 0.0 && (most <= u64::MAX as f64 || most.is_infinite()) {
        "u64"
    } else if (least >= 0.0 || fits(least)) && (most <= 0.0 || fits(most)) {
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
