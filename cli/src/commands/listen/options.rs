//! The options of `wahook listen`. A default is applied only after the file of `--config` had its say.

use std::net::{IpAddr, Ipv4Addr};
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, value_parser};
use tracing::Level;
use wahook::Definition;

use crate::args::{self, EventChoices, Format, Limits};
use crate::secrets::Authentication;
use crate::stored::StoreChoice;

const EXAMPLES: &str = "\
Examples:
  WAHOOK_SECRET=... wahook listen --provider ycloud >> events.jsonl
  wahook listen --provider meta --secret-file app-secret --verify-token-file token --port 3000
  wahook listen --provider twilio --url https://example.com/hook
  wahook listen --provider evolution --scheme jwt
  wahook listen --provider meta --store sqlite:events.db --forward http://127.0.0.1:3000/whatsapp
  wahook listen --config wahook.toml

With --provider, requests come to / or to the path of --url. A request gets 200 only after its events were written or
committed. SIGINT or SIGTERM lets the requests under way finish. A TIME is in seconds, or has a unit as in 5m or 30d.";

/// Receive webhooks and verify them; print their events, or store each once and forward it
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Listen {
    /// The provider that sends, as `wahook providers` lists them
    #[arg(short, long, value_parser = args::provider, required_unless_present = "config")]
    pub(super) provider: Option<&'static Definition>,

    /// A TOML file with several providers, each on its own path. An option overrides its key
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["provider", "secret_file", "scheme", "url", "no_verify", "verify_token_file"])]
    pub(super) config: Option<PathBuf>,

    /// The port; 0 takes a free one [default: 8080]
    #[arg(long, value_name = "N")]
    pub(super) port: Option<u16>,

    /// The IP address to bind [default: 127.0.0.1]
    #[arg(long, value_name = "ADDRESS", value_parser = host)]
    pub(super) host: Option<IpAddr>,

    #[command(flatten)]
    pub(super) authentication: Authentication,

    /// Accept requests from anyone, signed or not
    #[arg(long, conflicts_with_all = ["secret_file", "scheme"])]
    pub(super) no_verify: bool,

    /// A file with the token for Meta's GET handshake [default: the variable WAHOOK_VERIFY_TOKEN]
    #[arg(long, value_name = "FILE")]
    pub(super) verify_token_file: Option<PathBuf>,

    #[command(flatten)]
    pub(super) events: EventChoices,

    #[command(flatten, next_help_heading = "Storing and forwarding")]
    pub(super) store: StoreChoice,

    #[command(flatten)]
    pub(super) forwarding: Forwarding,

    #[command(flatten)]
    pub(super) monitoring: Monitoring,

    #[command(flatten)]
    pub(super) limits: Limits,

    /// Wait no longer for a request's headers, for its body, or for the output or the store [default: 10]
    #[arg(long, value_name = "TIME", value_parser = timeout)]
    pub(super) timeout: Option<Duration>,

    /// Close a connection that has no further request for so long [default: 75, or --timeout if that is given]
    #[arg(long, value_name = "TIME", value_parser = args::duration)]
    pub(super) idle_timeout: Option<Duration>,

    /// Let further clients wait, and close idle connections for them [default: 512]
    #[arg(long, value_name = "COUNT", value_parser = value_parser!(u16).range(1..))]
    pub(super) max_connections: Option<u16>,
}

#[derive(Args, Default, PartialEq)]
pub struct Forwarding {
    /// POST each stored event there, signed as Standard Webhooks
    #[arg(long, value_name = "URL")]
    pub forward: Option<String>,

    /// A file with one whsec_ secret a line, each of which signs [default: the variable WAHOOK_FORWARD_SECRET]
    #[arg(long, value_name = "FILE")]
    pub forward_secret_file: Option<PathBuf>,

    /// Wait no longer for the application's answer [default: 15]
    #[arg(long, value_name = "TIME", value_parser = timeout)]
    pub forward_timeout: Option<Duration>,

    /// Deliver so many events at once, besides those that stall [default: 32]
    #[arg(long, value_name = "COUNT", value_parser = value_parser!(u16).range(1..))]
    pub forward_concurrency: Option<u16>,

    /// Park an event after so many failures [default: 300, which takes about a day]
    #[arg(long, value_name = "COUNT", value_parser = value_parser!(u32).range(1..))]
    pub forward_attempts: Option<u32>,

    /// The wait before the first retry, which doubles for each further one [default: 1]
    #[arg(long, value_name = "TIME", value_parser = args::duration)]
    pub retry_delay: Option<Duration>,

    /// The longest wait between two attempts [default: 5m]
    #[arg(long, value_name = "TIME", value_parser = args::duration)]
    pub max_retry_delay: Option<Duration>,

    /// Delete a delivered event after so long; until then its duplicates are dropped [default: 14d]
    #[arg(long, value_name = "TIME", value_parser = args::duration)]
    pub retention: Option<Duration>,
}

#[derive(Args)]
#[command(next_help_heading = "Monitoring")]
pub struct Monitoring {
    /// Serve /health and Prometheus's /metrics on this port; 0 takes a free one
    #[arg(long, value_name = "N")]
    pub metrics_port: Option<u16>,

    /// The IP address to bind for them [default: 127.0.0.1]
    #[arg(long, value_name = "ADDRESS", value_parser = host)]
    pub metrics_host: Option<IpAddr>,

    /// How to write the log on standard error; JSON has times and levels [default: text]
    #[arg(long, value_name = "FORMAT", value_enum)]
    pub log_format: Option<Format>,

    /// error, warn, info, or debug for a line about each request [default: info]
    #[arg(long, value_name = "LEVEL", value_parser = level)]
    pub log_level: Option<Level>,
}

pub fn host(text: &str) -> Result<IpAddr, String> {
    let address = if text == "localhost" { Ok(Ipv4Addr::LOCALHOST.into()) } else { text.parse::<IpAddr>() };
    address.map_err(|error| error.to_string())
}

pub fn timeout(text: &str) -> Result<Duration, String> {
    let timeout = args::duration(text).ok().filter(|timeout| *timeout <= Duration::from_secs(3600));
    timeout.ok_or_else(|| "expected seconds, or a time such as 500ms or 5m, from 1ms to 1h".to_owned())
}

pub fn level(text: &str) -> Result<Level, String> {
    text.parse().map_err(|_| "expected error, warn, info or debug".to_owned())
}
