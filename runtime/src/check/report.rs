//! Collects faults, and runs the trial checks that `not`, `if` and unions need.

use std::collections::HashMap;

use super::Check;
use crate::Options;
use crate::fault::Fault;
use crate::json::{Document, Kinds, Node};

/// Trials nested this deep remember their outcome, so that a recursive schema cannot take exponential time.
const REMEMBERED_TRIAL_DEPTH: u32 = 4;

/// The faults found so far. A valid payload costs it no allocation.
pub struct Report {
    faults: Vec<Fault>,
    limit: usize,
    truncated: bool,
    trial_depth: u32,
    /// The first value at fault in the running trial.
    trial_fault: Option<u32>,
    outcomes: Option<HashMap<(u32, usize), Option<u32>>>,
    /// The members and items that a keyword has covered; kept only for schemas with `unevaluated*`.
    pub(super) evaluated: Vec<u32>,
}

impl Report {
    pub(crate) fn new(limit: usize) -> Self {
        let (faults, evaluated) = (Vec::new(), Vec::new());
        Self { faults, limit, truncated: false, trial_depth: 0, trial_fault: None, outcomes: None, evaluated }
    }

    /// The document's faults in its order, and whether some were over the limit.
    pub(crate) fn run(document: &Document<'_>, check: Check, options: &Options) -> (Vec<Fault>, bool) {
        let mut report = Self::new(options.max_violations());
        let repair = if document.is_form() {
            "bytes that are not UTF-8 were replaced by U+FFFD"
        } else {
            "a lone surrogate escape was replaced by U+FFFD"
        };
        document.repaired().for_each(|node| report.fail(node, "encoding", repair));
        check(document.root(), &mut report);
        report.faults.sort_by_key(|fault| fault.token);
        (report.faults, report.truncated)
    }

    /// Records that `node` breaks `keyword`.
    #[cold]
    pub fn fail(&mut self, node: Node<'_>, keyword: &'static str, message: &'static str) {
        self.add(Fault::stated(node, keyword, message));
    }

    #[cold]
    pub(super) fn add(&mut self, fault: Fault) {
        if self.in_trial() {
            self.trial_fault.get_or_insert(fault.token);
        } else if !self.truncated && !self.faults.iter().rev().take(16).any(|earlier| *earlier == fault) {
            // Schemas joined by `allOf` often say the same thing twice.
            self.truncated = self.faults.len() == self.limit;
            self.faults.extend((!self.truncated).then_some(fault));
        }
    }

    pub(super) fn in_trial(&self) -> bool {
        self.trial_depth > 0
    }

    /// Whether `node` passes `check`. Its faults are not recorded.
    pub fn passes(&mut self, node: Node<'_>, check: Check) -> bool {
        self.first_fault(node, check).is_none()
    }

    /// The rank of the first value at which `check` fails. Its faults are not recorded.
    pub(super) fn first_fault(&mut self, node: Node<'_>, check: Check) -> Option<u32> {
        let key = (self.trial_depth >= REMEMBERED_TRIAL_DEPTH && node.is(Kinds::OBJECT.or(Kinds::ARRAY)))
            .then(|| (node.index(), check as usize));
        if let Some(outcome) = key.and_then(|key| self.outcomes.as_ref()?.get(&key)) {
            return *outcome;
        }
        let (outer_fault, mark) = (self.trial_fault.take(), self.mark());
        self.trial_depth += 1;
        check(node, self);
        self.trial_depth -= 1;
        let outcome = std::mem::replace(&mut self.trial_fault, outer_fault);
        if outcome.is_some() {
            self.evaluated.truncate(mark);
        }
        // A remembered pass could not repeat what it evaluated.
        if let Some(key) = key.filter(|_| self.mark() == mark) {
            self.outcomes.get_or_insert_default().insert(key, outcome);
        }
        outcome
    }
}
