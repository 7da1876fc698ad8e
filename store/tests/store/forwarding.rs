//! At least once, and in order within a conversation.

use std::time::{Duration, Instant};

use wahook_store::{Filter, State};

use crate::application::{Application, Running};
use crate::events::{message, messages, notice};
use crate::scratch::{Scratch, counts, filter, list, until, until_counts};
use crate::server::STALL;

on_both!(
    two_receivers_keep_the_order_through_failures,
    a_failing_event_holds_up_only_its_conversation_and_is_parked,
    stalled_conversations_hold_up_no_other_and_keep_their_leases,
    a_conversation_is_found_behind_a_blocked_backlog,
    an_application_that_fails_all_is_spared_and_still_gets_a_new_conversation,
    another_receiver_goes_on_in_order_after_a_crash,
    a_stop_frees_the_events_under_way,
);

async fn two_receivers_keep_the_order_through_failures(scratch: Scratch) {
    let stores = [scratch.open().await, scratch.open().await];
    let application = Application::start(|number, before| if before < number as usize % 7 / 3 { 503 } else { 200 });
    let forwarders = [application.forwarder().with_concurrency(4), application.forwarder().with_concurrency(4)];
    let running = [Running::start(&forwarders[0], &stores[0]), Running::start(&forwarders[1], &stores[1])];
    for (events, store) in messages(0..400, 20).chunks(9).zip(stores.iter().cycle()) {
        store.save(events).await.unwrap();
    }
    until_counts(&stores[0], [0, 400, 0]).await;
    for running in running {
        running.stop().await;
    }
    application.assert_ordered(400, 20);
    let [one, other] = forwarders.map(|forwarder| forwarder.attempts());
    assert_eq!(one.delivered + one.failed + other.delivered + other.failed, application.received().len() as u64);
}

async fn a_failing_event_holds_up_only_its_conversation_and_is_parked(scratch: Scratch) {
    let store = scratch.holding(&[message(0, "a"), message(1, "a"), notice(2), notice(3), message(4, "b")]).await;
    let application = Application::start(|number, _| if number == 0 || number == 2 { 422 } else { 204 });
    let hour = Duration::from_secs(3600);
    let running = Running::start(&application.forwarder().with_retry_delays(hour, hour), &store);
    until_counts(&store, [3, 2, 0]).await;
    running.stop().await;
    assert_eq!(application.received().len(), 4);

    // An hour passes.
    scratch.run("UPDATE wahook_deliveries SET due_at = 0 WHERE state = 'next'").await;
    let forwarder = application.forwarder().with_max_attempts(3);
    let _running = Running::start(&forwarder, &store);
    until_counts(&store, [0, 3, 2]).await;
    assert_eq!(Vec::from_iter(application.numbers().into_iter().filter(|number| *number < 2)), [0, 0, 0, 1]);
    let parked = list(&store, filter(|by| by.states = vec![State::Parked])).await;
    let parked: Vec<_> = parked.iter().map(|event| (event.id, event.attempts, event.last_error.as_deref())).collect();
    assert_eq!(parked, [(notice(0).id, 3, Some("status 422")), (notice(2).id, 3, Some("status 422"))]);
    let attempts = forwarder.attempts();
    assert_eq!((attempts.delivered, attempts.failed, attempts.parked), (1, 4, 2));
}

async fn stalled_conversations_hold_up_no_other_and_keep_their_leases(scratch: Scratch) {
    let store = scratch.holding(&messages(0..14, 7)).await;
    let application = Application::start(|number, _| if number < 6 { STALL } else { 200 });
    let _running = Running::start(&application.forwarder().with_concurrency(2), &store);
    until_counts(&store, [12, 2, 0]).await;
    // Longer than a lease.
    tokio::time::sleep(Duration::from_secs(6)).await;
    let mut numbers = application.numbers();
    numbers.sort_unstable();
    assert_eq!(numbers, [0, 1, 2, 3, 4, 5, 6, 13]);
}

async fn a_conversation_is_found_behind_a_blocked_backlog(scratch: Scratch) {
    let store = scratch.holding(&messages(0..3000, 1)).await;
    store.save(&[message(3000, "another")]).await.unwrap();
    let application = Application::start(|number, _| if number == 0 { STALL } else { 200 });
    let _running = Running::start(&application.forwarder(), &store);
    until_counts(&store, [3000, 1, 0]).await;
    assert!(application.numbers().iter().all(|number| [0, 3000].contains(number)));
}

async fn an_application_that_fails_all_is_spared_and_still_gets_a_new_conversation(scratch: Scratch) {
    let store = scratch.holding(&messages(0..300, 300)).await;
    let application = Application::start(|_, _| 500);
    let _running = Running::start(&application.forwarder().with_concurrency(4), &store);
    until("each was tried, and 256 again", async || application.numbers().len() >= 300 + 256 + 4).await;

    let (started, before) = (Instant::now(), application.numbers().len());
    store.save(&[message(300, "another")]).await.unwrap();
    until("the new one comes", async || application.numbers().contains(&300)).await;
    tokio::time::sleep(Duration::from_secs(1)).await;
    let requests = application.numbers().split_off(before);
    // Four a second, besides those that were under way. A slow machine only sends fewer.
    assert!(requests.len() as u64 <= 4 * started.elapsed().as_secs() + 40, "{requests:?}");
    assert!(requests.iter().position(|number| *number == 300) < Some(250), "it waited for its turn");
}

async fn another_receiver_goes_on_in_order_after_a_crash(scratch: Scratch) {
    let store = scratch.holding(&messages(0..60, 3)).await;
    let application = Application::start(|number, before| if number == 10 && before == 0 { STALL } else { 200 });
    let running = Running::start(&application.forwarder(), &store);
    until("one stalls", async || application.numbers().contains(&10)).await;
    running.crash().await;

    let store = scratch.open().await;
    let _running = Running::start(&application.forwarder(), &store);
    until_counts(&store, [0, 60, 0]).await;
    application.assert_ordered(60, 3);
}

async fn a_stop_frees_the_events_under_way(scratch: Scratch) {
    let store = scratch.holding(&messages(0..2, 1)).await;
    let application = Application::start(|_, _| STALL);
    let running = Running::start(&application.forwarder(), &store);
    until("one stalls", async || !application.numbers().is_empty()).await;
    running.stop().await;
    assert_eq!(counts(&store).await, [2, 0, 0]);
    assert_eq!(list(&store, Filter::default()).await[0].attempts, 0);
    // Marks what is due, where a listing shows it.
    let now = std::time::UNIX_EPOCH.elapsed().unwrap().as_millis();
    scratch.run(&format!("UPDATE wahook_deliveries SET attempts = 7 WHERE due_at <= {now} + 1")).await;
    assert_eq!(list(&store, Filter::default()).await[0].attempts, 7);
}
