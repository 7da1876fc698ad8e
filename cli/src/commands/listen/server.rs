//! Connections: how many, how slow, and how they end.

use std::convert::Infallible;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::http::header::CONNECTION;
use axum::http::{HeaderValue, Request};
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::TokioIo;
use hyper_util::service::TowerToHyperService;
use tokio::io;
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, watch};
use tokio::time::{Instant, sleep, timeout};

use super::phase::{Phase, WatchedReader};

/// After this, a connection's next answer is its last, so that busy clients do not keep all places for ever.
const CONNECTION_LIFE: Duration = Duration::from_secs(300);
/// A connection that has been quiet for so long gives way to a client that waits.
const QUIET_BEFORE_EVICTION: Duration = Duration::from_secs(2);
const LINGER: Duration = Duration::from_secs(2);
const PAUSE_AFTER_ACCEPT_ERROR: Duration = Duration::from_millis(250);
const BACKLOG: u32 = 1024;

/// Listens with room for a burst of connections, which `TcpListener::bind` lacks, and tells the address it got.
pub fn bind(address: SocketAddr) -> io::Result<(TcpListener, SocketAddr)> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4()? } else { TcpSocket::new_v6()? };
    // On Windows this would let another process take the port over.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    let bound = socket.local_addr()?;
    Ok((socket.listen(BACKLOG)?, bound))
}

/// What clients may cost.
#[derive(Clone, Copy)]
pub struct ConnectionLimits {
    /// For a new connection's first byte, and for a request's headers.
    pub timeout: Duration,
    /// Between an answer and the next request.
    pub idle_timeout: Duration,
    pub max_connections: u16,
}

/// An HTTP/1.1 server. `axum::serve` has neither timeouts nor a bound on connections.
pub struct Server {
    app: TowerToHyperService<Router>,
    limits: ConnectionLimits,
    /// Has a permit while a client waits for room. The connection that has been quiet longest takes it, and closes.
    evictions: Semaphore,
}

impl Server {
    pub fn new(app: Router, limits: ConnectionLimits) -> Self {
        Self { app: TowerToHyperService::new(app), limits, evictions: Semaphore::new(0) }
    }

    /// Serves until `stop`, and then until the requests under way are answered.
    pub async fn run(self, listener: TcpListener, stop: impl Future<Output = ()>) {
        let server = Arc::new(self);
        let places = Arc::new(Semaphore::new(server.limits.max_connections.into()));
        let stopping = watch::Sender::new(false);

        let accept_all = async {
            loop {
                let stream = server.accept(&listener).await;
                let free = places.clone().try_acquire_owned();
                let place = match free {
                    Ok(place) => place,
                    Err(_) => server.make_room(places.clone().acquire_owned()).await.expect("it is never closed"),
                };
                tokio::spawn(server.clone().serve(stream, stopping.subscribe(), place));
            }
        };
        tokio::select! {
            () = accept_all => {}
            () = stop => {}
        }

        drop(listener);
        stopping.send_replace(true);
        stopping.closed().await;
    }

    async fn accept(&self, listener: &TcpListener) -> TcpStream {
        loop {
            match listener.accept().await {
                Ok((stream, _)) => return stream,
                // Most likely out of file descriptors, which closing connections will give back.
                Err(error) => tracing::error!("cannot accept a connection: {error}"),
            }
            self.make_room(sleep(PAUSE_AFTER_ACCEPT_ERROR)).await;
        }
    }

    /// Asks one quiet connection to close, for as long as `waiting` takes.
    async fn make_room<T>(&self, waiting: impl Future<Output = T>) -> T {
        self.evictions.add_permits(1);
        let result = waiting.await;
        self.evictions.forget_permits(1);
        result
    }

    /// Serves one connection. Its errors are the client's: it was too slow, hung up, or did not speak HTTP.
    async fn serve(
        self: Arc<Self>,
        mut stream: TcpStream,
        stopping: watch::Receiver<bool>,
        _place: OwnedSemaphorePermit,
    ) {
        let stopped = || async { _ = stopping.clone().wait_for(|stopping| *stopping).await };
        let (phase, opened) = (&watch::Sender::new(Phase::Opened), Instant::now());
        let service = service_fn(|request: Request<Incoming>| {
            phase.send_replace(Phase::Answering);
            let answering = self.app.call(request);
            async move {
                let Ok(mut response) = answering.await;
                if opened.elapsed() > CONNECTION_LIFE {
                    response.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
                }
                phase.send_replace(Phase::Idle);
                Ok::<_, Infallible>(response)
            }
        });
        let serving = async {
            let (reader, writer) = stream.split();
            let watched = TokioIo::new(io::join(WatchedReader { reader, phase }, writer));
            // hyper's own timeout cannot tell an idle connection from slow headers.
            let mut connection = pin!(
                http1::Builder::new().header_read_timeout(None).half_close(true).serve_connection(watched, service)
            );
            tokio::select! {
                biased;
                _ = connection.as_mut() => {}
                () = stopped() => {
                    connection.as_mut().graceful_shutdown();
                    // Time for the headers, the body and the output.
                    _ = timeout(3 * self.limits.timeout, connection).await;
                }
            }
        };
        tokio::select! {
            biased;
            () = serving => {}
            () = self.overdue(phase.subscribe()) => return,
        }

        // Closing on unread bytes resets the connection, and a client that is still sending would lose its 413.
        _ = io::AsyncWriteExt::shutdown(&mut stream).await;
        let mut nowhere = io::sink();
        tokio::select! {
            _ = timeout(LINGER, io::copy(&mut stream, &mut nowhere)) => {}
            () = stopped() => {}
        }
    }

    /// Waits until a connection has stayed too long in one phase.
    async fn overdue(&self, mut phase: watch::Receiver<Phase>) {
        loop {
            let current = *phase.borrow_and_update();
            let limit = async {
                match current {
                    Phase::Opened => _ = timeout(self.limits.timeout, self.evicted()).await,
                    Phase::Idle => _ = timeout(self.limits.idle_timeout, self.evicted()).await,
                    Phase::ReadingHeaders => sleep(self.limits.timeout).await,
                    // The body and the output have timeouts of their own, which give an answer.
                    Phase::Answering => std::future::pending().await,
                }
            };
            tokio::select! {
                biased;
                _ = phase.changed() => {}
                () = limit => return,
            }
        }
    }

    async fn evicted(&self) {
        sleep(QUIET_BEFORE_EVICTION).await;
        self.evictions.acquire().await.expect("it is never closed").forget();
    }
}
