//! Who a message is from or to, and where it was written.

use super::address::{self, Jid};
use super::{ChatKind, Lid, Phone, Username};
use crate::Text;

parts! {
    /// A person or a business. Any field may be absent: a user with a username need not show a phone.
    pub struct Party {
        /// The phone number. A LID, a user id or a group id never becomes one.
        pub phone: Option<Phone>,
        /// With match keys: the same for all spellings of the phone. Do not send messages to it.
        #[cfg_attr(feature = "schemars", schemars(extend("readOnly" = true)))]
        pub phone_key: Option<Text>,
        /// The id that WhatsApp shows to linked devices in place of the phone.
        pub lid: Option<Lid>,
        /// The business-scoped user id.
        pub user_id: Option<Text>,
        /// The user id that all businesses of one group of portfolios share.
        pub parent_user_id: Option<Text>,
        /// The username.
        pub username: Option<Username>,
        /// The e-mail address.
        pub email: Option<Text>,
        /// The display name.
        pub name: Option<Text>,
        /// The country, as two letters.
        pub country: Option<Text>,
        /// The hash of the identity key, which changes with a new device or owner.
        pub identity_hash: Option<Text>,
        /// An address that is none of these, such as a short code.
        pub raw: Option<Text>,
    }

    /// A chat that is not one-to-one.
    pub struct Chat {
        /// The kind of chat.
        pub kind: Option<ChatKind>,
        /// Its id, as sent.
        pub id: Option<Text>,
        /// Its name.
        pub name: Option<Text>,
    }
}

impl Party {
    /// The party at a phone number, JID, LID, user id or e-mail address.
    pub fn from_address(address: &str) -> Self {
        let mut party = Self::default();
        party.set_address(Some(address));
        party
    }

    #[doc(hidden)]
    pub fn set_address(&mut self, address: Option<&str>) {
        let Some(address) = address else { return };
        if let Some(phone) = Phone::parse(address) {
            self.phone = Some(phone);
        } else if let Some(lid) = Lid::parse(address) {
            self.lid = Some(lid);
        } else if address::is_user_id(address) {
            self.user_id = Some(address.into());
        } else if address::is_email(address) {
            self.email = Some(address.into());
        } else {
            self.raw = Some(address.into());
        }
    }

    /// The most telling of its addresses: the phone, else the LID, the user id, the e-mail address or any other.
    pub fn address(&self) -> Option<&str> {
        let known = self.phone.as_deref().or(self.lid.as_deref()).or(self.user_id.as_deref());
        let other = self.email.as_deref().or(self.raw.as_deref()).or(self.username.as_deref());
        known.or(other).or(self.parent_user_id.as_deref())
    }

    /// The address, in the one spelling by which it is compared.
    pub(crate) fn key(&self) -> Option<Text> {
        self.phone.as_ref().map(Phone::match_key).or_else(|| self.address().map(Text::from))
    }
}

impl Chat {
    #[doc(hidden)]
    pub fn set_address(&mut self, address: Option<&str>) {
        let kind = match address.and_then(Jid::parse) {
            Some(Jid { server: "g.us", .. }) => ChatKind::Group,
            Some(Jid { server: "newsletter", .. }) => ChatKind::Newsletter,
            Some(Jid { user: "status", server: "broadcast" }) => ChatKind::Story,
            _ => return,
        };
        (self.kind, self.id) = (Some(kind), address.map(Text::from));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_address_goes_to_its_own_field() {
        for (address, field, value) in [
            ("15550100002", "phone", "+15550100002"),
            ("+1 (555) 010-0002", "phone", "+15550100002"),
            ("15550100002:12@s.whatsapp.net", "phone", "+15550100002"),
            ("15550100002.0:12@s.whatsapp.net", "phone", "+15550100002"),
            ("15550100002:12", "phone", "+15550100002"),
            ("15550100002@c.us", "phone", "+15550100002"),
            ("47000000000001:3@lid", "lid", "47000000000001@lid"),
            ("47000000000001@hosted.lid", "lid", "47000000000001@lid"),
            ("US.10000000000000000001", "user_id", "US.10000000000000000001"),
            ("US.ENT.1000000001", "user_id", "US.ENT.1000000001"),
            ("15550100002@example.com", "email", "15550100002@example.com"),
            ("120363000000001@g.us", "raw", "120363000000001@g.us"),
            ("120363000000000001", "raw", "120363000000000001"),
            ("15550100002-1600000000", "raw", "15550100002-1600000000"),
            ("status@broadcast", "raw", "status@broadcast"),
            ("28777", "raw", "28777"),
            ("+1xxxxxx", "raw", "+1xxxxxx"),
        ] {
            let party = serde_json::to_value(Party::from_address(address)).unwrap();
            assert_eq!(party, serde_json::json!({ field: value }), "{address}");
        }
    }
}
