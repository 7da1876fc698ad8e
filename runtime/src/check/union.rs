//! `oneOf` and `anyOf`. Validation, typed decoding and mappings all choose the branch here, so they agree.
//!
//! A branch is ruled out, in this order, by the tag, by the JSON type and by a missing required key. Only if several
//! remain are their validators tried.

use smallvec::SmallVec;

use super::{Check, Report};
use crate::fault::Fault;
use crate::json::{Kinds, Node};

/// A `oneOf` or an `anyOf`.
pub struct Union {
    /// Whether no more than one branch may match.
    pub exclusive: bool,
    /// The property that tells the branches apart.
    pub tag: Option<Tag>,
    /// The branches, in the schema's order.
    pub branches: &'static [Branch],
}

/// How a property's value narrows a union down.
pub struct Tag {
    /// The property.
    pub key: &'static str,
    /// The branches that list this string.
    pub listed: fn(&str) -> &'static [usize],
    /// The branches that list no strings, each with its check of the property if it has one.
    pub open: &'static [(usize, Option<Check>)],
}

/// One alternative of a union.
pub struct Branch {
    check: Check,
    kinds: Kinds,
    meant: Kinds,
    pub(crate) required: &'static [&'static str],
    declared: &'static [&'static str],
}

impl Branch {
    /// A branch that can only match these JSON types, and objects with these keys.
    pub const fn new(check: Check, kinds: Kinds, required: &'static [&'static str]) -> Self {
        Self { check, kinds, meant: kinds, required, declared: &[] }
    }

    /// A branch that admits more JSON types than it describes, as one with `properties` but no `type` does.
    pub const fn meant_for(self, meant: Kinds) -> Self {
        Self { meant, ..self }
    }

    /// A branch with fields for these keys, which are sorted. Of several branches that match, the one with fields for
    /// most of the members is meant.
    pub const fn declaring(self, declared: &'static [&'static str]) -> Self {
        Self { declared, ..self }
    }

    fn may_match(&self, node: Node<'_>) -> bool {
        node.is(self.kinds) && (!node.is(Kinds::OBJECT) || self.required.iter().all(|key| node.get(key).exists()))
    }
}

/// How many of `keys` the object lacks.
pub(crate) fn missing_keys(object: Node<'_>, keys: &[&str]) -> usize {
    keys.iter().filter(|key| !object.get(key).exists()).count()
}

impl Union {
    /// The tag's value in `node`, if that is a string.
    pub(crate) fn tag_of<'a>(&self, node: Node<'a>) -> Option<&'a str> {
        node.get(self.tag.as_ref()?.key).as_str()
    }

    /// Whether `node` has a tag that could name a branch, be it listed or not.
    pub fn has_tag(&self, node: Node<'_>) -> bool {
        let Some(tag) = &self.tag else { return false };
        let lists_no_strings = tag.open.len() == self.branches.len();
        let value = node.get(tag.key);
        value.string().is_some() || (lists_no_strings && value.is(Kinds::NUMBER.or(Kinds::BOOLEAN)))
    }

    /// The branch that `node` is meant to be, even if it breaks it. `None` for an unlisted or missing tag, and for
    /// a JSON type that no branch has.
    pub fn select(&self, node: Node<'_>) -> Option<usize> {
        self.select_with_tag(node).0
    }

    /// As [`Self::select`], and the tag's value.
    #[inline]
    pub(crate) fn select_with_tag<'a>(&self, node: Node<'a>) -> (Option<usize>, Option<&'a str>) {
        let name = self.tag_of(node);
        (self.named_alone(node, name).or_else(|| self.select_among_several(node)), name)
    }

    /// As [`Self::select`], and whether the tag names any branch.
    pub(crate) fn select_by_name(&self, node: Node<'_>) -> (Option<usize>, bool) {
        match self.named_alone(node, self.tag_of(node)) {
            None => (self.select_among_several(node), self.named(node).is_some_and(|mut named| named.next().is_some())),
            only => (only, true),
        }
    }

    fn select_among_several(&self, node: Node<'_>) -> Option<usize> {
        let mut candidates = self.candidates(node);
        candidates.retain(|index| node.is(self.branches[*index].meant));
        match candidates[..] {
            [] => return self.nearest(node),
            [only] => return Some(only),
            _ => {}
        }
        if self.branches.iter().any(|branch| !branch.declared.is_empty()) {
            candidates.sort_by_cached_key(|index| {
                let declared = self.branches[*index].declared;
                node.members().filter(|member| declared.binary_search(&member.key()).is_err()).count()
            });
        }
        self.try_each(node, &candidates, &mut Report::new(0), 1).1
    }

    /// Validates `node`. Faults are those of the branch that it is meant to be.
    pub fn check(&self, node: Node<'_>, report: &mut Report) {
        self.check_until(node, report, if self.exclusive { 2 } else { 1 });
    }

    /// As [`Self::check`], but every branch that matches gets to evaluate members, for `unevaluated*`.
    pub fn check_all(&self, node: Node<'_>, report: &mut Report) {
        self.check_until(node, report, usize::MAX);
    }

    fn check_until(&self, node: Node<'_>, report: &mut Report, enough: usize) {
        if let Some(only) = self.named_alone(node, self.tag_of(node)) {
            return (self.branches[only].check)(node, report);
        }
        let chosen = match &self.candidates(node)[..] {
            [] => self.nearest(node),
            [only] => Some(*only),
            several => match self.try_each(node, several, report, enough) {
                (0, _) if report.in_trial() => None,
                (0, furthest) => furthest,
                (2.., _) if self.exclusive => return report.fail(node, "oneOf", "matches more than one alternative"),
                _ => return,
            },
        };
        match chosen {
            Some(index) => (self.branches[index].check)(node, report),
            None => report.add(self.mismatch(node)),
        }
    }

    /// Why no branch is meant.
    pub fn mismatch(&self, node: Node<'_>) -> Fault {
        let kinds = self.branches.iter().fold(Kinds::NONE, |kinds, branch| kinds.or(branch.kinds));
        match &self.tag {
            Some(tag) if node.is(kinds.and(Kinds::OBJECT)) => match node.get(tag.key) {
                value if value.exists() => Fault::stated(value, "enum", "names no alternative that the schema lists"),
                _ => Fault::missing(node, "required", tag.key),
            },
            _ => Fault::wrong_type(node, kinds),
        }
    }

    /// The usual case: the tag names one branch, and no open branch could match too.
    #[inline]
    fn named_alone(&self, node: Node<'_>, name: Option<&str>) -> Option<usize> {
        let tag = self.tag.as_ref()?;
        let &[only] = (tag.listed)(name?) else { return None };
        tag.open.iter().all(|(index, _)| !self.branches[*index].may_match(node)).then_some(only)
    }

    /// The branches whose own rule for the tag admits its value; `None` where there is no tag to go by.
    fn named(&self, node: Node<'_>) -> Option<impl Iterator<Item = usize>> {
        let tag = self.tag.as_ref()?;
        let value = Some(node.get(tag.key)).filter(|value| value.exists())?;
        let admits = move |check: &Option<Check>| check.is_some_and(|check| Report::new(0).passes(value, check));
        let families = tag.open.iter().filter(move |(_, check)| admits(check)).map(|(index, _)| *index);
        Some(value.as_str().map_or(&[][..], tag.listed).iter().copied().chain(families))
    }

    fn untagged(&self) -> impl Iterator<Item = usize> {
        let open = self.tag.as_ref().map_or(&[][..], |tag| tag.open);
        open.iter().filter(|(_, check)| check.is_none()).map(|(index, _)| *index)
    }

    /// The branches that nothing cheap rules out.
    fn candidates(&self, node: Node<'_>) -> SmallVec<[usize; 8]> {
        let mut candidates = SmallVec::new();
        let consider = |index: usize| {
            if self.branches[index].may_match(node) {
                candidates.push(index);
            }
        };
        match self.named(node) {
            Some(named) => named.chain(self.untagged()).for_each(consider),
            None => (0..self.branches.len()).for_each(consider),
        }
        candidates
    }

    /// When every branch is ruled out: the one that has most of its required keys.
    #[cold]
    fn nearest(&self, node: Node<'_>) -> Option<usize> {
        let present =
            |index: usize| self.branches[index].required.len() - missing_keys(node, self.branches[index].required);
        let plausible: Vec<usize> = match self.named(node) {
            Some(named) => named.collect(),
            None if self.tag.is_some() => self.untagged().filter(|index| present(*index) > 0).collect(),
            None => (0..self.branches.len()).collect(),
        };
        plausible
            .into_iter()
            .filter(|index| node.is(self.branches[*index].kinds))
            .min_by_key(|index| (usize::MAX - present(*index), self.branches[*index].required.len()))
    }

    /// Tries branches until `enough` pass. Gives how many did, and the first of them or else the one that got furthest.
    fn try_each(
        &self,
        node: Node<'_>,
        candidates: &[usize],
        report: &mut Report,
        enough: usize,
    ) -> (usize, Option<usize>) {
        let (mut passed, mut best, mut best_reach) = (0, None, 0);
        for &index in candidates {
            let fault = report.first_fault(node, self.branches[index].check);
            let reach = fault.unwrap_or(u32::MAX);
            if reach > best_reach {
                (best, best_reach) = (Some(index), reach);
            }
            passed += usize::from(fault.is_none());
            if passed == enough {
                break;
            }
        }
        (passed, best)
    }
}
