//! What `release` and `bench` share: the checkout, cargo, and how a task ends.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, io};

pub use wahook_drift::command::{Failure, Outcome};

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

/// For a file that cannot be read or written.
pub fn failure_at(path: &Path) -> impl FnOnce(io::Error) -> Failure {
    move |error| Failure::new(2, format_args!("{}: {error}", path.display()))
}
