//! Whether two versions fill an event by the same steps. Most routes do, and running them is what takes time.

use wahook_codegen::program::{Body, Choice, Fill, Function, Value};

use super::routes::Route;

/// The old and the new version's functions. Their numbers differ, so a call counts as what it calls.
pub(super) struct Functions<'a>(pub(super) [&'a [Function]; 2]);

impl Functions<'_> {
    pub(super) fn make_same_event(&self, old: &Route<'_>, new: &Route<'_>) -> bool {
        let same = |old: &(_, &[Fill]), new: &(_, &[Fill])| old.0 == new.0 && self.same_fills(old.1, new.1);
        (old.event_type, &old.item) == (new.event_type, &new.item)
            && same(&old.data, &new.data)
            && pairwise(&old.header, &new.header, same)
    }

    fn same_fills(&self, old: &[Fill], new: &[Fill]) -> bool {
        pairwise(old, new, |old, new| match (old, new) {
            (Fill::Set(was, old), Fill::Set(is, new)) => was == is && self.same_value(old, new),
            (Fill::Address(old), Fill::Address(new)) | (Fill::Name(old), Fill::Name(new)) => self.same_value(old, new),
            (Fill::Within(was, old), Fill::Within(is, new)) | (Fill::Amend(was, _, old), Fill::Amend(is, _, new)) => {
                was == is && self.same_fills(old, new)
            }
            (Fill::IfFilled(old), Fill::IfFilled(new)) | (Fill::IfVacant(old), Fill::IfVacant(new)) => {
                self.same_fills(old, new)
            }
            (Fill::At(was, old), Fill::At(is, new)) => was == is && self.same_fills(old, new),
            (Fill::Choose(old), Fill::Choose(new)) => same_choice(old, new, |old, new| self.same_fills(old, new)),
            (Fill::Call(old), Fill::Call(new)) => match (&self.0[0][old.0].body, &self.0[1][new.0].body) {
                (Body::Fill { fills: old, .. }, Body::Fill { fills: new, .. }) => self.same_fills(old, new),
                _ => false,
            },
            _ => false,
        })
    }

    fn same_value(&self, old: &Value, new: &Value) -> bool {
        match (old, new) {
            (Value::First(old), Value::First(new)) | (Value::All(old), Value::All(new)) => {
                pairwise(old, new, |old, new| self.same_value(old, new))
            }
            (Value::Choose(old), Value::Choose(new)) => same_choice(old, new, |old, new| self.same_value(old, new)),
            (Value::At(was, old), Value::At(is, new)) => was == is && self.same_value(old, new),
            (Value::List(was, old), Value::List(is, new)) => was == is && self.same_value(old, new),
            (Value::ListOfOne(old), Value::ListOfOne(new)) => self.same_value(old, new),
            (Value::Part(_, old), Value::Part(_, new)) => self.same_fills(old, new),
            (Value::Read(..) | Value::Json(_) | Value::Constant(..) | Value::Key(..), _)
            | (Value::Table { .. } | Value::Take { .. }, _) => old == new,
            _ => false,
        }
    }
}

fn same_choice<T>(old: &Choice<T>, new: &Choice<T>, same: impl Fn(&T, &T) -> bool) -> bool {
    let asks_the_same = match (old, new) {
        (Choice::Match { subject: was, cases: old, .. }, Choice::Match { subject: is, cases: new, .. }) => {
            was == is && pairwise(old, new, |old, new| old.0 == new.0)
        }
        (Choice::If { test: was, .. }, Choice::If { test: is, .. }) => was == is,
        _ => false,
    };
    asks_the_same && pairwise(&old.outcomes(), &new.outcomes(), |old, new| same(old, new))
}

fn pairwise<T>(old: &[T], new: &[T], same: impl Fn(&T, &T) -> bool) -> bool {
    old.len() == new.len() && old.iter().zip(new).all(|(old, new)| same(old, new))
}
