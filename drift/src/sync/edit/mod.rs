//! Edits go in, and files come out with every other byte as it was.
//!
//! `Edit::Push("played")` at `/enum` turns `{ "enum": ["sent"] }` into `{ "enum": ["sent", "played"] }`. A
//! [`WorkingCopy`] holds the results in memory, and writes all of them or none.

mod commit;
mod print;
mod text;
mod working_copy;

pub(super) use self::print::Keys;
pub(super) use self::text::Edit;
pub(super) use self::working_copy::{Target, WorkingCopy, reference};
