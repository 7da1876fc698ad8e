//! Collects a payload's events as its mapping makes them.

use std::mem::take;

use super::identity::{Fact, parties_in_id};
use super::lookup::Indexes;
use super::warnings::{self, Origin};
use super::{Header, Mapping, MessageOutline};
use crate::check::{Check, Report};
use crate::json::{Document, Kinds, Node};
use crate::model::{Data, Event, EventId, Raw};
use crate::{Error, Json, Options, Text, Violation};

/// An array to fan out over, and the mapping of its items.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    array: Node<'a>,
    mapping: Mapping,
    required: bool,
}

impl<'a> Batch<'a> {
    /// An array that its schema requires.
    pub fn required(array: Node<'a>, mapping: Mapping) -> Self {
        Self { array, mapping, required: true }
    }

    /// An array that may be absent.
    pub fn optional(array: Node<'a>, mapping: Mapping) -> Self {
        Self { array, mapping, required: false }
    }
}

/// The events of one payload.
pub struct Events<'a> {
    provider: &'static str,
    messages: &'a MessageOutline,
    options: &'a Options,
    events: Vec<Event>,
    /// Where each event came from; kept only when there are warnings to hand out.
    origins: Option<Vec<Origin<'a>>>,
    /// Whether the payload has more faults than are reported, so that any item may have one.
    has_untold_faults: bool,
    /// The items that look-ups found for the event in the making.
    joined: Vec<Node<'a>>,
    /// `None` while look-ups are to find nothing.
    indexes: Option<Indexes<'a>>,
    /// The array that held the last item, and its pointer.
    array: Option<(u32, String)>,
}

impl<'a> Events<'a> {
    pub(crate) fn new(provider: &'static str, messages: &'a MessageOutline, options: &'a Options) -> Self {
        let (events, joined, indexes) = (Vec::with_capacity(1), Vec::new(), Some(Indexes::default()));
        let (origins, array) = (None, None);
        Self { provider, messages, options, events, origins, has_untold_faults: false, joined, indexes, array }
    }

    pub(crate) fn of(
        mut self,
        document: &'a Document<'a>,
        check: Check,
        mapping: Mapping,
    ) -> Result<Vec<Event>, Error> {
        let (faults, has_untold_faults) = Report::run(document, check, self.options);
        (self.origins, self.has_untold_faults) = ((!faults.is_empty()).then(Vec::new), has_untold_faults);
        let most_bytes = self.options.max_event_bytes(document.len());
        document.meter.set(most_bytes.saturating_add(1));
        mapping(document.root(), &mut Header::new(document.root()), &mut self);
        if self.events.len() > self.options.max_events() {
            return Err(Error::TooManyEvents { limit: self.options.max_events() });
        }
        if document.meter.is_used_up() {
            return Err(Error::EventsTooLarge { limit: most_bytes });
        }
        if let Some(origins) = &self.origins {
            warnings::hand_out(document, &faults, origins, &mut self.events);
        }
        Ok(self.events)
    }

    /// An `invalid` event that holds `body` as a string.
    pub(crate) fn unreadable(provider: &'static str, messages: &MessageOutline, body: &[u8], error: &Error) -> Event {
        let (document, options) = (Document::of_string(&String::from_utf8_lossy(body)), Options::new());
        let mut out = Events::new(provider, messages, &options);
        out.invalid(&mut Header::new(document.root()), &error.to_string());
        out.events.swap_remove(0)
    }

    /// Adds an event; as `invalid` if `data` lacks what gives it meaning.
    pub fn push(&mut self, header: &mut Header<'a>, data: Data) {
        self.push_with(header, data, None);
    }

    /// As [`Self::push`], for data that is made with look-ups. What they find may be missing when the fact is sent
    /// again, so the parties that go into the id are made once more without them.
    pub fn push_joined(&mut self, header: &mut Header<'a>, make: &dyn Fn(&mut Self) -> Data) {
        let data = make(self);
        let unjoined = parties_in_id(&data, header).iter().any(Option::is_some).then(|| {
            let (meter, indexes) = (header.item.meter(), self.indexes.take());
            let (left, unjoined) = (meter.left(), make(self));
            meter.set(left);
            self.indexes = indexes;
            unjoined
        });
        self.push_with(header, data, unjoined.as_ref());
    }

    fn push_with(&mut self, header: &mut Header<'a>, mut data: Data, unjoined: Option<&Data>) {
        data.settle_media();
        if let Some(lack) = data.lack() {
            return self.invalid(header, lack);
        }
        let item = header.item;
        let unread = self.messages.unread_content(&data, item, self.has_untold_faults);
        let id = Fact::of(self.provider, header, &data, unjoined.unwrap_or(&data)).id();
        self.add(header, data, id, unread.is_some());
        if let Some((node, reason)) = unread {
            self.explain(node, warnings::UNREAD_CONTENT, reason);
        }
    }

    /// Adds the item as an `other` event.
    pub fn other(&mut self, header: &mut Header<'a>) {
        self.add_raw(header, Data::Other, None);
    }

    /// Adds the item whose tag matches no case: as `unknown`, or as `invalid` if it has none.
    #[cold]
    pub fn unmatched(&mut self, header: &mut Header<'a>, has_tag: bool) {
        if !has_tag {
            return self.invalid(header, "nothing tells which event this is");
        }
        self.add_raw(header, Data::Unknown, None);
        self.explain(header.item, "enum", "the schema does not list this event");
    }

    /// Adds the item as an `invalid` event.
    #[cold]
    pub fn invalid(&mut self, header: &mut Header<'a>, reason: &str) {
        self.add_raw(header, Data::Invalid, None);
        self.explain(header.item, "required", reason);
    }

    /// Maps each item of each array, in the payload's order. At least one event comes of it.
    ///
    /// The items of an array beside them, whose key the schema does not list, become `unknown`.
    pub fn each(&mut self, header: &mut Header<'a>, batches: &mut [Batch<'a>], is_listed: fn(&str) -> bool) {
        let mut unlisted = unlisted_beside(batches, is_listed);
        // Nearly always there is one item in all, which can have the header itself.
        let mut present = batches.iter().filter(|batch| batch.array.exists());
        if let (Some(batch), None, []) = (present.next(), present.next(), unlisted.as_slice())
            && let Some(item) = batch.array.items().next().filter(|item| item.span().end == batch.array.span().end)
        {
            header.item = item;
            return (batch.mapping)(item, header, self);
        }
        let batches = if unlisted.is_empty() {
            batches
        } else {
            unlisted.extend_from_slice(batches);
            &mut unlisted
        };
        batches.sort_unstable_by_key(|batch| batch.array.index());
        let before = self.events.len();
        for &Batch { array, mapping, .. } in &*batches {
            if array.is(Kinds::ANY.without(Kinds::ARRAY.or(Kinds::NULL))) {
                self.invalid(&mut header.for_item(array), "a batch is not an array");
            }
            // A long batch would else move its events several times.
            self.events.reserve(array.items().take(self.options.max_events()).count());
            for item in array.items() {
                if self.events.len() > self.options.max_events() || item.meter().is_used_up() {
                    return;
                }
                mapping(item, &mut header.for_item(item), self);
            }
        }
        if self.events.len() == before {
            if batches.iter().any(|batch| batch.required && !batch.array.is(Kinds::ARRAY)) {
                self.invalid(header, "a batch is missing");
            } else {
                self.other(header);
            }
        }
    }

    /// The item of `array` that has one of these members, tried in turn.
    pub fn lookup(&mut self, array: Node<'a>, members: &[(&'static str, Option<&str>)]) -> Option<Node<'a>> {
        let indexes = self.indexes.as_mut()?;
        let found = members.iter().find_map(|(key, wanted)| indexes.find(array, key, (*wanted)?))?;
        if self.origins.is_some() {
            self.joined.push(found);
        }
        Some(found)
    }

    /// `batch` is the key of an unlisted array: all that says what its items mean.
    fn add_raw(&mut self, header: &mut Header<'a>, variant: fn(Box<Raw>) -> Data, batch: Option<&str>) {
        let data = variant(Box::new(Raw { raw: raw_of(header.item) }));
        let id = Fact::of(self.provider, header, &data, &data).in_batch(batch).id();
        self.add(header, data, id, false);
    }

    /// Gives the last event a warning, which a schema violation that says more replaces.
    fn explain(&mut self, node: Node<'_>, keyword: &str, message: &str) {
        if let Some(event) = self.events.last_mut() {
            let (pointer, keyword, message) = (node.pointer(), keyword.to_owned(), message.to_owned());
            node.meter().spend(pointer.len());
            event.warnings = vec![Violation { pointer, keyword, message }];
        }
    }

    /// The items of a batch share all of their pointers but the last step.
    fn pointer_of(&mut self, item: Node<'a>) -> Text {
        let array = item.parent();
        if !array.exists() {
            return Text::default();
        }
        if self.events.is_empty() {
            return item.pointer().into();
        }
        self.array.take_if(|(index, _)| *index != array.index());
        let (_, pointer) = self.array.get_or_insert_with(|| (array.index(), array.pointer()));
        let length = pointer.len();
        item.write_last_step(pointer);
        let whole = pointer.as_str().into();
        pointer.truncate(length);
        whole
    }

    fn add(&mut self, header: &mut Header<'a>, mut data: Data, id: EventId, needs_raw: bool) {
        let item = header.item;
        if let Some(origins) = &mut self.origins {
            origins.push(Origin { item, joined: take(&mut self.joined) });
        }
        if self.options.match_keys() {
            data.add_match_keys();
        }
        let (pointer, raw) = (self.pointer_of(item), (needs_raw || self.options.raw()).then(|| raw_of(item)));
        item.meter().spend(pointer.len());
        self.events.extend(std::iter::once_with(|| Event {
            id,
            provider: Text::from_static(self.provider),
            provider_event: header.provider_event.take(),
            delivery_id: header.delivery_id.take(),
            occurred_at: header.occurred_at,
            channel: header.channel.take(),
            account: take(&mut header.account),
            pointer,
            data,
            warnings: Vec::new(),
            raw,
        }));
    }
}

fn raw_of(item: Node<'_>) -> Json {
    item.meter().spend(item.source().len());
    Json::of(item)
}

/// The unlisted arrays beside the batches that have items. Where none has, the whole object is handed over anyway.
fn unlisted_beside<'a>(batches: &[Batch<'a>], is_listed: fn(&str) -> bool) -> Vec<Batch<'a>> {
    let gives_events =
        |array: Node<'_>| array.span().len() > 1 || array.is(Kinds::ANY.without(Kinds::ARRAY.or(Kinds::NULL)));
    let mut unlisted = Vec::new();
    if batches.iter().any(|batch| gives_events(batch.array)) {
        for (index, Batch { array, .. }) in batches.iter().enumerate() {
            let holder = array.parent();
            if batches[..index].iter().all(|earlier| earlier.array.parent().index() != holder.index()) {
                let arrays = holder.members().filter(|member| member.is(Kinds::ARRAY) && !is_listed(member.key()));
                unlisted.extend(arrays.map(|array| Batch::optional(array, map_unlisted)));
            }
        }
    }
    unlisted
}

#[cold]
fn map_unlisted<'a>(item: Node<'a>, header: &mut Header<'a>, out: &mut Events<'a>) {
    out.add_raw(header, Data::Unknown, Some(item.parent().key()));
    out.explain(item, "properties", "the schema does not list the array that holds this item");
}
