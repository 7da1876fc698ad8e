//! What a message says.

use super::{ContentKind, Phone, Vacant, Word};
use crate::{Json, Text, Timestamp};

parts! {
    /// The content of a message. `kind` says which parts to expect.
    pub struct Content {
        /// The kind of content.
        pub kind: Option<ContentKind>,
        /// The provider's finer word for it: what an `unsupported` message was, or what a notice is about.
        pub original_kind: Option<Word>,
        /// The body, the caption, or the title that was tapped.
        pub text: Option<Text>,
        /// The file of an image, video, audio, document or sticker.
        pub media: Option<Box<Media>>,
        /// The further files of a message that has several.
        pub more_media: Vec<Media>,
        /// The place that was shared.
        pub location: Option<Box<Location>>,
        /// The reaction.
        pub reaction: Option<Reaction>,
        /// The button or list row that was tapped.
        pub selection: Option<Selection>,
        /// The form that was filled in.
        pub flow: Option<Flow>,
        /// The contact cards that were shared.
        pub contacts: Vec<ContactCard>,
        /// The products that were ordered.
        pub order: Option<Box<Order>>,
        /// The payment that the user confirmed.
        pub payment: Option<Box<Payment>>,
        /// The template that the business sent.
        pub template: Option<Box<TemplateUse>>,
        /// The buttons, list or form that the business sent.
        pub prompt: Option<Box<Prompt>>,
        /// The question that was asked.
        pub poll: Option<Box<Poll>>,
        /// The answer to a poll.
        pub vote: Option<Box<Vote>>,
    }

    /// A file, to be fetched by its id or its address.
    pub struct Media {
        /// The id for downloading it.
        pub id: Option<Text>,
        /// Its address.
        pub url: Option<Text>,
        /// Its media type.
        pub mime_type: Option<Text>,
        /// Its name.
        pub filename: Option<Text>,
        /// Its checksum, as sent.
        pub sha256: Option<Text>,
        /// Whether the audio is a voice note.
        pub voice: Option<bool>,
        /// Whether the sticker moves.
        pub animated: Option<bool>,
        /// Its own caption, in a message with several files.
        pub caption: Option<Text>,
        /// The file itself in Base64, where the provider puts it into the payload.
        pub data: Option<Text>,
        /// Its size in bytes.
        pub size: Option<u64>,
        /// How long it plays.
        pub duration_seconds: Option<u64>,
        /// The address of a small picture of it.
        pub thumbnail_url: Option<Text>,
        /// When its address stops working.
        pub expires_at: Option<Timestamp>,
        /// Whether the sender lets it be opened only once.
        pub view_once: Option<bool>,
    }

    /// A place.
    pub struct Location {
        /// Degrees north.
        pub latitude: Option<f64>,
        /// Degrees east.
        pub longitude: Option<f64>,
        /// Its name.
        pub name: Option<Text>,
        /// Its street address.
        pub address: Option<Text>,
        /// Its web page.
        pub url: Option<Text>,
        /// Whether it follows the sender as they move.
        pub live: Option<bool>,
    }

    /// An emoji put on a message.
    pub struct Reaction {
        /// WhatsApp's id for that message.
        pub message_id: Option<Text>,
        /// With match keys: the same for all ids of one message. `None` where the layout of the id is not known.
        #[cfg_attr(feature = "schemars", schemars(extend("readOnly" = true)))]
        pub message_key: Option<Text>,
        /// The provider's own id for that message.
        pub provider_message_id: Option<Text>,
        /// The emoji; `None` if the reaction was removed.
        pub emoji: Option<Text>,
    }

    /// A button or a list row.
    pub struct Selection {
        /// The id or payload that the business gave it.
        pub id: Option<Text>,
        /// Its label.
        pub title: Option<Text>,
        /// A list row's second line.
        pub description: Option<Text>,
    }

    /// A question with answers to choose from.
    pub struct Poll {
        /// The question.
        pub question: Option<Text>,
        /// The answers.
        pub options: Vec<Text>,
        /// How many of them one may choose; 0 for any number.
        pub max_choices: Option<u64>,
    }

    /// A user's choice in a poll, which replaces their earlier one.
    pub struct Vote {
        /// WhatsApp's id for the poll.
        pub message_id: Option<Text>,
        /// With match keys: the same for all ids of one message. `None` where the layout of the id is not known.
        #[cfg_attr(feature = "schemars", schemars(extend("readOnly" = true)))]
        pub message_key: Option<Text>,
        /// The answers chosen; none if the vote was taken back or could not be decrypted.
        pub options: Vec<Text>,
    }

    /// A completed form.
    pub struct Flow {
        /// The answers, decoded.
        pub response: Option<Json>,
        /// WhatsApp's id for the form.
        pub id: Option<Text>,
        /// The provider's own id for it.
        pub provider_id: Option<Text>,
        /// The kind of form, such as `flow` or `address_message`.
        pub name: Option<Text>,
        /// The value that the business attached when it sent the form.
        pub token: Option<Text>,
        /// What each screen sent on the way, as the provider gives it.
        pub screens: Option<Json>,
        /// The files that were uploaded.
        pub files: Vec<Media>,
    }

    /// A shared contact.
    pub struct ContactCard {
        /// The full name.
        pub name: Option<Text>,
        /// The given name.
        pub first_name: Option<Text>,
        /// The middle name.
        pub middle_name: Option<Text>,
        /// The family name.
        pub last_name: Option<Text>,
        /// The phone numbers as written on the card, which may lack a country code.
        pub phones: Vec<Text>,
        /// The numbers at which WhatsApp knows the person.
        pub whatsapp_phones: Vec<Phone>,
        /// The e-mail addresses.
        pub emails: Vec<Text>,
        /// The postal addresses.
        pub addresses: Vec<PostalAddress>,
        /// The web pages.
        pub urls: Vec<Text>,
        /// The date of birth, as sent.
        pub birthday: Option<Text>,
        /// The company.
        pub organization: Option<Text>,
        /// The department.
        pub department: Option<Text>,
        /// The job title.
        pub job_title: Option<Text>,
        /// The whole card as a vCard.
        pub vcard: Option<Text>,
        /// `contact_request` where users share their own number because the business asked.
        pub origin: Option<Word>,
    }

    /// An address on a contact card.
    pub struct PostalAddress {
        /// What it is, such as `WORK`.
        pub label: Option<Text>,
        /// The street and house number.
        pub street: Option<Text>,
        /// The town.
        pub city: Option<Text>,
        /// The state or province.
        pub state: Option<Text>,
        /// The postal code.
        pub postal_code: Option<Text>,
        /// The country, as two letters.
        pub country: Option<Text>,
        /// The country's name.
        pub country_name: Option<Text>,
    }

    /// An order from a catalog.
    pub struct Order {
        /// The catalog's id.
        pub catalog_id: Option<Text>,
        /// The lines of the order.
        pub items: Vec<OrderItem>,
    }

    /// One line of an order.
    pub struct OrderItem {
        /// The business's id for the product.
        pub product_id: Option<Text>,
        /// How many.
        pub quantity: Option<u64>,
        /// The price of one.
        pub price: Option<f64>,
        /// The price's currency, as sent.
        pub currency: Option<Text>,
    }

    /// A product in a catalog.
    pub struct Product {
        /// The catalog's id.
        pub catalog_id: Option<Text>,
        /// The business's id for the product.
        pub product_id: Option<Text>,
        /// Its name.
        pub title: Option<Text>,
        /// Its price as sent, which may be in a fraction of the currency's unit.
        pub listed_price: Option<f64>,
        /// The price's currency, as sent.
        pub currency: Option<Text>,
    }

    /// A way to pay that a user chose for an order.
    pub struct Payment {
        /// The business's id for the order.
        pub reference_id: Option<Text>,
        /// How it is paid.
        pub method: Option<Word>,
        /// The id of the stored card or account.
        pub credential_id: Option<Text>,
        /// The card's last digits.
        pub last_digits: Option<Text>,
        /// The provider's id for the payment.
        pub payment_id: Option<Text>,
        /// The payment service's id for it.
        pub transaction_id: Option<Text>,
        /// How it went.
        pub status: Option<Word>,
        /// The sum, in the currency's smallest unit.
        pub minor_amount: Option<u64>,
        /// How many of that unit make one of the currency.
        pub minor_units: Option<u64>,
        /// The currency's code.
        pub currency: Option<Text>,
        /// When the user confirmed.
        pub confirmed_at: Option<Timestamp>,
    }

    /// A template, filled in.
    pub struct TemplateUse {
        /// Its name.
        pub name: Option<Text>,
        /// Its language code, as sent.
        pub language: Option<Text>,
        /// The values for its variables, as the provider gives them.
        pub components: Option<Json>,
    }

    /// What stands around the text of an interactive message.
    pub struct Prompt {
        /// The kind of choice, such as `button` or `list`.
        pub r#type: Option<Word>,
        /// What stands above the text, as the provider gives it.
        pub header: Option<Json>,
        /// What stands below it.
        pub footer: Option<Text>,
        /// The choices, as the provider gives them.
        pub action: Option<Json>,
    }
}

impl Content {
    /// Whether there is more than the claim to be text. That someone sent an image is worth knowing by itself.
    pub(super) fn has_substance(&self) -> bool {
        self.text.is_some() || self.kind.as_ref().is_some_and(|kind| *kind != ContentKind::Text) || self.has_parts()
    }

    pub(crate) fn is_text_alone(&self) -> bool {
        self.text.is_some() && !self.has_parts()
    }

    /// Whether the part is there that `kind` says to expect. A caption does not make up for its image.
    pub(crate) fn has_what_its_kind_promises(&self) -> bool {
        use ContentKind as Kind;
        match self.kind {
            Some(Kind::Text) => self.text.is_some(),
            Some(Kind::Image | Kind::Video | Kind::Audio | Kind::Document | Kind::Sticker) => self.media.is_some(),
            Some(Kind::Location) => self.location.is_some(),
            Some(Kind::Contacts) => !self.contacts.is_empty(),
            Some(Kind::Reaction) => self.reaction.is_some(),
            Some(Kind::Selection) => self.selection.is_some(),
            Some(Kind::Flow) => self.flow.as_ref().is_some_and(|flow| flow.response.is_some()),
            Some(Kind::Order) => self.order.as_ref().is_some_and(|order| !order.items.is_empty()),
            Some(Kind::Poll) => self.poll.is_some(),
            Some(Kind::Vote) => self.vote.is_some(),
            Some(Kind::System | Kind::Unsupported | Kind::Other(_)) | None => self.text.is_some() || self.has_parts(),
        }
    }

    /// Whether a part lacks its main value. A removed reaction and a file that was not downloaded rightly do.
    pub(crate) fn has_a_hollow_part(&self) -> bool {
        self.media.as_ref().is_some_and(|file| file.id.is_none() && file.url.is_none() && file.data.is_none())
            || self.location.as_ref().is_some_and(|place| place.latitude.and(place.longitude).is_none())
            || self.reaction.as_ref().is_some_and(|reaction| reaction.emoji.is_none())
    }

    /// Whether there is anything besides the kind and the text.
    fn has_parts(&self) -> bool {
        let Self {
            kind: _,
            original_kind: _,
            text: _,
            media,
            more_media,
            location,
            reaction,
            selection,
            flow,
            contacts,
            order,
            payment,
            template,
            prompt,
            poll,
            vote,
        } = self;
        let parts: [&dyn Vacant; 13] = [
            media, more_media, location, reaction, selection, flow, contacts, order, payment, template, prompt, poll,
            vote,
        ];
        parts.iter().any(|part| !part.is_vacant())
    }
}
