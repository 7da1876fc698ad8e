//! The requests to stop: SIGINT and SIGTERM, or their like on Windows.

use std::io;

#[cfg(unix)]
use tokio::signal::unix::{Signal as Interrupt, Signal as Terminate, SignalKind, signal};
#[cfg(windows)]
use tokio::signal::windows::{CtrlBreak as Terminate, CtrlC as Interrupt, ctrl_break, ctrl_c};

/// Catches the signals from the moment that it is made.
pub struct Signals(Interrupt, Terminate);

impl Signals {
    #[cfg(unix)]
    pub fn catch() -> io::Result<Self> {
        // It would end the process when a file reaches its size limit. Once caught, the write fails as on a full disk.
        _ = signal(SignalKind::from_raw(libc::SIGXFSZ))?;
        Ok(Self(signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?))
    }

    #[cfg(windows)]
    pub fn catch() -> io::Result<Self> {
        Ok(Self(ctrl_c()?, ctrl_break()?))
    }

    pub async fn next(&mut self) {
        tokio::select! {
            _ = self.0.recv() => {}
            _ = self.1.recv() => {}
        }
    }
}
