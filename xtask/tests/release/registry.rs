//! A cargo registry on loopback: a sparse index, downloads and uploads, with a limit on new crates.

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, SystemTime};

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

/// What to do with an upload.
#[derive(Clone, Copy)]
pub enum Answer {
    Accept,
    /// Refuses it, and names a time this many seconds ahead.
    Limit(u64),
    /// Keeps it, but answers with an error.
    AcceptButFail,
    Forbid,
}

#[derive(Default)]
pub struct State {
    /// For the next uploads. Those after them are accepted.
    pub answers: VecDeque<Answer>,
    /// The names of the crates that were kept, in order.
    pub uploads: Vec<String>,
    /// Whether an upload came before the time that a refusal named.
    pub was_rushed: bool,
    closed_until: Option<SystemTime>,
    /// Each crate's line in the index, and its archive.
    crates: BTreeMap<String, (Value, Vec<u8>)>,
}

/// Starts one, and gives its address.
pub fn start() -> (String, Arc<Mutex<State>>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (address, state) = (format!("http://{}", listener.local_addr().unwrap()), Arc::<Mutex<State>>::default());
    let own = (address.clone(), state.clone());
    // Cargo may hang up on a request that it no longer needs.
    thread::spawn(move || listener.incoming().for_each(|stream| _ = serve(&stream.unwrap(), &own.0, &own.1)));
    (address, state)
}

fn serve(mut stream: &TcpStream, address: &str, state: &Mutex<State>) -> io::Result<()> {
    let mut reader = BufReader::new(stream);
    let head: Vec<String> = reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let header = |name: &str| head.iter().find_map(|line| Some(line.to_lowercase().strip_prefix(name)?.to_owned()));
    if header("expect: ").is_some() {
        stream.write_all(b"HTTP/1.1 100 Continue\r\n\r\n")?;
    }
    let mut body = vec![0; header("content-length: ").map_or(0, |length| length.parse().unwrap())];
    reader.read_exact(&mut body)?;
    let (path, mut state) = (head.first().and_then(|line| line.split(' ').nth(1)).unwrap_or(""), state.lock().unwrap());
    let (status, answer) = match path.split('/').skip(1).collect::<Vec<_>>()[..] {
        ["index", "config.json"] => {
            (200, json!({ "dl": format!("{address}/files"), "api": address }).to_string().into())
        }
        ["index", .., name] if let Some((line, _)) = state.crates.get(name) => (200, line.to_string().into()),
        ["files", name, ..] => (200, state.crates[name].1.clone()),
        ["api", "v1", "crates", "new"] => state.upload(&body),
        _ => (404, Vec::new()),
    };
    write!(stream, "HTTP/1.1 {status} \r\nContent-Length: {}\r\nConnection: close\r\n\r\n", answer.len())?;
    stream.write_all(&answer)
}

impl State {
    /// The body is the metadata and the archive, each after its length.
    fn upload(&mut self, body: &[u8]) -> (u16, Vec<u8>) {
        let refuse = |status, detail: &str| (status, json!({ "errors": [{ "detail": detail }] }).to_string().into());
        let (metadata, rest) = body[4..].split_at(u32::from_le_bytes(body[..4].try_into().unwrap()) as usize);
        let (mut line, archive): (Value, _) = (serde_json::from_slice(metadata).unwrap(), &rest[4..]);
        let name = line["name"].as_str().unwrap().to_owned();
        self.was_rushed |= self.closed_until.is_some_and(|until| SystemTime::now() < until);
        let answer = match self.answers.pop_front().unwrap_or(Answer::Accept) {
            _ if self.crates.contains_key(&name) => return refuse(400, "this version is already uploaded"),
            Answer::Forbid => return refuse(403, "this token may not publish"),
            Answer::Limit(seconds) => {
                let until = *self.closed_until.insert(SystemTime::now() + Duration::from_secs(seconds));
                let date = httpdate::fmt_http_date(until);
                return refuse(429, &format!("Too many new crates. Please try again after {date} and see the docs."));
            }
            Answer::AcceptButFail => refuse(502, "no answer"),
            Answer::Accept => (200, b"{}".to_vec()),
        };
        line["cksum"] = Sha256::digest(archive).iter().map(|byte| format!("{byte:02x}")).collect::<String>().into();
        for needed in line["deps"].as_array_mut().unwrap() {
            needed["req"] = needed["version_req"].take();
        }
        self.uploads.push(name.clone());
        self.crates.insert(name, (line, archive.to_vec()));
        answer
    }
}
