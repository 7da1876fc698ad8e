//! Values from a list that providers extend without notice.

use super::address::checked_text;
use crate::Text;

checked_text! {
    /// A value in lower snake case, from a list that the provider keeps.
    pub struct Word;
}

impl From<&str> for Word {
    /// Lower-cases `text`.
    fn from(text: &str) -> Self {
        let mut word = Text::from(text);
        if text.is_ascii() {
            word.0.make_ascii_lowercase();
        } else {
            word = text.to_lowercase().into();
        }
        Self(word)
    }
}

/// A `closed` vocabulary makes a mapping decide on every value that its schema lists.
macro_rules! vocabularies {
    ($(
        #[doc = $doc:literal]
        pub enum $name:ident(closed: $closed:literal) { $($(#[$meta:meta])* $variant:ident = $text:literal,)* }
    )*) => {$(
        #[doc = $doc]
        #[derive(Debug, Clone, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$meta])* $variant,)*
            /// A value that this release does not list, lower-cased. A later release may give it a variant.
            Other(Word),
        }

        impl $name {
            /// The value as it stands in JSON.
            pub fn as_str(&self) -> &str {
                match self {
                    $(Self::$variant => $text,)*
                    Self::Other(word) => word,
                }
            }

            fn listed(text: &str) -> Option<Self> {
                match text {
                    $($text => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }

        impl From<&str> for $name {
            fn from(text: &str) -> Self {
                Self::listed(text).unwrap_or_else(|| {
                    let word = Word::from(text);
                    Self::listed(&word).unwrap_or(Self::Other(word))
                })
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                <Text as serde::Deserialize>::deserialize(deserializer).map(|text| Self::from(text.as_str()))
            }
        }

        impl $crate::map::Read for $name {
            fn convert(text: &str) -> Option<Self> {
                Some(Self::from(text))
            }
        }

        impl super::write::WriteJson for $name {
            fn write_json(&self, out: &mut Vec<u8>) {
                self.as_str().write_json(out);
            }
        }

        $crate::text::acts_as_str!($name);
        $crate::text::named_schema!($name, {
            "description": ($doc.trim()),
            "type": "string",
            "examples": [$($text),*],
            "x-closed": $closed,
        });
    )*};
}

vocabularies! {
    /// The medium of an event.
    pub enum Channel(closed: true) {
        /// WhatsApp, its calls included.
        Whatsapp = "whatsapp",
        /// SMS.
        Sms = "sms",
        /// E-mail.
        Email = "email",
        /// A spoken message over the phone network.
        Voice = "voice",
        /// MMS.
        Mms = "mms",
        /// RCS.
        Rcs = "rcs",
        /// Facebook Messenger.
        Messenger = "messenger",
        /// Instagram's direct messages.
        Instagram = "instagram",
        /// Viber.
        Viber = "viber",
    }

    /// The way that a message or call went, seen from the business.
    pub enum Direction(closed: true) {
        /// To the business.
        Inbound = "inbound",
        /// From the business.
        Outbound = "outbound",
    }

    /// How far a message has got.
    pub enum Status(closed: true) {
        /// Queued.
        Pending = "pending",
        /// Taken by the provider.
        Accepted = "accepted",
        /// On its way.
        Sent = "sent",
        /// Not delivered.
        Failed = "failed",
        /// On the recipient's device.
        Delivered = "delivered",
        /// Seen.
        Read = "read",
        /// Listened to or watched.
        Played = "played",
        /// One of its buttons was tapped.
        Clicked = "clicked",
        /// Deleted.
        Deleted = "deleted",
    }

    /// How far a call has got.
    pub enum CallState(closed: true) {
        /// Being set up.
        Connecting = "connecting",
        /// Ringing.
        Ringing = "ringing",
        /// Answered.
        Connected = "connected",
        /// Over.
        Ended = "ended",
        /// Over without an answer.
        Missed = "missed",
        /// Declined.
        Rejected = "rejected",
        /// Broken off by an error.
        Failed = "failed",
    }

    /// Whether the business may call a user.
    pub enum Permission(closed: true) {
        /// It may not.
        None = "none",
        /// For a while.
        Temporary = "temporary",
        /// Until the user says otherwise.
        Permanent = "permanent",
    }

    /// The state of a business number.
    pub enum NumberState(closed: true) {
        /// Added at the provider.
        Created = "created",
        /// Starting, or waiting to be paired.
        Connecting = "connecting",
        /// Linked to WhatsApp.
        Connected = "connected",
        /// No longer linked.
        Disconnected = "disconnected",
        /// Removed at the provider.
        Removed = "removed",
        /// Brought back after its removal.
        Restored = "restored",
        /// Healthy again.
        Recovered = "recovered",
        /// Working badly.
        Degraded = "degraded",
        /// Barred from sending.
        Blocked = "blocked",
        /// Its messages are dropped without an error.
        Shadowbanned = "shadowbanned",
    }

    /// The kind of a chat that is not one-to-one.
    pub enum ChatKind(closed: true) {
        /// A group.
        Group = "group",
        /// A channel that people follow.
        Newsletter = "newsletter",
        /// A status update.
        Story = "story",
        /// A list of users who each get the message by themselves.
        Broadcast = "broadcast",
    }

    /// What a user is doing.
    pub enum Presence(closed: true) {
        /// They have WhatsApp open.
        Online = "online",
        /// They do not.
        Offline = "offline",
        /// They are writing.
        Typing = "typing",
        /// They are recording a voice note.
        Recording = "recording",
        /// They have stopped writing or recording.
        Paused = "paused",
    }

    /// The kind of a message's content.
    pub enum ContentKind(closed: false) {
        /// Plain text.
        Text = "text",
        /// A picture.
        Image = "image",
        /// A video.
        Video = "video",
        /// A voice note or another sound.
        Audio = "audio",
        /// A file.
        Document = "document",
        /// A sticker.
        Sticker = "sticker",
        /// A place.
        Location = "location",
        /// Contact cards.
        Contacts = "contacts",
        /// An emoji on another message.
        Reaction = "reaction",
        /// A tapped button or list row.
        Selection = "selection",
        /// A completed form.
        Flow = "flow",
        /// An order from a catalog.
        Order = "order",
        /// A poll.
        Poll = "poll",
        /// A vote in a poll.
        Vote = "vote",
        /// A notice from WhatsApp.
        System = "system",
        /// Something that WhatsApp does not hand to businesses.
        Unsupported = "unsupported",
    }
}

impl Status {
    /// The status of a message after both `self` and `other` were reported, in either order.
    ///
    /// The further one wins, in the order of the variants. So a late `sent` undoes neither `read` nor `failed`, and
    /// a message that failed on one device but reached another is `delivered`. A listed status beats any other.
    ///
    /// ```
    /// # use wahook_runtime::model::Status;
    /// let arrivals = [Status::Read, Status::Sent, Status::Delivered];
    /// assert_eq!(arrivals.into_iter().reduce(Status::fold), Some(Status::Read));
    /// ```
    #[must_use]
    pub fn fold(self, other: Self) -> Self {
        if (other.progress(), other.as_str()) > (self.progress(), self.as_str()) { other } else { self }
    }

    fn progress(&self) -> u8 {
        match self {
            Self::Other(_) => 0,
            Self::Pending => 1,
            Self::Accepted => 2,
            Self::Sent => 3,
            Self::Failed => 4,
            Self::Delivered => 5,
            Self::Read => 6,
            Self::Played => 7,
            Self::Clicked => 8,
            Self::Deleted => 9,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fold_ignores_the_order_of_arrival() {
        let all = "pending accepted sent failed delivered read played clicked deleted expired held";
        let all: Vec<Status> = all.split(' ').map(Status::from).collect();
        let fold = |a: &Status, b: &Status| a.clone().fold(b.clone());
        for (a, b) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
            assert_eq!(fold(a, b), fold(b, a));
            for c in &all {
                assert_eq!(fold(&fold(a, b), c), fold(a, &fold(b, c)));
            }
        }
        assert_eq!(Status::Read.fold(Status::Sent), Status::Read);
        assert_eq!(Status::Failed.fold(Status::Sent), Status::Failed);
    }

    #[test]
    fn values_are_lower_cased() {
        assert_eq!(Status::from("READ"), Status::Read);
        assert_eq!(Status::from("ÉXPIRED"), "éxpired");
    }
}
