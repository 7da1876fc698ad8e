//! `wahook schema`

use clap::Args;
use serde_json::Value;
use wahook::{Definition, Event};

use crate::status::{Failure, Outcome, Status};
use crate::{args, escape, output};

const EXAMPLES: &str = "\
Examples:
  wahook schema > event.schema.json
  wahook schema meta > meta.schema.json";

/// Print a provider's JSON Schema as one document, or that of the event model
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Schema {
    /// The provider whose payloads the schema describes [default: the event model]
    #[arg(value_parser = args::provider)]
    provider: Option<&'static Definition>,
}

impl Schema {
    pub fn run(self) -> Outcome {
        let mut schema: Value = match self.provider {
            Some(provider) => serde_json::from_str(provider.schema()).map_err(Failure::new)?,
            None => Event::schema(),
        };
        schema.sort_all_objects();
        let mut json = format!("{schema:#}\n").into_bytes();
        escape::escape_json(&mut json, 0);
        output::print(&json)?;
        Ok(Status::Fine)
    }
}
