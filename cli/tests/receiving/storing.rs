//! `wahook listen --store`, and `wahook events`.

use std::io::Read;
use std::net::TcpListener;

use serde_json::Value;
use sqlx::{Connection, SqliteConnection};

use crate::harness::{
    SECRET, Server, batch, batch_from, file, listen, message_ids, printed, refusal, signed, sqlite, stored, wahook,
    wait_until,
};

#[test]
fn each_event_is_kept_once_as_it_would_have_been_printed() {
    let (_folder, url) = sqlite();
    let printing = Server::start(&mut listen(&[]));
    assert_eq!(printing.post(&["b", "a\u{202e}", "c"]), 200);

    for ids in [["b", "a\u{202e}"], ["a\u{202e}", "c"]] {
        let server = Server::start(&mut listen(&["--store", &url]));
        assert_eq!(server.status(&signed(&batch(&["forged"]), "a guess")), 401);
        assert_eq!(server.post(&ids), 200);
        assert_eq!(server.output(), "");
    }
    let listed = printed(&mut wahook(&["events", "--store", &url]));
    assert_eq!(listed, printing.output().replace("messages/2", "messages/1"));
}

#[test]
fn events_are_chosen_by_filters() {
    let (_folder, url) = sqlite();
    let server = Server::start(&mut listen(&["--store", &url]));
    for (phone, id) in [("15550100002", "a"), ("551188880001", "b"), ("15550100002", "c")] {
        assert_eq!(server.status(&signed(&batch_from(phone, &[id]), SECRET)), 200);
    }
    let details = printed(&mut wahook(&["events", "--store", &url, "--details"]));
    let second: Value = serde_json::from_str(details.lines().nth(1).unwrap()).unwrap();
    assert_eq!((&second["state"], &second["attempts"]), (&"pending".into(), &0.into()));

    for (filters, expected) in [
        (&["--id", second["event"]["id"].as_str().unwrap()][..], "b"),
        (&["--conversation", "+55 11 98888-0001"], "b"),
        (&["--conversation", "15550100002", "--type", "unknown,message.received", "-p", "Meta"], "ac"),
        (&["--since", "1h", "--until", "2999-01-01", "--state", "pending"], "abc"),
        (&["--since", "2999-01-01T00:00:00+02:00"], ""),
        (&["--until", "1h"], ""),
        (&["--type", "unknown"], ""),
        (&["--provider", "twilio"], ""),
        (&["--parked"], ""),
    ] {
        assert_eq!(stored(&url, filters).concat(), expected, "{filters:?}");
    }
    let text = printed(&mut wahook(&["events", "--store", &url, "--format", "text", "--details"]));
    assert_eq!(text.lines().filter(|line| line.contains("from +") && line.contains("pending")).count(), 3, "{text}");

    for (filter, expected) in [
        (["--type", "message"], "message.received"),
        (["--state", "lost"], "parked"),
        (["--since", "2026"], "expected a date"),
        (["--id", "wamid.1"], "32 hexadecimal"),
    ] {
        assert!(refusal(wahook(&["events", "--store", &url]).args(filter)).contains(expected), "{filter:?}");
    }
}

#[test]
fn the_url_comes_from_the_environment_or_a_file() {
    let (_folder, url) = sqlite();
    let server = Server::start(listen(&[]).env("WAHOOK_STORE", &url));
    assert_eq!(server.post(&["a"]), 200);
    let url_file = file(format!("{url}\r\n"));
    assert_eq!(message_ids(&printed(wahook(&["events", "--store-file"]).arg(url_file.path()))), ["a"]);
}

#[test]
fn a_missing_store_is_not_made_by_reading_it() {
    let (folder, url) = sqlite();
    for command in ["events", "replay"] {
        assert!(refusal(&mut wahook(&[command, "--store", &url])).contains("events.db"));
        assert!(refusal(&mut wahook(&[command])).contains("WAHOOK_STORE"));
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn no_message_has_the_password() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || listener.incoming().flatten().for_each(|mut stream| _ = stream.read(&mut [0; 64])));
    for url in [
        format!("postgres://ana:hush@{address}/events"),
        format!("postgres://{address}/events?password=hush"),
        format!("postgres://ana:hush@{address}/events?sslmode=sometimes"),
        format!("mysql://ana:hush@{address}/events"),
        "postgres://ana:hush@[/events".to_owned(),
        "hush".to_owned(),
    ] {
        for message in
            [refusal(&mut listen(&["--store", &url])), refusal(wahook(&["events"]).env("WAHOOK_STORE", &url))]
        {
            assert!(message.starts_with("error: ") && !message.contains("hush"), "{message}");
        }
    }
}

#[test]
fn a_store_that_is_down_gives_503_until_it_is_back() {
    let (_folder, url) = sqlite();
    let mut server = Server::start(&mut listen(&["--store", &url, "--timeout", "2", "--metrics-port", "0"]));
    let (monitor, request) = (server.monitor(), signed(&batch(&["a", "b"]), SECRET));

    let runtime = tokio::runtime::Runtime::new().unwrap();
    let mut intruder = runtime.block_on(SqliteConnection::connect(&url)).unwrap();
    runtime.block_on(sqlx::raw_sql("BEGIN EXCLUSIVE").execute(&mut intruder)).unwrap();
    let answer = server.connect().ask(&request).unwrap();
    assert!(answer.status == 503 && answer.head.contains("retry-after"), "{}", answer.head);
    assert_eq!(monitor.get("/health").status, 503);
    server.log_until("503 Service Unavailable: cannot store the events");

    runtime.block_on(intruder.close()).unwrap();
    wait_until(|| monitor.get("/health").status == 200 && server.status(&request) == 200);
    assert_eq!(stored(&url, &[]), ["a", "b"]);
}

#[cfg(unix)]
#[test]
fn a_full_store_gives_503_and_keeps_no_half_of_a_request() {
    let (_folder, url) = sqlite();
    let server = Server::start(&mut crate::harness::listen_within("-f 2000", &["--store", &url, "--timeout", "60"]));

    let mut acknowledged = Vec::new();
    for request in 0.. {
        let ids: Vec<String> = (0..100).map(|number| format!("{request}.{number}")).collect();
        match server.post(&ids) {
            200 => acknowledged.extend(ids),
            503 => break,
            other => panic!("status {other}"),
        }
    }
    assert!(!acknowledged.is_empty());
    assert_eq!(stored(&url, &[]), acknowledged);
}
