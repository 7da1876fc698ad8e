//! `wahook providers`

use clap::Args;
use serde::Serialize;
use wahook::{Definition, EventInfo};

use crate::args::{self, Format};
use crate::known;
use crate::output::Output;
use crate::status::{Outcome, Status};

const EXAMPLES: &str = "\
Examples:
  wahook providers
  wahook providers ycloud
  wahook providers --format json | jq -r .name";

/// List the providers, their events, and the event types that those become
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Providers {
    /// List only this provider
    #[arg(value_parser = args::provider)]
    provider: Option<&'static Definition>,

    /// A table, or a line of JSON for each provider
    #[arg(long, value_enum, ignore_case = true, default_value_t = Format::Text)]
    format: Format,
}

/// A line of the JSON format.
#[derive(Serialize)]
struct Listing {
    name: &'static str,
    title: &'static str,
    docs: Option<&'static str>,
    docs_date: Option<&'static str>,
    signed: bool,
    events: &'static [EventInfo],
}

impl Providers {
    pub fn run(self) -> Outcome {
        let mut output = Output::default();
        let providers = if self.provider.is_some() { self.provider.as_slice() } else { known::providers() };
        for (index, provider) in providers.iter().enumerate() {
            let listing = Listing::of(provider);
            match self.format {
                Format::Json => output.json(&listing),
                Format::Text => {
                    if index > 0 {
                        output.text("");
                    }
                    listing.show(&mut output);
                }
            }
        }
        output.flush()?;
        Ok(Status::Fine)
    }
}

impl Listing {
    fn of(definition: &Definition) -> Self {
        Self {
            name: definition.name(),
            title: definition.title(),
            docs: definition.docs(),
            docs_date: definition.docs_date(),
            signed: definition.signature().is_some(),
            events: definition.events(),
        }
    }

    fn show(&self, output: &mut Output) {
        let date = self.docs_date.map(|date| format!(", docs of {date}")).unwrap_or_default();
        output.text(format_args!("{}: {}{date}", self.name, self.title));
        let width = self.events.iter().map(|event| event.name.chars().count()).max().unwrap_or(0);
        for event in self.events {
            output.text(format_args!("  {:width$}  {}", event.name, event.types.join(", ")));
        }
    }
}
