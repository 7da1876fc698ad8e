//! The business's own account, numbers and templates.

use super::{Failure, NumberState, Phone, Username, Word};
use crate::{Json, Text, Timestamp};

parts! {
    /// The business that an event is about.
    pub struct Account {
        /// Its account at the provider.
        pub id: Option<Text>,
        /// Its WhatsApp Business Account.
        pub waba_id: Option<Text>,
        /// The provider's id for its number or channel.
        pub number_id: Option<Text>,
        /// Its number.
        pub phone: Option<Phone>,
    }

    /// A change to the state of the number in `account`.
    pub struct NumberUpdate {
        /// The new state.
        pub state: Option<NumberState>,
        /// The number's display name.
        pub name: Option<Text>,
        /// Why the state changed.
        pub reason: Option<Text>,
        /// What went wrong.
        pub errors: Vec<Failure>,
        /// When it was linked.
        pub connected_at: Option<Timestamp>,
        /// The number as it stands now.
        pub profile: Option<Box<NumberProfile>>,
    }

    /// A code for pairing a number.
    pub struct NumberQr {
        /// The code, as sent.
        pub qr: Option<Text>,
        /// A picture of the code, as a `data:` address.
        pub image: Option<Text>,
        /// The code to type into the phone instead.
        pub pairing_code: Option<Text>,
    }

    /// A number's standing.
    pub struct NumberQuality {
        /// Its rating, such as `green`.
        pub rating: Option<Word>,
        /// How many users it may write to, such as `tier_1k`.
        pub messaging_limit: Option<Word>,
        /// That limit before.
        pub previous_messaging_limit: Option<Word>,
        /// What changed.
        pub event: Option<Word>,
        /// The number as it stands now.
        pub profile: Option<Box<NumberProfile>>,
    }

    /// The review of a display name.
    pub struct NumberName {
        /// The outcome, such as `approved`.
        pub decision: Option<Word>,
        /// The name that was asked for.
        pub name: Option<Text>,
        /// Why it was refused.
        pub reason: Option<Text>,
        /// The number as it stands now.
        pub profile: Option<Box<NumberProfile>>,
    }

    /// What is known of a business number.
    pub struct NumberProfile {
        /// The name that users see.
        pub name: Option<Text>,
        /// Where the review of that name stands.
        pub name_status: Option<Word>,
        /// Where the review of a new name stands.
        pub requested_name_status: Option<Word>,
        /// Its username.
        pub username: Option<Username>,
        /// The provider's word for its state.
        pub status: Option<Word>,
        /// Whether its owner has proved to have it.
        pub verification: Option<Word>,
        /// Whether it is an official business account.
        pub official: Option<bool>,
        /// Its quality rating.
        pub rating: Option<Word>,
        /// How many users it may write to.
        pub messaging_limit: Option<Word>,
        /// How many users all numbers of the business may write to.
        pub portfolio_messaging_limit: Option<Word>,
    }

    /// A change to a business account.
    pub struct AccountUpdate {
        /// The outcome of its review.
        pub review_status: Option<Word>,
        /// What changed.
        pub event: Option<Word>,
        /// What it may not do for now.
        pub restrictions: Vec<Restriction>,
        /// Where a ban stands.
        pub ban_state: Option<Word>,
        /// The day of the ban, as sent.
        pub ban_date: Option<Text>,
        /// The policy that it broke.
        pub violation: Option<Word>,
        /// Why it was disconnected or removed.
        pub reason: Option<Word>,
        /// Who did that, such as `system` or `user`.
        pub initiated_by: Option<Word>,
        /// The account as it stands now.
        pub profile: Option<Box<AccountProfile>>,
        /// The partner that it is shared with.
        pub partner: Option<Box<Partner>>,
        /// The check of the business behind it.
        pub verification: Option<Box<Verification>>,
        /// The discount that its volume has reached.
        pub volume_tier: Option<Box<VolumeTier>>,
        /// From when its authentication messages cost the international rate.
        pub international_rates: Vec<InternationalRate>,
    }

    /// What is known of a business account.
    pub struct AccountProfile {
        /// Its name.
        pub name: Option<Text>,
        /// The id of the business that owns it.
        pub business_id: Option<Text>,
        /// That business's name.
        pub business_name: Option<Text>,
        /// The country where the business is based.
        pub country: Option<Text>,
        /// The currency that it is billed in.
        pub currency: Option<Text>,
        /// Whether it has a way to pay.
        pub has_payment_method: Option<bool>,
        /// The number to quote on its invoices.
        pub purchase_order: Option<Text>,
        /// How many users the business may write to.
        pub messaging_limit: Option<Word>,
    }

    /// A partner's access to an account.
    pub struct Partner {
        /// The partner's app.
        pub app_id: Option<Text>,
        /// The solution that several partners offer together.
        pub solution_id: Option<Text>,
        /// The businesses of those partners.
        pub business_ids: Vec<Text>,
        /// The ad account that was linked.
        pub ad_account_id: Option<Text>,
    }

    /// A check of who a business is.
    pub struct Verification {
        /// The business.
        pub business_id: Option<Text>,
        /// Where the check stands.
        pub status: Option<Word>,
        /// Why it failed.
        pub reasons: Vec<Text>,
    }

    /// A band of monthly volume that has a rate of its own.
    pub struct VolumeTier {
        /// The band, as sent.
        pub range: Option<Text>,
        /// The kind of message that it counts.
        pub category: Option<Word>,
        /// The market that it holds for.
        pub region: Option<Text>,
        /// The month that it holds for, as sent.
        pub month: Option<Text>,
        /// When it was reached.
        pub reached_at: Option<Timestamp>,
    }

    /// The start of the international rate.
    pub struct InternationalRate {
        /// The country; `None` for all that are not named.
        pub country: Option<Text>,
        /// When it starts.
        pub starts_at: Option<Timestamp>,
    }

    /// Something that an account may not do.
    pub struct Restriction {
        /// What is restricted.
        pub r#type: Option<Word>,
        /// When the restriction ends.
        pub expires_at: Option<Timestamp>,
        /// What to do about it.
        pub remediation: Option<Text>,
    }

    /// A change to a message template.
    pub struct Template {
        /// WhatsApp's id.
        pub template_id: Option<Text>,
        /// Its name.
        pub name: Option<Text>,
        /// Its language code, as sent.
        pub language: Option<Text>,
        /// Its status, such as `approved`.
        pub status: Option<Word>,
        /// What happened to it, which may leave its status as it was.
        pub event: Option<Word>,
        /// Why it has that status.
        pub reason: Option<Text>,
        /// The reason, in words.
        pub details: Option<Text>,
        /// How to mend it.
        pub recommendation: Option<Text>,
        /// How far its pausing has gone, such as `first_pause`.
        pub stage: Option<Word>,
        /// The day on which it is disabled, as sent.
        pub disable_date: Option<Text>,
        /// Its category, such as `utility`.
        pub category: Option<Word>,
        /// Its category before.
        pub previous_category: Option<Word>,
        /// The category that it is about to get.
        pub next_category: Option<Word>,
        /// When its category changes.
        pub effective_at: Option<Timestamp>,
        /// A finer category.
        pub subcategory: Option<Word>,
        /// Its quality rating, such as `green`.
        pub rating: Option<Word>,
        /// Its rating before.
        pub previous_rating: Option<Word>,
        /// Its header, body, footer and buttons, as the provider gives them.
        pub components: Option<Json>,
        /// For how long a message made from it is tried; -1 for the longest.
        pub ttl_seconds: Option<f64>,
        /// When it was made.
        pub created_at: Option<Timestamp>,
        /// Why WhatsApp did not take it.
        pub errors: Vec<Failure>,
    }

    /// A trial delivery.
    pub struct WebhookTest {
        /// The provider's greeting.
        pub message: Option<Text>,
        /// The provider's id for the endpoint.
        pub endpoint_id: Option<Text>,
        /// The endpoint's name.
        pub endpoint_name: Option<Text>,
    }
}
