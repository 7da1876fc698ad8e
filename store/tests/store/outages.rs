//! A store that is locked, full or down fails in time, and recovers by itself.

use std::process::Command;
use std::time::Duration;

use wahook_store::{Error, Filter, Store};

use crate::application::{Application, Running};
use crate::events::{messages, notice};
use crate::scratch::{PATIENCE, Scratch, counts, numbers, until, until_counts};

on_both!(a_locked_store_fails_in_time_and_recovers);

async fn a_locked_store_fails_in_time_and_recovers(scratch: Scratch) {
    let store = scratch.open().await;
    let lock = scratch.run(if scratch.is_sqlite() { "BEGIN IMMEDIATE" } else { "BEGIN; LOCK wahook_intake" }).await;
    let hasty = store.clone().with_timeout(Duration::from_millis(100));
    let late = Error::Unavailable("no answer within 100ms".to_owned());
    assert_eq!(hasty.save(&[notice(0)]).await.unwrap_err(), late);
    assert_eq!(hasty.check().await.unwrap_err(), late);

    drop(lock);
    until("it is back", async || store.save(&[notice(0), notice(1)]).await.is_ok()).await;
    store.check().await.unwrap();
    assert_eq!(numbers(&store, Filter::default()).await, [0, 1]);
}

#[cfg(unix)]
#[tokio::test]
async fn nothing_is_saved_to_a_sqlite_file_that_is_gone() {
    let scratch = Scratch::sqlite();
    let store = scratch.holding(&[notice(0)]).await;
    let [path, elsewhere] = ["events.db", "elsewhere.db"].map(|name| scratch.folder.path().join(name));
    let assert_refused = async || {
        for error in [store.save(&[notice(1)]).await.unwrap_err(), store.check().await.unwrap_err()] {
            assert!(error.to_string().contains("events.db was deleted, moved or replaced"), "{error}");
        }
    };
    std::fs::rename(&path, &elsewhere).unwrap();
    assert_refused().await;
    std::fs::write(&path, "").unwrap();
    assert_refused().await;

    std::fs::rename(&elsewhere, &path).unwrap();
    store.save(&[notice(2)]).await.unwrap();
    assert_eq!(numbers(&scratch.open().await, Filter::default()).await, [0, 2]);
    std::fs::remove_file(&path).unwrap();
    assert_refused().await;
}

/// The process's limit on the size of files stands in for a full disk. It holds for all threads, so the test starts
/// itself again, alone, with the signal for that limit ignored.
#[cfg(target_os = "linux")]
#[tokio::test]
async fn a_full_sqlite_store_keeps_whole_requests_and_recovers() {
    if std::env::var_os("WAHOOK_TEST_IS_ALONE").is_none() {
        let alone = Command::new("sh")
            .args([
                "-c",
                r#"trap '' XFSZ; exec "$0" --exact outages::a_full_sqlite_store_keeps_whole_requests_and_recovers"#,
            ])
            .arg(std::env::current_exe().unwrap())
            .env("WAHOOK_TEST_IS_ALONE", "1")
            .output()
            .unwrap();
        let output = String::from_utf8_lossy(&alone.stdout);
        assert!(output.contains("ok. 1 passed"), "{output}");
        return;
    }
    let limit = |bytes: &str| {
        let arguments = [format!("--pid={}", std::process::id()), format!("--fsize={bytes}:")];
        assert!(Command::new("prlimit").args(arguments).status().unwrap().success());
    };
    let scratch = Scratch::sqlite();
    let store = scratch.open().await;
    limit("300000");
    let (mut stored, mut refusals) = (0, 0);
    while refusals < 5 {
        match store.save(&messages(stored..stored + 100, 3)).await {
            Ok(_) => stored += 100,
            Err(_) => refusals += 1,
        }
        assert!(stored < 10_000, "it never fills");
    }
    limit("unlimited");
    assert!(stored > 0);
    assert_eq!(numbers(&store, Filter::default()).await, Vec::from_iter(0..stored));
    assert_eq!(store.save(&messages(stored..stored + 100, 3)).await.unwrap().new, 100);
    assert_eq!(counts(&store).await, [u64::from(stored) + 100, 0, 0]);
}

/// A PostgreSQL server that no other test uses.
struct Cluster {
    folder: String,
}

impl Cluster {
    fn call(&self, functions: &str) -> String {
        let output = Command::new("bash")
            .args(["-euc", &format!(". ../.ci/postgres.sh; {functions}")])
            .env("WAHOOK_TEST_POSTGRES_DIR", &self.folder)
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        self.call("postgres_stop");
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn saving_and_forwarding_outlive_a_crash_of_postgres() {
    let mut cluster = Cluster { folder: String::new() };
    let started = cluster.call("postgres_start >&2; echo $WAHOOK_TEST_POSTGRES_DIR $WAHOOK_TEST_POSTGRES_URL");
    let (folder, url) = started.trim().split_once(' ').unwrap();
    cluster.folder = folder.to_owned();
    let url = url.replace('@', ":hunter2@");
    let open = async || Store::open(&url).await.unwrap().with_timeout(PATIENCE);
    let (store, other, idle) = (open().await, open().await, open().await);

    let application = Application::start(|_, _| 200);
    let _running = [&store, &other].map(|store| Running::start(&application.forwarder().with_concurrency(2), store));
    store.save(&messages(0..500, 5)).await.unwrap();
    until("some are delivered", async || application.numbers().len() >= 20).await;
    cluster.call("postgres_halt immediate");
    for error in [store.save(&messages(500..600, 5)).await.unwrap_err(), Store::open(&url).await.unwrap_err()] {
        assert!(
            matches!(&error, Error::Unavailable(why) if why.contains("127.0.0.1") && !why.contains("hunter2")),
            "{error}"
        );
    }
    assert!(store.check().await.is_err());

    cluster.call("postgres_resume");
    // Even the first call on a connection from before the crash.
    assert_eq!(idle.save(&messages(490..600, 5)).await.unwrap().new, 100);
    until_counts(&store, [0, 600, 0]).await;
    application.assert_ordered(600, 5);
}
