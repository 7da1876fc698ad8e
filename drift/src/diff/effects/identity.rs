//! What makes an event `invalid`, and what goes into its id: the runtime's rules, as conditions. A test tries every
//! field of every event type on both, so that they cannot part.

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use wahook_runtime::model::CallState;

use super::field::{Field, Origin};
use super::logic::{ALWAYS, Condition, NEVER};
use super::payload::Payload;

/// The fields that tell one party from another, in the order in which they are tried.
const ADDRESSES: [&str; 7] = ["phone", "lid", "user_id", "email", "raw", "username", "parent_user_id"];
const MESSAGE_ID: &str = "data/message_id data/provider_message_id";
const NUMBER: &str = "account/number_id account/phone";
/// Stand-ins among an event's fields, for the item itself and for the secrets that are cut from it.
pub(super) const ITEM: &str = "pointer";
pub(super) const SECRETS: &str = "x-secret";

/// The values in an id. Each is the first that is present of the fields in its key, which has spaces between them.
pub(super) type Id = BTreeMap<String, Field>;

pub(super) struct Event<'a, 'g> {
    pub(super) payload: &'a Payload<'g>,
    pub(super) fields: Field,
    /// The fields as the item alone gives them, without look-ups.
    pub(super) unjoined: Field,
    pub(super) is_whole_payload: bool,
}

pub(super) fn is_raw(event_type: &str) -> bool {
    matches!(event_type, "other" | "unknown" | "invalid")
}

/// The party, if `path` is one of its addresses.
pub(super) fn party_of(path: &str) -> Option<&str> {
    path.rsplit_once('/').filter(|(part, name)| *part != "account" && ADDRESSES.contains(name)).map(|(part, _)| part)
}

impl Event<'_, '_> {
    /// When it has what gives an event of this type its meaning.
    pub(super) fn is_valid(&self, event_type: &str) -> Condition {
        let logic = &self.payload.logic;
        match event_type {
            "message.received" | "message.echo" | "message.history" => {
                let is_no_text = logic.unless(self.has("data/content/kind"), self.is("data/content/kind", "text"));
                logic.any([self.has(MESSAGE_ID), self.has("data/content/text"), is_no_text, self.has_content_parts()])
            }
            "message.edited" | "message.deleted" => self.has("data/target"),
            "message.status" => logic.and(self.has("data/status"), self.has(MESSAGE_ID)),
            "call.updated" => self.has("data/call_id data/provider_call_id data/state"),
            "call.permission" => self.has("data/permission"),
            "number.updated" | "contact.presence" => self.has("data/state"),
            "contact.resolved" | "contact.preference" => self.has("data/contact"),
            "contact.changed" => self.has("data/contact data/previous"),
            _ => ALWAYS,
        }
    }

    pub(super) fn id(&self, event_type: &str) -> Id {
        let (logic, mut digest) = (&self.payload.logic, Digest { event: self, id: Id::new() });
        let parties = match event_type {
            "message.status" => vec![("data/participant", ALWAYS), ("data/to", self.is("channel", "email"))],
            "call.permission" => vec![("data/from", ALWAYS), ("data/to", ALWAYS)],
            "contact.changed" => vec![("data/previous", ALWAYS), ("data/contact", ALWAYS)],
            _ if event_type.starts_with("contact.") => vec![("data/contact", ALWAYS)],
            _ if event_type.starts_with("message.") => {
                ["data/from", "data/to"].map(|party| (party, logic.not(self.has(MESSAGE_ID)))).into()
            }
            _ => Vec::new(),
        };
        let address = |party: &str| ADDRESSES.map(|field| format!("{party}/{field}")).join(" ");
        // Someone is there whom the model cannot tell from another.
        let is_anonymous = logic.any(parties.iter().map(|(party, counts)| {
            let has_address = self.first(&self.unjoined, &address(party)).is_present(logic);
            logic.unless(logic.and(*counts, self.has(party)), has_address)
        }));
        digest.item(is_anonymous);
        let by_fields = digest.data(event_type, logic.not(is_anonymous));
        for (party, counts) in parties {
            digest.take_unjoined(logic.and(by_fields, counts), &address(party));
        }
        digest.id
    }

    /// The first of `paths` that is present.
    fn first(&self, fields: &Field, paths: &str) -> Field {
        paths.split(' ').fold(Field::default(), |first, path| first.or(&self.payload.logic, fields.get(path)))
    }

    fn has(&self, any_of: &str) -> Condition {
        self.payload.logic.any(any_of.split(' ').map(|path| self.fields.get(path).is_present(&self.payload.logic)))
    }

    fn is(&self, path: &str, word: &str) -> Condition {
        self.is_such(path, word, |text| text == word)
    }

    fn is_such(&self, path: &str, such: &str, is_such: impl Fn(&str) -> bool) -> Condition {
        self.payload.logic.any(self.fields.get(path).origins.iter().map(|(origin, when)| match origin {
            Origin::Constant(text) if is_such(text) => *when,
            Origin::Constant(_) => NEVER,
            Origin::Read { .. } => self.payload.logic.and(*when, origin.ask(self.payload, such)),
        }))
    }

    fn has_content_parts(&self) -> Condition {
        let fields = self.fields.get("data/content").fields.iter();
        let parts = fields.filter(|(name, _)| !matches!(name.as_str(), "kind" | "original_kind" | "text"));
        self.payload.logic.any(parts.map(|(_, part)| part.is_present(&self.payload.logic)))
    }
}

struct Digest<'a, 'g> {
    event: &'a Event<'a, 'g>,
    id: Id,
}

impl Digest<'_, '_> {
    /// Takes all but the parties' addresses, and says when those count too.
    fn data(&mut self, event_type: &str, when: Condition) -> Condition {
        let (event, logic) = (self.event, &self.event.payload.logic);
        let (values, when): (&[&str], _) = match event_type {
            "message.received" | "message.echo" | "message.history" => return self.message(when),
            "message.edited" | "message.deleted" => {
                self.take(when, &["data/target/message_id data/target/provider_message_id", "data/content/text"]);
                self.take(if event_type == "message.edited" { when } else { NEVER }, &["occurred_at"]);
                return self.message(when);
            }
            "message.status" => return self.take(when, &["data/provider_message_id data/message_id", "data/status"]),
            "call.updated" => {
                let id = "data/call_id data/provider_call_id";
                let is_listed = |state: &str| !matches!(CallState::from(state), CallState::Other(_));
                let by_fields = logic.and(event.has(id), event.is_such("data/state", "is listed", is_listed));
                self.item(logic.unless(when, by_fields));
                return self.take(logic.and(when, by_fields), &[id, "data/state", "data/session/type"]);
            }
            "contact.resolved" => {
                self.take_unjoined(when, "data/contact/lid");
                return self.take(when, &["account/number_id"]);
            }
            "call.permission" => {
                self.item(logic.unless(when, event.has("data/from")));
                (&["data/permission"], logic.and(when, event.has("data/from")))
            }
            "number.updated" => (&["data/state", "data/reason"], when),
            "number.qr" => (&["data/qr data/pairing_code data/image"], when),
            "number.quality" => (&["data/rating", "data/messaging_limit", "data/event"], when),
            "number.name" => (&["data/decision", "data/name"], when),
            "template.status" | "template.category" | "template.quality" => {
                let again = logic.unless(event.is("data/status", "approved"), event.is("data/event", "approved"));
                self.take(logic.and(when, again), &["data/event"]);
                (
                    &["data/template_id", "data/name", "data/language", "data/status", "data/category", "data/rating"],
                    when,
                )
            }
            "contact.changed" => {
                self.take_unjoined(when, "data/previous/user_id");
                self.take_unjoined(when, "data/contact/user_id");
                (&[], when)
            }
            "contact.preference" => {
                self.take(logic.unless(when, event.has("data/opted_in")), &["data/choice"]);
                (&["data/category", "data/opted_in"], when)
            }
            "contact.presence" => (&["data/chat/id", "data/state", "data/last_seen_at"], when),
            _ => {
                self.item(when);
                return NEVER;
            }
        };
        self.occasion(when);
        self.take(when, values)
    }

    fn message(&mut self, when: Condition) -> Condition {
        let (event, logic) = (self.event, &self.event.payload.logic);
        // Even an absent kind leaves a mark, which the id of a message with a nameless party lacks.
        let kind = event
            .fields
            .get("data/content/kind")
            .clone()
            .or(logic, &Field::of(Origin::Constant(String::new()), ALWAYS));
        self.id.entry("data/content/kind".to_owned()).or_default().add(logic, &kind, when);
        self.take(logic.and(when, event.has(MESSAGE_ID)), &[MESSAGE_ID, NUMBER]);

        let without_id = logic.unless(when, event.has(MESSAGE_ID));
        let has_delivery_id = if event.is_whole_payload { event.has("delivery_id") } else { NEVER };
        let is_text_alone = logic.unless(event.has("data/content/text"), event.has_content_parts());
        let by_fields = logic.and(without_id, logic.or(has_delivery_id, is_text_alone));
        self.item(logic.unless(without_id, by_fields));
        self.occasion(by_fields);
        self.take(logic.all([by_fields, has_delivery_id, event.has("occurred_at")]), &["delivery_id"]);
        self.take(by_fields, &["data/chat/id", "data/content/text", "data/reply_to/message_id"])
    }

    fn occasion(&mut self, when: Condition) {
        self.take(when, &[&format!("{NUMBER} account/waba_id account/id"), "occurred_at"]);
        self.take(self.event.payload.logic.unless(when, self.event.has("occurred_at")), &["delivery_id occasion"]);
    }

    /// The item itself. A whole payload with a time is taken without the member that holds the delivery's id.
    fn item(&mut self, when: Condition) {
        let (event, logic) = (self.event, &self.event.payload.logic);
        self.take(when, &[ITEM, SECRETS]);
        if !event.is_whole_payload {
            return self.occasion(when);
        }
        let mut left_out = event.fields.get("delivery_id").clone();
        left_out.origins.retain(|origin, _| match origin {
            Origin::Read { path, part, .. } => path.len() == 1 && part.is_empty(),
            Origin::Constant(_) => true,
        });
        let value = self.id.entry("delivery_id occurred_at".to_owned()).or_default();
        value.add(logic, &left_out, logic.and(when, event.has("occurred_at")));
    }

    /// Gives `when` back.
    fn take(&mut self, when: Condition, values: &[&str]) -> Condition {
        values.iter().for_each(|paths| self.take_from(&self.event.fields, when, paths));
        when
    }

    fn take_unjoined(&mut self, when: Condition, paths: &str) {
        self.take_from(&self.event.unjoined, when, paths);
    }

    fn take_from(&mut self, fields: &Field, when: Condition, paths: &str) {
        let value = self.event.first(fields, paths);
        self.id.entry(paths.to_owned()).or_default().add(&self.event.payload.logic, &value, when);
    }
}
