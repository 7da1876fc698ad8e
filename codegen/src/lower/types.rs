//! The Rust types, as a plain model.

use std::collections::BTreeSet;

use wahook_runtime::support::Kinds;
use wahook_schema::load::FileId;
use wahook_schema::resolve::{SecretPath, UnionId};

use crate::units::UnitId;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TypeId(pub(crate) usize);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Any,
    Null,
    Boolean,
    /// `i64`, `u64` or `i128`.
    Integer(&'static str),
    Number,
    Float,
    String,
    DateTime,
    /// This type, or a value of a JSON type that it is not for.
    Loose(Box<Type>),
    Nullable(Box<Type>),
    List(Box<Type>),
    Map(Box<Type>),
    Boxed(Box<Type>),
    Named(TypeId),
}

pub(crate) struct Definition {
    pub(crate) name: String,
    pub(crate) unit: UnitId,
    pub(crate) file: Option<FileId>,
    /// Paragraphs of plain text.
    pub(crate) docs: Vec<String>,
    /// The file's name and the pointer of the schema that it comes from.
    pub(crate) origin: String,
    pub(crate) shape: Shape,
    /// The fields within it that its `Debug` must hide.
    pub(crate) secrets: BTreeSet<SecretPath>,
    /// Whether it can be `Eq` and `Hash`.
    pub(crate) is_hashable: bool,
}

pub(crate) enum Shape {
    Struct {
        fields: Vec<Field>,
        rest: Type,
    },
    /// The items past `required` may be absent; without `rest`, there are no others.
    Tuple {
        items: Vec<Type>,
        required: usize,
        rest: Option<Type>,
    },
    Strings(Vec<StringVariant>),
    /// `open` where an unlisted tag is kept.
    Union {
        union: UnionId,
        variants: Vec<Variant<usize>>,
        open: bool,
    },
    /// A variant for each list of values of the member `key`. The last has none, and takes the rest.
    Cases {
        key: String,
        variants: Vec<Variant<Vec<String>>>,
    },
    ByKind(Vec<Variant<Kinds>>),
    Newtype(Type),
    Alias(Type),
}

pub(crate) struct Field {
    pub(crate) name: String,
    pub(crate) key: String,
    pub(crate) docs: Vec<String>,
    pub(crate) ty: Type,
    pub(crate) required: bool,
    /// The one string that it can be.
    pub(crate) constant: Option<String>,
}

/// One value of a string enum.
pub(crate) struct StringVariant {
    pub(crate) name: String,
    pub(crate) text: String,
    pub(crate) is_default: bool,
    pub(crate) docs: Vec<String>,
}

pub(crate) struct Variant<Selector> {
    pub(crate) name: String,
    pub(crate) docs: Vec<String>,
    pub(crate) ty: Type,
    pub(crate) selector: Selector,
}

/// The field that keeps an object's undeclared members.
pub(crate) const REST: &str = "extra";
/// The variant that keeps a value which the schema does not list.
pub(crate) const UNLISTED: &str = "Unlisted";

impl Shape {
    /// The types of its fields, items or variants.
    pub(super) fn types(&mut self) -> Vec<&mut Type> {
        match self {
            Self::Struct { fields, .. } => fields.iter_mut().map(|field| &mut field.ty).collect(),
            Self::Tuple { items, .. } => items.iter_mut().collect(),
            Self::Union { variants, .. } => variants.iter_mut().map(|variant| &mut variant.ty).collect(),
            Self::Cases { variants, .. } => variants.iter_mut().map(|variant| &mut variant.ty).collect(),
            Self::ByKind(variants) => variants.iter_mut().map(|variant| &mut variant.ty).collect(),
            Self::Newtype(inner) => vec![inner],
            Self::Strings(_) | Self::Alias(_) => Vec::new(),
        }
    }
}

impl Type {
    /// The type within all options, boxes and collections.
    pub(crate) fn innermost(&self) -> &Self {
        match self {
            Self::Loose(inner) | Self::Nullable(inner) | Self::List(inner) | Self::Map(inner) | Self::Boxed(inner) => {
                inner.innermost()
            }
            other => other,
        }
    }

    pub(super) fn or_null(self) -> Self {
        match self {
            Self::Any | Self::Null | Self::Nullable(_) => self,
            other => Self::Nullable(Box::new(other)),
        }
    }
}
