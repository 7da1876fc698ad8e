//! An application on loopback, which answers as a test says and remembers its requests. The command's tests use it too.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

/// In place of a status: no answer, until the client gives up.
pub const STALL: u16 = 0;
/// In place of a status: the connection is closed.
pub const HANG_UP: u16 = 1;

/// A request or an answer, as hyper writes it.
#[derive(Clone)]
pub struct Message {
    pub head: String,
    pub body: String,
}

impl Message {
    pub fn read(from: &mut impl BufRead) -> io::Result<Self> {
        let mut message = Self { head: String::new(), body: String::new() };
        while !message.head.ends_with("\r\n\r\n") {
            if from.read_line(&mut message.head)? == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
        }
        let mut body = vec![0; message.header("content-length").map_or(0, |length| length.parse().unwrap())];
        from.read_exact(&mut body)?;
        Ok(Self { body: String::from_utf8(body).unwrap(), ..message })
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.head.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
    }
}

#[derive(Clone)]
pub struct Received<Key> {
    /// What the tests know its event by.
    pub key: Key,
    pub status: u16,
    pub request: Arc<Message>,
}

pub struct Server<Key> {
    pub url: String,
    received: Arc<Mutex<Vec<Received<Key>>>>,
}

impl<Key: Clone + Send + 'static> Server<Key> {
    /// `answer` gets a request's key and the requests before it, and gives the status.
    pub fn new(
        key_of: fn(&Message) -> Key,
        answer: impl Fn(&Key, &[Received<Key>]) -> u16 + Send + Sync + 'static,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self { url: format!("http://{}", listener.local_addr().unwrap()), received: Arc::default() };
        let received = server.received.clone();
        let handle = move |request: Message| {
            let (key, mut received) = (key_of(&request), received.lock().unwrap());
            let status = answer(&key, &received);
            received.push(Received { key, status, request: request.into() });
            status
        };
        thread::spawn(move || {
            let handle = &handle;
            thread::scope(|scope| listener.incoming().flatten().for_each(|to| _ = scope.spawn(|| serve(to, handle))));
        });
        server
    }

    pub fn received(&self) -> Vec<Received<Key>> {
        self.received.lock().unwrap().clone()
    }
}

fn serve(stream: TcpStream, handle: impl Fn(Message) -> u16) -> io::Result<()> {
    let mut requests = BufReader::new(&stream);
    loop {
        let answer = match handle(Message::read(&mut requests)?) {
            STALL => return io::copy(&mut requests, &mut io::sink()).map(drop),
            HANG_UP => return Ok(()),
            status => format!("HTTP/1.1 {status} \r\nLocation: /elsewhere\r\nContent-Length: 0\r\n\r\n"),
        };
        (&stream).write_all(answer.as_bytes())?;
    }
}
