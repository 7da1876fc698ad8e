//! Serves two providers with one handler, and drops duplicates by event id.
//!
//! ```sh
//! export META_APP_SECRET=one META_VERIFY_TOKEN=two YCLOUD_SECRET=three
//! cargo run --example receiver --features axum
//! ```

use std::collections::HashSet;
use std::env;
use std::error::Error;
use std::io::{self, Write};
use std::net::Ipv4Addr;
use std::process::ExitCode;
use std::sync::{Arc, Mutex, PoisonError};

use axum::{BoxError, Router, middleware::map_response, response::Response};
use tokio::net::TcpListener;
use wahook::axum::{Rejection, handshake, route};
use wahook::model::EventId;
use wahook::{Data, Event, Provider, Receiver, Secrets};

#[tokio::main]
async fn main() -> ExitCode {
    let Err(error) = serve().await else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}

async fn serve() -> Result<(), BoxError> {
    let meta = Receiver::new(Provider::Meta, secret("META_APP_SECRET")?)?;
    let ycloud = Receiver::new(Provider::Ycloud, secret("YCLOUD_SECRET")?)?;

    let inbox = Arc::new(Inbox::default());
    let handler = move |events| async move { inbox.handle(events) };
    let app = Router::new()
        .route("/meta", route(meta, handler.clone()).merge(handshake(secret("META_VERIFY_TOKEN")?)))
        .route("/ycloud", route(ycloud, handler))
        .layer(map_response(log_rejection));

    let port = env::var("PORT").map_or(Ok(3000), |port| port.parse()).map_err(|error| format!("PORT: {error}"))?;
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await?;
    eprintln!("listening on http://{}", listener.local_addr()?);
    Ok(axum::serve(listener, app).await?)
}

fn secret(variable: &str) -> Result<Secrets, String> {
    Secrets::new(env::var(variable).unwrap_or_default()).map_err(|error| format!("set {variable}: {error}"))
}

/// Remembers ids in memory, which grows and is lost at a restart. A real service gives them a unique key in its
/// database, as `docs/receiving.md` shows.
#[derive(Default)]
struct Inbox {
    handled: Mutex<HashSet<EventId>>,
}

impl Inbox {
    fn handle(&self, events: Vec<Event>) -> io::Result<()> {
        let mut handled = self.handled.lock().unwrap_or_else(PoisonError::into_inner);
        for event in events {
            if handled.contains(&event.id) {
                eprintln!("dropped a duplicate of {}", event.id);
                continue;
            }
            print(&event)?;
            // Only now: had the work failed, the provider's retry must not count as a duplicate.
            handled.insert(event.id);
        }
        Ok(())
    }
}

fn print(event: &Event) -> io::Result<()> {
    let text = match &event.data {
        Data::MessageReceived(message) => message.text(),
        _ => None,
    };
    let quoted = text.map(|text| format!(" {text:?}")).unwrap_or_default();
    writeln!(io::stdout(), "{} {} {}{quoted}", event.id, event.provider, event.data.type_name())
}

async fn log_rejection(response: Response) -> Response {
    if let Some(rejection) = response.extensions().get::<Rejection>() {
        let cause = rejection.source().map(|cause| format!(": {cause}")).unwrap_or_default();
        eprintln!("{}: {rejection}{cause}", rejection.status());
    }
    response
}
