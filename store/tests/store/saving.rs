//! Each event is kept once, whole, and as it came.

use tokio::task::JoinSet;
use wahook_store::{Error, Filter};

use crate::application::{Application, Running};
use crate::events::{message, messages, notice, text};
use crate::scratch::{Scratch, counts, filter, list, numbers, until_counts};

on_both!(
    known_ids_are_dropped,
    receivers_that_get_the_same_events_in_any_order_keep_each_once,
    any_event_comes_back_byte_for_byte,
    a_refused_request_leaves_nothing_and_fails_no_other,
);

async fn known_ids_are_dropped(scratch: Scratch) {
    let store = scratch.open().await;
    let requests = [messages(0..3, 1), vec![], messages(2..5, 1), vec![notice(5), notice(5)], messages(0..5, 1)];
    let saved = tokio::join!(
        biased;
        store.save(&requests[0]),
        store.save(&requests[1]),
        store.save(&requests[2]),
        store.save(&requests[3]),
        store.save(&requests[4]),
    );
    let saved = <[_; 5]>::from(saved).map(Result::unwrap).map(|saved| (saved.new, saved.duplicates));
    assert_eq!(saved, [(3, 0), (0, 0), (2, 1), (1, 1), (0, 5)]);
    store.close().await;

    let store = scratch.open().await;
    assert_eq!(store.save(&[text(0, "another chat", "another text")]).await.unwrap().duplicates, 1);
    assert_eq!(numbers(&store, Filter::default()).await, [0, 1, 2, 3, 4, 5]);
    assert!(list(&store, Filter::default()).await[0].json.contains("Sunday"));
    assert_eq!(counts(&store).await, [6, 0, 0]);
}

async fn receivers_that_get_the_same_events_in_any_order_keep_each_once(scratch: Scratch) {
    let stores = [scratch.open().await, scratch.open().await, scratch.open().await];
    let (mut random, mut saves) = (fastrand::Rng::with_seed(1), JoinSet::new());
    for round in 0..20 {
        for store in stores.clone() {
            let mut events = messages(round * 100..round * 100 + 100, 7);
            random.shuffle(&mut events);
            saves.spawn(async move { store.save(&events).await.unwrap().new });
        }
        tokio::time::sleep(std::time::Duration::from_millis(2)).await;
    }
    assert_eq!(saves.join_all().await.iter().sum::<usize>(), 2000);
    let mut stored = numbers(&stores[0], Filter::default()).await;
    stored.sort_unstable();
    assert_eq!(stored, Vec::from_iter(0..2000));
    assert_eq!(counts(&stores[1]).await, [2000, 0, 0]);
}

async fn any_event_comes_back_byte_for_byte(scratch: Scratch) {
    let mut random = fastrand::Rng::with_seed(2);
    let huge_key: String = std::iter::repeat_with(|| random.alphanumeric()).take(100_000).collect();
    let mut events = vec![
        text(0, "nul\0key", "nul \0, \\u0000, \u{ffff}, \u{2028}, \r\n and ☕ 🧑‍🍳"),
        message(1, &huge_key),
        message(2, "'); $1 ? --"),
        text(3, "large", &"é".repeat(1_500_000)),
        message(4, ""),
        notice(5),
    ];
    events[5].provider = "nul\0provider".into();
    let store = scratch.open().await;
    assert_eq!(store.save(&events).await.unwrap().new, 6);

    let expected: Vec<_> = events.iter().map(|event| serde_json::to_string(event).unwrap()).collect();
    assert!(list(&store, Filter::default()).await.iter().map(|stored| &stored.json).eq(&expected));
    let keys = vec!["nul\0key".to_owned(), huge_key, "'); $1 ? --".to_owned(), "nul".to_owned()];
    assert_eq!(numbers(&store, filter(|by| by.conversations = keys)).await, [0, 1, 2]);
    assert_eq!(numbers(&store, filter(|by| by.providers = vec!["nul\0provider".into()])).await, [5]);

    let application = Application::start(|_, _| 200);
    let _running = Running::start(&application.forwarder(), &store);
    until_counts(&store, [0, 6, 0]).await;
    for received in application.received() {
        assert!(received.request.body == expected[received.key as usize], "{}", received.key);
    }
}

async fn a_refused_request_leaves_nothing_and_fails_no_other(scratch: Scratch) {
    let store = scratch.open().await;
    let rule = if scratch.is_sqlite() {
        "CREATE TRIGGER rule BEFORE INSERT ON wahook_events WHEN new.body LIKE '%private%' \
         BEGIN SELECT raise(ABORT, 'rule'); END"
    } else {
        "ALTER TABLE wahook_events ADD CONSTRAINT rule CHECK (body NOT LIKE '%private%')"
    };
    scratch.run(rule).await;

    // Its bad event comes after several statements' worth of good ones.
    let bad = [messages(100..300, 1), vec![text(300, "chat", "private")]].concat();
    let (before, after) = ([notice(0)], [notice(1), notice(100)]);
    let (before, bad, after) = tokio::join!(biased; store.save(&before), store.save(&bad), store.save(&after));
    assert_eq!((before.unwrap().new, after.unwrap().new), (1, 2));
    assert!(matches!(&bad, Err(Error::Refused(why)) if why.contains("rule") && !why.contains("private")), "{bad:?}");
    assert_eq!(numbers(&store, Filter::default()).await, [0, 1, 100]);
    assert_eq!(counts(&store).await, [3, 0, 0]);
}
