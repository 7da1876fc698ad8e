//! The store and its forwarder, against real databases and a real HTTP server.
//!
//! The tests on PostgreSQL are ignored by default. They need `WAHOOK_TEST_POSTGRES_URL`, which `.ci/postgres.sh` sets.

/// Makes a test on each database of each `async fn(Scratch)`.
macro_rules! on_both {
    ($($name:ident),* $(,)?) => {
        mod sqlite {
            $(#[tokio::test]
            async fn $name() {
                super::$name(crate::scratch::Scratch::sqlite()).await;
            })*
        }
        mod postgres {
            $(#[tokio::test]
            #[ignore = "needs PostgreSQL"]
            async fn $name() {
                super::$name(crate::scratch::Scratch::postgres().await).await;
            })*
        }
    };
}

mod application;
mod events;
mod forwarding;
mod listing;
mod opening;
mod outages;
mod requests;
mod saving;
mod scratch;
mod server;
