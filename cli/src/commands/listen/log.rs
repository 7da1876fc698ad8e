//! The log: `tracing`'s events on standard error, written by a thread of their own.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;
use std::time::Duration;

use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::{Layer, fmt};

use crate::args::Format;
use crate::output::say;

const QUEUED_LINES: usize = 1024;
const LAST_WAIT: Duration = Duration::from_secs(1);

/// A log that never blocks. Any stranger can cause a line, and must not stall the server by filling a pipe.
#[derive(Clone)]
pub struct Log {
    queue: SyncSender<Entry>,
    dropped: Arc<AtomicUsize>,
}

enum Entry {
    Line(String),
    /// Answered once all before it is written.
    Flush(SyncSender<()>),
}

impl Log {
    /// Takes the events of `level` and above, unless the program has a subscriber of its own.
    pub fn start(format: Format, level: Level) -> Self {
        let (queue, entries) = mpsc::sync_channel(QUEUED_LINES);
        let dropped = Arc::<AtomicUsize>::default();
        let log = Self { queue, dropped: dropped.clone() };
        thread::spawn(move || write_all(entries, &dropped));

        let writer = log.clone();
        let lines = fmt::layer().with_writer(move || writer.clone()).with_target(false);
        let lines = match format {
            // Scripts read these lines, and whatever runs a service adds the time.
            Format::Text => lines.without_time().with_level(false).boxed(),
            Format::Json => lines.json().flatten_event(true).boxed(),
        };
        // Only our own crates promise to log no secret and no value from a payload.
        let ours = Targets::new().with_target("wahook", level);
        _ = tracing::subscriber::set_global_default(tracing_subscriber::registry().with(lines).with(ours));
        log
    }

    /// Gives the queued lines a moment to get out.
    pub fn finish(&self) {
        let (done, flushed) = mpsc::sync_channel(1);
        if self.queue.try_send(Entry::Flush(done)).is_ok() {
            _ = flushed.recv_timeout(LAST_WAIT);
        }
    }
}

/// The subscriber hands over each event in one write.
impl Write for Log {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        if self.queue.try_send(Entry::Line(String::from_utf8_lossy(line).trim().to_owned())).is_err() {
            self.dropped.fetch_add(1, Relaxed);
        }
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn write_all(entries: Receiver<Entry>, dropped: &AtomicUsize) {
    loop {
        let entry = entries.try_recv().or_else(|_| {
            // The queue has room again, so this line is not dropped too.
            if let count @ 1.. = dropped.swap(0, Relaxed) {
                tracing::error!("standard error was too slow; messages dropped: {count}");
            }
            entries.recv()
        });
        match entry {
            Ok(Entry::Line(line)) => say(line),
            Ok(Entry::Flush(done)) => _ = done.send(()),
            Err(_) => return,
        }
    }
}
