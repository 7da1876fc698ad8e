//! One schema with its keywords read and its references resolved.

use std::collections::BTreeMap;

use serde_json::{Number, Value};
use wahook_runtime::support::Kinds;

use super::constraint::Constraint;
use super::formats::Format;
use super::pattern::Pattern;
use crate::load::Place;

/// A schema of a graph.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SchemaId(pub(super) usize);

/// The `oneOf` or the `anyOf` of a schema.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UnionId {
    pub schema: SchemaId,
    pub exclusive: bool,
}

impl UnionId {
    /// `oneOf` or `anyOf`.
    pub fn keyword(self) -> &'static str {
        if self.exclusive { "oneOf" } else { "anyOf" }
    }
}

/// The property that tells a union's branches apart.
pub struct Tag {
    pub key: String,
    /// One for each branch.
    pub rules: Vec<Rule>,
}

/// What a branch says about the tag.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Rule {
    /// It is one of these strings.
    Listed(Vec<String>),
    /// It passes this schema, which has a pattern or a constant that is no string.
    Checked(SchemaId),
    Free,
}

impl Rule {
    /// Whether `tag` is one of the listed strings.
    pub fn lists(&self, tag: &Value) -> bool {
        self.listed().iter().any(|listed| tag == listed)
    }

    /// The listed strings, if any.
    pub fn listed(&self) -> &[String] {
        if let Self::Listed(tags) = self { tags } else { &[] }
    }

    /// Whether the branch says nothing about the tag.
    pub fn is_free(&self) -> bool {
        *self == Self::Free
    }
}

/// OpenAPI's way to name the property that tells schemas apart.
pub struct Discriminator {
    pub key: String,
    /// Each value of the property, with the name of its schema.
    pub mapping: Vec<(String, String)>,
    /// The schemas that `mapping` names, where no union lists them.
    pub targets: Vec<SchemaId>,
}

/// Every draft in draft 2020-12's terms.
pub struct Schema {
    pub place: Place,
    pub role: Role,
    /// `type`; no type at all for the schema `false`.
    pub kinds: Kinds,
    pub keywords: Keywords,
}

/// What a schema is to the schema around it. Names are made from this.
#[derive(Clone)]
pub enum Role {
    File,
    Definition(String),
    Property(SchemaId, String),
    Branch(UnionId, usize),
    /// Any other part of that schema, with a word for it; the word is empty for one that describes the same value.
    Part(SchemaId, String),
}

/// A schema's keywords but `type`.
#[derive(Default)]
pub struct Keywords {
    pub title: Option<String>,
    pub description: Option<String>,
    pub unconfirmed: Option<String>,
    /// The `x-` keywords that have no field here, as written.
    pub extensions: Vec<(String, Value)>,
    pub has_mapping: bool,
    /// `x-decoded`: the schema of the JSON that this string holds. It judges nothing.
    pub decoded: Option<SchemaId>,
    pub is_secret: bool,
    pub definitions: Vec<SchemaId>,
    /// Whether a `$ref` led nowhere, or keywords were cut.
    pub is_hole: bool,
    /// A sentence on keywords that have no effect.
    pub caveat: Option<String>,
    /// OpenAPI's `nullable`, and whether it also counts for the verdict, as it does in 3.0.
    pub is_nullable: bool,
    pub admits_null: bool,
    pub discriminator: Option<Discriminator>,

    pub reference: Option<SchemaId>,
    pub all_of: Vec<SchemaId>,
    pub any_of: Vec<SchemaId>,
    pub one_of: Vec<SchemaId>,
    pub not: Option<SchemaId>,
    pub condition: Option<SchemaId>,
    pub then: Option<SchemaId>,
    pub otherwise: Option<SchemaId>,

    pub constant: Option<Value>,
    pub enumeration: Option<Vec<Value>>,
    /// `minimum`, `maxLength` and their like.
    pub bounds: Vec<(&'static str, Number)>,
    pub pattern: Option<Pattern>,
    pub format: Option<String>,
    /// `format`, if it is asserted.
    pub format_check: Option<Format>,
    /// The bounds, `pattern`, `format` and `uniqueItems` once more, ready to judge a value.
    pub constraints: Vec<Constraint>,

    /// Whether there is a `properties`, be it empty.
    pub has_properties: bool,
    pub properties: Vec<(String, SchemaId)>,
    pub(super) properties_by_key: BTreeMap<String, SchemaId>,
    pub pattern_properties: Vec<(Pattern, SchemaId)>,
    pub additional_properties: Option<SchemaId>,
    pub unevaluated_properties: Option<SchemaId>,
    pub property_names: Option<SchemaId>,
    pub required: Vec<String>,
    /// With the keyword that said so, which differs between the drafts.
    pub dependent_required: Vec<(&'static str, String, Vec<String>)>,
    pub dependent_schemas: Vec<(String, SchemaId)>,

    pub prefix_items: Vec<SchemaId>,
    pub items: Option<SchemaId>,
    pub unevaluated_items: Option<SchemaId>,
    pub contains: Option<SchemaId>,
    /// Whether the items that `contains` finds count for `unevaluatedItems`.
    pub contains_evaluates: bool,
    pub unique_items: bool,
}

impl std::ops::Deref for Schema {
    type Target = Keywords;

    fn deref(&self) -> &Keywords {
        &self.keywords
    }
}

impl Schema {
    /// Whether this is a file or an entry of `$defs`, and so has a name of its own.
    pub fn is_named(&self) -> bool {
        matches!(self.role, Role::File | Role::Definition(_))
    }

    /// Whether it says more about the value than one subschema does.
    pub(super) fn combines(&self) -> bool {
        self.kinds != Kinds::ANY || self.has_assertions() || self.subschemas().nth(1).is_some()
    }
}

impl Keywords {
    /// The value of an `x-` keyword that another crate gives its meaning.
    pub fn extension(&self, keyword: &str) -> Option<&Value> {
        self.extensions.iter().find(|(name, _)| name == keyword).map(|(_, value)| value)
    }

    /// The schema that `properties` gives to `key`.
    pub fn property(&self, key: &str) -> Option<SchemaId> {
        self.properties_by_key.get(key).copied()
    }

    /// The schemas for the member `key`: those of `patternProperties` and `properties`, or else `additionalProperties`.
    pub fn member_schemas(&self, key: &str) -> Vec<SchemaId> {
        let matching = self.pattern_properties.iter().filter(|(pattern, _)| pattern.is_match(key));
        let named: Vec<SchemaId> = matching.map(|(_, schema)| *schema).chain(self.property(key)).collect();
        if named.is_empty() { Vec::from_iter(self.additional_properties) } else { named }
    }

    /// Whether it describes members by pattern, or undeclared ones.
    pub(super) fn describes_undeclared(&self) -> bool {
        self.additional_properties.is_some() || !self.pattern_properties.is_empty()
    }

    pub(super) fn has_unions(&self) -> bool {
        !(self.one_of.is_empty() && self.any_of.is_empty())
    }

    /// The value of a numeric keyword.
    pub fn bound(&self, keyword: &str) -> Option<&Number> {
        self.bounds.iter().find(|(name, _)| *name == keyword).map(|(_, bound)| bound)
    }

    /// The lists that `const` and `enum` allow.
    pub fn value_lists(&self) -> impl Iterator<Item = &[Value]> {
        self.constant.iter().map(std::slice::from_ref).chain(self.enumeration.as_deref())
    }

    /// Whether `const` and `enum`, if there are any, allow the value.
    pub fn lists(&self, value: &Value) -> bool {
        self.value_lists().all(|list| list.iter().any(|listed| is_same(listed, value)))
    }

    /// The schemas that must all hold for the same value.
    pub fn conjuncts(&self) -> impl Iterator<Item = SchemaId> {
        self.reference.iter().chain(&self.all_of).copied()
    }

    /// The schemas that look at the same value.
    pub fn in_place(&self) -> impl Iterator<Item = SchemaId> {
        let branches = self.any_of.iter().chain(&self.one_of).copied();
        self.conjuncts().chain(branches).chain(self.not).chain(self.condition).chain(self.conditionals())
    }

    /// The schemas that hold for the same value under some condition: `then`, `else` and `dependentSchemas`.
    pub fn conditionals(&self) -> impl Iterator<Item = SchemaId> {
        self.then.into_iter().chain(self.otherwise).chain(self.dependent_schemas.iter().map(|(_, schema)| *schema))
    }

    /// The schemas that look at the value's members and items.
    pub fn nested(&self) -> impl Iterator<Item = SchemaId> {
        let of_objects = [self.additional_properties, self.unevaluated_properties, self.property_names];
        let single = of_objects.into_iter().chain([self.items, self.unevaluated_items, self.contains]).flatten();
        let named = self.properties.iter().map(|(_, schema)| *schema);
        let matched = self.pattern_properties.iter().map(|(_, schema)| *schema);
        named.chain(matched).chain(self.prefix_items.iter().copied()).chain(single)
    }

    /// The schemas that look at the value or within it.
    pub fn subschemas(&self) -> impl Iterator<Item = SchemaId> {
        self.in_place().chain(self.nested())
    }

    /// Whether any keyword but `type` and those with subschemas can fail.
    pub fn has_assertions(&self) -> bool {
        self.value_lists().next().is_some()
            || self.pattern.is_some()
            || self.format_check.is_some()
            || self.unique_items
            || !(self.bounds.is_empty() && self.required.is_empty() && self.dependent_required.is_empty())
    }
}

/// The JSON type of a value.
pub fn kind_of(value: &Value) -> Kinds {
    match value {
        Value::Null => Kinds::NULL,
        Value::Bool(_) => Kinds::BOOLEAN,
        Value::Number(number) if number.as_f64().is_some_and(|float| float.fract() != 0.0) => Kinds::FRACTION,
        Value::Number(_) => Kinds::INTEGER,
        Value::String(_) => Kinds::STRING,
        Value::Array(_) => Kinds::ARRAY,
        Value::Object(_) => Kinds::OBJECT,
    }
}

/// The JSON types that the value of a `type` keyword names.
pub fn kinds_named(names: &Value) -> Option<Kinds> {
    match names {
        Value::Array(names) => names.iter().try_fold(Kinds::NONE, |all, name| Some(all.or(kinds_named(name)?))),
        name if name == "integer" => Some(Kinds::INTEGER),
        name => Kinds::ANY.named().find(|(_, known)| name == known).map(|(kinds, _)| kinds),
    }
}

/// Equality as JSON Schema has it, where `1` is `1.0`.
pub(super) fn is_same(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Array(left), Value::Array(right)) => {
            left.len() == right.len() && left.iter().zip(right).all(|(left, right)| is_same(left, right))
        }
        (Value::Object(left), Value::Object(right)) => {
            left.len() == right.len()
                && left.iter().all(|(key, left)| right.get(key).is_some_and(|right| is_same(left, right)))
        }
        _ => left == right || (left.is_f64() != right.is_f64() && left.as_f64() == right.as_f64()),
    }
}

/// A text that two values share if [`is_same`] holds for them.
pub(super) fn fingerprint(value: &Value) -> String {
    match value {
        Value::Number(number) => format!("{:?}", number.as_f64().map(|float| float + 0.0)),
        Value::Array(items) => items.iter().map(fingerprint).collect(),
        Value::Object(members) => {
            let mut members: Vec<String> =
                members.iter().map(|(key, value)| key.clone() + &fingerprint(value)).collect();
            members.sort_unstable();
            members.concat()
        }
        other => other.to_string(),
    }
}
