//! A running `wahook listen`, and a client that shows exactly what happens on its connection.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{SocketAddr, TcpStream};
use std::process::{Child, ChildStderr, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::{NamedTempFile, TempDir};
use wahook::{Provider, Secrets};

use crate::application::Message;

pub const SECRET: &str = "sécret-1";
pub const FORWARD_SECRET: &str = "whsec_aHVzaCBodXNoIGh1c2ggaHVzaCBodXNoIGh1c2ggaHVzaA==";
/// Turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(60);

/// The command, with `SECRET` in its environment.
pub fn wahook(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_wahook"));
    command.args(arguments).env("WAHOOK_SECRET", SECRET).env("WAHOOK_FORWARD_SECRET", FORWARD_SECRET);
    command.env_remove("WAHOOK_VERIFY_TOKEN").env_remove("WAHOOK_STORE").stdin(Stdio::null());
    command
}

pub fn listen(arguments: &[&str]) -> Command {
    let mut command = wahook(&["listen", "--provider", "meta", "--port", "0"]);
    command.args(arguments);
    command
}

/// [`listen`], under this limit of `ulimit`.
#[cfg(unix)]
pub fn listen_within(limit: &str, arguments: &[&str]) -> Command {
    let (mut shell, listen) = (Command::new("sh"), listen(arguments));
    shell.args(["-c", &format!(r#"ulimit {limit} && exec "$0" "$@""#)]).arg(listen.get_program());
    shell.args(listen.get_args()).env("WAHOOK_SECRET", SECRET);
    shell
}

pub fn file(content: impl AsRef<[u8]>) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(content.as_ref()).unwrap();
    file
}

/// A folder, and the URL of a store in it.
pub fn sqlite() -> (TempDir, String) {
    let folder = TempDir::new().unwrap();
    let url = format!("sqlite:{}", folder.path().join("events.db").display());
    (folder, url)
}

/// The standard output and error of a command that must end with `status`.
#[track_caller]
pub fn ending_with(status: i32, command: &mut Command) -> [String; 2] {
    let output = command.output().unwrap();
    let said = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{command:?}: {said:?}");
    said
}

/// The standard output of a command that must succeed.
pub fn printed(command: &mut Command) -> String {
    let [output, _] = ending_with(0, command);
    output
}

/// The message of a command that must refuse to run.
pub fn refusal(command: &mut Command) -> String {
    let [_, message] = ending_with(2, command);
    message
}

/// The message id of each event that `wahook events` prints.
pub fn stored(url: &str, filters: &[&str]) -> Vec<String> {
    message_ids(&printed(wahook(&["events", "--store", url]).args(filters)))
}

/// Every line must be a whole message.
pub fn message_ids(lines: &str) -> Vec<String> {
    assert!(lines.is_empty() || lines.ends_with('\n'), "the last line is cut off");
    let id = |line| Some(serde_json::from_str::<Value>(line).ok()?["data"]["message_id"].as_str()?.to_owned());
    lines.lines().map(|line| id(line).unwrap_or_else(|| panic!("not a message: {line}"))).collect()
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < 2 * PATIENCE, "it did not come true");
        std::thread::sleep(Duration::from_millis(50));
    }
}

/// A batch with one message for each id.
pub fn batch(ids: &[impl AsRef<str>]) -> String {
    batch_from("15550100002", ids)
}

pub fn batch_from(phone: &str, ids: &[impl AsRef<str>]) -> String {
    let message = |id: &str| json!({"id": id, "from": phone, "timestamp": "1781000000", "type": "text", "text": {"body": "Olá\n"}});
    let value = json!({
        "messaging_product": "whatsapp",
        "metadata": {"display_phone_number": "15550100001", "phone_number_id": "200"},
        "messages": ids.iter().map(|id| message(id.as_ref())).collect::<Vec<_>>(),
    });
    let entry = json!({"id": "100", "changes": [{"field": "messages", "value": value}]});
    json!({"object": "whatsapp_business_account", "entry": [entry]}).to_string()
}

pub fn signed(body: &str, secret: &str) -> String {
    let headers = Provider::Meta.sign(body.as_bytes(), &Secrets::new(secret).unwrap()).unwrap();
    let signature = headers["x-hub-signature-256"].to_str().unwrap();
    unsigned(body).replacen("\r\n", &format!("\r\nX-Hub-Signature-256: {signature}\r\n"), 1)
}

pub fn unsigned(body: &str) -> String {
    format!("POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: {}\r\n\r\n{body}", body.len())
}

pub struct Server {
    pub address: SocketAddr,
    process: Child,
    /// Not read while the server runs, so that the load tests fill this pipe.
    log: BufReader<ChildStderr>,
    output: NamedTempFile,
}

impl Server {
    pub fn start(command: &mut Command) -> Self {
        let output = file("");
        Self::spawn(command.stdout(output.reopen().unwrap()), output)
    }

    pub fn start_writing_to(command: &mut Command, output: impl Into<Stdio>) -> Self {
        Self::spawn(command.stdout(output), file(""))
    }

    fn spawn(command: &mut Command, output: NamedTempFile) -> Self {
        let mut process = command.stderr(Stdio::piped()).spawn().unwrap();
        let mut log = BufReader::new(process.stderr.take().unwrap());
        let mut line = String::new();
        log.read_line(&mut line).unwrap();
        Self { address: address_in(&line), process, log, output }
    }

    pub fn connect(&self) -> Client {
        Client::connect(self.address).unwrap()
    }

    /// The status of a request on a connection of its own.
    pub fn status(&self, request: &str) -> u16 {
        self.connect().ask(request).unwrap().status
    }

    /// The status of a signed [`batch`].
    pub fn post(&self, ids: &[impl AsRef<str>]) -> u16 {
        self.status(&signed(&batch(ids), SECRET))
    }

    /// A client whose request the server has begun to read, and the body that it still owes.
    pub fn under_way(&self) -> (Client, String) {
        let body = batch(&["late"]);
        let head = signed(&body, SECRET).replace(&format!("\r\n{body}"), "Expect: 100-continue\r\n\r\n");
        let mut client = self.connect();
        assert_eq!(client.ask(&head).unwrap().status, 100);
        (client, body)
    }

    pub fn output(&self) -> String {
        std::fs::read_to_string(self.output.path()).unwrap()
    }

    /// The message id of each line written so far. Every line must be whole.
    pub fn written(&self) -> Vec<String> {
        message_ids(&self.output())
    }

    /// Reads the log up to the address of health and metrics.
    pub fn monitor(&mut self) -> Monitor {
        Monitor(address_in(self.log_until("health and metrics on").lines().next_back().unwrap()))
    }

    /// As `kill -9`.
    pub fn kill(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }

    #[cfg(unix)]
    pub fn signal(&self, name: &str) {
        let script = format!("kill -s {name} {}", self.process.id());
        assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
    }

    /// Reads the log up to a line that holds `text`.
    pub fn log_until(&mut self, text: &str) -> String {
        let mut log = String::new();
        while !log.contains(text) {
            assert_ne!(self.log.read_line(&mut log).unwrap(), 0, "{text:?} is not in {log:?}");
        }
        log
    }

    pub fn exit_code(&mut self) -> Option<i32> {
        wait_until(|| self.process.try_wait().unwrap().is_some());
        self.process.wait().unwrap().code()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.kill();
    }
}

fn address_in(line: &str) -> SocketAddr {
    let address = line.split('/').nth(2).and_then(|address| address.trim().parse().ok());
    address.unwrap_or_else(|| panic!("no address in {line:?}"))
}

/// The port of health and metrics.
pub struct Monitor(SocketAddr);

impl Monitor {
    pub fn get(&self, path: &str) -> Answer {
        Client::connect(self.0).unwrap().ask(&format!("GET {path} HTTP/1.1\r\n\r\n")).unwrap()
    }

    /// The value of a series, such as `wahook_store_up`.
    pub fn metric(&self, series: &str) -> Option<u64> {
        self.get("/metrics").body.lines().find_map(|line| line.strip_prefix(series)?.strip_prefix(' ')?.parse().ok())
    }
}

pub struct Client(BufReader<TcpStream>);

pub struct Answer {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Client {
    pub fn connect(address: SocketAddr) -> io::Result<Self> {
        let stream = TcpStream::connect(address)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        Ok(Self(BufReader::new(stream)))
    }

    pub fn send(&mut self, text: &str) -> io::Result<()> {
        self.0.get_mut().write_all(text.as_bytes())
    }

    pub fn ask(&mut self, text: &str) -> io::Result<Answer> {
        self.send(text)?;
        let Message { head, body } = Message::read(&mut self.0)?;
        Ok(Answer { status: head.split(' ').nth(1).unwrap().parse().unwrap(), head, body })
    }

    /// What the server sends until it closes the connection.
    pub fn rest(self) -> String {
        io::read_to_string(self.0).unwrap()
    }
}
