//! Finds an array's item by one of its values, in constant time for a long array.

use std::collections::{BTreeMap, HashMap};

use crate::Text;
use crate::json::{Kinds, Node};
use crate::model::Phone;

/// An array this short is quicker to scan than to index.
const SCANNED_ITEMS: usize = 8;

/// The first item with each value.
struct Index<'a> {
    exact: HashMap<&'a str, Node<'a>>,
    /// By [`comparable`]. Most payloads never need it.
    alike: Option<HashMap<Text, Node<'a>>>,
}

impl<'a> Index<'a> {
    fn of(values: impl Iterator<Item = (&'a str, Node<'a>)>) -> Self {
        let values: Vec<_> = values.collect();
        Self { exact: values.into_iter().rev().collect(), alike: None }
    }

    #[cold]
    fn alike(&mut self, wanted: &str) -> Option<Node<'a>> {
        let alike = self.alike.get_or_insert_with(|| {
            let mut values: Vec<_> = self.exact.iter().map(|(value, item)| (comparable(value), *item)).collect();
            values.sort_unstable_by_key(|(_, item)| item.index());
            values.into_iter().rev().collect()
        });
        alike.get(&comparable(wanted)).copied()
    }
}

/// The indexes built so far, by array and key.
#[derive(Default)]
pub(super) struct Indexes<'a>(Option<BTreeMap<(u32, &'static str), Index<'a>>>);

impl<'a> Indexes<'a> {
    /// The first item of `array` whose member `key` is `wanted`, or else is the same phone in another spelling.
    pub(super) fn find(&mut self, array: Node<'a>, key: &'static str, wanted: &str) -> Option<Node<'a>> {
        let values = || {
            let value_of = move |item: Node<'a>| item.get(key).scalar(Kinds::STRING.or(Kinds::INTEGER));
            array.items().filter_map(move |item| Some((value_of(item)?, item)))
        };
        if array.span().len() <= SCANNED_ITEMS || array.items().nth(SCANNED_ITEMS).is_none() {
            let exact = values().find(|(value, _)| *value == wanted);
            let found = exact.or_else(|| values().find(|(value, _)| comparable(value) == comparable(wanted)));
            return found.map(|(_, item)| item);
        }
        let index = self.0.get_or_insert_default().entry((array.index(), key)).or_insert_with(|| Index::of(values()));
        index.exact.get(wanted).copied().or_else(|| index.alike(wanted))
    }
}

/// A phone's match key without its `+`, which one side often lacks. Any other text stays as it is.
pub(super) fn comparable(value: &str) -> Text {
    let key = Phone::parse(value).map_or_else(|| value.into(), |phone| phone.match_key());
    key.strip_prefix('+').map(Text::from).unwrap_or(key)
}
