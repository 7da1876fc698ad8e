//! An application that accepts each delivery at once.

use std::io::{BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::ops::Range;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use crate::http;

const PATIENCE: Duration = Duration::from_secs(600);

pub struct Application {
    pub url: String,
    arrivals: Arc<Mutex<Vec<Instant>>>,
}

impl Application {
    /// Serves until the program ends.
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").expect("a free port");
        let url = format!("http://{}/", listener.local_addr().expect("it is bound"));
        let application = Self { url, arrivals: Arc::default() };
        let arrivals = application.arrivals.clone();
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let arrivals = arrivals.clone();
                thread::spawn(move || serve(&stream, &arrivals));
            }
        });
        application
    }

    /// Waits for the deliveries with these numbers, and gives their rate.
    pub fn per_second(&self, deliveries: Range<usize>) -> f64 {
        let start = Instant::now();
        loop {
            thread::sleep(Duration::from_millis(100));
            let arrivals = self.arrivals.lock().expect("no thread panicked");
            if let Some(last) = arrivals.get(deliveries.end) {
                return deliveries.len() as f64 / (*last - arrivals[deliveries.start]).as_secs_f64();
            }
            assert!(start.elapsed() < PATIENCE, "only {} events were delivered", arrivals.len());
        }
    }
}

fn serve(mut stream: &TcpStream, arrivals: &Mutex<Vec<Instant>>) {
    let mut requests = BufReader::new(stream);
    while http::read_message(&mut requests).is_ok() && stream.write_all(b"HTTP/1.1 204 No Content\r\n\r\n").is_ok() {
        arrivals.lock().expect("no thread panicked").push(Instant::now());
    }
}
