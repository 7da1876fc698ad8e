//! `wahook listen --config`

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;
use wahook::{Provider, Receiver, Secrets};

use crate::application::Application;
use crate::harness::{
    FORWARD_SECRET, SECRET, Server, batch, message_ids, printed, refusal, signed, wahook, wait_until,
};

/// `subcommand` with `config` as its file.
fn with_config(subcommand: &str, folder: &TempDir, config: &str) -> Command {
    let path = folder.path().join("wahook.toml");
    fs::write(&path, config).unwrap();
    wahook(&[subcommand, "--config", path.to_str().unwrap()])
}

fn at(path: &str, request: &str) -> String {
    request.replacen('/', path, 1)
}

#[test]
fn each_endpoint_has_its_own_path_secrets_and_limits() {
    let config = r#"
        port = 1 # The option wins.

        [endpoints.meta]
        secret = { env = "WAHOOK_SECRET" }
        verify_token.file = "token"

        [endpoints.support]
        provider = "meta"
        path = "/meta/{support}/"
        secret = { file = "secrets" }
        max_events = 1
        max_bytes = "2KiB"
        raw = true

        [endpoints.sms]
        provider = "twilio"
        url = "https://hooks.example.com/public"
        secret = { env = "WAHOOK_SECRET" }
    "#;
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("token"), "token\n").unwrap();
    fs::write(folder.path().join("secrets"), "new\nold\n").unwrap();
    let windows = format!("\u{FEFF}{}", config.replace('\n', "\r\n"));
    let mut server = Server::start(with_config("listen", &folder, &windows).args(["--port", "0"]));

    let handshake = "GET /?hub.mode=subscribe&hub.verify_token=token&hub.challenge=1 HTTP/1.1\r\n\r\n".to_owned();
    for (path, request, status) in [
        ("/meta", signed(&batch(&["a", "b"]), SECRET), 200),
        ("/meta/", signed(&batch(&["c"]), SECRET), 200),
        ("/meta/below", signed(&batch(&["d"]), SECRET), 200),
        ("/meta", signed(&batch(&["x"]), "old"), 401),
        ("/meta", handshake.clone(), 200),
        ("/meta/{support}", handshake, 405),
        ("/meta/{support}", signed(&batch(&["e"]), "old"), 200),
        ("/meta/{support}", signed(&batch(&["x"]), SECRET), 401),
        ("/meta/{support}", signed(&batch(&["x", "y"]), "new"), 413),
        ("/meta/{support}", signed(&" ".repeat(2049), "new"), 413),
        ("/metal", signed(&batch(&["x"]), SECRET), 404),
        ("/", signed(&batch(&["x"]), SECRET), 404),
    ] {
        assert_eq!(server.status(&at(path, &request)), status, "{path}: {request}");
    }
    let has_raw = |line| serde_json::from_str::<Value>(line).unwrap().get("raw").is_some();
    assert_eq!(server.output().lines().map(has_raw).collect::<Vec<_>>(), [false, false, false, false, true]);

    let form = "MessageSid=f&From=whatsapp%3A%2B15550100002&To=whatsapp%3A%2B15550100001&Body=Hi&SmsStatus=received";
    let twilio = Receiver::new(Provider::Twilio, Secrets::new(SECRET).unwrap()).unwrap();
    let request = twilio.with_url("https://hooks.example.com/public").unwrap().sign(form.as_bytes()).unwrap();
    let signature = request.headers()["x-twilio-signature"].to_str().unwrap();
    let head = format!("POST /sms HTTP/1.1\r\nX-Twilio-Signature: {signature}\r\nContent-Length: {}", form.len());
    assert!(server.connect().ask(&format!("{head}\r\n\r\n{form}")).unwrap().body.contains("Response"));
    assert_eq!(server.output().lines().count(), 6);
    assert!(server.log_until("413").ends_with("endpoint=\"support\"\n"));
}

#[test]
fn the_file_names_the_store_and_the_application() {
    let (folder, application) = (TempDir::new().unwrap(), Application::start(|_, _| 204));
    let config = r#"
        port = 0
        metrics_port = 0
        store = "sqlite:events.db"
        forward = { env = "APPLICATION" }
        forward_secret = { env = "SIGNING" }
        retention = "30d"
        timeout = 60
        endpoints.open = { provider = "meta", path = "/", no_verify = true }
    "#;
    let mut command = with_config("listen", &folder, config);
    command.env_remove("WAHOOK_FORWARD_SECRET").env("SIGNING", FORWARD_SECRET).env("APPLICATION", &application.url);
    let mut server = Server::start(&mut command);
    assert_eq!(server.monitor().get("/health").status, 200);
    server.log_until("signatures are not checked");

    assert_eq!(server.status(&signed(&batch(&["a"]), "anyone")), 200);
    wait_until(|| application.accepted() == ["a"]);
    assert!(folder.path().join("events.db").exists());
    // Reading the store needs none of the secrets.
    assert_eq!(message_ids(&printed(&mut with_config("events", &folder, config))), ["a"]);
}

#[test]
fn a_fault_is_told_by_its_line_and_without_a_secret() {
    const META: &str = "[endpoints.meta]\nsecret.env = 'WAHOOK_SECRET'\n";
    let folder = TempDir::new().unwrap();
    for (config, expected) in [
        ("", "1: no endpoint"),
        ("\nprot = 1\nMETA", "2: unknown key `prot`; did you mean `port`?"),
        ("\nwhsec_hush1 = 1\nMETA", "2: unknown key; here the keys are"),
        ("\nport = 70000\nMETA", "2: port: expected a whole number from 0 to 65535"),
        ("port = 1\nport = 2", "2: not TOML: duplicate key"),
        ("\nstore = postgres://ana:hush@db", "2: not TOML"),
        ("\nstore = \"postgres://ana:hush@db\nMETA", "2: not TOML"),
        ("\nstore = 'mysql://ana:hush@db'\nMETA", "2: store: the store's URL must be"),
        ("\ntimeout = 'hush'\nMETA", "2: timeout: expected seconds"),
        ("\nhost = ['hush']\nMETA", "2: host: expected a string"),
        ("\nmetrics_host = '::1'\nMETA", "2: metrics_host: it needs metrics_port"),
        ("\nretention = '30d'\nMETA", "2: retention: it needs forward"),
        ("\nforward = 'http://ana:hush@localhost'\nMETA", "2: forward: events wait in a store"),
        ("store = 'sqlite:a'\nforward = 'hush'\nMETA", "2: forward: "),
        (
            "store = 'sqlite:a'\nforward = 'http://localhost'\nforward_secret = 'hush'\nMETA",
            "3: forward_secret: a secret",
        ),
        ("\n[[endpoints]]\nprovider = 'meta'", "2: endpoints: expected tables that start with [endpoints.NAME]"),
        ("[endpoints]\nprovider = 'meta'", "2: expected tables"),
        ("METAport = 1", "3: unknown key `port` here: put it at the top"),
        ("\nmax_bytes = 1\nMETA", "2: unknown key `max_bytes` here: put it in a table [endpoints.NAME]"),
        ("timeout = 0.5\nport = 0.5\nMETA", "2: port: expected a whole number"),
        ("METAverify_token = { env = 'UNSET_TOKEN' }", "3: verify_token: the variable UNSET_TOKEN is not set"),
        ("METAmax_byte = 1", "3: unknown key `max_byte`; did you mean `max_bytes`?"),
        ("METAmax_bytes = 0", "3: max_bytes: expected from 1"),
        ("METAraw = 'hush'", "3: raw: expected true or false"),
        ("METAscheme = 'hush'", "3: scheme: no such scheme; meta has: signature"),
        ("METAurl = 'hush'", "3: url: "),
        ("METApath = 'hush'", "3: path: expected /"),
        ("METAprovider = 'twillio'", "3: provider: did you mean 'twilio'?"),
        ("METAprovider = 'twilio'", "1: twilio signs the address that it calls"),
        ("METAno_verify = true", "2: secret: it has no effect"),
        ("METAverify_token = { env = 'hush' }", "3: verify_token: its variable is not set"),
        ("METAverify_token = { file = 'hush' }", "3: verify_token: cannot read the file"),
        ("METAverify_token = { env = 'EMPTY' }", "3: verify_token: "),
        ("METAverify_token = { value = 'hush' }", "3: verify_token: a secret does not stand in this file"),
        ("META[endpoints.b]\nprovider = 'meta'\npath = '/meta/'\nno_verify = true", "5: path: the endpoint `meta` has"),
        ("\n[endpoints.meta]\nsecret = 'hush'", "3: secret: a secret does not stand in this file"),
        ("\n[endpoints.meta]", "2: no secret"),
        ("\n[endpoints.shop]", "2: no provider"),
        ("\n[endpoints.'a \"b']", "2: an endpoint's name"),
    ] {
        let message = refusal(with_config("listen", &folder, &config.replace("META", META)).env("EMPTY", ""));
        assert!(
            message.contains(&format!("wahook.toml:{expected}")) && !message.contains("hush"),
            "{config}: {message}"
        );
    }
    assert!(refusal(&mut wahook(&["listen", "--config", "missing.toml"])).contains("missing.toml: cannot read"));
    assert!(refusal(with_config("listen", &folder, META).args(["--scheme", "jwt"])).contains("cannot be used with"));
}
