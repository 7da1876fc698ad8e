//! Stage 5: a graph in, a [`Definition`] for each Rust type of its values out.
//!
//! `{"required": ["id"], "properties": {"id": {"type": "string"}, "n": {"type": "integer", "minimum": 0}}}` becomes a
//! [`Shape::Struct`] with a required `String` and an optional `u64`.
//!
//! A type is as narrow as Rust can say it simply. What it cannot say, such as `if`, `not` or a length, stays with the
//! validator.

mod boxing;
mod hashing;
mod key;
mod lowering;
mod naming;
mod shapes;
mod strings;
mod types;

pub(crate) use lowering::Lowering;
pub(crate) use types::{Definition, Field, REST, Shape, StringVariant, Type, TypeId, UNLISTED, Variant};
