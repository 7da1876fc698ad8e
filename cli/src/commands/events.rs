//! `wahook events`

use clap::Args;
use serde::Serialize;
use serde_json::value::RawValue;
use wahook_store::StoredEvent;

use crate::args::Format;
use crate::status::{Failure, Outcome, Status};
use crate::stored::Selection;
use crate::{escape, event_line, output};

const EXAMPLES: &str = "\
Examples:
  wahook events --store sqlite:events.db --since 1h --format text
  wahook events --store sqlite:events.db --type unknown,invalid
  wahook events --config wahook.toml --parked --details";

/// Lines are printed once there are this many bytes of them.
const BUFFER_BYTES: usize = 64 << 10;

/// Print the events that `wahook listen --store` has kept, one line each, oldest first
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Events {
    /// How to print each event's line
    #[arg(long, value_enum, default_value_t = Format::Json)]
    format: Format,

    /// Add when each event was received, and how its forwarding went
    #[arg(long)]
    details: bool,

    #[command(flatten)]
    selection: Selection,
}

/// A line of JSON with `--details`.
#[derive(Serialize)]
struct Details<'a> {
    received_at: String,
    state: &'a str,
    attempts: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    last_error: Option<&'a str>,
    event: &'a RawValue,
}

impl Events {
    pub fn run(self) -> Outcome {
        self.selection.run(async |store| {
            let (mut listing, mut lines, mut status) =
                (store.list(self.selection.filters.filter()), vec![], Status::Fine);
            loop {
                let next = listing.next().await;
                if let Ok(Some(stored)) = &next
                    && self.write(stored, &mut lines).is_err()
                {
                    // The error itself may quote the event.
                    output::say(format_args!("{}: this version cannot read the stored event", stored.id));
                    status = Status::Faulty;
                }
                if lines.len() >= BUFFER_BYTES || !matches!(next, Ok(Some(_))) {
                    output::print(&lines)?;
                    lines.clear();
                }
                if next.map_err(Failure::new)?.is_none() {
                    return Ok(status);
                }
            }
        })
    }

    fn write(&self, stored: &StoredEvent, lines: &mut Vec<u8>) -> serde_json::Result<()> {
        let StoredEvent { id, json, received_at, state, attempts, last_error, .. } = stored;
        let (received_at, last_error) = (humantime::format_rfc3339_millis(*received_at), last_error.as_deref());
        match self.format {
            Format::Json if self.details => {
                let (received_at, event) = (received_at.to_string(), serde_json::from_str(json)?);
                let details = Details { received_at, state: state.as_str(), attempts: *attempts, last_error, event };
                escape::json_line(lines, &details);
            }
            Format::Json => {
                escape::text(lines, json);
                lines.push(b'\n');
            }
            Format::Text => {
                event_line::write(&serde_json::from_str(json)?, Format::Text, lines, |_| {});
                if self.details {
                    let error = last_error.map(|error| format!(", last error: {error}")).unwrap_or_default();
                    lines.pop();
                    let details = format_args!("  [{id} received {received_at}, {state}, attempts: {attempts}{error}]");
                    escape::text_line(lines, details);
                }
            }
        }
        Ok(())
    }
}
