//! Notices a message whose content did not reach its event, so that the event can carry the item instead.

use super::shapes::number_of;
use crate::json::{Kinds, Node, pointer};
use crate::model::{ContentKind, Data};

/// A flag is no content.
const CONTENT: Kinds = Kinds::ANY.without(Kinds::BOOLEAN);

/// What a provider's schemas and mappings know of its messages. Both lists are sorted.
pub struct MessageOutline {
    /// The kinds of content that they list, besides the model's own.
    pub kinds: &'static [&'static str],
    /// The paths from an item, by keys alone, that are read or left out. One that ends in `/` has all within it.
    pub fields: &'static [&'static str],
}

impl MessageOutline {
    /// The value that a message's content was not read from, and what to say of it.
    ///
    /// With `has_untold_faults` a field that is read may have had the wrong type, and no violation says so.
    pub(super) fn unread_content<'a>(
        &self,
        data: &Data,
        item: Node<'a>,
        has_untold_faults: bool,
    ) -> Option<(Node<'a>, &'static str)> {
        if matches!(data, Data::ContactChanged(change) if change.contact.is_none()) {
            let unread = self.first_unread(item, &mut String::new(), None);
            return unread.map(|node| (node, "the new contact came out empty, and no mapping reads this value"));
        }
        let content = data.written_message()?.content.as_ref();
        if let Some(ContentKind::Other(kind)) = content.and_then(|content| content.kind.as_ref())
            && self.kinds.binary_search(&kind.as_str()).is_err()
        {
            return Some((item, "the schema does not list this kind of content"));
        }
        if let Some(content) = content.filter(|content| content.has_what_its_kind_promises()) {
            // Only a value in the object that is named after the kind can be the part's main value under a new name.
            let kind = content.kind.as_ref().filter(|_| content.has_a_hollow_part())?;
            let unread = self.first_unread(item, &mut String::new(), Some(kind.as_str()));
            return unread.map(|node| (node, "the content lacks its main value, and no mapping reads this one"));
        }
        match self.first_unread(item, &mut String::new(), None) {
            Some(node) => Some((node, "the content came out empty, and no mapping reads this value")),
            None => has_untold_faults.then_some((item, "the content came out empty, in a payload with many faults")),
        }
    }

    /// `path` ends in `/`, unless it is the item's. With a `holder`, only the members of an object of that name count.
    #[cold]
    fn first_unread<'a>(&self, node: Node<'a>, path: &mut String, holder: Option<&str>) -> Option<Node<'a>> {
        let knows = |path: &str| self.fields.binary_search(&path).is_ok();
        let knows_all_within = |path: &str| knows(if path.is_empty() { "/" } else { path });
        match node.kind() {
            Kinds::ARRAY | Kinds::OBJECT if knows_all_within(path) => None,
            Kinds::ARRAY => node.items().find_map(|item| self.first_unread(item, path, holder)),
            Kinds::OBJECT => {
                let unread = node.members().filter(|member| member.has(CONTENT)).filter_map(|member| {
                    let length = path.len();
                    path.push_str(&pointer::escape(member.key()));
                    path.push('/');
                    let found = self.first_unread(member, path, holder);
                    path.truncate(length);
                    Some((member.key(), found?))
                });
                // By key, since a typed payload has lost their order and must give the same events.
                unread.min_by_key(|(key, _)| *key).map(|(_, found)| found)
            }
            _ if holder.is_some_and(|holder| node.enclosing().key() != holder) => None,
            _ => node.present(CONTENT).filter(|_| {
                let own = path.trim_end_matches('/');
                let numbered = || number_of(own).map(|number| [&own[..own.len() - number.len()], "{n}"].concat());
                !knows(own)
                    && !knows_all_within(path)
                    && !numbered().is_some_and(|path| knows(&path) || knows(&(path + "/")))
            }),
        }
    }
}
