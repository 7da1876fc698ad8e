//! Runs a subcommand's work on every payload, on all cores, and writes the output in the input's order.
//!
//! Workers take turns at the reader. With its batch, each takes the next place in a bounded queue, which this
//! thread empties. So a batch is parsed by the core that read it, and slow output holds up the reading.

use std::io::{self, IsTerminal};
use std::num::NonZero;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Mutex, MutexGuard};
use std::{mem, process, thread};

use wahook_input::{Batch, Cause, Payload, Problem, Reader};

use crate::args::Inputs;
use crate::output::{self, Output, Tally};
use crate::progress::{Progress, Summary};
use crate::status::{Failure, Outcome};

/// More would only wait for the reader, each with buffers of its own.
const MOST_WORKERS: usize = 24;
/// In bytes. Only a payload of about this size makes a batch so large.
const LARGE_BATCH: usize = 1 << 20;
/// Validators recurse, as deep as `--max-depth` allows.
const STACK_SIZE: usize = 32 << 20;

/// What a subcommand does with its input.
pub trait Job: Sync {
    /// Handles one payload. Calls come from several threads, in no order.
    fn payload(&self, payload: Payload<'_>, output: &mut Output);

    /// Adds the result, if any, for a payload that cannot be read. The message has been given.
    fn unreadable(&self, _problem: &Problem, _output: &mut Output) {}

    /// Whether the payloads must come one after the other, in the input's order.
    fn needs_order(&self) -> bool {
        false
    }

    fn summary(&self) -> Summary {
        Summary::AfterLongRuns
    }
}

/// A place in the queue: how far the input has been read, and where that batch's output will arrive.
type Turn = (u64, Receiver<Output>);

/// Runs `job` on all that `reader` gives.
pub fn run(inputs: &Inputs, reader: Reader, job: &impl Job) -> Outcome {
    if inputs.are_implied() && !inputs.quiet && io::stdin().is_terminal() {
        output::say("reading payloads from the terminal; end with Ctrl-D, or name a file");
    }
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    let workers = if job.needs_order() { 1 } else { cores.min(MOST_WORKERS) };
    let mut progress = Progress::new(&reader, inputs.quiet);
    let (turns, queue) = sync_channel(workers + 4);
    let shared = Shared { reader: Mutex::new(reader), spare: Mutex::default(), job, quiet: inputs.quiet };
    let tally = thread::scope(|scope| {
        for started in 0..workers {
            let (turns, shared) = (turns.clone(), &shared);
            let worker = thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, move || shared.work(&turns));
            match worker {
                Err(error) if started == 0 => return Err(Failure::new(format_args!("cannot start a thread: {error}"))),
                Err(_) => break,
                Ok(_) => {}
            }
        }
        drop(turns);
        // Returning would wait for a worker that may be waiting for input for good.
        Ok(shared.write(queue, &mut progress).unwrap_or_else(|failure| {
            progress.clear();
            process::exit(failure.report() as i32)
        }))
    })?;
    progress.finish(tally, job.summary());
    Ok(tally.status)
}

struct Shared<'a, J> {
    reader: Mutex<Reader>,
    /// Written outputs, whose memory is used again.
    spare: Mutex<Vec<Output>>,
    job: &'a J,
    quiet: bool,
}

impl<J: Job> Shared<'_, J> {
    fn work(&self, turns: &SyncSender<Turn>) {
        let mut batch = Batch::default();
        while let Some((writer, _others_wait)) = self.take_turn(&mut batch, turns) {
            let mut output = self.spare.lock().ok().and_then(|mut spare| spare.pop()).unwrap_or_default();
            output.writer = Some(writer);
            batch.for_each(|item| match item {
                Ok(payload) => {
                    output.tally.payloads += 1;
                    self.job.payload(payload, &mut output);
                }
                Err(Problem { cause: Cause::Skipped(_), .. }) if self.quiet => {}
                Err(problem) => {
                    output.problem(&problem);
                    if problem.cause.is_of_payload() {
                        self.job.unreadable(&problem, &mut output);
                    }
                }
            });
            if let Some(writer) = output.writer.take() {
                _ = writer.send(output);
            }
        }
    }

    /// Reads a batch and queues its place, under one lock so that the order is the input's. For a large batch the lock
    /// is handed on, so that memory does not grow with the number of cores.
    fn take_turn(
        &self,
        batch: &mut Batch,
        turns: &SyncSender<Turn>,
    ) -> Option<(SyncSender<Output>, Option<MutexGuard<'_, Reader>>)> {
        let mut reader = self.reader.lock().ok()?;
        let (writer, outputs) = sync_channel(1);
        let has_turn = reader.fill(batch) && turns.send((reader.bytes_read(), outputs)).is_ok();
        has_turn.then(|| (writer, (batch.size() > LARGE_BATCH).then_some(reader)))
    }

    fn write(&self, queue: Receiver<Turn>, progress: &mut Progress) -> Result<Tally, Failure> {
        let mut tally = Tally::default();
        for (bytes_read, outputs) in queue {
            for mut output in outputs {
                tally += mem::take(&mut output.tally);
                progress.flush(&mut output)?;
                progress.update(bytes_read, tally);
                if let Some(mut spare) = self.spare.lock().ok().filter(|spare| spare.len() < MOST_WORKERS) {
                    spare.push(output);
                }
            }
        }
        Ok(tally)
    }
}
