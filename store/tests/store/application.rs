//! An application on loopback, which answers as a test says and remembers its requests.

use std::convert::Infallible;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use http_body_util::{BodyExt, Empty};
use hyper::body::{Bytes, Incoming};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Request, Response};
use hyper_util::rt::TokioIo;
use tokio::net::TcpListener;
use tokio::sync::oneshot;
use tokio::task::JoinHandle;
use wahook_store::{Forwarder, Store};

use crate::events::number_of;
use crate::scratch::PATIENCE;

/// The Base64 of "a secret of the tests, 32 bytes."
pub const SECRET: &str = "whsec_YSBzZWNyZXQgb2YgdGhlIHRlc3RzLCAzMiBieXRlcy4=";
/// In place of a status: no answer at all.
pub const STALL: u16 = 0;

#[derive(Clone)]
pub struct Received {
    pub number: u32,
    pub status: u16,
    pub request: Arc<Request<Bytes>>,
}

pub struct Application {
    pub url: String,
    received: Arc<Mutex<Vec<Received>>>,
}

impl Application {
    /// `answer` gets an event's number and how often it came before, and gives the status.
    pub async fn start(answer: impl Fn(u32, usize) -> u16 + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let application = Self { url: format!("http://{}", listener.local_addr().unwrap()), received: Arc::default() };
        let (log, answer) = (Arc::clone(&application.received), Arc::new(answer));
        let service = service_fn(move |request: Request<Incoming>| {
            let (log, answer) = (Arc::clone(&log), Arc::clone(&answer));
            async move {
                let (head, body) = request.into_parts();
                let Ok(body) = body.collect().await else { return std::future::pending().await };
                let number = number_of(head.headers["webhook-id"].to_str().unwrap());
                let status = {
                    let mut log = log.lock().unwrap();
                    let status = answer(number, log.iter().filter(|earlier| earlier.number == number).count());
                    log.push(Received { number, status, request: Request::from_parts(head, body.to_bytes()).into() });
                    status
                };
                if status == STALL {
                    std::future::pending::<()>().await;
                }
                let response = Response::builder().status(status).header("location", "/elsewhere");
                Ok::<_, Infallible>(response.body(Empty::<Bytes>::new()).unwrap())
            }
        });
        tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                tokio::spawn(http1::Builder::new().serve_connection(TokioIo::new(stream), service.clone()));
            }
        });
        application
    }

    pub fn forwarder(&self) -> Forwarder {
        eager(Forwarder::new(&self.url, [SECRET]).unwrap())
    }

    pub fn received(&self) -> Vec<Received> {
        self.received.lock().unwrap().clone()
    }

    pub fn numbers(&self) -> Vec<u32> {
        self.received().iter().map(|received| received.number).collect()
    }

    /// Asserts that each of the [`messages`](crate::events::messages) was taken, and none came before the one ahead of it was.
    pub fn assert_ordered(&self, events: u32, chats: u32) {
        let mut is_taken = vec![false; events as usize];
        for Received { number, status, .. } in self.received() {
            assert!(number < chats || is_taken[(number - chats) as usize], "{number} came early");
            is_taken[number as usize] |= status == 200;
        }
        assert_eq!(is_taken.iter().position(|is_taken| !is_taken), None);
    }
}

/// Retries at once, and waits long for an answer.
pub fn eager(forwarder: Forwarder) -> Forwarder {
    forwarder.with_retry_delays(Duration::ZERO, Duration::ZERO).with_timeout(2 * PATIENCE)
}

/// A forwarder at work. Dropping it stops it.
pub struct Running(oneshot::Sender<()>, JoinHandle<()>);

impl Running {
    pub fn start(forwarder: &Forwarder, store: &Store) -> Self {
        let (forwarder, store, (stop, stopped)) = (forwarder.clone(), store.clone(), oneshot::channel());
        Self(stop, tokio::spawn(async move { forwarder.run(&store, async { stopped.await.unwrap_or(()) }).await }))
    }

    pub async fn stop(self) {
        self.0.send(()).unwrap();
        self.1.await.unwrap();
    }

    /// Ends it wherever it is, with nothing recorded or freed.
    pub async fn crash(self) {
        self.1.abort();
        assert!(self.1.await.unwrap_err().is_cancelled());
    }
}
