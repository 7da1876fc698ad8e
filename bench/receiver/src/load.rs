//! A provider that sends as fast as it gets answers.

use std::io::{BufReader, Write};
use std::net::{SocketAddr, TcpStream};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use crate::http;

pub const CONNECTIONS: usize = 64;
pub const SECRET: &str = "benchmark";
const CONVERSATIONS: usize = 5_000;

/// Meta's signed request, with a text message for each number.
pub fn request(numbers: Range<usize>) -> Vec<u8> {
    let message = |number: usize| {
        let from = 15_550_100_000 + number % CONVERSATIONS;
        let text = r#""type":"text","text":{"body":"Are you open on Sunday?"}"#;
        format!(r#"{{"id":"wamid.{number:052}","from":"{from}","timestamp":"1781000000",{text}}}"#)
    };
    let messages = numbers.map(message).collect::<Vec<_>>().join(",");
    let metadata = r#"{"display_phone_number":"15550000001","phone_number_id":"200"}"#;
    let value = format!(r#"{{"messaging_product":"whatsapp","metadata":{metadata},"messages":[{messages}]}}"#);
    let entry = format!(r#"{{"id":"100","changes":[{{"field":"messages","value":{value}}}]}}"#);
    let body = format!(r#"{{"object":"whatsapp_business_account","entry":[{entry}]}}"#);

    let mac = Hmac::<Sha256>::new_from_slice(SECRET.as_bytes()).expect("HMAC takes any key").chain_update(&body);
    let signature: String = mac.finalize().into_bytes().iter().map(|byte| format!("{byte:02x}")).collect();
    let headers =
        format!("Host: localhost\r\nX-Hub-Signature-256: sha256={signature}\r\nContent-Length: {}", body.len());
    format!("POST / HTTP/1.1\r\n{headers}\r\n\r\n{body}").into_bytes()
}

pub struct Load {
    pub per_second: f64,
    /// Sorted.
    latencies: Vec<Duration>,
}

impl Load {
    pub fn milliseconds(&self, percentile: usize) -> f64 {
        self.latencies[self.latencies.len() * percentile / 100].as_secs_f64() * 1000.0
    }
}

/// Sends the requests with the numbers up to `count`. Each must get 200.
pub fn send<R: AsRef<[u8]>>(address: SocketAddr, count: usize, request: impl Fn(usize) -> R + Sync) -> Load {
    let next = AtomicUsize::new(0);
    let client = || {
        let stream = TcpStream::connect(address).expect("the receiver accepts");
        stream.set_nodelay(true).expect("it is a TCP socket");
        let (mut answers, mut latencies) = (BufReader::new(&stream), Vec::new());
        loop {
            let number = next.fetch_add(1, Relaxed);
            if number >= count {
                return latencies;
            }
            let (request, start) = (request(number), Instant::now());
            (&stream).write_all(request.as_ref()).expect("the receiver reads");
            let status = http::read_message(&mut answers).expect("the receiver answers");
            assert!(status.starts_with("HTTP/1.1 200"), "the receiver answered {status}");
            latencies.push(start.elapsed());
        }
    };

    let start = Instant::now();
    let mut latencies: Vec<Duration> = thread::scope(|scope| {
        let clients: Vec<_> = (0..CONNECTIONS).map(|_| scope.spawn(client)).collect();
        clients.into_iter().flat_map(|client| client.join().expect("each request gets 200")).collect()
    });
    let per_second = count as f64 / start.elapsed().as_secs_f64();
    latencies.sort();
    Load { per_second, latencies }
}
