//! `wahook listen --forward`, and `wahook replay`.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use serde_json::Value;

use crate::application::{Application, STALL};
use crate::harness::{
    FORWARD_SECRET, SECRET, Server, batch_from, file, listen, printed, refusal, signed, sqlite, stored, wahook,
    wait_until,
};

#[test]
fn an_event_is_posted_as_its_json_and_signed_with_each_secret() {
    let ((_folder, url), application) = (sqlite(), Application::start(|_, _| 204));
    let secrets = file(format!("{FORWARD_SECRET}\nwhsec_{}\n", "b2xk".repeat(8)));
    let target = format!("{}/whatsapp", application.url);
    let mut command = listen(&["--store", &url, "--forward", &target, "--forward-secret-file"]);
    let server = Server::start(command.arg(secrets.path()));
    assert_eq!(server.post(&["a"]), 200);

    wait_until(|| stored(&url, &["--state", "delivered"]) == ["a"]);
    let delivery = application.received().remove(0).request;
    assert_eq!(delivery.body, printed(&mut wahook(&["events", "--store", &url])).trim_end());
    let event: Value = serde_json::from_str(&delivery.body).unwrap();
    assert!(delivery.head.starts_with("POST /whatsapp "));
    assert_eq!(delivery.header("webhook-id").unwrap(), event["id"]);
    assert_eq!(delivery.head.matches(" v1,").count(), 2, "{}", delivery.head);
}

#[test]
fn an_event_that_keeps_failing_is_parked_and_can_be_replayed() {
    let (_folder, url) = sqlite();
    let is_mended = Arc::new(AtomicBool::new(false));
    let application = Application::start({
        let is_mended = is_mended.clone();
        move |_, id| if id == "poison" && !is_mended.load(Relaxed) { 500 } else { 204 }
    });
    let mut command = listen(&["--store", &url, "--forward", &application.url, "--metrics-port", "0"]);
    let mut server = Server::start(command.args(["--forward-attempts", "3", "--retry-delay", "10ms"]));
    let monitor = server.monitor();
    assert_eq!(server.post(&["poison", "next"]), 200);

    wait_until(|| stored(&url, &["--state", "delivered"]) == ["next"]);
    let parked: Value =
        serde_json::from_str(&printed(&mut wahook(&["events", "--store", &url, "--parked", "--details"]))).unwrap();
    assert_eq!((&parked["event"]["data"]["message_id"], &parked["attempts"]), (&"poison".into(), &3.into()));
    assert!(parked["last_error"].as_str().unwrap().contains("500"));
    let series = ["parked_events", "backlog_events", "deliveries_total", "delivery_failures_total"];
    wait_until(|| series.map(|name| monitor.metric(&format!("wahook_{name}"))) == [1, 0, 1, 3].map(Some));

    is_mended.store(true, Relaxed);
    let id = parked["event"]["id"].as_str().unwrap();
    for (filters, said, accepted) in [
        (&[][..], "parked events queued again: 1\n", 2),
        (&[], "parked events queued again: 0\n", 2),
        (&["--id", id], "events queued again: 1\n", 3),
        (&["--all"], "events queued again: 2\n", 5),
    ] {
        assert_eq!(printed(wahook(&["replay", "--store", &url]).args(filters)), said);
        wait_until(|| stored(&url, &["--state", "delivered"]).len() == 2);
        assert_eq!(application.accepted().len(), accepted);
    }
    assert_eq!(application.accepted(), ["next", "poison", "poison", "poison", "next"]);
    refusal(&mut wahook(&["replay", "--store", &url, "--all", "--parked"]));
}

#[cfg(unix)]
#[test]
fn a_stop_does_not_wait_for_a_stalled_application_and_the_next_start_goes_on() {
    let (_folder, url) = sqlite();
    let application = Application::start(|attempt, _| if attempt == 0 { STALL } else { 204 });
    let mut command = listen(&["--store", &url, "--forward", &application.url, "--forward-timeout", "1h"]);
    let mut server = Server::start(&mut command);
    assert_eq!(server.post(&["a", "b"]), 200);
    wait_until(|| !application.received().is_empty());
    assert_eq!(server.status(&signed(&batch_from("15550100003", &["other"]), SECRET)), 200);
    wait_until(|| stored(&url, &["--state", "delivered"]) == ["other"]);

    server.signal("TERM");
    assert_eq!(server.exit_code(), Some(0));
    let _server = Server::start(&mut command);
    wait_until(|| application.accepted() == ["other", "a", "b"]);
}

#[test]
fn wrong_settings_are_refused_before_a_store_is_made() {
    let ((folder, url), application) = (sqlite(), Application::start(|_, _| 204));
    let forwarding = || listen(&["--store", &url, "--forward", &application.url]);
    for (message, expected) in [
        (refusal(&mut listen(&["--forward", &application.url])), "--forward: events wait in a store"),
        (refusal(&mut listen(&["--store", &url, "--forward", "ftp://ana:hush@localhost"])), "--forward: "),
        (refusal(&mut listen(&["--store", &url, "--retention", "30d"])), "need --forward"),
        (refusal(&mut listen(&["--store", &url, "--format", "text"])), "--format: "),
        (refusal(forwarding().env_remove("WAHOOK_FORWARD_SECRET")), "set WAHOOK_FORWARD_SECRET"),
        (refusal(forwarding().env("WAHOOK_FORWARD_SECRET", "whsec_hush!")), "WAHOOK_FORWARD_SECRET: "),
        (refusal(forwarding().env("WAHOOK_FORWARD_SECRET", "")), "WAHOOK_FORWARD_SECRET: "),
    ] {
        assert!(message.contains(expected) && !message.contains("hush"), "{expected}: {message}");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}
