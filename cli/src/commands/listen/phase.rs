//! Where a connection stands, which decides the timeout that it is under.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use tokio::io::{AsyncRead, ReadBuf};
use tokio::net::tcp::ReadHalf;
use tokio::sync::watch;

#[derive(Clone, Copy)]
pub enum Phase {
    /// No byte has come yet.
    Opened,
    ReadingHeaders,
    /// From the end of the headers to the answer.
    Answering,
    /// Between an answer and the next byte.
    Idle,
}

/// A reader that tells when a request's first byte comes.
pub struct WatchedReader<'a> {
    pub reader: ReadHalf<'a>,
    pub phase: &'a watch::Sender<Phase>,
}

impl AsyncRead for WatchedReader<'_> {
    fn poll_read(mut self: Pin<&mut Self>, cx: &mut Context<'_>, buffer: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        let before = buffer.filled().len();
        let result = Pin::new(&mut self.reader).poll_read(cx, buffer);
        let was_quiet = matches!(*self.phase.borrow(), Phase::Opened | Phase::Idle);
        if was_quiet && buffer.filled().len() > before {
            self.phase.send_replace(Phase::ReadingHeaders);
        }
        result
    }
}
