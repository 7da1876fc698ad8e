//! What generated validators call. A validator is a plain function that walks a value and tells a [`Report`].

pub mod format;
mod keywords;
mod pattern;
mod report;
mod union;

#[cfg(feature = "regex")]
pub use pattern::Regex;
pub use pattern::{MOST_REGEX_BYTES, Step, is_exactly, starts_with};
pub use report::Report;
pub(crate) use union::missing_keys;
pub use union::{Branch, Tag, Union};

use crate::fault::Fault;
use crate::json::{Document, Node};
use crate::{Error, Options};

/// A generated validator.
pub type Check = fn(Node<'_>, &mut Report);

/// The verdict of `check` on a whole document.
pub fn verdict(document: &Document<'_>, check: Check, options: &Options) -> Result<(), Error> {
    let (faults, truncated) = Report::run(document, check, options);
    if faults.is_empty() {
        return Ok(());
    }
    let violations = Fault::describe_all(&faults, document);
    Err(Error::Invalid { truncated: truncated || violations.len() < faults.len(), violations })
}
