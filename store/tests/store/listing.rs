//! Listing, replaying and pruning.

use std::time::Duration;

use wahook_store::{Filter, Forwarder, State};

use crate::application::{Application, Running};
use crate::events::{message, messages, notice};
use crate::scratch::{Scratch, counts, filter, list, numbers, until, until_counts};

on_both!(
    filters_combine,
    a_long_listing_is_whole_and_ends_where_it_began,
    a_replay_sends_the_chosen_again_in_order,
    only_delivered_events_are_pruned,
);

async fn filters_combine(scratch: Scratch) {
    let store = scratch.open().await;
    let mut events = [message(0, "a"), message(1, "b"), notice(2), message(3, "a")];
    events[3].provider = "other".into();
    store.save(&events[..2]).await.unwrap();
    tokio::time::sleep(Duration::from_millis(5)).await;
    store.save(&events[2..]).await.unwrap();
    let later = Some(list(&store, Filter::default()).await[2].received_at);

    let cases: [(Filter, &[u32]); 10] = [
        (filter(|by| by.providers = vec!["other".into(), "none".into()]), &[3]),
        (filter(|by| by.types = vec!["account.updated".into()]), &[2]),
        (filter(|by| by.conversations = vec!["a".into()]), &[0, 3]),
        (filter(|by| by.ids = vec![events[3].id, notice(9).id, events[1].id, events[3].id]), &[1, 3]),
        (filter(|by| by.ids = vec![notice(9).id]), &[]),
        (filter(|by| by.since = later), &[2, 3]),
        (filter(|by| (by.until, by.conversations) = (later, vec!["a".into()])), &[0]),
        (filter(|by| (by.ids, by.providers) = (vec![events[0].id, events[3].id], vec!["acme".into()])), &[0]),
        (filter(|by| by.states = vec![State::Pending]), &[0, 1, 2, 3]),
        (filter(|by| by.states = vec![State::Delivered, State::Parked]), &[]),
    ];
    for (filter, expected) in cases {
        assert_eq!(numbers(&store, filter.clone()).await, expected, "{filter:?}");
    }
}

async fn a_long_listing_is_whole_and_ends_where_it_began(scratch: Scratch) {
    let events = messages(0..6000, 5999);
    let store = scratch.holding(&events).await;
    assert_eq!(numbers(&store, Filter::default()).await, Vec::from_iter(0..6000));
    assert_eq!(numbers(&store, filter(|by| by.conversations = vec!["chat 0".into()])).await, [0, 5999]);
    let ids = events[..600].iter().rev().map(|event| event.id).collect();
    assert_eq!(numbers(&store, filter(|by| by.ids = ids)).await, Vec::from_iter(0..600));

    let mut listing = store.list(filter(|by| by.conversations = vec!["chat 1".into()]));
    assert_eq!(listing.next().await.unwrap().unwrap().id, events[1].id);
    store.save(&[message(6000, "chat 1")]).await.unwrap();
    assert_eq!(listing.next().await.unwrap(), None);
}

async fn a_replay_sends_the_chosen_again_in_order(scratch: Scratch) {
    let store = scratch.holding(&messages(0..4, 1)).await;
    assert_eq!(store.replay(Filter::default()).await.unwrap(), 0);
    let application = Application::start(|number, before| if number % 2 == 1 && before == 0 { 500 } else { 200 });
    let _running = Running::start(&application.forwarder().with_max_attempts(1), &store);
    until_counts(&store, [0, 2, 2]).await;

    let operator = scratch.open().await;
    assert_eq!(operator.replay(filter(|by| by.states = vec![State::Parked])).await.unwrap(), 2);
    until_counts(&store, [0, 4, 0]).await;
    assert_eq!(operator.replay(filter(|by| by.ids = vec![notice(2).id, notice(0).id])).await.unwrap(), 2);
    until_counts(&store, [0, 4, 0]).await;
    assert_eq!(application.numbers(), [0, 1, 2, 3, 1, 3, 0, 2]);
    for event in list(&store, Filter::default()).await {
        assert_eq!((event.state, event.attempts, event.last_error), (State::Delivered, 1, None));
    }
}

async fn only_delivered_events_are_pruned(scratch: Scratch) {
    let store = scratch.holding(&messages(0..600, 600)).await;
    assert_eq!(store.prune(Duration::ZERO).await.unwrap(), 0);
    let application = Application::start(|number, _| if number == 1 { 500 } else { 200 });
    let forwarder = application.forwarder().with_max_attempts(1);
    let running = Running::start(&forwarder, &store);
    until_counts(&store, [0, 599, 1]).await;
    running.stop().await;
    store.save(&[notice(600)]).await.unwrap();

    assert_eq!(store.prune(Forwarder::RETENTION).await.unwrap() + store.prune(Duration::MAX).await.unwrap(), 0);
    assert_eq!(store.prune(Duration::ZERO).await.unwrap(), 599);
    assert_eq!(numbers(&store, Filter::default()).await, [1, 600]);
    assert_eq!(counts(&store).await, [1, 0, 1]);

    // A pruned id is new again, and a forwarder prunes by itself.
    assert_eq!(store.save(&[notice(599)]).await.unwrap().new, 1);
    let _running = Running::start(&forwarder.with_retention(Duration::ZERO), &store);
    until("the last two are pruned", async || numbers(&store, Filter::default()).await == [1]).await;
    assert_eq!(application.received().len(), 602);
}
