//! Any payload that keeps its schemas' promises. What a mapping asks of it is answered with a condition.
//!
//! A required value is there, and of a type that its schema allows. All else is open, an enum's values too.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use wahook_codegen::program::{Cases, Choice, Label, Segment, Source, Test};
use wahook_runtime::support::Kinds;

use super::logic::{ALWAYS, Condition, Logic, NEVER};
use super::paths::{Path, PathStep, Promises, follow};

/// Bounds the time and memory of one comparison.
const MOST_STEPS: usize = 2_000_000;
pub(super) const ANY_VALUE: Kinds = Kinds::ANY.without(Kinds::NULL);
const KINDS: [Kinds; 6] = [Kinds::STRING, Kinds::INTEGER, Kinds::FRACTION, Kinds::BOOLEAN, Kinds::ARRAY, Kinds::OBJECT];

type Texts = Rc<[(String, Condition)]>;

pub(super) struct Payload<'a> {
    pub(super) logic: Logic,
    pub(super) promises: Rc<Promises<'a>>,
    /// The texts that each value is compared with.
    texts: RefCell<BTreeMap<Path, BTreeSet<String>>>,
    present: RefCell<BTreeMap<Path, Condition>>,
    is_text: RefCell<BTreeMap<Path, Texts>>,
}

impl<'a> Payload<'a> {
    pub(super) fn new(promises: Rc<Promises<'a>>) -> Self {
        let (texts, present, is_text) = Default::default();
        Self { logic: Logic::new(MOST_STEPS), promises, texts, present, is_text }
    }

    /// What `judge` finds; `None` if that takes too many steps. A first run only collects the texts that it asks for.
    pub(super) fn decide<T>(&mut self, judge: impl Fn(&Self) -> T) -> Option<T> {
        let [_, found] = [0, MOST_STEPS].map(|most_steps| {
            self.logic = Logic::new(most_steps);
            (self.present, self.is_text) = Default::default();
            judge(self)
        });
        (!self.logic.is_exhausted()).then_some(found)
    }

    /// An open question about a value. The diagram stays small if a value's questions come together, and a tag's
    /// before its siblings'.
    pub(super) fn ask(&self, path: &[PathStep], question: &str) -> Condition {
        if self.logic.is_exhausted() {
            return ALWAYS;
        }
        let rank = |end: usize| u8::from(!self.texts.borrow().contains_key(&path[..=end]));
        let place: String = path.iter().enumerate().map(|(end, step)| format!("{}{step:?}", rank(end))).collect();
        self.logic.ask(format!("{place} {question}"))
    }

    /// Whether the value is there, and is neither null nor an empty string.
    fn is_present(&self, path: &[PathStep]) -> Condition {
        if let Some(known) = self.present.borrow().get(path) {
            return *known;
        }
        let promise = self.promises.at(path);
        let is_sure = promise.is_required && !promise.kinds.is_some_and(|kinds| kinds.meets(Kinds::NULL));
        let present = self.logic.and(self.has_holder(path), if is_sure { ALWAYS } else { self.ask(path, "") });
        self.present.borrow_mut().insert(path.to_vec(), present);
        present
    }

    fn has_holder(&self, path: &[PathStep]) -> Condition {
        match path.split_last() {
            None => ALWAYS,
            Some((PathStep::Item | PathStep::Found(..) | PathStep::Member(Segment::Position(_)), outer)) => {
                self.has(outer, Kinds::ARRAY)
            }
            Some((PathStep::Decoded, outer)) => self.has(outer, Kinds::STRING),
            Some((_, outer)) => self.has(outer, Kinds::OBJECT),
        }
    }

    /// Whether the value is present and one of `kinds`. With null among them, a key without a value will do.
    pub(super) fn has(&self, path: &[PathStep], kinds: Kinds) -> Condition {
        let (logic, promise) = (&self.logic, self.promises.at(path));
        let allowed = KINDS.into_iter().filter(|kind| promise.kinds.is_some_and(|allowed| allowed.meets(*kind)));
        let fits = allowed.fold(None, |others, kind| {
            let fits = if kinds.meets(kind) { ALWAYS } else { NEVER };
            let others = others.filter(|others| *others != fits);
            Some(others.map_or(fits, |others| logic.choose(self.ask(path, &format!("is {kind:?}")), fits, others)))
        });
        let otherwise = match kinds.meets(Kinds::NULL) {
            true if promise.is_required => self.has_holder(path),
            true => logic.and(self.has_holder(path), self.ask(path, "is null")),
            false => NEVER,
        };
        logic.choose(self.is_present(path), fits.unwrap_or(ALWAYS), otherwise)
    }

    pub(super) fn has_source(&self, node: &[PathStep], source: &Source) -> Condition {
        self.has(&follow(node, &source.path), source.kinds)
    }

    /// Each text that the value is compared with, and when it is that one.
    pub(super) fn texts(&self, path: &[PathStep]) -> Texts {
        if self.logic.is_exhausted() {
            return Texts::default();
        }
        if let Some(known) = self.is_text.borrow().get(path) {
            return known.clone();
        }
        let texts = self.texts.borrow().get(path).cloned().unwrap_or_default();
        // `true` comes after `false`, and there is no third.
        let is_last = |text: &str| text == "true" && self.is_boolean(path);
        let asked = texts.iter().map(|text| if is_last(text) { ALWAYS } else { self.ask(path, &format!("= {text}")) });
        let (conditions, is_present) = (self.first_of(asked), self.is_present(path));
        let texts: Texts =
            texts.into_iter().zip(conditions).map(|(text, is)| (text, self.logic.and(is_present, is))).collect();
        self.is_text.borrow_mut().insert(path.to_vec(), texts.clone());
        texts
    }

    fn is_boolean(&self, path: &[PathStep]) -> bool {
        self.promises.at(path).kinds.is_some_and(|kinds| kinds.without(Kinds::NULL) == Kinds::BOOLEAN)
    }

    /// Whether the value is present, and one of `labels` covers it.
    pub(super) fn is_any(&self, path: &[PathStep], labels: &[Label]) -> Condition {
        let exact = labels.iter().filter(|label| matches!(label, Label::Exact(_))).map(Label::text);
        let exact = exact.chain(["false", "true"].into_iter().filter(|_| self.is_boolean(path)));
        self.texts.borrow_mut().entry(path.to_vec()).or_default().extend(exact.map(str::to_owned));

        let (logic, texts) = (&self.logic, self.texts(path));
        let patterns = labels.iter().filter(|label| matches!(label, Label::Pattern(_)));
        let fits = logic.any(patterns.map(|pattern| self.ask(path, &format!("~ {}", pattern.text()))));
        let is_covered = |text: &str| labels.iter().any(|label| label.covers(text));
        let relevant = texts.iter().filter(|(text, _)| fits != NEVER || is_covered(text));
        relevant.fold(logic.and(self.is_present(path), fits), |others, (text, is_it)| {
            logic.choose(*is_it, if is_covered(text) { ALWAYS } else { NEVER }, others)
        })
    }

    /// When each case is taken, and last when none is.
    pub(super) fn cases<T>(&self, node: &[PathStep], subject: &Source, cases: &Cases<T>) -> Vec<Condition> {
        let (path, is_there) = (follow(node, &subject.path), self.has_source(node, subject));
        self.first_of(cases.iter().map(|(labels, _)| self.logic.and(is_there, self.is_any(&path, labels))))
    }

    /// When each of `conditions` is the first to hold, and last when none holds.
    pub(super) fn first_of(&self, conditions: impl Iterator<Item = Condition>) -> Vec<Condition> {
        let mut left = ALWAYS;
        let first = |condition| {
            let is_first = self.logic.and(left, condition);
            left = self.logic.unless(left, condition);
            is_first
        };
        conditions.chain([ALWAYS]).map(first).collect()
    }

    /// When each of [`Choice::outcomes`] is taken.
    pub(super) fn outcomes<T>(&self, node: &[PathStep], choice: &Choice<T>) -> Vec<Condition> {
        let holds = match choice {
            Choice::Match { subject, cases, .. } => return self.cases(node, subject, cases),
            Choice::If { test: Test::AnyPresent(sources), .. } => {
                self.logic.any(sources.iter().map(|source| self.has_source(node, source)))
            }
            Choice::If { test: Test::Same(left, right), .. } => {
                let mut paths = [left, right].map(|source| follow(node, &source.path));
                paths.sort();
                let same = self.ask(&paths[0], &format!("equals {:?}", paths[1]));
                self.logic.all([self.has_source(node, left), self.has_source(node, right), same])
            }
        };
        vec![holds, self.logic.not(holds)]
    }
}
