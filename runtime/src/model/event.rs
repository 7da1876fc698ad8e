//! The event, and the fields that all events share.

use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};

use super::write::Object;
use super::{Account, Channel, Data, Direction, EventId, Party, Vacant};
use crate::{Json, Text, Timestamp, Violation};

/// One thing that happened, whichever provider told of it.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Event {
    /// The key for removing duplicates: equal when a provider sends the same fact again.
    pub id: EventId,
    /// The provider's name, such as `acme`.
    pub provider: Text,
    /// The provider's name for the event.
    pub provider_event: Option<Text>,
    /// The provider's id for the delivery.
    pub delivery_id: Option<Text>,
    /// The item's own time, else the envelope's; never the local clock.
    pub occurred_at: Option<Timestamp>,
    /// The medium.
    pub channel: Option<Channel>,
    /// The business that the event is about.
    #[serde(default, skip_serializing_if = "Vacant::is_vacant")]
    pub account: Account,
    /// JSON pointer to the batch item; empty where the payload is the event.
    pub pointer: Text,
    /// What happened.
    #[serde(flatten)]
    pub data: Data,
    /// The schema violations that touch this event.
    #[serde(default, skip_serializing_if = "Vacant::is_vacant")]
    pub warnings: Vec<Violation>,
    /// The source item: if the options asked for it, and in a message that could not be read whole.
    pub raw: Option<Json>,
}

impl Event {
    /// The same for all events of one chat: the id of the group, or else the user's address, with a phone as its
    /// [match key](super::Phone::match_key). `None` for an event that is not about a chat, such as a template's.
    ///
    /// It does not name the business, since not all of a provider's events do; with several numbers, pair it with
    /// [`Self::account`]. A user who hides their phone has another key from then on.
    pub fn conversation_key(&self) -> Option<Text> {
        fn user<'p>(
            direction: &Option<Direction>,
            from: &'p Option<Party>,
            to: &'p Option<Party>,
        ) -> &'p Option<Party> {
            if *direction == Some(Direction::Outbound) { to } else { from }
        }

        let (chat, user) = match &self.data {
            Data::MessageStatus(update) => (&update.chat, &update.to),
            Data::GroupUpdated(update) => (&update.chat, &None),
            Data::CallUpdated(call) => (&None, user(&call.direction, &call.from, &call.to)),
            Data::CallPermission(answer) => (&None, &answer.from),
            Data::ContactResolved(resolution) => (&None, &resolution.contact),
            Data::ContactChanged(change) if change.previous.is_some() => (&None, &change.previous),
            Data::ContactChanged(change) => (&None, &change.contact),
            Data::ContactPreference(preference) => (&None, &preference.contact),
            other => {
                other.message().map(|message| (&message.chat, user(&message.direction, &message.from, &message.to)))?
            }
        };
        chat.as_ref().and_then(|chat| chat.id.clone()).or_else(|| user.as_ref()?.key())
    }
}

// By hand, so that `type` comes early and `data` late, for people who read the JSON.
impl Serialize for Event {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        fn unless_vacant<M: SerializeMap>(
            map: &mut M,
            key: &str,
            value: &(impl Serialize + Vacant),
        ) -> Result<(), M::Error> {
            if value.is_vacant() { Ok(()) } else { map.serialize_entry(key, value) }
        }

        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("id", &self.id)?;
        map.serialize_entry("type", self.data.type_name())?;
        map.serialize_entry("provider", &self.provider)?;
        unless_vacant(&mut map, "provider_event", &self.provider_event)?;
        unless_vacant(&mut map, "delivery_id", &self.delivery_id)?;
        unless_vacant(&mut map, "occurred_at", &self.occurred_at)?;
        unless_vacant(&mut map, "channel", &self.channel)?;
        unless_vacant(&mut map, "account", &self.account)?;
        map.serialize_entry("pointer", &self.pointer)?;
        self.data.serialize_into(&mut map)?;
        unless_vacant(&mut map, "warnings", &self.warnings)?;
        unless_vacant(&mut map, "raw", &self.raw)?;
        map.end()
    }
}

impl Event {
    /// Appends the event to `out` as compact JSON: the bytes that `serde_json::to_writer` gives, in less time.
    pub fn write_json(&self, out: &mut Vec<u8>) {
        let mut object = Object::open(out);
        object.member("id", &self.id);
        object.member("type", self.data.type_name());
        object.member("provider", &self.provider);
        object.unless_vacant("provider_event", &self.provider_event);
        object.unless_vacant("delivery_id", &self.delivery_id);
        object.unless_vacant("occurred_at", &self.occurred_at);
        object.unless_vacant("channel", &self.channel);
        object.unless_vacant("account", &self.account);
        object.member("pointer", &self.pointer);
        object.member("data", &self.data);
        object.unless_vacant("warnings", &self.warnings);
        object.unless_vacant("raw", &self.raw);
        object.close();
    }
}

#[cfg(feature = "schemars")]
impl Event {
    /// The JSON Schema of an event, for receivers in other languages.
    pub fn schema() -> serde_json::Value {
        let mut schema = schemars::schema_for!(Self).to_value();
        // The order would otherwise depend on the features of `serde_json`.
        schema.sort_all_objects();
        schema
    }
}
