//! An OpenAPI 3.0 or 3.1 file goes in. Out comes a [`Spec`]: its webhooks' schemas as a provider's folder in memory.
//!
//! An `Event` whose `type` is `sms.sent` or `sms.read` becomes `/webhook.json`, `/events/sms-sent.json` and
//! `/events/sms-read.json`, and a component `Sms` that it reaches becomes `/parts/sms.json`. That folder is then
//! compared with ours, and what ours lacks is copied from it.

// No module needs one of a later group. Read the file:
mod webhooks;

mod document;

// Make the folder:
mod convert;
mod shapes;

mod flat;
mod marks;

mod layout;

mod spec;

// Use it:
mod compare;
mod import;

pub(super) use self::spec::Spec;
