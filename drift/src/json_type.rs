//! JSON types as reports and edits spell them.

use serde_json::Value;
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::kind_of;

/// One member of a set of [`Kinds`]. Several are listed in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum JsonType {
    Object,
    Array,
    String,
    /// A number that need not be an integer.
    Number,
    Integer,
    Boolean,
    Null,
}

impl JsonType {
    const ALL: [(Self, Kinds, &str); 7] = [
        (Self::Object, Kinds::OBJECT, "object"),
        (Self::Array, Kinds::ARRAY, "array"),
        (Self::String, Kinds::STRING, "string"),
        (Self::Number, Kinds::FRACTION, "number"),
        (Self::Integer, Kinds::INTEGER, "integer"),
        (Self::Boolean, Kinds::BOOLEAN, "boolean"),
        (Self::Null, Kinds::NULL, "null"),
    ];

    pub fn of(value: &Value) -> Self {
        Self::all_in(kind_of(value)).next().unwrap_or(Self::Null)
    }

    /// The types of a set. `Number` stands for integers too.
    pub fn all_in(kinds: Kinds) -> impl Iterator<Item = Self> {
        let kinds = if kinds.meets(Kinds::FRACTION) { kinds.without(Kinds::INTEGER) } else { kinds };
        Self::ALL.into_iter().map(|(one, ..)| one).filter(move |one| one.is_in(kinds))
    }

    pub fn is_in(self, kinds: Kinds) -> bool {
        kinds.meets(self.kind())
    }

    pub fn kind(self) -> Kinds {
        Self::ALL[self as usize].1
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].2
    }
}

/// `object or null`.
pub(crate) fn in_words(kinds: Kinds) -> String {
    let names: Vec<_> = JsonType::all_in(kinds).map(JsonType::name).collect();
    if names.is_empty() { "nothing".to_owned() } else { names.join(" or ") }
}

/// The value of a `type` keyword: `"object"`, or `["object", "null"]`.
pub(crate) fn type_keyword(kinds: Kinds) -> Value {
    let names: Vec<_> = JsonType::all_in(kinds).map(JsonType::name).collect();
    if let [only] = names[..] { only.into() } else { names.into() }
}
