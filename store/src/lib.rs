//! Keeps each event once, in SQLite or PostgreSQL, and forwards it to an application as a Standard Webhook.
//!
//! ```no_run
//! use wahook_store::{Forwarder, Store};
//!
//! # async fn serve(events: Vec<wahook_runtime::Event>) -> Result<(), Box<dyn std::error::Error>> {
//! let store = Store::open("sqlite:events.db").await?;
//!
//! let forwarder = Forwarder::new("http://127.0.0.1:8000/events", [std::env::var("WAHOOK_FORWARD_SECRET")?])?;
//! let source = store.clone();
//! tokio::spawn(async move { forwarder.run(&source, std::future::pending()).await });
//!
//! // For each request, before its answer:
//! store.save(&events).await?;
//! # Ok(())
//! # }
//! ```

mod columns;
mod database;
mod error;
mod filter;
mod forward;
mod intake;
mod listing;
mod queue;
mod store;

pub use error::Error;
pub use filter::{Filter, State};
pub use forward::{Attempts, Forwarder};
pub use intake::Saved;
pub use listing::{Listing, StoredEvent};
pub use queue::Counts;
pub use store::Store;
