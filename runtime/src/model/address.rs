//! The addresses that WhatsApp users go by, in their many spellings.

use std::ops::RangeInclusive;

use crate::Text;
use crate::json::digits_length;

/// Fewer digits are a short code, and E.164 allows no more.
const PHONE_DIGITS: RangeInclusive<usize> = 7..=15;

/// Defines a string that is known to have some form.
macro_rules! checked_text {
    ($(#[doc = $doc:literal])* pub struct $name:ident;) => {
        $(#[doc = $doc])*
        #[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub(super) $crate::Text);

        impl $name {
            /// The text.
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl std::ops::Deref for $name {
            type Target = str;

            fn deref(&self) -> &str {
                &self.0
            }
        }

        impl super::write::WriteJson for $name {
            fn write_json(&self, out: &mut Vec<u8>) {
                self.as_str().write_json(out);
            }
        }

        $crate::text::acts_as_str!($name);
        $crate::text::named_schema!($name, { "description": (concat!($($doc),*).trim()), "type": "string" });
    };
}
pub(super) use checked_text;

checked_text! {
    /// A phone number: `+` and the digits as sent.
    pub struct Phone;
}

checked_text! {
    /// A linked-device id: `<digits>@lid`.
    pub struct Lid;
}

checked_text! {
    /// A username, without `@`.
    pub struct Username;
}

impl Phone {
    /// Reads a number with or without `+` and punctuation, or the JID of one.
    pub fn parse(address: &str) -> Option<Self> {
        let unsigned = address.strip_prefix('+').unwrap_or(address);
        let (digits, rest) = split_number(unsigned);
        let is_phone = match Jid::parse(rest) {
            _ if rest.is_empty() => true,
            Some(Jid { user: suffix, server }) => Jid::PHONE_SERVERS.contains(&server) && is_device_suffix(suffix),
            None if rest.starts_with(':') => is_device_suffix(rest),
            None => return Self::from_punctuated(address),
        };
        (is_phone && PHONE_DIGITS.contains(&digits.len())).then(|| match address.get(..=digits.len()) {
            Some(signed) if signed.starts_with('+') => Self(signed.into()),
            _ => {
                let mut phone = Text::from_static("+");
                phone.0.push_str(digits);
                Self(phone)
            }
        })
    }

    fn from_punctuated(written: &str) -> Option<Self> {
        let mut phone = [b'+'; *PHONE_DIGITS.end() + 1];
        let mut count = 0;
        for byte in written.bytes() {
            match byte {
                b'0'..=b'9' => {
                    count += 1;
                    *phone.get_mut(count)? = byte;
                }
                b'+' if count == 0 => {}
                b' ' | b'-' | b'(' | b')' | b'.' => {}
                _ => return None,
            }
        }
        let phone = str::from_utf8(&phone[..=count]).ok()?;
        PHONE_DIGITS.contains(&count).then(|| Self(phone.into()))
    }

    /// A key for telling whether two phones are one subscriber. Do not send messages to it.
    ///
    /// WhatsApp and people spell some numbers differently: a Brazilian mobile with or without its ninth digit, a
    /// Mexican number with or without `1`, an Argentine one with or without `9`.
    ///
    /// ```
    /// # use wahook_runtime::model::Phone;
    /// let key = |phone| Phone::parse(phone).unwrap().match_key();
    /// assert_eq!(key("+55 11 98888-0001"), key("551188880001@s.whatsapp.net"));
    /// ```
    pub fn match_key(&self) -> Text {
        let without = |position: usize| Text::from([&self[..position], &self[position + 1..]].concat());
        match self.as_bytes() {
            // Mobiles had eight digits from 6 up. Landlines start with 2 to 5, and must not meet a newer mobile.
            [b'+', b'5', b'5', _, _, b'9', b'6'..=b'9', rest @ ..] if rest.len() == 7 && self.is_ascii() => without(5),
            [b'+', b'5', b'2', b'1', rest @ ..] | [b'+', b'5', b'4', b'9', rest @ ..] if rest.len() == 10 => without(3),
            _ => self.0.clone(),
        }
    }

    /// Of the spellings with one match key, the one that is dialled today.
    pub(crate) fn usual_spelling(&self) -> Text {
        let key = self.match_key();
        let with_nine = |position: usize| Text::from([&key[..position], "9", &key[position..]].concat());
        match key.as_bytes() {
            [b'+', b'5', b'5', _, _, b'6'..=b'9', rest @ ..] if rest.len() == 7 && key.is_ascii() => with_nine(5),
            [b'+', b'5', b'4', rest @ ..] if rest.len() == 10 => with_nine(3),
            _ => key,
        }
    }
}

impl Lid {
    /// Reads a LID, with or without a device suffix.
    pub fn parse(address: &str) -> Option<Self> {
        let (digits, rest) = split_number(address);
        let Jid { user: suffix, server } = Jid::parse(rest)?;
        Self::from_digits(digits).filter(|_| Jid::LID_SERVERS.contains(&server) && is_device_suffix(suffix))
    }

    pub(crate) fn from_digits(digits: &str) -> Option<Self> {
        is_digits(digits).then(|| {
            let mut lid = Text::from(digits);
            lid.0.push_str("@lid");
            Self(lid)
        })
    }
}

impl Username {
    /// Reads a username, with or without `@`.
    pub fn parse(name: &str) -> Option<Self> {
        Some(name.strip_prefix('@').unwrap_or(name)).filter(|name| !name.is_empty()).map(|name| Self(name.into()))
    }
}

/// WhatsApp's own form of address: `user[.agent][:device]@server`.
#[derive(Clone, Copy)]
pub(super) struct Jid<'a> {
    pub(super) user: &'a str,
    pub(super) server: &'a str,
}

impl<'a> Jid<'a> {
    const PHONE_SERVERS: [&'static str; 3] = ["s.whatsapp.net", "c.us", "hosted"];
    const LID_SERVERS: [&'static str; 2] = ["lid", "hosted.lid"];

    pub(super) fn parse(address: &'a str) -> Option<Self> {
        let at = address.bytes().position(|byte| byte == b'@')?;
        Some(Self { user: &address[..at], server: &address[at + 1..] })
    }
}

/// The digits at the start of `text`, and what follows them.
fn split_number(text: &str) -> (&str, &str) {
    text.split_at(digits_length(text.as_bytes()))
}

/// Whether `suffix` is the `[.agent][:device]` after a JID's number, or nothing.
fn is_device_suffix(suffix: &str) -> bool {
    suffix.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b':' | b'.' | b'_'))
}

/// A country code, a dot and an id: `US.123`, or `US.ENT.123` for a parent id.
pub(super) fn is_user_id(address: &str) -> bool {
    let [b'A'..=b'Z', b'A'..=b'Z', b'.', id @ ..] = address.as_bytes() else { return false };
    let id = id.strip_prefix(b"ENT.").unwrap_or(id);
    id.iter().all(u8::is_ascii_alphanumeric) && id.iter().any(u8::is_ascii_digit)
}

pub(super) fn is_email(address: &str) -> bool {
    Jid::parse(address).is_some_and(|Jid { user, server }| {
        let is_whatsapps =
            server == "g.us" || Jid::PHONE_SERVERS.contains(&server) || Jid::LID_SERVERS.contains(&server);
        !user.is_empty() && server.contains('.') && !is_whatsapps && !address.contains(char::is_whitespace)
    })
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key(phone: &str) -> Text {
        Phone::parse(phone).unwrap().match_key()
    }

    #[test]
    fn two_spellings_share_a_key() {
        assert_eq!(key("5585988880001"), key("558588880001"));
        assert_eq!(key("5215550100002"), key("525550100002"));
        assert_eq!(key("5491155500002"), key("541155500002"));
        assert_eq!(Phone::parse("5585988880001").unwrap(), "+5585988880001");
    }

    #[test]
    fn other_numbers_are_left_alone() {
        assert_eq!(key("551133330001"), "+551133330001");
        assert_ne!(key("5511933330001"), key("551133330001"));
        assert_eq!(key("15550100002"), "+15550100002");
        assert_eq!(key("521555010000"), "+521555010000");
    }
}
