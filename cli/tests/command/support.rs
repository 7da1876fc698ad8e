//! Runs the command, and finds the examples.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fs, thread};

use serde_json::Value;

pub use self::project::Project;

#[path = "../../../drift/tests/common/project.rs"]
mod project;

/// What a run gave.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// The lines of standard output.
    pub fn json(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| line.parse().unwrap()).collect()
    }
}

/// The command, with all three streams piped.
pub fn command(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_wahook"));
    command.args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let mut child = command.spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let output = thread::scope(|scope| {
        // The command may end without reading it.
        scope.spawn(move || _ = stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

pub fn wahook(args: &[&str], input: impl AsRef<[u8]>) -> Run {
    run(&mut command(args), input)
}

/// Runs the command in a new folder that holds these files.
pub fn wahook_among(files: &[(&str, &str)], args: &[&str]) -> Run {
    let project = Project::empty();
    files.iter().for_each(|(name, text)| project.write(name, text));
    run(command(args).current_dir(project.root()), "")
}

pub fn examples(provider: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../schemas").join(provider).join("examples")
}

/// An inbound text, whose words are at `/data/body`.
pub fn message() -> Value {
    fs::read_to_string(examples("whatisup").join("message.received.json")).unwrap().parse().unwrap()
}

/// [`message`] with another value at `pointer`.
pub fn message_with(pointer: &str, value: impl Into<Value>) -> Value {
    let mut message = message();
    *message.pointer_mut(pointer).unwrap() = value.into();
    message
}
