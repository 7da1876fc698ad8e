//! An OpenAPI 3.0 or 3.1 file goes in. Out comes a [`Spec`]: its webhook's schema as a provider's folder in memory.
//!
//! An `Event` whose `type` is `sms.sent` or `sms.read` becomes `/webhook.json`, `/events/sms-sent.json` and
//! `/events/sms-read.json`, and a component `Sms` that it reaches becomes `/parts/sms.json`. That folder is then
//! compared with ours, and what ours lacks is copied from it.

mod compare;
mod convert;
mod import;
mod layout;
mod spec;

pub(super) use self::spec::Spec;
