//! Stage 6: each `x-normalize` in, [`Function`]s out, checked against the schemas and the event model.
//!
//! `{"type": "webhook.test", "data": {"message": "note/text"}}` becomes an [`EventStep::Emit`] with one [`Fill::Set`],
//! whose [`Source`] has the path and the JSON types that the schema allows there.
//!
//! A mapping is checked anew wherever it is used, because `..` and `use` depend on what is around it. Uses that come
//! out the same share one function.

// Each group needs only those before it. What mappings are checked against, and what they become:
mod field_path;
mod fields;
mod model;
pub mod program;
mod scope;

// Checking:
mod choices;
mod events;
mod focus;
mod mapper;
mod parts;
mod paths;
mod reuse;
mod values;

// What is asked of checked mappings:
mod coverage;
mod entries;
mod listing;
mod reads;

mod secrets;

pub(crate) use coverage::Coverage;
pub use entries::{Entry, Mappings};
pub(crate) use fields::Omissions;
pub use listing::family;
pub(crate) use listing::{ListedEvent, event_types, list_events};
pub(crate) use mapper::Mapper;
pub(crate) use model::Scalar;
pub(crate) use program::{
    Batch, Body, Cases, Choice, EventStep, Fill, Focus, Function, FunctionId, Label, Segment, Source, Test, Value,
};
