//! Voice calls.

use super::{CallState, Chat, Direction, Failure, Party, Permission, ReplyTo, Word};
use crate::{Text, Timestamp};

parts! {
    /// The progress of a call.
    pub struct Call {
        /// WhatsApp's id.
        pub call_id: Option<Text>,
        /// The provider's own id.
        pub provider_call_id: Option<Text>,
        /// The new state.
        pub state: Option<CallState>,
        /// Whether the business was called or calls.
        pub direction: Option<Direction>,
        /// The caller.
        pub from: Option<Party>,
        /// The one called.
        pub to: Option<Party>,
        /// Whether it is a video call.
        pub video: Option<bool>,
        /// The group, in a call to one.
        pub chat: Option<Box<Chat>>,
        /// Whether it was picked up. `None` until that is known.
        pub answered: Option<bool>,
        /// When it was picked up.
        pub started_at: Option<Timestamp>,
        /// When it was hung up.
        pub ended_at: Option<Timestamp>,
        /// How long an answered call lasted.
        pub duration_seconds: Option<u64>,
        /// The WebRTC offer or answer.
        pub session: Option<Session>,
        /// The id that the business attached when it started the call.
        pub correlation_id: Option<Text>,
        /// The value that the business attached to the button or link that the user called from.
        pub payload: Option<Text>,
        /// Why it failed.
        pub errors: Vec<Failure>,
    }

    /// A WebRTC session description.
    pub struct Session {
        /// `offer` or `answer`.
        pub r#type: Option<Word>,
        /// The description.
        pub sdp: Option<Text>,
    }

    /// A user's answer to whether the business may call.
    pub struct CallPermission {
        /// The answer.
        pub permission: Option<Permission>,
        /// When a temporary permission ends.
        pub expires_at: Option<Timestamp>,
        /// The user.
        pub from: Option<Party>,
        /// The business.
        pub to: Option<Party>,
        /// `user_action`, or `automatic` where WhatsApp decided.
        pub source: Option<Word>,
        /// WhatsApp's id for the message that holds the answer.
        pub message_id: Option<Text>,
        /// With match keys: the same for all ids of one message. `None` where the layout of the id is not known.
        #[cfg_attr(feature = "schemars", schemars(extend("readOnly" = true)))]
        pub message_key: Option<Text>,
        /// The provider's own id for that message.
        pub provider_message_id: Option<Text>,
        /// The request that it answers.
        pub reply_to: Option<Box<ReplyTo>>,
        /// WhatsApp's id for the call that led to it.
        pub call_id: Option<Text>,
        /// The provider's own id for that call.
        pub provider_call_id: Option<Text>,
        /// What went wrong.
        pub errors: Vec<Failure>,
    }
}
