//! `wahook replay`

use clap::Args;
use wahook_store::State;

use crate::output;
use crate::status::{Failure, Outcome, Status};
use crate::stored::{Filters, Selection};

const EXAMPLES: &str = "\
Examples:
  wahook replay --store sqlite:events.db
  wahook replay --store sqlite:events.db --id 0448ff603d5f8a204eb43d881fa917fd
  wahook replay --config wahook.toml --type message.received --since 2h

A running `wahook listen --forward` sends them. `wahook events` shows what the same filters choose.";

/// Queue stored events for forwarding again: the parked ones, or those that the filters choose
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Replay {
    /// Queue every event, the delivered ones too
    #[arg(long, conflicts_with = "Filters")]
    all: bool,

    #[command(flatten)]
    selection: Selection,
}

impl Replay {
    pub fn run(self) -> Outcome {
        let mut filter = self.selection.filters.filter();
        if filter.states.contains(&State::Pending) {
            return Err(Failure::new("--state: pending events are queued already"));
        }
        let only_parked = !self.all && self.selection.filters == Filters::default();
        if only_parked {
            filter.states.push(State::Parked);
        }
        self.selection.run(async |store| {
            let count = store.replay(filter).await.map_err(Failure::new)?;
            let which = if only_parked { "parked events" } else { "events" };
            output::print(format!("{which} queued again: {count}\n").as_bytes())?;
            Ok(Status::Fine)
        })
    }
}
