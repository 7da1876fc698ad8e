//! A field's path is its keys alone: arrays are stepped through, so `contacts/name` is the `name` of each contact.

use wahook_runtime::support::pointer;

/// Held as one text, in which a `/` ends each escaped key. Sets of such texts are far quicker than sets of lists.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FieldPath(String);

impl FieldPath {
    pub(super) fn push(&mut self, key: &str) {
        self.0 += &pointer::escape(key);
        self.0.push('/');
    }

    pub(super) fn pop(&mut self) {
        self.0.pop();
        self.0.truncate(self.0.rfind('/').map_or(0, |slash| slash + 1));
    }

    /// The member `key` of this field.
    pub(super) fn join(&self, key: &str) -> Self {
        let mut path = self.clone();
        path.push(key);
        path
    }

    /// `further`, from this field.
    pub(super) fn follow(&self, further: &Self) -> Self {
        Self(self.0.clone() + &further.0)
    }

    /// Whether this is `outer`, or a field within it.
    pub(super) fn starts_with(&self, outer: &Self) -> bool {
        self.0.starts_with(&outer.0)
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = String> {
        self.0.split_terminator('/').map(pointer::unescape)
    }

    /// How many keys it has.
    pub(super) fn depth(&self) -> usize {
        self.0.matches('/').count()
    }

    /// As a mapping writes it, without the first `depth` keys.
    pub(super) fn written_from(&self, depth: usize) -> &str {
        self.0.splitn(depth + 1, '/').nth(depth).and_then(|rest| rest.strip_suffix('/')).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_key_stays_one_key() {
        let keys = ["a", "", "b/c", "~1"];
        let mut path = keys.iter().fold(FieldPath::default(), |path, key| path.join(key));
        assert_eq!((path.depth(), Vec::from_iter(path.keys())), (4, keys.map(str::to_owned).into()));
        assert_eq!([0, 2, 4, 5].map(|depth| path.written_from(depth)), ["a//b~1c/~01", "b~1c/~01", "", ""]);
        for depth in [3, 2, 1, 0, 0] {
            let inner = path.clone();
            path.pop();
            assert!(inner.starts_with(&path) && path.depth() == depth);
        }
        assert!(!path.join("ab").starts_with(&path.join("a")));
    }
}
