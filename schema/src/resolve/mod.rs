//! Stage 2: root files in, a [`Graph`] out, with every schema's keywords read and its references followed.
//!
//! A [`View`] is all the schemas that hold for one value, and [`Graph::select`] chooses a union's branch for one.
//!
//! ```
//! use serde_json::json;
//! use wahook_schema::Settings;
//! use wahook_schema::load::Files;
//! use wahook_schema::resolve::{Resolver, View};
//!
//! let event = |name: &str| json!({ "properties": { "event": { "const": name } } });
//! let webhook = json!({ "oneOf": [event("sent"), { "$ref": "read.json" }] });
//! let files = [("webhook.json".into(), webhook.to_string()), ("read.json".into(), event("read").to_string())];
//! let settings = Settings { files: Files::in_memory(files), ..Settings::default() };
//!
//! let mut resolver = Resolver::new(&settings);
//! let root = resolver.add("webhook.json".as_ref(), "create it").unwrap();
//! let graph = resolver.finish();
//! graph.sources.verdict()?;
//!
//! let union = View::of(&graph, [root]).unions().next().unwrap();
//! assert_eq!(graph.tag(union).unwrap().key, "event");
//! assert_eq!(graph.select(union, &json!({ "event": "read" })), Some(1));
//! # Ok::<(), wahook_schema::Problems>(())
//! ```

// No module needs one of a later group. The model:
mod constraint;
mod dialect;
mod formats;
mod pattern;
mod schema;
mod vocabulary;

mod graph;
mod view;

// What is asked of the model:
mod bundle;
mod cases;
mod secrets;
mod select;

// How it is built:
mod addresses;
mod scope;

mod resolver;

mod opening;

mod references;

mod open_api;

mod keywords;

mod checks;
mod contradictions;
mod inheritance;
mod limits;
mod nullable;
mod unread;

mod tag;

mod build;

pub use bundle::{bundle, check_examples, read_examples};
pub use cases::{Cases, TagTest};
pub use constraint::{Constraint, Limit};
pub use formats::Format;
pub use graph::{Graph, reachable};
pub use pattern::{Matcher, Pattern, Term};
pub use resolver::Resolver;
pub use schema::{Discriminator, Keywords, Role, Rule, Schema, SchemaId, Tag, UnionId, kind_of, kinds_named};
pub use secrets::SecretPath;
pub use select::Outline;
pub use view::{View, ViewKey, distinct};
