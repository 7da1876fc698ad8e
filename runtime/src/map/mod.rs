//! What generated mappings call. A mapping is a plain function that walks a value and adds to [`Events`].

mod events;
mod header;
mod identity;
mod lookup;
mod shapes;
mod template;
mod unread;
mod values;
mod warnings;

pub use events::{Batch, Events};
pub use header::Header;
pub use template::{fits, take};
pub use unread::MessageOutline;
pub use values::{Amend, Read, Slot, all, list, part, same};

use crate::json::Node;

/// A generated mapping.
pub type Mapping = for<'a> fn(Node<'a>, &mut Header<'a>, &mut Events<'a>);
