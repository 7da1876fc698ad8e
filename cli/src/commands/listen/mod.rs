//! `wahook listen`

mod app;
mod endpoint;
mod log;
mod metrics;
mod monitor;
mod options;
mod output;
mod phase;
mod server;
mod settings;
mod signals;

use std::future::pending;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use tokio::net::TcpListener;
use tokio::sync::watch;
use tokio::time::timeout;
use tracing::{info, warn};
use wahook_store::Store;

use self::app::{Sink, app};
use self::log::Log;
use self::metrics::Metrics;
use self::monitor::Monitor;
pub use self::options::Listen;
use self::output::Output;
use self::server::{ConnectionLimits, Server};
use self::settings::Settings;
use self::signals::Signals;
use crate::status::{Failure, Outcome, Status, failed_to};

/// The longest that a provider is known to retry.
const LONGEST_RETRIES: Duration = Duration::from_secs(7 * 86_400);
const MONITORING_CONNECTIONS: u16 = 32;

impl Listen {
    pub fn run(self) -> Outcome {
        let settings = Settings::read(&self)?;
        let runtime = tokio::runtime::Runtime::new().map_err(failed_to("start"))?;
        let log = Log::start(settings.log_format, settings.log_level);

        let outcome = runtime.block_on(serve(settings));
        // A write to a stalled pipe may never return, so it is not waited for.
        runtime.shutdown_background();
        log.finish();
        outcome
    }
}

async fn serve(settings: Settings) -> Outcome {
    let limits = settings.connections;
    let store = match &settings.store_url {
        Some(url) => {
            Some(Store::open(&url.text).await.map_err(|error| url.failure(error))?.with_timeout(limits.timeout))
        }
        None => None,
    };
    let sink = Arc::new(match store.clone() {
        Some(store) => Sink::Store(store),
        None => Sink::Output(
            Output::stdout(settings.format, limits.timeout).map_err(failed_to("write to standard output"))?,
        ),
    });
    let mut signals = Signals::catch().map_err(failed_to("catch signals"))?;
    let (listener, address) = bind(settings.address)?;
    let monitoring = settings.metrics_address.map(bind).transpose()?;
    announce(&settings, address, monitoring.as_ref().map(|(_, address)| *address), store.as_ref());

    let (metrics, stop) = (Metrics::default(), watch::Sender::new(false));
    let stopped = || async { _ = stop.subscribe().wait_for(|stopping| *stopping).await };
    let server = Server::new(app(settings.endpoints, &sink, &metrics, limits.timeout), limits);
    if let Some((listener, _)) = monitoring {
        let (store, forwarder) = (store.clone(), settings.forwarder.clone());
        let app = Monitor { metrics, store, forwarder, stopping: stop.subscribe() }.into_app();
        let limits = ConnectionLimits { max_connections: MONITORING_CONNECTIONS, ..limits };
        tokio::spawn(Server::new(app, limits).run(listener, pending()));
    }

    let forwarding = async {
        if let (Some(forwarder), Some(store)) = (&settings.forwarder, &store) {
            forwarder.run(store, stopped()).await;
        }
    };
    let working = async {
        tokio::join!(server.run(listener, stopped()), forwarding);
        if let Some(store) = &store {
            // All that was acknowledged is committed, so a database that hangs here costs nothing.
            _ = timeout(limits.timeout, store.close()).await;
        }
    };
    let out_of_patience = async {
        let output_failed =
            async { if let Sink::Output(output) = &*sink { output.failed().await } else { pending().await } };
        tokio::select! {
            () = signals.next() => {}
            () = output_failed => {}
        }
        stop.send_replace(true);
        info!("stopping after the requests under way");
        signals.next().await;
    };
    tokio::select! {
        () = working => {}
        () = out_of_patience => {}
    }

    if let Sink::Output(output) = &*sink {
        output.close().await.map_err(failed_to("write to standard output"))?;
    }
    Ok(Status::Fine)
}

/// Scripts take the port from the first line.
fn announce(settings: &Settings, address: SocketAddr, metrics_address: Option<SocketAddr>, store: Option<&Store>) {
    info!("listening on http://{address}/");
    if let Some(address) = metrics_address {
        info!("health and metrics on http://{address}/");
    }
    for endpoint in &settings.endpoints {
        let name = endpoint.name.as_deref();
        if name.is_some() {
            info!(endpoint = name, "receiving from {}", endpoint.provider.name());
        }
        if endpoint.receiver.scheme().is_none() {
            warn!(endpoint = name, "warning: signatures are not checked, so anyone who can connect can forge events");
        }
    }
    if let Some(store) = store {
        info!("storing in {store}");
    }
    if let Some(forwarder) = &settings.forwarder {
        info!("forwarding to {forwarder}");
    }
    if settings.retention <= LONGEST_RETRIES {
        warn!("warning: some providers retry for 7 days, and a duplicate that comes after the retention is delivered");
    }
}

fn bind(address: SocketAddr) -> Result<(TcpListener, SocketAddr), Failure> {
    server::bind(address).map_err(failed_to(&format!("listen on {address}")))
}
