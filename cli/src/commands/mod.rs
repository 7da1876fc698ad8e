//! The subcommands, a file each.

mod drift;
mod events;
mod listen;
mod normalize;
mod providers;
mod replay;
mod schema;
mod validate;
mod verify;

use clap::Subcommand;

use crate::status::Outcome;

#[derive(Subcommand)]
pub enum Command {
    Normalize(normalize::Normalize),
    Validate(validate::Validate),
    Drift(drift::Drift),
    Providers(providers::Providers),
    Schema(schema::Schema),
    Verify(verify::Verify),
    Listen(Box<listen::Listen>),
    Events(events::Events),
    Replay(replay::Replay),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Normalize(command) => command.run(),
            Self::Validate(command) => command.run(),
            Self::Drift(command) => command.run(),
            Self::Providers(command) => command.run(),
            Self::Schema(command) => command.run(),
            Self::Verify(command) => command.run(),
            Self::Listen(command) => command.run(),
            Self::Events(command) => command.run(),
            Self::Replay(command) => command.run(),
        }
    }
}
