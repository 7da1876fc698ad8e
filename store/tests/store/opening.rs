//! URLs, first starts and versions.

use tokio::task::JoinSet;
use wahook_store::{Error, Store};

use crate::events::notice;
use crate::scratch::{Scratch, counts};

on_both!(first_starts_may_be_concurrent, a_newer_database_is_refused, a_missing_store_is_not_made_for_a_reader);

async fn first_starts_may_be_concurrent(scratch: Scratch) {
    let mut starts = JoinSet::new();
    for url in std::iter::repeat_n(scratch.url.clone(), 6) {
        starts.spawn(async move { Store::open(&url).await.unwrap() });
    }
    for (number, store) in (0..).zip(starts.join_all().await) {
        store.with_timeout(crate::scratch::PATIENCE).save(&[notice(number)]).await.unwrap();
    }
    assert_eq!(counts(&scratch.open().await).await, [6, 0, 0]);
}

async fn a_newer_database_is_refused(scratch: Scratch) {
    scratch.open().await.close().await;
    scratch.run("INSERT INTO wahook_migrations VALUES (1000)").await;
    for error in [Store::open(&scratch.url).await.unwrap_err(), Store::open_existing(&scratch.url).await.unwrap_err()] {
        assert!(matches!(error, Error::Newer { found: 1000, .. }), "{error}");
    }
}

async fn a_missing_store_is_not_made_for_a_reader(scratch: Scratch) {
    assert!(matches!(Store::open_existing(&scratch.url).await, Err(Error::Missing(_))));
    assert_eq!(scratch.folder.path().read_dir().unwrap().count(), 0);
    scratch.open().await.close().await;
    Store::open_existing(&scratch.url).await.unwrap();
}

#[tokio::test]
async fn a_bad_url_is_explained_without_its_password() {
    for (url, cause) in [
        ("", "must be sqlite:PATH"),
        ("events.db", "must be sqlite:PATH"),
        ("mysql://user:hunter2@127.0.0.1/events", "must be sqlite:PATH"),
        ("sqlite:", "must name a file"),
        ("sqlite::memory:", "must name a file"),
        ("sqlite:events.db?mode=ro", "takes no options"),
        ("postgres://user:hunter2/x@127.0.0.1/events", "percent-encode"),
        ("postgres://user:12/hunter2@127.0.0.1/events", "percent-encode"),
        ("postgres://user:12?hunter2@127.0.0.1/events", "percent-encode"),
        ("postgres://user:12#hunter2@127.0.0.1/events", "percent-encode"),
        ("postgres://user:hunter2@127.0.0.1/events?sslmode=sometimes", "bad option"),
        ("postgres://127.0.0.1/events?sslpassword=hunter2", "not supported"),
    ] {
        let error = Store::open(url).await.unwrap_err();
        let text = format!("{error} {error:?}");
        assert!(
            matches!(error, Error::StoreUrl(_)) && text.contains(cause) && !text.contains("hunter2"),
            "{url}: {text}"
        );
    }
}

#[tokio::test]
async fn a_file_that_cannot_be_a_store_is_named_and_left_alone() {
    let folder = Scratch::sqlite().folder;
    let notes = "These are notes, and no database. ".repeat(100);
    std::fs::write(folder.path().join("notes.txt"), &notes).unwrap();
    for name in ["notes.txt", "no such folder/events.db"] {
        let error = Store::open(&format!("sqlite:{}", folder.path().join(name).display())).await.unwrap_err();
        assert!(error.to_string().contains(name), "{error}");
    }
    assert_eq!(std::fs::read_to_string(folder.path().join("notes.txt")).unwrap(), notes);
}

#[tokio::test]
async fn a_closed_store_is_one_file_with_the_given_name() {
    let folder = Scratch::sqlite().folder;
    let store = Store::open(&format!("sqlite://{}/50%25 é?#1.db?mode=rwc", folder.path().display())).await.unwrap();
    store.clone().with_timeout(crate::scratch::PATIENCE).save(&[notice(0)]).await.unwrap();
    assert!(folder.path().join("50%25 é?#1.db-wal").exists());
    store.close().await;
    let names: Vec<_> = folder.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
    assert_eq!(names, ["50%25 é?#1.db"]);
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_database_that_cannot_hold_all_text_is_refused() {
    let scratch = Scratch::postgres().await;
    let name = format!("latin_{}", fastrand::u64(..));
    scratch.run(&format!("CREATE DATABASE {name} ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0")).await;
    let error = Store::open(&format!("{}&dbname={name}", scratch.url)).await.unwrap_err();
    assert!(error.to_string().contains("a database in LATIN1"), "{error}");
}
