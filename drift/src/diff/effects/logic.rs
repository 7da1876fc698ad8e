//! Conditions over questions with a yes or a no, as a binary decision diagram. Two that mean the same are equal, so
//! one that no answers can meet is [`NEVER`].

use std::cell::RefCell;
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Condition(u32);

pub(super) const NEVER: Condition = Condition(u32::MAX - 1);
pub(super) const ALWAYS: Condition = Condition(u32::MAX);

/// A question, and what is left to ask after a yes and after a no. Questions are asked in the order of their texts.
#[derive(Clone, Copy)]
struct Node {
    question: u32,
    yes: Condition,
    no: Condition,
}

#[derive(Default)]
pub(super) struct Logic {
    most_steps: usize,
    questions: RefCell<Vec<String>>,
    by_question: RefCell<HashMap<String, u32>>,
    nodes: RefCell<Vec<Node>>,
    by_node: RefCell<HashMap<u128, Condition>>,
    steps: RefCell<HashMap<u128, Condition>>,
}

/// Three numbers as one, since hashing is most of the work.
fn key(first: u32, second: Condition, third: Condition) -> u128 {
    (u128::from(first) << 64) | (u128::from(second.0) << 32) | u128::from(third.0)
}

impl Logic {
    pub(super) fn new(most_steps: usize) -> Self {
        Self { most_steps, ..Self::default() }
    }

    /// Whether its steps are used up. From then on every condition is [`ALWAYS`].
    pub(super) fn is_exhausted(&self) -> bool {
        self.steps.borrow().len() >= self.most_steps
    }

    pub(super) fn ask(&self, question: String) -> Condition {
        let question = *self.by_question.borrow_mut().entry(question).or_insert_with_key(|question| {
            let mut questions = self.questions.borrow_mut();
            questions.push(question.clone());
            questions.len() as u32 - 1
        });
        self.node(Node { question, yes: ALWAYS, no: NEVER })
    }

    pub(super) fn not(&self, condition: Condition) -> Condition {
        self.choose(condition, NEVER, ALWAYS)
    }

    pub(super) fn and(&self, one: Condition, other: Condition) -> Condition {
        self.choose(one, other, NEVER)
    }

    pub(super) fn or(&self, one: Condition, other: Condition) -> Condition {
        self.choose(one, ALWAYS, other)
    }

    pub(super) fn unless(&self, condition: Condition, exception: Condition) -> Condition {
        self.choose(exception, NEVER, condition)
    }

    pub(super) fn all(&self, conditions: impl IntoIterator<Item = Condition>) -> Condition {
        conditions.into_iter().fold(ALWAYS, |all, next| self.and(all, next))
    }

    pub(super) fn any(&self, conditions: impl IntoIterator<Item = Condition>) -> Condition {
        conditions.into_iter().fold(NEVER, |any, next| self.or(any, next))
    }

    /// `then` where `test` holds, and `otherwise` elsewhere.
    pub(super) fn choose(&self, test: Condition, then: Condition, otherwise: Condition) -> Condition {
        match (test, then, otherwise) {
            _ if self.is_exhausted() => return ALWAYS,
            (ALWAYS, ..) => return then,
            (NEVER, ..) => return otherwise,
            (_, ALWAYS, NEVER) => return test,
            _ if then == otherwise => return then,
            _ => {}
        }
        let step = key(test.0, then, otherwise);
        if let Some(known) = self.steps.borrow().get(&step) {
            return *known;
        }
        let question = self.earlier(self.earlier(self.nodes.borrow()[test.0 as usize].question, then), otherwise);
        let (test, then, otherwise) =
            (self.answers(test, question), self.answers(then, question), self.answers(otherwise, question));
        let (yes, no) = (self.choose(test.0, then.0, otherwise.0), self.choose(test.1, then.1, otherwise.1));
        let chosen = if yes == no { yes } else { self.node(Node { question, yes, no }) };
        self.steps.borrow_mut().insert(step, chosen);
        chosen
    }

    /// `question`, or the first of `condition` if that is asked before it.
    fn earlier(&self, question: u32, condition: Condition) -> u32 {
        let texts = self.questions.borrow();
        match self.nodes.borrow().get(condition.0 as usize) {
            Some(node) if texts[node.question as usize] < texts[question as usize] => node.question,
            _ => question,
        }
    }

    /// What is left of `condition` after a yes and after a no to `question`. It asks none before that one.
    fn answers(&self, condition: Condition, question: u32) -> (Condition, Condition) {
        match self.nodes.borrow().get(condition.0 as usize) {
            Some(node) if node.question == question => (node.yes, node.no),
            _ => (condition, condition),
        }
    }

    fn node(&self, node: Node) -> Condition {
        *self.by_node.borrow_mut().entry(key(node.question, node.yes, node.no)).or_insert_with(|| {
            let mut nodes = self.nodes.borrow_mut();
            nodes.push(node);
            Condition(nodes.len() as u32 - 1)
        })
    }
}
