//! A checked mapping, as a plain model.
#![allow(missing_docs, reason = "only the repository's own tools see it")]

use wahook_runtime::support::{Kinds, fits};
use wahook_schema::load::Place;
use wahook_schema::resolve::UnionId;

use super::fields::{ANY_KEY, ANY_NUMBER};
pub use super::model::Scalar;
use crate::units::UnitId;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct FunctionId(pub usize);

pub struct Function {
    pub name: String,
    pub(crate) unit: UnitId,
    /// The schema or the piece of a mapping that it was first made from.
    pub place: Place,
    pub body: Body,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Body {
    Events(Vec<EventStep>),
    Fill { part: String, fills: Vec<Fill> },
}

/// The value at a path.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Source {
    pub path: Vec<Segment>,
    /// The JSON types that count as present.
    pub kinds: Kinds,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Segment {
    Key(String),
    Position(usize),
    Enclosing,
    /// `MediaUrl{n}`, by its stem: every such member for `each`, and elsewhere the one with the current value's number.
    Numbered(String),
    /// `*`: the only member of an object, whatever its key.
    OnlyMember,
}

impl Segment {
    /// As it stands in a path.
    pub(super) fn written(&self) -> String {
        match self {
            Self::Key(key) => key.clone(),
            Self::Position(position) => position.to_string(),
            Self::Enclosing => "..".to_owned(),
            Self::Numbered(stem) => [stem, ANY_NUMBER].concat(),
            Self::OnlyMember => ANY_KEY.to_owned(),
        }
    }
}

/// The values that a case or a table's row is for.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Label {
    Exact(String),
    /// With `*` for any text.
    Pattern(String),
}

impl Label {
    pub fn text(&self) -> &str {
        let (Self::Exact(text) | Self::Pattern(text)) = self;
        text
    }

    pub fn covers(&self, value: &str) -> bool {
        match self {
            Self::Exact(text) => text == value,
            Self::Pattern(pattern) => fits(pattern, value),
        }
    }
}

/// The outcomes by label, in the order in which they are tried: those for exact values before those for patterns.
pub type Cases<T> = Vec<(Vec<Label>, T)>;

/// One step towards events. The last of a list makes them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum EventStep {
    /// Sets what the events inherit.
    Inherit(Vec<Fill>),
    /// Goes on from another value; without it, the item is invalid.
    Enter(Source),
    Emit {
        event_type: String,
        part: String,
        fills: Vec<Fill>,
    },
    Other,
    Each {
        batches: Vec<Batch>,
        /// The keys that the schemas declare beside the batches; `None` where they allow any.
        declared: Option<Vec<String>>,
    },
    Choose(Choice<Vec<EventStep>>),
    /// No case of a `match` on this source holds.
    Unmatched(Source),
    /// One function for each branch.
    Dispatch(UnionId, Vec<FunctionId>),
    Call(FunctionId),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Batch {
    pub array: Source,
    pub required: bool,
    pub mapping: FunctionId,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Choice<T> {
    Match { subject: Source, cases: Cases<T>, otherwise: Option<T> },
    If { test: Test, then: T, otherwise: Option<T> },
}

impl<T> Choice<T> {
    pub fn outcomes(&self) -> Vec<&T> {
        match self {
            Self::Match { cases, otherwise, .. } => cases.iter().map(|(_, outcome)| outcome).chain(otherwise).collect(),
            Self::If { then, otherwise, .. } => std::iter::once(then).chain(otherwise).collect(),
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Test {
    AnyPresent(Vec<Source>),
    Same(Source, Source),
}

/// A way to another current value.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Focus {
    Path(Source),
    Lookup {
        array: Source,
        keys: Vec<(String, Source)>,
    },
    /// Along any of these paths, for as long as one is there.
    Innermost(Vec<Source>),
    /// The JSON that this string holds.
    Decoded(Source),
}

/// A value that may be absent.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Value {
    Read(Scalar, Source),
    Json(Source),
    Constant(Scalar, String),
    /// Values that are not in the rows pass through.
    Table {
        target: Scalar,
        source: Source,
        rows: Cases<Option<String>>,
    },
    /// The key under which the source stands in its object.
    Key(Scalar, Source),
    /// What stands for `{}` in the pattern.
    Take {
        target: Scalar,
        source: Source,
        pattern: String,
    },
    First(Vec<Value>),
    Choose(Box<Choice<Value>>),
    At(Focus, Box<Value>),
    List(Source, Box<Value>),
    ListOfOne(Box<Value>),
    /// Several lists, one after the other.
    All(Vec<Value>),
    Part(String, Vec<Fill>),
}

/// One step in filling a part.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Fill {
    Set(String, Value),
    Address(Value),
    /// Sets `provider_event`.
    Name(Value),
    /// Fills a field's own fields in place.
    Within(String, Vec<Fill>),
    /// As `Within`, for a field that may be absent: its name, its part and the fills.
    Amend(String, String, Vec<Fill>),
    IfFilled(Vec<Fill>),
    IfVacant(Vec<Fill>),
    At(Focus, Vec<Fill>),
    Choose(Choice<Vec<Fill>>),
    Call(FunctionId),
}
