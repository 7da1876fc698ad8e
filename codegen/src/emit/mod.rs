//! Stage 7: a checked plan in, Rust out. Nothing here can fail.
//!
//! `{"type": "string"}` gives the check `report.expect(node, Kinds::STRING);`, and the mapping `"message": "text"`
//! gives `data.message.read(node.get("text").text());`.

mod constructors;
mod docs;
mod layout;
mod mappings;
mod needed_keys;
mod paths;
mod print;
mod roots;
mod schemes;
mod serializers;
mod site;
mod tokens;
mod types;
mod validators;

pub use docs::markdown_code;
pub(crate) use docs::markdown_text;
pub(crate) use layout::{declarations, inline, tree};
pub(crate) use print::print;
pub(crate) use schemes::in_words as receiving_in_words;
pub(crate) use site::Layout;
