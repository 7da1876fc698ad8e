//! How a run ends.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;

/// The exit status. Of several, the greatest counts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// All is well.
    #[default]
    Fine = 0,
    /// Some payload is at fault.
    Faulty = 1,
    /// A wrong call, an unreadable file or a failed write.
    Failed = 2,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// What a subcommand returns.
pub type Outcome = Result<Status, Failure>;

/// Why a run cannot go on.
#[derive(Debug)]
pub enum Failure {
    /// Nobody reads the results any more, as after `| head`.
    ClosedPipe,
    /// What to tell the user.
    Message(String),
}

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Self::Message(message.to_string())
    }
}

pub fn failed_to(action: &str) -> impl FnOnce(io::Error) -> Failure {
    move |error| Failure::new(format_args!("cannot {action}: {error}"))
}
