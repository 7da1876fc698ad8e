//! What the tasks share: the checkout, cargo, and how a task ends.

use std::env;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use clap::Args;

pub type Outcome = Result<ExitCode, Failure>;

/// The exit status, and what to tell the user.
pub struct Failure(pub u8, pub String);

impl Failure {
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

/// The folder that a task works on.
#[derive(Args)]
pub struct Schemas {
    /// The folder of providers' folders [default: the checkout's `schemas`]
    #[arg(long, value_name = "DIR")]
    pub schemas: Option<PathBuf>,
}

impl Schemas {
    pub fn path(&self) -> PathBuf {
        self.schemas.clone().unwrap_or_else(|| checkout().join("schemas"))
    }
}

/// The root of this repository. Cargo's word at run time is preferred, since the checkout may have moved.
pub fn checkout() -> PathBuf {
    let own = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).filter(|folder| folder.ends_with("xtask"));
    let own = own.unwrap_or_else(|| env!("CARGO_MANIFEST_DIR").into());
    own.parent().map(Path::to_owned).unwrap_or(own)
}

pub fn cargo(folder: &Path, subcommand: &str) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(folder).arg(subcommand);
    command
}
