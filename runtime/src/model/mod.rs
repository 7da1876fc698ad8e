//! The provider-neutral event model. A value that the provider did not send is `None`, or an empty list.

/// Defines parts of events: structs in which every field may be left out.
macro_rules! parts {
    ($($(#[$meta:meta])* pub struct $name:ident { $($(#[$field_meta:meta])* pub $field:ident: $type:ty,)* })*) => {$(
        $(#[$meta])*
        #[derive(Debug, Clone, Default, PartialEq)]
        #[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
        #[non_exhaustive]
        pub struct $name {$(
            $(#[$field_meta])*
            #[cfg_attr(feature = "schemars", serde(default, skip_serializing_if = "super::Vacant::is_vacant"))]
            pub $field: $type,
        )*}

        impl super::Vacant for $name {
            #[inline]
            fn is_vacant(&self) -> bool {
                $(super::Vacant::is_vacant(&self.$field))&&*
            }
        }

        impl super::serde_parts::Part for $name {
            const NAME: &'static str = stringify!($name);
            const KEYS: &'static [&'static str] = &[$(super::serde_parts::key(stringify!($field))),*];

            fn read_field<'de, D>(&mut self, mut index: usize, value: D) -> Result<(), D::Error>
            where
                D: serde::Deserializer<'de>,
            {
                $(if super::serde_parts::is_reached(&mut index) {
                    return super::serde_parts::read(&mut self.$field, value);
                })*
                Ok(())
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                super::serde_parts::deserialize(deserializer)
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let vacancies = [$(super::Vacant::is_vacant(&self.$field)),*];
                let mut writer = super::serde_parts::Writer::open(serializer, stringify!($name), &vacancies);
                $(writer.field(stringify!($field), &self.$field);)*
                writer.close()
            }
        }

        impl super::write::WriteJson for $name {
            fn write_json(&self, out: &mut Vec<u8>) {
                let mut object = super::write::Object::open(out);
                $(object.unless_vacant(stringify!($field), &self.$field);)*
                object.close();
            }
        }
    )*};
}

mod address;
mod business;
mod call;
mod contact;
mod content;
mod data;
mod event;
mod id;
mod match_keys;
mod message;
mod party;
mod serde_parts;
mod vocabulary;
mod write;

pub use address::{Lid, Phone, Username};
pub use business::{
    Account, AccountProfile, AccountUpdate, InternationalRate, NumberName, NumberProfile, NumberQr, NumberQuality,
    NumberUpdate, Partner, Restriction, Template, Verification, VolumeTier, WebhookTest,
};
pub use call::{Call, CallPermission, Session};
pub use contact::{
    ContactChange, ContactPreference, ContactPresence, ContactResolution, FailedParticipant, GroupSetting, GroupUpdate,
};
pub use content::{
    ContactCard, Content, Flow, Location, Media, Order, OrderItem, Payment, Poll, PostalAddress, Product, Prompt,
    Reaction, Selection, TemplateUse, Vote,
};
pub use data::{Data, Raw};
pub use event::Event;
pub use id::EventId;
pub use match_keys::message_key;
pub use message::{
    Campaign, Conversation, Failure, Message, MessageStatus, Pricing, Referral, ReplyTo, SyncProgress, Target, Timeline,
};
pub use party::{Chat, Party};
pub use vocabulary::{
    CallState, Channel, ChatKind, ContentKind, Direction, NumberState, Permission, Presence, Status, Word,
};

/// A value that may hold nothing, and is then left out of an event.
#[doc(hidden)]
pub trait Vacant {
    fn is_vacant(&self) -> bool;
}

impl<T> Vacant for Option<T> {
    #[inline]
    fn is_vacant(&self) -> bool {
        self.is_none()
    }
}

impl<T> Vacant for Vec<T> {
    #[inline]
    fn is_vacant(&self) -> bool {
        self.is_empty()
    }
}
