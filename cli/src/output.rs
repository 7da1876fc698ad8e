//! Results for standard output and messages for standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::mem;
use std::ops::AddAssign;
use std::sync::mpsc::SyncSender;

use serde::Serialize;
use wahook::Event;
use wahook_input::{Cause, Payload, Problem};

use crate::args::Format;
use crate::escape;
use crate::event_line;
use crate::status::{Failure, Status};

/// A buffer that has grown past this is not kept for the next batch.
const KEPT_CAPACITY: usize = 1 << 20;

/// Writes to standard output at once. Text from outside must have passed through [`escape`].
pub fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush()).map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::new(format_args!("cannot write to standard output: {error}")),
    })
}

/// Writes one escaped line to standard error at once.
pub fn say(message: impl Display) {
    let mut line = Vec::new();
    escape::text_line(&mut line, message);
    print_messages(&line);
}

impl Failure {
    /// Tells the user, and gives the status to exit with.
    pub fn report(self) -> Status {
        let Self::Message(message) = self else { return Status::Fine };
        say(format_args!("error: {message}"));
        Status::Failed
    }
}

/// A failure to write a message has nowhere to be reported.
fn print_messages(bytes: &[u8]) {
    _ = io::stderr().write_all(bytes);
}

/// What has been seen so far.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub payloads: u64,
    /// How many of the payloads are at fault.
    pub faulty: u64,
    pub events: u64,
    pub status: Status,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.payloads += other.payloads;
        self.faulty += other.faulty;
        self.events += other.events;
        self.status = self.status.max(other.status);
    }
}

/// Escaped results and messages that wait for their turn to be written.
#[derive(Default)]
pub struct Output {
    results: Vec<u8>,
    /// Each run of messages, and the length of the results before it.
    messages: Vec<(usize, Vec<u8>)>,
    pub tally: Tally,
    /// Takes what is there once that is much, so that a large batch's lines are never all in memory.
    pub writer: Option<SyncSender<Self>>,
}

impl Output {
    /// Adds a result as a line of JSON.
    pub fn json(&mut self, value: &impl Serialize) {
        escape::json_line(&mut self.results, value);
    }

    /// Adds an event's line.
    pub fn event(&mut self, event: &Event, format: Format) {
        event_line::write(event, format, &mut self.results, |results| {
            if let Some(writer) = &self.writer {
                let (results, messages) = (mem::take(results), mem::take(&mut self.messages));
                _ = writer.send(Self { results, messages, ..Self::default() });
            }
        });
    }

    /// Adds a result as a line of text.
    pub fn text(&mut self, line: impl Display) {
        escape::text_line(&mut self.results, line);
    }

    /// Adds a line for standard error.
    pub fn message(&mut self, line: impl Display) {
        match self.messages.last_mut() {
            Some((after, run)) if *after == self.results.len() => escape::text_line(run, line),
            _ => escape::text_line(&mut self.messages.push_mut((self.results.len(), Vec::new())).1, line),
        }
    }

    /// Counts the current payload as at fault.
    pub fn count_fault(&mut self) {
        self.tally += Tally { faulty: 1, status: Status::Faulty, ..Tally::default() };
    }

    /// Counts a payload as at fault, and says why.
    pub fn fault(&mut self, payload: &Payload<'_>, reason: impl Display) {
        self.count_fault();
        self.message(format_args!("{}:{}: {reason}", payload.source(), payload.place()));
    }

    /// Reports and counts a part of the input that gave no payload.
    pub fn problem(&mut self, problem: &Problem) {
        let remedy = match problem.cause {
            Cause::TooLarge(_) => "; --max-bytes sets it",
            Cause::TooDeep(_) => "; --max-depth sets it",
            Cause::TooManyValues(_) => "; --max-values sets it",
            _ => "",
        };
        self.message(format_args!("{problem}{remedy}"));
        let status = match problem.cause {
            Cause::Skipped(_) => Status::Fine,
            Cause::Unreadable(_) => Status::Failed,
            _ => Status::Faulty,
        };
        let payloads = u64::from(problem.cause.is_of_payload());
        self.tally += Tally { payloads, faulty: payloads, events: 0, status };
    }

    /// Writes results and messages in the order in which they were added, and forgets them.
    pub fn flush(&mut self) -> Result<(), Failure> {
        let mut written = 0;
        for (after, run) in self.messages.drain(..) {
            print(&self.results[written..after])?;
            print_messages(&run);
            written = after;
        }
        print(&self.results[written..])?;
        self.results.clear();
        self.results.shrink_to(KEPT_CAPACITY);
        Ok(())
    }

    pub fn has_messages(&self) -> bool {
        !self.messages.is_empty()
    }
}
