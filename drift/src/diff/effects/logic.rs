//! Conditions over questions with a yes or a no, as a binary decision diagram. Two that mean the same are equal, so
//! one that no answers can meet is [`NEVER`].

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Condition(usize);

pub(super) const NEVER: Condition = Condition(usize::MAX - 1);
pub(super) const ALWAYS: Condition = Condition(usize::MAX);

/// A question, and what is left to ask after a yes and after a no. Questions are asked in the order of their texts.
type Node = (Rc<str>, Condition, Condition);

#[derive(Default)]
pub(super) struct Logic {
    most_steps: usize,
    nodes: RefCell<Vec<Node>>,
    by_node: RefCell<HashMap<Node, Condition>>,
    steps: RefCell<HashMap<[Condition; 3], Condition>>,
}

impl Logic {
    pub(super) fn new(most_steps: usize) -> Self {
        Self { most_steps, ..Self::default() }
    }

    /// Whether its steps are used up. From then on every condition is [`ALWAYS`].
    pub(super) fn is_exhausted(&self) -> bool {
        self.steps.borrow().len() >= self.most_steps
    }

    pub(super) fn ask(&self, question: &str) -> Condition {
        self.node((question.into(), ALWAYS, NEVER))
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
        let step = [test, then, otherwise];
        if let Some(known) = self.steps.borrow().get(&step) {
            return *known;
        }
        let nodes = step.map(|condition| self.nodes.borrow().get(condition.0).cloned());
        let Some((first, ..)) = nodes.iter().flatten().min_by_key(|(question, ..)| question) else { return test };
        let [yes, no] = [true, false].map(|answer| {
            let [test, then, otherwise] = [0, 1, 2].map(|index| match &nodes[index] {
                Some((question, yes, no)) if question == first => *if answer { yes } else { no },
                _ => step[index],
            });
            self.choose(test, then, otherwise)
        });
        let chosen = if yes == no { yes } else { self.node((first.clone(), yes, no)) };
        self.steps.borrow_mut().insert(step, chosen);
        chosen
    }

    fn node(&self, node: Node) -> Condition {
        *self.by_node.borrow_mut().entry(node).or_insert_with_key(|node| {
            let mut nodes = self.nodes.borrow_mut();
            nodes.push(node.clone());
            Condition(nodes.len() - 1)
        })
    }
}
