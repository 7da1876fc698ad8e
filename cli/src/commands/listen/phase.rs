//! Where a connection stands, which decides the timeout that it is under.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::task::{Context, Poll};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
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

/// A stream that tells when a request's first byte comes.
pub struct WatchedStream<'a> {
    pub stream: &'a mut TcpStream,
    pub phase: &'a watch::Sender<Phase>,
}

impl AsyncRead for WatchedStream<'_> {
    fn poll_read(mut self: Pin<&mut Self>, cx: &mut Context<'_>, buffer: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        let before = buffer.filled().len();
        let result = Pin::new(&mut *self.stream).poll_read(cx, buffer);
        let was_quiet = matches!(*self.phase.borrow(), Phase::Opened | Phase::Idle);
        if was_quiet && buffer.filled().len() > before {
            self.phase.send_replace(Phase::ReadingHeaders);
        }
        result
    }
}

impl AsyncWrite for WatchedStream<'_> {
    fn poll_write(mut self: Pin<&mut Self>, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Pin::new(&mut *self.stream).poll_write(cx, bytes)
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut *self.stream).poll_write_vectored(cx, slices)
    }

    fn is_write_vectored(&self) -> bool {
        self.stream.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut *self.stream).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut *self.stream).poll_shutdown(cx)
    }
}
