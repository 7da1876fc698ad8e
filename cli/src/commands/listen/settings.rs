//! What `listen` does, from its options, else from the file of `--config`, else by default.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::time::Duration;

use clap::ValueEnum;
use tracing::Level;
use wahook_store::Forwarder;

use super::endpoint::Endpoint;
use super::options::{self, Forwarding, Listen};
use super::server::ConnectionLimits;
use crate::args::{self, Format};
use crate::config::{ConfigFile, Table};
use crate::secrets;
use crate::status::Failure;
use crate::stored::StoreUrl;

const HOST: IpAddr = IpAddr::V4(Ipv4Addr::LOCALHOST);
const PORT: u16 = 8080;
const TIMEOUT: Duration = Duration::from_secs(10);
/// A load balancer keeps a connection for 60 s, and answers 502 if the server closes it as a request goes out.
const IDLE_TIMEOUT: Duration = Duration::from_secs(75);
const MAX_CONNECTIONS: u16 = 512;

pub struct Settings {
    pub address: SocketAddr,
    pub metrics_address: Option<SocketAddr>,
    pub connections: ConnectionLimits,
    pub endpoints: Vec<Endpoint>,
    /// Without a store, events are printed in this format.
    pub format: Format,
    pub store_url: Option<StoreUrl>,
    pub forwarder: Option<Forwarder>,
    pub retention: Duration,
    pub log_format: Format,
    pub log_level: Level,
}

impl Settings {
    /// Reads all secrets, and finds every fault that needs neither the network nor the store.
    pub fn read(given: &Listen) -> Result<Self, Failure> {
        let file = ConfigFile::read(given.config.as_deref())?;
        let config = file.root()?;
        let connections = connection_limits(given, &config)?;
        let options = given.events.options(&given.limits);
        let endpoints = match given.provider {
            Some(provider) => vec![Endpoint::of_options(provider, given, options)?],
            None => Endpoint::all_of_config(&config, options)?,
        };

        let store_url = given.store.url(&config)?;
        if store_url.is_some() && given.events.format == Format::Text {
            return Err(Failure::new("--format: stored events are not printed; `wahook events` prints them"));
        }
        let retention = given.forwarding.retention.or(config.parsed("retention", args::duration)?);
        let retention = retention.unwrap_or(Forwarder::RETENTION);
        let forwarder = forwarder(&given.forwarding, &config, store_url.is_some())?;

        let host = given.host.or(config.parsed("host", options::host)?).unwrap_or(HOST);
        let port = given.port.or(config.number("port", 0..=u16::MAX)?).unwrap_or(PORT);
        let format = |text: &str| Format::from_str(text, true).map_err(|_| "expected text or json".to_owned());
        Ok(Self {
            address: SocketAddr::new(host, port),
            metrics_address: metrics_address(given, &config)?,
            connections,
            endpoints,
            format: given.events.format,
            store_url,
            forwarder: forwarder.map(|forwarder| forwarder.with_retention(retention)),
            retention,
            log_format: given.monitoring.log_format.or(config.parsed("log_format", format)?).unwrap_or(Format::Text),
            log_level: given
                .monitoring
                .log_level
                .or(config.parsed("log_level", options::level)?)
                .unwrap_or(Level::INFO),
        })
    }
}

fn connection_limits(given: &Listen, config: &Table<'_>) -> Result<ConnectionLimits, Failure> {
    let idle_timeout = given.idle_timeout.or(config.parsed("idle_timeout", args::duration)?);
    let max_connections = given.max_connections.or(config.number("max_connections", 1..=u16::MAX)?);
    Ok(ConnectionLimits {
        timeout: given.timeout.or(config.parsed("timeout", options::timeout)?).unwrap_or(TIMEOUT),
        // The option `--timeout` is released as a limit for idle connections too.
        idle_timeout: idle_timeout.or(given.timeout).unwrap_or(IDLE_TIMEOUT),
        max_connections: max_connections.unwrap_or(MAX_CONNECTIONS),
    })
}

fn metrics_address(given: &Listen, config: &Table<'_>) -> Result<Option<SocketAddr>, Failure> {
    let host = given.monitoring.metrics_host.or(config.parsed("metrics_host", options::host)?);
    match given.monitoring.metrics_port.or(config.number("metrics_port", 0..=u16::MAX)?) {
        Some(port) => Ok(Some(SocketAddr::new(host.unwrap_or(HOST), port))),
        None if config.has("metrics_host") => Err(config.error_at("metrics_host", "it needs metrics_port")),
        None if host.is_some() => Err(Failure::new("--metrics-host needs --metrics-port")),
        None => Ok(None),
    }
}

fn forwarder(given: &Forwarding, config: &Table<'_>, has_store: bool) -> Result<Option<Forwarder>, Failure> {
    let fault_of_url = |reason: &str| match given.forward {
        Some(_) => Failure::new(format_args!("--forward: {reason}")),
        None => config.error_at("forward", reason),
    };
    let url = if given.forward.is_some() { given.forward.clone() } else { config.url("forward")? };
    let Some(url) = url else { return refuse_settings_of_forwarding(given, config).map(|()| None) };
    if !has_store {
        return Err(fault_of_url(
            "events wait in a store until they are delivered: give one, such as sqlite:events.db",
        ));
    }

    // A fault of the secrets is told at their source, and one of the URL at its own.
    let sign = |secrets: Vec<String>| match Forwarder::new(&url, secrets.iter().map(|secret| secret.trim())) {
        Err(error @ wahook_store::Error::Secret(..)) => Err(error.to_string()),
        other => Ok(other),
    };
    let forwarder = match given.forward_secret_file.as_deref() {
        None if config.has("forward_secret") => config.secret("forward_secret", sign)?,
        file => secrets::load_with("--forward-secret-file", file, "WAHOOK_FORWARD_SECRET", sign)?,
    };
    let no_secret =
        || fault_of_url("no secret to sign with: set WAHOOK_FORWARD_SECRET to whsec_ and 32 bytes in Base64");
    let forwarder = forwarder.ok_or_else(no_secret)?.map_err(|error| fault_of_url(&error.to_string()))?;

    let timeout = given.forward_timeout.or(config.parsed("forward_timeout", options::timeout)?);
    let concurrency = given.forward_concurrency.or(config.number("forward_concurrency", 1..=u16::MAX)?);
    let attempts = given.forward_attempts.or(config.number("forward_attempts", 1..=u32::MAX)?);
    let first = given.retry_delay.or(config.parsed("retry_delay", args::duration)?).unwrap_or(Forwarder::FIRST_DELAY);
    let longest = given.max_retry_delay.or(config.parsed("max_retry_delay", args::duration)?);
    let longest = longest.unwrap_or(Forwarder::LONGEST_DELAY.max(first));
    let forwarder = forwarder
        .with_timeout(timeout.unwrap_or(Forwarder::TIMEOUT))
        .with_concurrency(concurrency.map_or(Forwarder::CONCURRENCY, usize::from))
        .with_max_attempts(attempts.unwrap_or(Forwarder::MAX_ATTEMPTS))
        .with_retry_delays(first.min(longest), longest);
    Ok(Some(forwarder))
}

/// They would do nothing, and whoever set them expects events to arrive.
fn refuse_settings_of_forwarding(given: &Forwarding, config: &Table<'_>) -> Result<(), Failure> {
    let keys = [
        "forward_secret",
        "forward_timeout",
        "forward_concurrency",
        "forward_attempts",
        "retry_delay",
        "max_retry_delay",
        "retention",
    ];
    match keys.into_iter().find(|key| config.has(key)) {
        Some(key) => Err(config.error_at(key, "it needs forward, the application's URL")),
        None if *given != Forwarding::default() => {
            Err(Failure::new("the options for forwarding, retries and retention need --forward"))
        }
        None => Ok(()),
    }
}
