//! The keywords that generated code hands over whole.

use std::collections::HashSet;

use super::{Check, Report};
use crate::fault::Fault;
use crate::json::{Children, Document, Kinds, Node, Numeral, is_same_word};

impl Report {
    /// `type`.
    #[inline]
    pub fn expect(&mut self, node: Node<'_>, kinds: Kinds) {
        if !node.is(kinds) {
            self.add(Fault::wrong_type(node, kinds));
        }
    }

    /// Any keyword, which `holds` or not.
    #[inline]
    pub fn demand(&mut self, node: Node<'_>, keyword: &'static str, message: &'static str, holds: bool) {
        if !holds {
            self.fail(node, keyword, message);
        }
    }

    /// A keyword about strings.
    #[inline]
    pub fn string(
        &mut self,
        node: Node<'_>,
        keyword: &'static str,
        message: &'static str,
        test: impl FnOnce(&str) -> bool,
    ) {
        self.demand(node, keyword, message, node.as_str().is_none_or(test));
    }

    /// A keyword about numbers.
    #[inline]
    pub fn number(
        &mut self,
        node: Node<'_>,
        keyword: &'static str,
        message: &'static str,
        test: impl FnOnce(Numeral) -> bool,
    ) {
        self.demand(node, keyword, message, node.as_numeral().is_none_or(test));
    }

    /// `const` or `enum`, where `type` has ruled out all but strings.
    #[inline]
    pub fn among(&mut self, node: Node<'_>, keyword: &'static str, allowed: &'static [&'static str]) {
        // A lone constant is compared in place; a list shares one loop.
        if !matches!(allowed, [only] if node.as_str() == Some(only)) {
            self.among_several(node, keyword, allowed);
        }
    }

    fn among_several(&mut self, node: Node<'_>, keyword: &'static str, allowed: &'static [&'static str]) {
        if node.as_str().is_some_and(|text| !allowed.iter().any(|one| is_same_word(one.as_bytes(), text.as_bytes()))) {
            self.add(Fault::unlisted(node, keyword, allowed));
        }
    }

    /// `minLength`, `minItems` or `minProperties`.
    pub fn at_least(&mut self, node: Node<'_>, of: Kinds, least: usize, keyword: &'static str, message: &'static str) {
        self.demand(node, keyword, message, !node.is(of) || is_longer(node, least - 1));
    }

    /// `maxLength`, `maxItems` or `maxProperties`.
    pub fn at_most(&mut self, node: Node<'_>, of: Kinds, most: usize, keyword: &'static str, message: &'static str) {
        self.demand(node, keyword, message, !node.is(of) || !is_longer(node, most));
    }

    /// `required`.
    pub fn require(&mut self, node: Node<'_>, keys: &[&'static str]) {
        self.require_for("required", node, keys);
    }

    /// `required`, or a keyword that acts like it.
    pub fn require_for(&mut self, keyword: &'static str, node: Node<'_>, keys: &[&'static str]) {
        if node.is(Kinds::OBJECT) {
            for key in keys.iter().filter(|key| !node.get(key).exists()) {
                self.add(Fault::missing(node, keyword, key));
            }
        }
    }

    /// `not`.
    pub fn forbid(&mut self, node: Node<'_>, check: Check) {
        let mark = self.mark();
        if self.passes(node, check) {
            self.evaluated.truncate(mark);
            self.fail(node, "not", "matches a schema that it must not match");
        }
    }

    /// `uniqueItems`.
    pub fn unique_items(&mut self, node: Node<'_>) {
        let mut seen = HashSet::new();
        if !node.items().all(|item| seen.insert(item.canonical())) {
            self.fail(node, "uniqueItems", "holds the same item twice");
        }
    }

    /// `propertyNames`.
    pub fn property_names(&mut self, node: Node<'_>, check: Check) {
        for member in node.members() {
            if !self.passes(Document::of_string(member.key()).root(), check) {
                self.fail(member, "propertyNames", "the name of this property is not allowed");
            }
        }
    }

    /// How many items pass `check`, for `contains`. With `evaluates`, they count as evaluated.
    pub fn count_items(&mut self, node: Node<'_>, check: Check, evaluates: bool) -> usize {
        let mut count = 0;
        for item in node.items() {
            if self.passes(item, check) {
                count += 1;
                self.evaluated.extend(evaluates.then(|| item.index()));
            }
        }
        count
    }

    /// Notes that a keyword covers this member or item.
    pub fn evaluate(&mut self, child: Node<'_>) {
        self.evaluated.push(child.index());
    }

    /// The point from which [`Self::unevaluated`] looks.
    pub fn mark(&self) -> usize {
        self.evaluated.len()
    }

    /// The `children` that no keyword has covered since `mark`. From now on they count as covered.
    pub fn unevaluated<'a>(&mut self, children: Children<'a>, mark: usize) -> Vec<Node<'a>> {
        let covered: HashSet<u32> = self.evaluated[mark..].iter().copied().collect();
        let rest: Vec<Node<'a>> = children.filter(|child| !covered.contains(&child.index())).collect();
        self.evaluated.extend(rest.iter().map(|child| child.index()));
        rest
    }
}

/// Whether a string has more characters than `length`, or an array or object more children.
fn is_longer(node: Node<'_>, length: usize) -> bool {
    match node.as_str() {
        Some(text) => text.len() > length && text.chars().count() > length,
        None => node.children().nth(length).is_some(),
    }
}
