//! A running `wahook listen`.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread;

use crate::load::SECRET;

const FORWARD_SECRET: &str = "whsec_YSBzZWNyZXQgZm9yIHRoZSBiZW5jaG1hcmsgb25seQ==";

pub struct Receiver {
    pub address: SocketAddr,
    process: Child,
    events: Events,
}

/// Where the events go.
enum Events {
    File(PathBuf),
    Store { binary: PathBuf, url: String },
}

impl Receiver {
    pub fn printing(binary: &Path, folder: &Path) -> Self {
        let path = folder.join("events.jsonl");
        Self::start(listen(binary).stdout(File::create(&path).expect("a scratch file")), Events::File(path))
    }

    pub fn storing(binary: &Path, folder: &Path, forward_to: Option<&str>) -> Self {
        let url = format!("sqlite:{}", folder.join("events.db").display());
        let mut command = listen(binary);
        command.args(["--store", &url]).args(forward_to.into_iter().flat_map(|url| ["--forward", url]));
        Self::start(&mut command, Events::Store { binary: binary.to_owned(), url })
    }

    fn start(command: &mut Command, events: Events) -> Self {
        let mut process = command.stderr(Stdio::piped()).spawn().expect("the binary runs");
        let mut log = BufReader::new(process.stderr.take().expect("it is piped"));
        let mut line = String::new();
        log.read_line(&mut line).expect("the log is text");
        let address = line.strip_prefix("listening on http://").and_then(|rest| rest.split('/').next()?.parse().ok());
        thread::spawn(move || io::copy(&mut log, &mut io::stderr()));
        Self { address: address.unwrap_or_else(|| panic!("the receiver did not start: {line}")), process, events }
    }

    pub fn events_kept(&self) -> usize {
        match &self.events {
            Events::File(path) => count_lines(File::open(path).expect("the file was made")),
            Events::Store { binary, url } => {
                let mut command = Command::new(binary);
                let mut listing =
                    command.args(["events", "--store", url]).stdout(Stdio::piped()).spawn().expect("it runs");
                let count = count_lines(listing.stdout.take().expect("it is piped"));
                assert!(listing.wait().is_ok_and(|status| status.success()), "`wahook events` failed");
                count
            }
        }
    }

    /// Only Linux tells.
    pub fn peak_memory(&self) -> String {
        let status = fs::read_to_string(format!("/proc/{}/status", self.process.id())).unwrap_or_default();
        let kilobytes: Option<f64> =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse().ok());
        kilobytes.map_or("not measured".to_owned(), |peak| format!("{:.0} MB", peak * 1024.0 / 1e6))
    }
}

impl Drop for Receiver {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

fn listen(binary: &Path) -> Command {
    let mut command = Command::new(binary);
    command.args(["listen", "--provider", "meta", "--port", "0"]).env_remove("WAHOOK_STORE");
    command.env("WAHOOK_SECRET", SECRET).env("WAHOOK_FORWARD_SECRET", FORWARD_SECRET);
    command
}

fn count_lines(text: impl Read) -> usize {
    BufReader::new(text).lines().map_while(Result::ok).count()
}
