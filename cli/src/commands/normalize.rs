//! `wahook normalize`

use clap::Args;
use wahook::{Data, Error, Event};
use wahook_input::Payload;

use crate::args::{EventChoices, Inputs, ProviderChoice};
use crate::output::Output;
use crate::pipeline::{self, Job};
use crate::status::Outcome;

const EXAMPLES: &str = "\
Examples:
  wahook normalize --format text payload.json
  wahook normalize --provider ycloud --raw captured/
  tail -f webhooks.jsonl | wahook normalize | jq 'select(.type == \"message.received\")'

The status is 1 if a payload cannot be read or gives an `invalid` event.";

/// Print the payloads' events, one line each
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Normalize {
    #[command(flatten)]
    provider: ProviderChoice,

    #[command(flatten)]
    events: EventChoices,

    /// Exit with 1 for any warning or `unknown` event too
    #[arg(long)]
    strict: bool,

    #[command(flatten)]
    inputs: Inputs,
}

impl Normalize {
    pub fn run(self) -> Outcome {
        pipeline::run(&self.inputs, self.inputs.payloads(&self.provider), &self)
    }

    /// What to call an event that makes its payload faulty.
    fn fault_of(&self, event: &Event) -> Option<&'static str> {
        match event.data {
            Data::Invalid(_) => Some("invalid event"),
            Data::Unknown(_) if self.strict => Some("unknown event"),
            _ => (self.strict && !event.warnings.is_empty()).then_some("warning"),
        }
    }
}

impl Job for Normalize {
    fn payload(&self, payload: Payload<'_>, output: &mut Output) {
        let provider = match self.provider.of(payload.document()) {
            Ok(provider) => provider,
            Err(reason) => return output.fault(&payload, reason),
        };
        let options = self.events.options(&self.inputs.limits);
        let events = match provider.normalize_document(payload.document(), &options) {
            Ok(events) => events,
            Err(error) => {
                let option =
                    if matches!(error, Error::TooManyEvents { .. }) { "--max-events" } else { "--max-event-bytes" };
                return output.fault(&payload, format_args!("{error}; {option} sets it"));
            }
        };
        events.iter().for_each(|event| output.event(event, self.events.format));
        output.tally.events += events.len() as u64;

        // One message a payload is enough: the events hold all the warnings.
        let mut faults = events.iter().filter_map(|event| Some((self.fault_of(event)?, event.warnings.first())));
        if let Some((fault, warning)) = faults.next() {
            let place = warning.map_or(payload.place(), |warning| payload.place_of(&warning.pointer));
            let reason = warning.map(|warning| format!(": {warning}")).unwrap_or_default();
            let others = match faults.count() {
                0 => String::new(),
                count => format!(" (and {count} more at fault in this payload)"),
            };
            output.count_fault();
            output.message(format_args!("{}:{place}: {fault}{reason}{others}", payload.source()));
        }
    }
}
