//! `wahook listen`: its start, its answers, its output and its end.

use std::io;

use crate::harness::{SECRET, Server, batch, file, listen, message_ids, refusal, signed, unsigned, wahook, wait_until};

#[test]
fn events_are_written_before_the_answer() {
    let server = Server::start(&mut listen(&[]));
    assert!(server.address.ip().is_loopback());
    assert_eq!(server.post(&["a", "b"]), 200);
    assert_eq!(server.written(), ["a", "b"]);
}

#[test]
fn events_are_printed_and_limited_as_chosen() {
    let server = Server::start(&mut listen(&["--format", "text", "--max-events", "2"]));
    assert_eq!(server.post(&["a", "b", "c"]), 413);
    assert_eq!(server.post(&["a", "b"]), 200);
    assert_eq!(server.output().matches("message.received    from +15550100002").count(), 2, "{}", server.output());
}

#[test]
fn refusals_write_nothing_and_are_logged_without_values() {
    let mut server = Server::start(&mut listen(&["--max-bytes", "1000"]));
    let body = batch(&["wamid.private"]);
    for (request, status) in [
        (unsigned(&body), 401),
        (signed(&body, "a guess"), 401),
        (signed(&body[..body.len() - 1], SECRET), 400),
        (signed(&format!("{body:1001}"), SECRET), 413),
        ("GET /?private HTTP/1.1\r\n\r\n".to_owned(), 405),
        (signed(&body, SECRET).replacen('/', "/private", 1), 404),
    ] {
        assert_eq!(server.status(&request), status, "{request}");
    }

    assert!(server.written().is_empty());
    let log = server.log_until("404 Not Found");
    for reason in ["header is missing", "mismatch", "not JSON", "limit of 1000 bytes", "WAHOOK_VERIFY_TOKEN"] {
        assert!(log.contains(reason), "{reason}: {log}");
    }
    assert!(![SECRET, "private", "15550100002"].iter().any(|value| log.contains(value)), "{log}");
}

#[test]
fn a_client_that_sends_all_of_a_huge_body_still_gets_its_answer() {
    let server = Server::start(&mut listen(&["--max-bytes", "1000"]));
    let head = signed("x", SECRET).replace("Content-Length: 1\r\n\r\nx", "Content-Length: 20000000\r\n\r\n");
    assert_eq!(server.status(&(head + &" ".repeat(20_000_000))), 413);
}

#[test]
fn it_does_not_start_without_a_secret() {
    assert!(refusal(listen(&[]).env_remove("WAHOOK_SECRET")).contains("WAHOOK_SECRET"));
    assert!(refusal(listen(&[]).env("WAHOOK_SECRET", "")).contains("WAHOOK_SECRET"));
}

#[test]
fn it_does_not_start_on_a_port_in_use() {
    let server = Server::start(&mut listen(&[]));
    let message = refusal(&mut wahook(&["listen", "--provider", "meta", "--port", &server.address.port().to_string()]));
    assert!(message.contains(&format!("cannot listen on {}", server.address)));
}

#[test]
fn no_verify_accepts_anyone_and_says_so() {
    let mut server = Server::start(listen(&["--no-verify"]).env_remove("WAHOOK_SECRET"));
    assert_eq!(server.status(&unsigned(&batch(&["a"]))), 200);
    assert_eq!(server.written(), ["a"]);
    server.log_until("signatures are not checked");
}

#[test]
fn a_secret_file_replaces_the_environment_and_allows_rotation() {
    let secrets = file("\u{FEFF}new\r\n\r\nold\r\n");
    let server = Server::start(listen(&["--secret-file"]).arg(secrets.path()));
    let statuses = ["new", "old", SECRET].map(|secret| server.status(&signed(&batch(&[secret]), secret)));
    assert_eq!(statuses, [200, 200, 401]);
}

#[test]
fn the_handshake_takes_its_token_from_the_environment_or_a_file() {
    let token = file("token\n");
    let get = |token| format!("GET /?hub.mode=subscribe&hub.verify_token={token}&hub.challenge=42 HTTP/1.1\r\n\r\n");
    for server in [
        Server::start(listen(&[]).env("WAHOOK_VERIFY_TOKEN", "token")),
        Server::start(listen(&["--verify-token-file"]).arg(token.path())),
    ] {
        let answer = server.connect().ask(&get("token")).unwrap();
        assert_eq!((answer.status, answer.body.as_str()), (200, "42"));
        assert_eq!(server.status(&get("guess")), 403);
    }
}

#[test]
fn slow_and_idle_clients_are_dropped() {
    let server = Server::start(&mut listen(&["--timeout", "1"]));
    let (silent, mut slow_head, mut idle) = (server.connect(), server.connect(), server.connect());
    slow_head.send("POST / HTTP/1.1\r\nHost:").unwrap();
    assert_eq!(idle.ask(&signed("{}", "a guess")).unwrap().status, 401);
    let (slow_body, _) = server.under_way();

    assert!(slow_body.rest().starts_with("HTTP/1.1 408"));
    assert_eq!([silent.rest(), slow_head.rest(), idle.rest()], ["", "", ""]);
}

#[test]
fn an_idle_connection_outlasts_slow_headers() {
    let server = Server::start(&mut listen(&["--timeout", "2", "--idle-timeout", "10m"]));
    let (mut idle, mut slow) = (server.connect(), server.connect());
    let forged = signed("{}", "a guess");
    assert_eq!([idle.ask(&forged).unwrap().status, slow.ask(&forged).unwrap().status], [401, 401]);

    slow.send("POST / HTTP/1.1\r\nX-Slow: ").unwrap();
    // Each further byte must not start the timeout anew.
    wait_until(|| slow.send("x").is_err());
    assert_eq!(idle.ask(&forged).unwrap().status, 401);
}

#[test]
fn idle_connections_give_way_to_a_client_that_waits() {
    let server = Server::start(&mut listen(&["--max-connections", "2", "--timeout", "1h"]));
    let (mut used, silent) = (server.connect(), server.connect());
    assert_eq!(used.ask(&signed("{}", "a guess")).unwrap().status, 401);

    let (mut busy, body) = server.under_way();
    assert_eq!(server.post(&["a"]), 200);
    assert_eq!([used.rest(), silent.rest()], ["", ""]);
    assert_eq!(busy.ask(&body).unwrap().status, 200);
}

#[cfg(target_os = "linux")]
#[test]
fn an_event_is_not_glued_to_a_torn_last_line() {
    for (before, added) in [("", ""), ("{}\n", ""), ("{}\n{\"id\":\"04", "\n"), ("{", "\n")] {
        let events = file(before);
        let appending = std::fs::File::options().append(true).open(events.path()).unwrap();
        let server = Server::start_writing_to(&mut listen(&[]), appending);
        assert_eq!(server.post(&["a"]), 200);

        let text = std::fs::read_to_string(events.path()).unwrap();
        assert_eq!(message_ids(text.strip_prefix(&[before, added].concat()).unwrap()), ["a"]);
    }
}

#[test]
fn a_client_past_the_connection_limit_waits_its_turn() {
    let server = Server::start(&mut listen(&["--max-connections", "1"]));
    let (mut first, mut second) = (server.connect(), server.connect());
    second.send(&signed(&batch(&["second"]), SECRET)).unwrap();
    for _ in 0..20 {
        assert_eq!(first.ask(&signed(&batch(&["first"]), SECRET)).unwrap().status, 200);
    }
    assert_eq!(server.written(), ["first"; 20]);

    drop(first);
    assert_eq!(second.ask("").unwrap().status, 200);
}

#[cfg(unix)]
#[test]
fn running_out_of_descriptors_is_survived() {
    let mut server = Server::start(&mut crate::harness::listen_within("-n 32", &[]));
    let crowd: Vec<_> = (0..40).map(|_| server.connect()).collect();
    server.log_until("cannot accept");
    drop(crowd);
    assert_eq!(server.post(&["a"]), 200);
}

#[test]
fn an_output_that_fails_gives_500_and_stops_the_server() {
    let (_, closed_pipe) = io::pipe().unwrap();
    let read_only = std::fs::File::open(file("").path()).unwrap();
    for output in [std::process::Stdio::from(closed_pipe), read_only.into()] {
        let mut server = Server::start_writing_to(&mut listen(&[]), output);
        assert_eq!(server.post(&["a"]), 500);
        assert_eq!(server.exit_code(), Some(2));
        server.log_until("cannot write to standard output");
    }
}

#[test]
fn an_output_that_stalls_gives_500_until_it_moves() {
    let (mut unread, pipe) = io::pipe().unwrap();
    let server = Server::start_writing_to(&mut listen(&["--timeout", "2"]), pipe);
    let more_than_a_pipe_holds = batch(&["a".repeat(200_000)]);
    assert_eq!(server.status(&signed(&more_than_a_pipe_holds, SECRET)), 500);

    std::thread::spawn(move || io::copy(&mut unread, &mut io::sink()));
    assert_eq!(server.post(&["b"]), 200);
}

#[cfg(unix)]
#[test]
fn a_signal_lets_the_request_under_way_finish() {
    for signal in ["INT", "TERM"] {
        let mut server = Server::start(&mut listen(&["--timeout", "600"]));
        let idle = server.connect();
        let (mut client, body) = server.under_way();

        server.signal(signal);
        assert_eq!(idle.rest(), "");
        assert_eq!(client.ask(&body).unwrap().status, 200);
        assert_eq!(server.exit_code(), Some(0));
        assert_eq!(server.written(), ["late"]);
    }
}

#[cfg(unix)]
#[test]
fn a_second_signal_stops_waiting() {
    let mut server = Server::start(&mut listen(&["--timeout", "600"]));
    let (client, _) = server.under_way();

    server.signal("INT");
    server.log_until("stopping");
    server.signal("INT");
    assert_eq!(server.exit_code(), Some(0));
    assert_eq!(client.rest(), "");
}
