//! The application behind a receiver: a real server, which behaves as a test tells it to.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

use serde_json::Value;

#[derive(Clone, Copy, PartialEq)]
pub enum Reaction {
    Accept,
    Fail,
    HangUp,
    /// Gives no answer, until the receiver gives up.
    Stall,
}

#[derive(Clone)]
pub struct Delivery {
    pub head: String,
    pub body: String,
    pub message_id: String,
    pub reaction: Reaction,
}

pub struct Application {
    pub url: String,
    deliveries: Arc<Mutex<Vec<Delivery>>>,
}

impl Application {
    /// `react` gets the number of earlier attempts at any event, and the message's id.
    pub fn start(react: impl Fn(usize, &str) -> Reaction + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/whatsapp", listener.local_addr().unwrap());
        let application = Self { url, deliveries: Arc::default() };
        let (deliveries, react) = (application.deliveries.clone(), Arc::new(react));
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let (deliveries, react) = (deliveries.clone(), react.clone());
                thread::spawn(move || serve(&stream, &deliveries, &*react));
            }
        });
        application
    }

    pub fn deliveries(&self) -> Vec<Delivery> {
        self.deliveries.lock().unwrap().clone()
    }

    /// The ids of the accepted messages, in their order and with any repeats.
    pub fn accepted(&self) -> Vec<String> {
        let deliveries = self.deliveries.lock().unwrap();
        let accepted = deliveries.iter().filter(|delivery| delivery.reaction == Reaction::Accept);
        accepted.map(|delivery| delivery.message_id.clone()).collect()
    }
}

fn serve(
    mut stream: &TcpStream,
    deliveries: &Mutex<Vec<Delivery>>,
    react: &dyn Fn(usize, &str) -> Reaction,
) -> io::Result<()> {
    let mut requests = BufReader::new(stream);
    loop {
        let mut head = String::new();
        while !head.ends_with("\r\n\r\n") {
            if requests.read_line(&mut head)? == 0 {
                return Ok(());
            }
        }
        let length = head.lines().find_map(|line| line.strip_prefix("content-length: ")).unwrap();
        let mut body = vec![0; length.parse().unwrap()];
        requests.read_exact(&mut body)?;
        let body = String::from_utf8(body).unwrap();
        let message_id = serde_json::from_str::<Value>(&body)?["data"]["message_id"].as_str().unwrap().to_owned();

        let reaction = {
            let mut deliveries = deliveries.lock().unwrap();
            let reaction = react(deliveries.len(), &message_id);
            deliveries.push(Delivery { head, body, message_id, reaction });
            reaction
        };
        match reaction {
            Reaction::Accept => stream.write_all(b"HTTP/1.1 204 No Content\r\n\r\n")?,
            Reaction::Fail => stream.write_all(b"HTTP/1.1 500 Oops\r\nContent-Length: 0\r\n\r\n")?,
            Reaction::HangUp => return Ok(()),
            Reaction::Stall => return io::copy(&mut requests, &mut io::sink()).map(drop),
        }
    }
}
