//! Keys by which to compare phones and message ids, which each have several spellings.

use super::{Content, Data, Party, Phone, ReplyTo};
use crate::Text;

/// Shorter ids would not be unique without their chat.
const LEAST_KEY_LENGTH: usize = 16;

/// The part that all `wamid`s of one message share; `None` unless the id has exactly the known layout.
///
/// A `wamid` holds the user's phone or their user id, so one message can have two. WhatsApp does not document this.
///
/// ```
/// # use wahook_runtime::model::message_key;
/// let by_phone = message_key("wamid.HBgLMTU1NTAxMDAwMDcVAgASGBQzQjAwMDAwMDAwMDAwMDAwMDAwNwA=");
/// let by_user_id = message_key("wamid.HBgHVVMuNzAwNxUUABIYFDNCMDAwMDAwMDAwMDAwMDAwMDA3AA==");
/// assert_eq!(by_phone.as_deref(), Some("3B000000000000000007"));
/// assert_eq!(by_phone, by_user_id);
/// assert_eq!(message_key("wamid.other"), None);
/// ```
pub fn message_key(message_id: &str) -> Option<Text> {
    // Thrift's compact form of: the chat, whether the business sent it, the key, and in a group the member.
    let bytes = decode_base64(message_id.strip_prefix("wamid.")?)?;
    let [0x11 | 0x12, rest @ ..] = after_address(&bytes)? else { return None };
    let (key, rest) = split_string(rest)?;
    let is_whole = rest == [0] || after_address(rest) == Some(&[0]);
    let is_key = key.len() >= LEAST_KEY_LENGTH && key.iter().all(u8::is_ascii_alphanumeric);
    str::from_utf8(key).ok().filter(|_| is_whole && is_key).map(Text::from)
}

/// What follows a struct of a string and a small number for its kind.
fn after_address(bytes: &[u8]) -> Option<&[u8]> {
    match split_string(bytes.strip_prefix(&[0x1C])?)? {
        ([_, ..], [0x15, ..0x80, 0, rest @ ..]) => Some(rest),
        _ => None,
    }
}

fn split_string(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let [0x18, length @ ..0x80, rest @ ..] = bytes else { return None };
    rest.split_at_checked(usize::from(*length))
}

/// Too little to add a dependency to every user's build for.
fn decode_base64(text: &str) -> Option<Vec<u8>> {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let (mut bytes, mut bits, mut count) = (Vec::new(), 0_usize, 0);
    for digit in text.trim_end_matches('=').bytes() {
        (bits, count) = (bits << 6 | DIGITS.iter().position(|known| *known == digit)?, count + 6);
        if count >= 8 {
            count -= 8;
            bytes.push((bits >> count) as u8);
        }
    }
    Some(bytes)
}

impl Data {
    /// Sets every `phone_key` and `message_key`.
    pub(crate) fn add_match_keys(&mut self) {
        match self {
            Self::MessageReceived(message)
            | Self::MessageEcho(message)
            | Self::MessageHistory(message)
            | Self::MessageEdited(message)
            | Self::MessageDeleted(message) => {
                message.message_key = key_of(&message.message_id);
                add_to_parties(message.from.iter_mut().chain(&mut message.to));
                add_to_mentions(message.reply_to.as_mut(), message.content.as_mut());
                message.target.iter_mut().for_each(|target| target.message_key = key_of(&target.message_id));
            }
            Self::MessageStatus(update) => {
                update.message_key = key_of(&update.message_id);
                add_to_parties(update.from.iter_mut().chain(&mut update.to).chain(update.participant.as_deref_mut()));
                add_to_mentions(update.reply_to.as_deref_mut(), update.content.as_deref_mut());
            }
            Self::CallUpdated(call) => add_to_parties(call.from.iter_mut().chain(&mut call.to)),
            Self::CallPermission(answer) => {
                answer.message_key = key_of(&answer.message_id);
                add_to_parties(answer.from.iter_mut().chain(&mut answer.to));
                add_to_mentions(answer.reply_to.as_deref_mut(), None);
            }
            Self::ContactResolved(resolution) => add_to_parties(&mut resolution.contact),
            Self::ContactChanged(change) => {
                change.message_key = key_of(&change.message_id);
                add_to_parties(change.previous.iter_mut().chain(&mut change.contact));
            }
            Self::ContactPreference(preference) => add_to_parties(&mut preference.contact),
            Self::ContactPresence(presence) => add_to_parties(&mut presence.contact),
            Self::GroupUpdated(update) => {
                let failed = update.failed_participants.iter_mut().flat_map(|failed| &mut failed.participant);
                add_to_parties(update.participants.iter_mut().chain(failed));
            }
            _ => {}
        }
    }
}

fn key_of(message_id: &Option<Text>) -> Option<Text> {
    message_key(message_id.as_ref()?)
}

fn add_to_parties<'p>(parties: impl IntoIterator<Item = &'p mut Party>) {
    parties.into_iter().for_each(|party| party.phone_key = party.phone.as_ref().map(Phone::match_key));
}

/// For the other messages that one names.
fn add_to_mentions(quoted: Option<&mut ReplyTo>, content: Option<&mut Content>) {
    if let Some(quoted) = quoted {
        quoted.message_key = key_of(&quoted.message_id);
        add_to_parties(quoted.from.as_deref_mut());
    }
    if let Some(Content { reaction, vote, .. }) = content {
        reaction.iter_mut().for_each(|reaction| reaction.message_key = key_of(&reaction.message_id));
        vote.iter_mut().for_each(|vote| vote.message_key = key_of(&vote.message_id));
    }
}
