//! Health, metrics and the log.

use serde_json::Value;

use crate::harness::{SECRET, Server, batch, listen, signed, sqlite};

/// A payload with a field of the wrong type, and one with an event that the schema does not list.
fn changed_payloads() -> [String; 2] {
    let private = batch(&["private"]);
    [
        private.replace("\"1781000000\"", "[\"private\"]"),
        private.replace("\"field\":\"messages\"", "\"field\":\"private\""),
    ]
}

#[test]
fn metrics_count_by_provider_and_hold_nothing_of_a_request() {
    let (_folder, url) = sqlite();
    let mut server = Server::start(&mut listen(&["--store", &url, "--metrics-port", "0"]));
    let monitor = server.monitor();
    let of_meta = |name: &str, label: &str| {
        monitor.metric(&format!("wahook_{name}_total{{endpoint=\"meta\",provider=\"meta\"{label}}}"))
    };
    assert_eq!([of_meta("events", ",type=\"unknown\""), of_meta("warnings", "")], [Some(0); 2]);

    let [faulty, unknown] = changed_payloads();
    assert_eq!(server.status(&signed(&faulty, SECRET)), 200);
    assert_eq!(of_meta("warnings", ""), Some(1));
    for body in [batch(&["a", "b"]), batch(&["b", "c"]), unknown] {
        assert_eq!(server.status(&signed(&body, SECRET)), 200);
    }
    assert_eq!(server.status(&signed("{}", "a guess")), 401);
    for path in ["/private", "/metrics", "/health"] {
        assert_eq!(server.status(&format!("GET {path} HTTP/1.1\r\n\r\n")), 404);
    }

    assert_eq!([of_meta("requests", ",status=\"200\""), of_meta("requests", ",status=\"401\"")], [Some(4), Some(1)]);
    assert_eq!(monitor.metric(r#"wahook_requests_total{endpoint="",provider="",status="404"}"#), Some(3));
    assert_eq!(of_meta("events", ",type=\"message.received\""), Some(5));
    assert_eq!([of_meta("events", ",type=\"unknown\""), of_meta("duplicates", "")], [Some(1); 2]);
    assert_eq!([monitor.metric("wahook_backlog_events"), monitor.metric("wahook_store_up")], [Some(5), Some(1)]);
    assert!(!monitor.get("/metrics").body.contains("private"));
}

#[cfg(unix)]
#[test]
fn health_is_good_until_the_receiver_stops() {
    let mut server = Server::start(&mut listen(&["--metrics-port", "0", "--timeout", "600"]));
    let monitor = server.monitor();
    assert_eq!([monitor.get("/health").status, monitor.get("/").status], [200, 404]);

    let _client = server.under_way();
    server.signal("TERM");
    server.log_until("stopping");
    assert_eq!(monitor.get("/health").status, 503);
}

#[test]
fn the_log_keeps_its_plain_lines() {
    let mut server = Server::start(&mut listen(&[]));
    assert_eq!(server.post(&["a"]), 200);
    assert_eq!(server.status(&signed("{}", "a guess")), 401);
    let expected = "401 Unauthorized: signature mismatch: another secret was used, or the body was changed\n";
    assert_eq!(server.log_until("401"), expected);
}

#[test]
fn the_fullest_log_is_json_without_payload_values() {
    let (_folder, url) = sqlite();
    let mut server = Server::start(&mut listen(&["--store", &url, "--log-format", "json", "--log-level", "trace"]));
    for body in changed_payloads() {
        assert_eq!(server.status(&signed(&body, SECRET)), 200);
    }
    assert_eq!(server.status("POST /private HTTP/1.1\r\n\r\n"), 404);

    let log = server.log_until("404 Not Found");
    let lines: Vec<Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(lines.iter().all(|line| line["timestamp"].is_string() && line["level"].is_string()), "{log}");
    assert_eq!(lines.iter().filter(|line| line["message"] == "received" && line["events"] == 1).count(), 2, "{log}");
    assert!(!["private", "15550100002", "Olá", SECRET].iter().any(|value| log.contains(value)), "{log}");
}
