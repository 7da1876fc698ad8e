//! Violations as validators and decoders note them.

use crate::Violation;
use crate::json::{Document, Kinds, Node};

/// Pointers up to this length are bounded by the limit on violations alone.
const USUAL_POINTER: usize = 256;

/// A violation before its pointer and message are built, which only a reported one needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fault {
    pub(crate) token: u32,
    keyword: &'static str,
    cause: Cause,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Cause {
    Stated(&'static str),
    Type(Kinds),
    Missing(&'static str),
    Unlisted(&'static [&'static str]),
}

impl Fault {
    pub(crate) fn stated(node: Node<'_>, keyword: &'static str, message: &'static str) -> Self {
        Self { token: node.index(), keyword, cause: Cause::Stated(message) }
    }

    /// `node` is none of the `expected` JSON types.
    pub fn wrong_type(node: Node<'_>, expected: Kinds) -> Self {
        Self { token: node.index(), keyword: "type", cause: Cause::Type(expected) }
    }

    pub(crate) fn missing(object: Node<'_>, keyword: &'static str, key: &'static str) -> Self {
        Self { token: object.index(), keyword, cause: Cause::Missing(key) }
    }

    pub(crate) fn unlisted(node: Node<'_>, keyword: &'static str, allowed: &'static [&'static str]) -> Self {
        Self { token: node.index(), keyword, cause: Cause::Unlisted(allowed) }
    }

    pub(crate) fn is_wrong_type_of(&self, node: Node<'_>) -> bool {
        self.token == node.index() && matches!(self.cause, Cause::Type(_))
    }

    /// The violations, but for the last ones if long keys make their pointers longer than the payload.
    pub(crate) fn describe_all(faults: &[Self], document: &Document<'_>) -> Vec<Violation> {
        let mut room = Some(document.len());
        let describe = |fault: &Self| {
            let (left, violation) = (room?, fault.describe(document));
            room = left.checked_sub(violation.pointer.len().saturating_sub(USUAL_POINTER));
            Some(violation)
        };
        faults.iter().map_while(describe).collect()
    }

    pub(crate) fn describe(&self, document: &Document<'_>) -> Violation {
        let node = document.node(self.token);
        let message = match self.cause {
            Cause::Stated(message) => message.to_owned(),
            Cause::Type(expected) => format!("expected {expected}, found {}", node.kind()),
            Cause::Missing(key) => format!("the required property {key:?} is missing"),
            Cause::Unlisted([only]) => format!("expected {only:?}"),
            Cause::Unlisted(allowed) => format!("expected one of {allowed:?}"),
        };
        Violation { pointer: node.pointer(), keyword: self.keyword.to_owned(), message }
    }
}
