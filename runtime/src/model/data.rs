//! The types of event.

use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize};

use super::write::{Object, WriteJson};
use super::{
    AccountUpdate, Call, CallPermission, ContactChange, ContactPreference, ContactPresence, ContactResolution,
    GroupUpdate, Message, MessageStatus, NumberName, NumberQr, NumberQuality, NumberUpdate, Template, WebhookTest,
};
use crate::Json;

macro_rules! event_types {
    ($($(#[$meta:meta])* $name:literal => $variant:ident($data:ident),)*) => {
        /// What happened: an event's `type` and `data`.
        #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
        #[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
        #[serde(tag = "type", content = "data")]
        #[non_exhaustive]
        pub enum Data {
            $(
                $(#[$meta])*
                #[serde(rename = $name)]
                // Generators for other languages name a class by its title, and would else number them.
                #[cfg_attr(feature = "schemars", schemars(title = concat!(stringify!($variant), "Event")))]
                $variant(Box<$data>),
            )*
        }

        impl Data {
            /// The event's `type`, such as `message.received`.
            pub fn type_name(&self) -> &'static str {
                match self {
                    $(Self::$variant(_) => $name,)*
                }
            }

            pub(super) fn serialize_into<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
                match self {
                    $(Self::$variant(data) => map.serialize_entry("data", data),)*
                }
            }
        }

        impl WriteJson for Data {
            fn write_json(&self, out: &mut Vec<u8>) {
                match self {
                    $(Self::$variant(data) => data.write_json(out),)*
                }
            }
        }
    };
}

event_types! {
    /// Someone wrote to the business.
    "message.received" => MessageReceived(Message),
    /// The business sent a message, from its own phone or through the provider's API.
    "message.echo" => MessageEcho(Message),
    /// An old message from synced history. A bot must not answer it.
    "message.history" => MessageHistory(Message),
    /// The `target` message has new content.
    "message.edited" => MessageEdited(Message),
    /// The `target` message was deleted.
    "message.deleted" => MessageDeleted(Message),
    /// A message that the business sent has a new status.
    "message.status" => MessageStatus(MessageStatus),
    /// A call has a new state.
    "call.updated" => CallUpdated(Call),
    /// A user answered whether the business may call.
    "call.permission" => CallPermission(CallPermission),
    /// The business's number has a new state.
    "number.updated" => NumberUpdated(NumberUpdate),
    /// There is a new code for pairing the number.
    "number.qr" => NumberQr(NumberQr),
    /// The number's quality rating or messaging limit changed.
    "number.quality" => NumberQuality(NumberQuality),
    /// The number's display name was reviewed.
    "number.name" => NumberName(NumberName),
    /// The business account was reviewed, restricted or changed.
    "account.updated" => AccountUpdated(AccountUpdate),
    /// A template has a new status.
    "template.status" => TemplateStatus(Template),
    /// A template has a new category.
    "template.category" => TemplateCategory(Template),
    /// A template has a new quality rating.
    "template.quality" => TemplateQuality(Template),
    /// The phone behind a LID became known.
    "contact.resolved" => ContactResolved(ContactResolution),
    /// A user changed number or user id.
    "contact.changed" => ContactChanged(ContactChange),
    /// A user opted in or out of a kind of message.
    "contact.preference" => ContactPreference(ContactPreference),
    /// A user came online, went offline, or is typing.
    "contact.presence" => ContactPresence(ContactPresence),
    /// A group, its settings or its members changed.
    "group.updated" => GroupUpdated(GroupUpdate),
    /// The provider is testing the endpoint.
    "webhook.test" => WebhookTest(WebhookTest),
    /// The schema describes the event, but it has no provider-neutral meaning.
    "other" => Other(Raw),
    /// The schema does not list the event.
    "unknown" => Unknown(Raw),
    /// The item lacks what gives its event meaning. The reasons are in the warnings.
    "invalid" => Invalid(Raw),
}

/// An item that is handed over as it came.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Raw {
    /// The item.
    pub raw: Json,
}

impl WriteJson for Raw {
    fn write_json(&self, out: &mut Vec<u8>) {
        let mut object = Object::open(out);
        object.member("raw", &self.raw);
        object.close();
    }
}

impl Data {
    /// The message, whether it was received, echoed, synced, edited or deleted.
    pub fn message(&self) -> Option<&Message> {
        match self {
            Self::MessageDeleted(message) => Some(message),
            _ => self.written_message(),
        }
    }

    /// Whether it is only the item, as it came.
    pub(crate) fn is_raw(&self) -> bool {
        matches!(self, Self::Other(_) | Self::Unknown(_) | Self::Invalid(_))
    }

    /// The message, if it is one that has content.
    pub(crate) fn written_message(&self) -> Option<&Message> {
        match self {
            Self::MessageReceived(message)
            | Self::MessageEcho(message)
            | Self::MessageHistory(message)
            | Self::MessageEdited(message) => Some(message),
            _ => None,
        }
    }

    /// Brings a message's files into shape: the first of `more_media` is the `media` of one that has no other.
    pub(crate) fn settle_media(&mut self) {
        let content = match self {
            Self::MessageReceived(message)
            | Self::MessageEcho(message)
            | Self::MessageHistory(message)
            | Self::MessageEdited(message) => message.content.as_mut(),
            Self::MessageStatus(update) => update.content.as_deref_mut(),
            _ => None,
        };
        if let Some(content) = content.filter(|content| content.media.is_none() && !content.more_media.is_empty()) {
            content.media = Some(Box::new(content.more_media.remove(0)));
        }
    }

    /// What the data lacks to mean anything, if it does.
    pub(crate) fn lack(&self) -> Option<&'static str> {
        let unless = |complete: bool, lack: &'static str| (!complete).then_some(lack);
        match self {
            Self::MessageReceived(message) | Self::MessageEcho(message) | Self::MessageHistory(message) => unless(
                message.has_id() || message.content.as_ref().is_some_and(|content| content.has_substance()),
                "the message has neither an id nor content",
            ),
            Self::MessageEdited(message) | Self::MessageDeleted(message) => {
                unless(message.target.is_some(), "the change names no message")
            }
            Self::MessageStatus(update) => unless(update.status.is_some(), "the status has no value").or(unless(
                update.message_id.is_some() || update.provider_message_id.is_some(),
                "the status has no message id",
            )),
            Self::CallUpdated(call) => unless(
                call.call_id.is_some() || call.provider_call_id.is_some() || call.state.is_some(),
                "the call has neither an id nor a state",
            ),
            Self::CallPermission(answer) => unless(answer.permission.is_some(), "the permission has no value"),
            Self::NumberUpdated(update) => unless(update.state.is_some(), "the number has no state"),
            Self::ContactResolved(resolution) => unless(resolution.contact.is_some(), "the event names no contact"),
            Self::ContactChanged(change) => {
                unless(change.contact.is_some() || change.previous.is_some(), "the event names no contact")
            }
            Self::ContactPresence(presence) => unless(presence.state.is_some(), "the presence has no value"),
            Self::ContactPreference(preference) => unless(preference.contact.is_some(), "the event names no contact"),
            _ => None,
        }
    }
}
