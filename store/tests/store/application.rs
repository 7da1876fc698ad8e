//! The application, which knows an event by its number, and the forwarders that send to it.

use std::time::Duration;

use tokio::sync::oneshot;
use tokio::task::JoinHandle;
use wahook_store::{Forwarder, Store};

use crate::events::number_of;
use crate::scratch::PATIENCE;
use crate::server::{Received, Server};

/// The Base64 of "a secret of the tests, 32 bytes."
pub const SECRET: &str = "whsec_YSBzZWNyZXQgb2YgdGhlIHRlc3RzLCAzMiBieXRlcy4=";

pub type Application = Server<u32>;

impl Application {
    /// `answer` gets an event's number and how often it came before, and gives the status.
    pub fn start(answer: impl Fn(u32, usize) -> u16 + Send + Sync + 'static) -> Self {
        Self::new(
            |request| number_of(request.header("webhook-id").unwrap()),
            move |&number, before| answer(number, before.iter().filter(|earlier| earlier.key == number).count()),
        )
    }

    pub fn forwarder(&self) -> Forwarder {
        eager(Forwarder::new(&self.url, [SECRET]).unwrap())
    }

    pub fn numbers(&self) -> Vec<u32> {
        self.received().iter().map(|received| received.key).collect()
    }

    /// Asserts that each of the [`messages`](crate::events::messages) was taken, and none came before the one ahead of it was.
    pub fn assert_ordered(&self, events: u32, chats: u32) {
        let mut is_taken = vec![false; events as usize];
        for Received { key: number, status, .. } in self.received() {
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
