//! Notices a message whose content did not reach its event, so that the event can carry the item instead.

use std::cell::OnceCell;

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
            let unread = self.first_unread(item, None);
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
            let unread = self.first_unread(item, Some(kind.as_str()));
            return unread.map(|node| (node, "the content lacks its main value, and no mapping reads this one"));
        }
        match self.first_unread(item, None) {
            Some(node) => Some((node, "the content came out empty, and no mapping reads this value")),
            None => has_untold_faults.then_some((item, "the content came out empty, in a payload with many faults")),
        }
    }

    /// With a `holder`, only the members of an object of that name count.
    #[cold]
    fn first_unread<'a>(&self, item: Node<'a>, holder: Option<&str>) -> Option<Node<'a>> {
        self.unread_at(item, &mut String::new(), &OnceCell::new(), holder)
    }

    /// `path` ends in `/`, unless it is the item's. An array's items share it, and so whether it `is_known`.
    fn unread_at<'a>(
        &self,
        node: Node<'a>,
        path: &mut String,
        is_known: &OnceCell<bool>,
        holder: Option<&str>,
    ) -> Option<Node<'a>> {
        match node.kind() {
            Kinds::ARRAY | Kinds::OBJECT if self.knows_all_within(path) => None,
            Kinds::ARRAY => node.items().find_map(|item| self.unread_at(item, path, is_known, holder)),
            Kinds::OBJECT => {
                let unread = node.members().filter(|member| member.has(CONTENT)).filter_map(|member| {
                    let length = path.len();
                    path.push_str(&pointer::escape(member.key()));
                    path.push('/');
                    let found = self.unread_at(member, path, &OnceCell::new(), holder);
                    path.truncate(length);
                    Some((member.key(), found?))
                });
                // By key, since a typed payload has lost their order and must give the same events.
                unread.min_by_key(|(key, _)| *key).map(|(_, found)| found)
            }
            _ if holder.is_some_and(|holder| node.enclosing().key() != holder) => None,
            _ => node.present(CONTENT).filter(|_| !is_known.get_or_init(|| self.knows_scalar(path))),
        }
    }

    fn knows_all_within(&self, path: &str) -> bool {
        self.fields.binary_search(&if path.is_empty() { "/" } else { path }).is_ok()
    }

    fn knows_scalar(&self, path: &str) -> bool {
        let own = path.trim_end_matches('/');
        // The stem is not copied: a long key may stand above many members.
        let knows_numbered = |stem: &str| {
            let from_stem = &self.fields[self.fields.partition_point(|field| *field < stem)..];
            from_stem.iter().map_while(|field| field.strip_prefix(stem)).any(|rest| matches!(rest, "{n}" | "{n}/"))
        };
        self.fields.binary_search(&own).is_ok()
            || self.knows_all_within(path)
            || number_of(own).is_some_and(|number| knows_numbered(&own[..own.len() - number.len()]))
    }
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use super::*;
    use crate::Options;
    use crate::json::Document;

    fn unread(json: &str) -> Option<String> {
        let outline = MessageOutline { kinds: &[], fields: &["all/", "part{n}/", "url", "urls/a", "url{n}"] };
        let document = Document::parse(json.as_bytes(), &Options::new()).unwrap();
        outline.first_unread(document.root(), None).map(|node| node.source().to_owned())
    }

    #[test]
    fn only_content_at_an_unknown_path_is_unread() {
        assert_eq!(unread(r#"{"all":{"x":1},"url":1,"url12":[1,1],"part0":1,"a":true,"b":"","c":null}"#), None);
        for json in [r#"{"ur1":2}"#, r#"{"urls1":2}"#, r#"{"url":[1,{"x":2}]}"#, r#"{"urls":[{"a":1},2]}"#] {
            assert_eq!(unread(json).as_deref(), Some("2"), "{json}");
        }
    }

    #[test]
    fn a_long_key_is_not_read_again_for_each_value_within_it() {
        let (digits, start) = ("1".repeat(4_000_000), Instant::now());
        let members: String = (0..200_000).map(|number| format!(r#""b{number}":1,"#)).collect();
        assert_eq!(unread(&format!(r#"{{"{digits}":{{{members}"a":2}}}}"#)).as_deref(), Some("2"));
        assert_eq!(unread(&format!(r#"{{"url{}":[{}1]}}"#, &digits[..200_000], "1,".repeat(200_000))), None);
        assert!(start.elapsed() < Duration::from_secs(20));
    }
}
