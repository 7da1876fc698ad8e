//! What events inherit on the way to their item.

use crate::check::Union;
use crate::json::Node;
use crate::model::{Account, Channel};
use crate::{Text, Timestamp};

/// What the enclosing values say about the events within them. Making an event uses it up.
#[derive(Clone)]
#[allow(missing_docs, reason = "see the fields of `Event`")]
pub struct Header<'a> {
    /// The batch item, or the payload.
    pub(super) item: Node<'a>,
    pub(super) provider_event: Option<Text>,
    pub delivery_id: Option<Text>,
    pub occurred_at: Option<Timestamp>,
    /// What tells two happenings apart where there is neither a time nor a delivery id. It only goes into the id.
    pub occasion: Option<Text>,
    pub channel: Option<Channel>,
    pub account: Account,
}

impl<'a> Header<'a> {
    pub(super) fn new(item: Node<'a>) -> Self {
        Self {
            item,
            provider_event: None,
            delivery_id: None,
            occurred_at: None,
            occasion: None,
            channel: None,
            account: Account::default(),
        }
    }

    /// A copy for one of the items within.
    pub(super) fn for_item(&self, item: Node<'a>) -> Self {
        let Account { id, waba_id, number_id, .. } = &self.account;
        let texts = [&self.provider_event, &self.delivery_id, &self.occasion, id, waba_id, number_id];
        let channel = self.channel.as_ref().map_or(0, |channel| channel.as_str().len());
        item.meter().spend(texts.into_iter().flatten().map(|text| text.len()).sum::<usize>() + channel);
        Self { item, ..self.clone() }
    }

    /// Sets `provider_event`, unless an enclosing value has.
    pub fn name(&mut self, provider_event: Option<Text>) {
        if self.provider_event.is_none() {
            self.provider_event = provider_event;
        }
    }

    /// The branch of `union` that `node` is meant to be. Its tag names the event.
    pub fn select(&mut self, union: &Union, node: Node<'_>) -> Option<usize> {
        let (branch, tag) = union.select_with_tag(node);
        if self.provider_event.is_none() {
            self.provider_event = tag.filter(|tag| !tag.is_empty()).map(Text::from);
        }
        branch
    }
}
