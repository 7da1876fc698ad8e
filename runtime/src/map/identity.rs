//! Which fact an event tells. Users store the digest, so what goes into it must never change.
//!
//! Each type digests a fixed list of values rather than all its data, so that the model and the mappings can grow.

use sha2::{Digest as _, Sha256};

use super::Header;
use crate::model::{Call, CallState, Channel, Content, Data, EventId, Message, MessageStatus, Party, Phone, Template};
use crate::{Text, Timestamp};

/// Room for all but the longest items.
const USUAL_LENGTH: usize = 768;

type Parties<'d> = [Option<&'d Party>; 2];

/// The parties that tell this fact from others.
pub(super) fn parties_in_id<'d>(data: &'d Data, header: &Header<'_>) -> Parties<'d> {
    match data {
        Data::MessageStatus(update) => {
            // One e-mail has a status for each of its recipients.
            let recipient = update.to.as_ref().filter(|_| header.channel == Some(Channel::Email));
            [update.participant.as_deref(), recipient]
        }
        Data::CallPermission(answer) => [answer.from.as_ref(), answer.to.as_ref()],
        Data::ContactResolved(resolution) => [resolution.contact.as_ref(), None],
        Data::ContactChanged(change) => [change.previous.as_ref(), change.contact.as_ref()],
        Data::ContactPreference(preference) => [preference.contact.as_ref(), None],
        Data::ContactPresence(presence) => [presence.contact.as_ref(), None],
        _ => match data.message().filter(|message| !message.has_id()) {
            Some(message) => [message.from.as_ref(), message.to.as_ref()],
            None => [None, None],
        },
    }
}

/// The bytes to digest.
pub(super) struct Fact<'h> {
    bytes: Vec<u8>,
    header: &'h Header<'h>,
}

impl<'h> Fact<'h> {
    /// `unjoined` is `data` as the item alone gives it, without look-ups.
    pub(super) fn of(provider: &str, header: &'h Header<'h>, data: &Data, unjoined: &Data) -> Self {
        let mut fact = Self { bytes: Vec::with_capacity(USUAL_LENGTH), header };
        fact.text(Some(provider));
        // `unknown` becomes `other` when a schema learns of the event, and is still the same fact.
        fact.text(Some(if data.is_raw() { "raw" } else { data.type_name() }));

        let parties = parties_in_id(unjoined, header);
        let has_address = |party: Option<&Party>| party.is_some_and(|party| party.address().is_some());
        let mut named = parties_in_id(data, header).into_iter().zip(parties).filter(|(named, _)| named.is_some());
        if named.all(|(_, own)| has_address(own)) {
            fact.data(data, parties);
        } else {
            // Someone is there whom the model cannot tell from another.
            fact.source();
        }
        fact
    }

    /// The same fact, as an item of the array with this key.
    pub(super) fn in_batch(mut self, key: Option<&str>) -> Self {
        self.bytes.extend(key.unwrap_or_default().as_bytes());
        self
    }

    pub(super) fn id(self) -> EventId {
        let mut id = [0; 16];
        id.copy_from_slice(&Sha256::digest(&self.bytes)[..16]);
        EventId(id)
    }

    fn data(&mut self, data: &Data, parties: Parties<'_>) {
        match data {
            Data::MessageReceived(message) | Data::MessageEcho(message) | Data::MessageHistory(message) => {
                self.message(message, parties);
            }
            Data::MessageEdited(message) | Data::MessageDeleted(message) => {
                self.message(message, parties);
                self.word(
                    &message
                        .target
                        .as_ref()
                        .and_then(|target| target.message_id.as_ref().or(target.provider_message_id.as_ref())),
                );
                self.text(message.text());
                // A message can be edited back to an earlier text.
                self.time(self.header.occurred_at.filter(|_| matches!(data, Data::MessageEdited(_))));
            }
            Data::MessageStatus(update) => self.status(update, parties),
            Data::CallUpdated(call) => self.call(call),
            Data::CallPermission(_) if parties[0].is_none() => self.source(),
            Data::CallPermission(answer) => {
                self.occasion();
                self.parties(&parties);
                self.word(&answer.permission);
            }
            Data::NumberUpdated(update) => {
                self.occasion();
                self.word(&update.state);
                self.word(&update.reason);
            }
            Data::NumberQr(code) => {
                self.occasion();
                self.word(&code.qr.as_ref().or(code.pairing_code.as_ref()).or(code.image.as_ref()));
            }
            Data::NumberQuality(quality) => {
                self.occasion();
                [&quality.rating, &quality.messaging_limit, &quality.event]
                    .into_iter()
                    .for_each(|word| self.word(word));
            }
            Data::NumberName(review) => {
                self.occasion();
                self.word(&review.decision);
                self.word(&review.name);
            }
            Data::TemplateStatus(template) | Data::TemplateCategory(template) | Data::TemplateQuality(template) => {
                self.template(template);
            }
            Data::ContactResolved(_) => {
                self.word(&self.header.account.number_id);
                self.parties(&parties[..1]);
                self.word(&parties[0].and_then(|contact| contact.lid.as_ref()));
            }
            Data::ContactChanged(_) => {
                self.occasion();
                for party in parties {
                    self.parties(&[party]);
                    self.word(&party.and_then(|party| party.user_id.as_ref()));
                }
            }
            Data::ContactPreference(preference) => {
                self.occasion();
                self.parties(&parties[..1]);
                self.word(&preference.category);
                self.text(preference.opted_in.map(|opted_in| if opted_in { "true" } else { "false" }));
                self.detail(preference.choice.as_deref().filter(|_| preference.opted_in.is_none()));
            }
            Data::ContactPresence(presence) => {
                self.occasion();
                self.parties(&parties[..1]);
                self.word(&presence.chat.as_ref().and_then(|chat| chat.id.as_ref()));
                self.word(&presence.state);
                self.time(presence.last_seen_at);
            }
            // No fixed list of values tells two of these apart.
            Data::AccountUpdated(_) | Data::GroupUpdated(_) | Data::WebhookTest(_) => self.source(),
            Data::Other(_) | Data::Unknown(_) | Data::Invalid(_) => self.source(),
        }
    }

    fn text(&mut self, text: Option<&str>) {
        self.bytes.extend_from_slice(text.unwrap_or_default().as_bytes());
        // UTF-8 never holds this byte.
        self.bytes.push(0xFF);
    }

    /// A value that few facts of a type have. It leaves the ids of the others as they are.
    fn detail(&mut self, text: Option<&str>) {
        text.into_iter().for_each(|text| self.text(Some(text)));
    }

    fn word(&mut self, word: &Option<impl AsRef<str>>) {
        self.text(word.as_ref().map(AsRef::as_ref));
    }

    fn time(&mut self, time: Option<Timestamp>) {
        let (seconds, nanos) = time.map_or((i64::MIN, 0), |time| (time.unix_seconds(), time.subsec_nanos()));
        self.bytes.extend(seconds.to_be_bytes());
        self.bytes.extend(nanos.to_be_bytes());
    }

    fn parties(&mut self, parties: &[Option<&Party>]) {
        parties.iter().for_each(|party| self.word(&party.and_then(Party::key)));
    }

    /// Whose event it is and when it happened, for facts that can happen twice.
    fn occasion(&mut self) {
        let Header { account, occurred_at, delivery_id, occasion, .. } = self.header;
        self.text(self.number().as_deref().or(account.waba_id.as_deref()).or(account.id.as_deref()));
        self.time(*occurred_at);
        self.text(delivery_id.as_deref().or(occasion.as_deref()).filter(|_| occurred_at.is_none()));
    }

    /// The receiving number. Its match key would do as well, but is not what released ids have.
    fn number(&self) -> Option<Text> {
        let account = &self.header.account;
        account.number_id.clone().or_else(|| account.phone.as_ref().map(Phone::usual_spelling))
    }

    fn is_whole_payload(&self) -> bool {
        !self.header.item.parent().exists()
    }

    /// The item itself, less the id of its delivery.
    fn source(&mut self) {
        let (header, is_whole_payload) = (self.header, self.is_whole_payload());
        if !is_whole_payload {
            self.occasion();
        }
        let delivery_id = header.delivery_id.as_deref().filter(|_| is_whole_payload && header.occurred_at.is_some());
        header.item.write_canonical(&mut self.bytes, delivery_id);
    }

    fn message(&mut self, message: &Message, parties: Parties<'_>) {
        let (content, header) = (message.content.as_ref(), self.header);
        let delivery_id = header.delivery_id.as_deref().filter(|_| self.is_whole_payload());
        if let Some(id) = message.message_id.as_ref().or(message.provider_message_id.as_ref()) {
            self.text(Some(id));
            // Two numbers in one group both get the message, under the same id.
            self.word(&self.number());
        } else if delivery_id.is_some() || content.is_some_and(Content::is_text_alone) {
            self.occasion();
            self.parties(&parties);
            self.word(&message.chat.as_ref().and_then(|chat| chat.id.as_ref()));
            self.text(message.text());
            self.detail(message.reply_to.as_ref().and_then(|quoted| quoted.message_id.as_deref()));
            // Nothing else tells two equal messages in one second apart. Without a time, the occasion has it.
            self.bytes.extend(delivery_id.filter(|_| header.occurred_at.is_some()).unwrap_or_default().as_bytes());
        } else {
            self.source();
        }
        self.word(&content.and_then(|content| content.kind.as_ref()));
    }

    fn status(&mut self, update: &MessageStatus, parties: Parties<'_>) {
        // The provider's id is there from the start; WhatsApp's only once the message has left.
        let id: Option<&Text> = update.provider_message_id.as_ref().or(update.message_id.as_ref());
        self.word(&id);
        self.word(&update.status);
        self.parties(&parties);
    }

    fn call(&mut self, call: &Call) {
        // A call passes each listed state once, but other steps, such as a new offer, may repeat.
        let is_listed = !matches!(call.state, None | Some(CallState::Other(_)));
        match call.call_id.as_deref().or(call.provider_call_id.as_deref()).filter(|_| is_listed) {
            Some(id) => {
                self.text(Some(id));
                self.word(&call.state);
                self.word(&call.session.as_ref().and_then(|session| session.r#type.as_ref()));
            }
            None => self.source(),
        }
    }

    fn template(&mut self, template: &Template) {
        self.occasion();
        [&template.template_id, &template.name, &template.language].into_iter().for_each(|text| self.word(text));
        [&template.status, &template.category, &template.rating].into_iter().for_each(|word| self.word(word));
        // A template that is unarchived or reinstated is approved once more, which is not the first approval.
        if template.status.as_deref() == Some("approved")
            && template.event.as_ref().is_some_and(|event| *event != "approved")
        {
            self.word(&template.event);
        }
    }
}
