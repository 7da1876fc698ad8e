//! News about users and groups.

use super::{Chat, Failure, Media, Party, Presence, Word};
use crate::{Text, Timestamp};

parts! {
    /// A LID and the phone behind it.
    pub struct ContactResolution {
        /// The user, with both `lid` and `phone`.
        pub contact: Option<Party>,
    }

    /// A user's new number or user id.
    pub struct ContactChange {
        /// The user as known before.
        pub previous: Option<Party>,
        /// The user as known from now on.
        pub contact: Option<Party>,
        /// The change, in words.
        pub details: Option<Text>,
        /// WhatsApp's id for the notice.
        pub message_id: Option<Text>,
        /// With match keys: the same for all ids of one message. `None` where the layout of the id is not known.
        #[cfg_attr(feature = "schemars", schemars(extend("readOnly" = true)))]
        pub message_key: Option<Text>,
        /// The provider's own id for the notice.
        pub provider_message_id: Option<Text>,
        /// The group in which the notice came.
        pub chat: Option<Chat>,
        /// What went wrong.
        pub errors: Vec<Failure>,
    }

    /// A user's choice about a kind of message.
    pub struct ContactPreference {
        /// The user.
        pub contact: Option<Party>,
        /// The kind of message, such as `marketing_messages`.
        pub category: Option<Word>,
        /// Whether the user wants them.
        pub opted_in: Option<bool>,
        /// The provider's word for the choice, such as `stop`.
        pub choice: Option<Word>,
        /// Where the choice was made.
        pub source: Option<Word>,
        /// The choice, in words.
        pub details: Option<Text>,
        /// The sign-up link that the user followed.
        pub signup_id: Option<Text>,
    }

    /// What a user is doing in WhatsApp.
    pub struct ContactPresence {
        /// The user.
        pub contact: Option<Party>,
        /// The group in which they are typing or recording.
        pub chat: Option<Chat>,
        /// What they are doing.
        pub state: Option<Presence>,
        /// When they were last online.
        pub last_seen_at: Option<Timestamp>,
    }

    /// A change to a group.
    pub struct GroupUpdate {
        /// The group.
        pub chat: Option<Chat>,
        /// What happened to it.
        pub action: Option<Word>,
        /// The members that the change is about.
        pub participants: Vec<Party>,
        /// The members for whom it failed.
        pub failed_participants: Vec<FailedParticipant>,
        /// How it ended, such as `left` or `failed`.
        pub outcome: Option<Word>,
        /// Why it happened.
        pub reason: Option<Text>,
        /// Who made the change, such as `business` or `participant`.
        pub initiated_by: Option<Word>,
        /// The group's description.
        pub description: Option<Text>,
        /// The link by which to join.
        pub invite_link: Option<Text>,
        /// Whether joining needs approval.
        pub join_approval: Option<Word>,
        /// The id by which to approve or refuse a request to join.
        pub join_request_id: Option<Text>,
        /// The settings that were to change.
        pub settings: Vec<GroupSetting>,
        /// The id of the business's request.
        pub correlation_id: Option<Text>,
        /// Why the change failed.
        pub errors: Vec<Failure>,
    }

    /// A member who could not be added or removed.
    pub struct FailedParticipant {
        /// The member.
        pub participant: Option<Party>,
        /// Why not.
        pub errors: Vec<Failure>,
    }

    /// A change to one of a group's settings.
    pub struct GroupSetting {
        /// `subject`, `description` or `picture`.
        pub name: Option<Word>,
        /// Whether the change was made.
        pub applied: Option<bool>,
        /// The new text.
        pub text: Option<Text>,
        /// The new picture.
        pub media: Option<Box<Media>>,
        /// Why it was not made.
        pub errors: Vec<Failure>,
    }
}
