//! Standard output, where a request's lines must be before it is acknowledged.

use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{Mutex, Notify};
use tokio::task::spawn_blocking;
use tokio::time::timeout;
use wahook::Event;

use crate::args::Format;
use crate::event_line;

/// Writes one request's lines at a time.
pub struct Output {
    /// After a failure, which may have left half a line, nothing more is written.
    stream: Arc<Mutex<io::Result<Box<dyn Write + Send>>>>,
    failed: Arc<Notify>,
    format: Format,
    patience: Duration,
}

impl Output {
    /// A write may take as long as `patience`.
    pub fn stdout(format: Format, patience: Duration) -> io::Result<Self> {
        Ok(Self { stream: Arc::new(Mutex::new(Ok(stdout()?))), failed: Arc::default(), format, patience })
    }

    /// Succeeds once the operating system has the lines of all `events`.
    pub async fn write(&self, events: Vec<Event>) -> io::Result<()> {
        let (failed, format) = (self.failed.clone(), self.format);
        let writing = async {
            let mut guard = self.stream.clone().lock_owned().await;
            // A write that has begun goes on past the timeout, so that its lines stay whole.
            spawn_blocking(move || {
                let stream = guard.as_mut().map_err(|error| error.kind())?;
                write_lines(&events, format, stream).map_err(|error| {
                    let kind = error.kind();
                    *guard = Err(error);
                    failed.notify_one();
                    kind
                })
            })
            .await
        };
        Ok(timeout(self.patience, writing).await.map_err(|_| stalled())???)
    }

    /// Waits until a write has failed.
    pub async fn failed(&self) {
        self.failed.notified().await;
    }

    /// Lets the write under way end, allows no other, and tells whether one has failed.
    pub async fn close(&self) -> io::Result<()> {
        let mut stream = timeout(self.patience, self.stream.lock()).await.map_err(|_| stalled())?;
        std::mem::replace(&mut *stream, Err(io::ErrorKind::BrokenPipe.into())).map(drop)
    }
}

fn write_lines(events: &[Event], format: Format, stream: &mut dyn Write) -> io::Result<()> {
    let (mut lines, mut written) = (Vec::new(), Ok(()));
    let mut spill = |lines: &mut Vec<u8>| {
        if written.is_ok() {
            written = stream.write_all(lines);
        }
        lines.clear();
    };
    events.iter().for_each(|event| event_line::write(event, format, &mut lines, &mut spill));
    spill(&mut lines);
    written.and_then(|()| stream.flush())
}

fn stalled() -> io::Error {
    io::Error::new(io::ErrorKind::TimedOut, "nothing is reading standard output")
}

/// `Stdout` reports success on a descriptor that cannot be written, and a file does not.
#[cfg(unix)]
fn stdout() -> io::Result<Box<dyn Write + Send>> {
    use std::fs::File;
    use std::os::fd::AsFd;
    use std::os::unix::fs::FileExt;

    let mut file = File::from(io::stdout().as_fd().try_clone_to_owned()?);
    // After a crash or a full disk, the file of `>>` may end in half a line, which would spoil the next event too.
    if let Some(last) = file.metadata().ok().filter(|file| file.is_file()).and_then(|file| file.len().checked_sub(1)) {
        // `>>` opens for writing only. Where the file cannot be opened again, an empty line is the lesser harm.
        let mut byte = [0];
        _ = File::open("/dev/stdout").and_then(|readable| readable.read_exact_at(&mut byte, last));
        if byte != *b"\n" {
            file.write_all(b"\n")?;
        }
    }
    Ok(Box::new(file))
}

#[cfg(not(unix))]
fn stdout() -> io::Result<Box<dyn Write + Send>> {
    Ok(Box::new(io::stdout()))
}
