//! Keywords that judge one value and hold no schemas, such as `pattern` or `minimum`.

use std::cmp::Ordering;
use std::sync::OnceLock;

use jsonschema::Validator;
use serde_json::{Value, json};

/// One such keyword with its argument.
pub struct Constraint {
    pub keyword: &'static str,
    pub argument: Value,
    validator: OnceLock<Option<Validator>>,
}

impl Constraint {
    /// The keywords of this sort.
    pub const KEYWORDS: [&str; 14] = [
        "format",
        "pattern",
        "minLength",
        "maxLength",
        "minimum",
        "exclusiveMinimum",
        "maximum",
        "exclusiveMaximum",
        "multipleOf",
        "minItems",
        "maxItems",
        "uniqueItems",
        "minProperties",
        "maxProperties",
    ];

    /// It is compiled when it first judges a value.
    pub fn new(keyword: &'static str, argument: impl Into<Value>) -> Self {
        Self { keyword, argument: argument.into(), validator: OnceLock::new() }
    }

    /// Whether the argument is one that the keyword takes. If not, it allows nothing.
    pub fn is_sound(&self) -> bool {
        self.validator().is_some()
    }

    /// Whether the value passes. One of a JSON type that the keyword is not about does.
    pub fn allows(&self, value: &Value) -> bool {
        self.validator().is_some_and(|validator| validator.is_valid(value))
    }

    fn validator(&self) -> Option<&Validator> {
        let options = || jsonschema::draft202012::options().should_validate_formats(true);
        self.validator.get_or_init(|| options().build(&json!({ self.keyword: self.argument })).ok()).as_ref()
    }
}

/// Which way a keyword's argument limits.
#[derive(Clone, Copy)]
pub enum Limit {
    Lower,
    Upper,
    /// Its arguments cannot be ranked.
    Unranked,
}

impl Limit {
    /// The way of this keyword.
    pub fn of(keyword: &str) -> Self {
        match keyword.trim_start_matches("exclusive").get(..3) {
            Some("min" | "Min") => Self::Lower,
            Some("max" | "Max") => Self::Upper,
            _ => Self::Unranked,
        }
    }

    /// `Greater` if `argument` allows less than `other`.
    pub fn strictness(self, argument: &Value, other: &Value) -> Option<Ordering> {
        let integer = |value: &Value| value.as_number()?.as_i128();
        let order = match (integer(argument), integer(other)) {
            (Some(argument), Some(other)) => argument.cmp(&other),
            _ => argument.as_f64()?.partial_cmp(&other.as_f64()?)?,
        };
        match self {
            Self::Lower => Some(order),
            Self::Upper => Some(order.reverse()),
            Self::Unranked => order.is_eq().then_some(order),
        }
    }
}
