//! Messages and their statuses.

use super::{Chat, Content, Direction, Media, Party, Product, Status, Word};
use crate::{Text, Timestamp};

parts! {
    /// A message, or a change to one.
    pub struct Message {
        /// WhatsApp's id. It encodes the peer's phone number, so treat it as personal data.
        pub message_id: Option<Text>,
        /// With match keys: the same for all ids of one message. `None` where the layout of the id is not known.
        #[cfg_attr(feature = "schemars", schemars(extend("readOnly" = true)))]
        pub message_key: Option<Text>,
        /// The provider's own id.
        pub provider_message_id: Option<Text>,
        /// Whether the business received or sent it.
        pub direction: Option<Direction>,
        /// Whether the business sent it through the provider's `api` or from an `app`.
        pub sent_via: Option<Word>,
        /// The sender.
        pub from: Option<Party>,
        /// The recipient.
        pub to: Option<Party>,
        /// The group, newsletter or story; `None` in a one-to-one chat.
        pub chat: Option<Chat>,
        /// What the message says. In an edit, the new content.
        pub content: Option<Content>,
        /// The message that was edited or deleted.
        pub target: Option<Target>,
        /// The message that this one quotes or answers.
        pub reply_to: Option<ReplyTo>,
        /// Whether it was forwarded.
        pub forwarded: Option<bool>,
        /// Whether it was forwarded many times over.
        pub frequently_forwarded: Option<bool>,
        /// The product that it asks about or shares.
        pub product: Option<Box<Product>>,
        /// The ad or post that led to it.
        pub referral: Option<Box<Referral>>,
        /// The campaign that it belongs to.
        pub campaign: Option<Campaign>,
        /// The id that the business attached when it sent the related message.
        pub correlation_id: Option<Text>,
        /// Why the content is missing.
        pub errors: Vec<Failure>,
        /// How far it had got when it was synced or echoed.
        pub status: Option<Status>,
        /// The part of the history that it came in.
        pub sync: Option<Box<SyncProgress>>,
        /// What it costs, if the business sent it.
        pub pricing: Option<Box<Pricing>>,
    }

    /// The progress of a message that the business sent.
    pub struct MessageStatus {
        /// WhatsApp's id. It encodes the peer's phone number, so treat it as personal data.
        pub message_id: Option<Text>,
        /// With match keys: the same for all ids of one message. `None` where the layout of the id is not known.
        #[cfg_attr(feature = "schemars", schemars(extend("readOnly" = true)))]
        pub message_key: Option<Text>,
        /// The provider's own id.
        pub provider_message_id: Option<Text>,
        /// The new status. Statuses repeat and arrive in any order, so fold them.
        pub status: Option<Status>,
        /// The status before, as the provider saw it.
        pub previous_status: Option<Status>,
        /// The sender.
        pub from: Option<Party>,
        /// The recipient.
        pub to: Option<Party>,
        /// The group that the message went to.
        pub chat: Option<Chat>,
        /// The group member whose status this is.
        pub participant: Option<Box<Party>>,
        /// Why it failed.
        pub errors: Vec<Failure>,
        /// What it costs.
        pub pricing: Option<Pricing>,
        /// The billing window that it falls in.
        pub conversation: Option<Conversation>,
        /// The campaign that it belongs to.
        pub campaign: Option<Campaign>,
        /// The id that the business attached when it sent the message.
        pub correlation_id: Option<Text>,
        /// What the message says, where the provider repeats it.
        pub content: Option<Box<Content>>,
        /// The message that it quotes.
        pub reply_to: Option<Box<ReplyTo>>,
        /// When it reached each status so far.
        pub timeline: Option<Box<Timeline>>,
        /// The provider's product that sent it, such as `verify`.
        pub purpose: Option<Word>,
        /// The provider's id for the check whose code it carries.
        pub verification_id: Option<Text>,
    }

    /// The times of a message's statuses.
    pub struct Timeline {
        /// When the provider took it.
        pub accepted_at: Option<Timestamp>,
        /// When it left.
        pub sent_at: Option<Timestamp>,
        /// When it reached the recipient's device.
        pub delivered_at: Option<Timestamp>,
        /// When it was seen.
        pub read_at: Option<Timestamp>,
    }

    /// How far a sync of history has got. Its parts arrive in any order.
    pub struct SyncProgress {
        /// The span of time being synced, from 0 for the latest.
        pub phase: Option<u64>,
        /// The part's number within its phase.
        pub chunk: Option<u64>,
        /// The share of the whole that is done, in percent.
        pub progress: Option<u64>,
    }

    /// The message that an edit or a deletion applies to.
    pub struct Target {
        /// WhatsApp's id for it.
        pub message_id: Option<Text>,
        /// With match keys: the same for all ids of one message. `None` where the layout of the id is not known.
        #[cfg_attr(feature = "schemars", schemars(extend("readOnly" = true)))]
        pub message_key: Option<Text>,
        /// The provider's own id for it.
        pub provider_message_id: Option<Text>,
    }

    /// The message that another quotes or answers.
    pub struct ReplyTo {
        /// WhatsApp's id for it.
        pub message_id: Option<Text>,
        /// With match keys: the same for all ids of one message. `None` where the layout of the id is not known.
        #[cfg_attr(feature = "schemars", schemars(extend("readOnly" = true)))]
        pub message_key: Option<Text>,
        /// The provider's own id for it.
        pub provider_message_id: Option<Text>,
        /// Its text.
        pub text: Option<Text>,
        /// Who wrote it.
        pub from: Option<Box<Party>>,
        /// When it was sent.
        pub sent_at: Option<Timestamp>,
    }

    /// The ad or post from which a user opened the chat.
    pub struct Referral {
        /// `ad` or `post`.
        pub source_type: Option<Word>,
        /// Its id.
        pub source_id: Option<Text>,
        /// Its address.
        pub source_url: Option<Text>,
        /// Its headline.
        pub headline: Option<Text>,
        /// Its text.
        pub body: Option<Text>,
        /// `image` or `video`.
        pub media_type: Option<Word>,
        /// Its image.
        pub image_url: Option<Text>,
        /// Its video.
        pub video_url: Option<Text>,
        /// A still of its video.
        pub thumbnail_url: Option<Text>,
        /// The click's id, for reporting conversions.
        pub ctwa_clid: Option<Text>,
        /// The value that the advertiser attached to it.
        pub reference: Option<Text>,
        /// The greeting that it showed.
        pub welcome_text: Option<Text>,
    }

    /// A mailing that the business runs at its provider.
    pub struct Campaign {
        /// The provider's id for it.
        pub id: Option<Text>,
        /// Its name.
        pub name: Option<Text>,
    }

    /// An error that the provider or WhatsApp reports.
    pub struct Failure {
        /// The code, as a string even where it was sent as a number.
        pub code: Option<Text>,
        /// A short explanation.
        pub message: Option<Text>,
        /// A longer one.
        pub details: Option<Text>,
        /// A finer code.
        pub subcode: Option<Text>,
        /// A page about it.
        pub url: Option<Text>,
        /// The id to quote to support.
        pub trace_id: Option<Text>,
    }

    /// What a message costs.
    pub struct Pricing {
        /// The price.
        pub amount: Option<f64>,
        /// The price's currency, as sent.
        pub currency: Option<Text>,
        /// The rate that applies, such as `marketing`.
        pub category: Option<Word>,
        /// The way of billing, such as `pmp`.
        pub model: Option<Word>,
        /// Whether the rate is `regular`, or why it is free.
        pub r#type: Option<Word>,
        /// Whether it is charged.
        pub billable: Option<bool>,
        /// The country whose rate applies, as two letters.
        pub country: Option<Text>,
        /// How many parts are charged.
        pub segments: Option<u64>,
    }

    /// A billing window.
    pub struct Conversation {
        /// Its id.
        pub id: Option<Text>,
        /// What opened it.
        pub origin: Option<Word>,
        /// Whether it is `regular`, or why it is free.
        pub r#type: Option<Word>,
        /// When it closes.
        pub expires_at: Option<Timestamp>,
    }
}

impl Message {
    /// The body, the caption, or the title that was tapped.
    pub fn text(&self) -> Option<&str> {
        self.content.as_ref()?.text.as_deref()
    }

    /// The file of an image, video, audio, document or sticker.
    pub fn media(&self) -> Option<&Media> {
        self.content.as_ref()?.media.as_deref()
    }

    /// The sender's [address](Party::address), which is a phone unless the user hides it.
    pub fn sender(&self) -> Option<&str> {
        self.from.as_ref()?.address()
    }

    pub(crate) fn has_id(&self) -> bool {
        self.message_id.is_some() || self.provider_message_id.is_some()
    }
}
