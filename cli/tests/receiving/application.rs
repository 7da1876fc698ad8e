//! The application behind a receiver, which knows an event by its message's id.

use serde_json::Value;

pub use self::server::{HANG_UP, Message, STALL};

#[path = "../../../store/tests/store/server.rs"]
mod server;

pub type Application = server::Server<String>;

impl Application {
    /// `answer` gets the number of earlier attempts at any event, and the message's id. It accepts with 204.
    pub fn start(answer: impl Fn(usize, &str) -> u16 + Send + Sync + 'static) -> Self {
        let id = |request: &Message| {
            request.body.parse::<Value>().unwrap()["data"]["message_id"].as_str().unwrap().to_owned()
        };
        Self::new(id, move |id, before| answer(before.len(), id))
    }

    /// The ids of the accepted messages, in their order and with any repeats.
    pub fn accepted(&self) -> Vec<String> {
        self.received().into_iter().filter(|received| received.status == 204).map(|received| received.key).collect()
    }
}
