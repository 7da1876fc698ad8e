//! What the tasks share: the command that runs them, their output, and how they end.

use std::env;
use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use wahook_runtime::Definition;

use super::origin::is_checkout;
use crate::error::{XTASK, for_terminal};

/// What a task returns.
pub type Outcome = Result<ExitCode, Failure>;

/// The exit status, and what to tell the user.
pub struct Failure(pub(super) u8, pub(super) String);

impl Failure {
    /// A failure whose message is `error`.
    pub fn new(status: u8, error: impl Display) -> Self {
        Self(status, format!("error: {error}"))
    }
}

/// An error is a wrong call or an unreadable file, unless the task knows better.
impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::new(2, error)
    }
}

/// The command that runs a task.
pub struct Shell {
    /// What the user typed before the task's name.
    pub(super) command: String,
    /// The root of wahook's own repository, if the tasks work on that.
    pub(super) checkout: Option<PathBuf>,
    /// The providers that are compiled into the command.
    pub(super) providers: &'static [&'static Definition],
}

impl Shell {
    /// `cargo xtask`, which works on the checkout at `root` wherever it is called.
    pub fn xtask(root: PathBuf) -> Self {
        Self { command: XTASK.to_owned(), checkout: Some(root), providers: &[] }
    }

    /// A program with this name and these providers, which works on the current folder.
    pub fn program(name: &str, providers: &'static [&'static Definition]) -> Self {
        let checkout = env::current_dir().ok().filter(|folder| is_checkout(folder));
        Self { command: name.to_owned(), checkout, providers }
    }

    /// Tells the user, and gives the status to exit with.
    pub fn report(&self, Failure(status, message): Failure) -> ExitCode {
        self.say(message);
        status.into()
    }

    /// Writes a message to standard error.
    pub(super) fn say(&self, message: impl Display) {
        // A failure to write a message has nowhere to be reported.
        _ = writeln!(io::stderr(), "{}", for_terminal(&message.to_string()));
    }
}

/// Writes results to standard output. A closed pipe, as after `| head`, neither stops a task nor changes its status.
pub(super) fn print(text: impl Display) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(for_terminal(&text.to_string()).as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(2, format_args!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// The folder that a task works on.
#[derive(Args)]
pub(super) struct Schemas {
    /// The folder of providers' folders [default: schemas]
    #[arg(long, value_name = "DIR")]
    pub schemas: Option<PathBuf>,
}

impl Schemas {
    pub fn path(&self, shell: &Shell) -> PathBuf {
        self.schemas.clone().unwrap_or_else(|| shell.checkout.as_deref().unwrap_or(Path::new("")).join("schemas"))
    }
}
