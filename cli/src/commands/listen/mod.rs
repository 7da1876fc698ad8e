//! `wahook listen`

mod log;
mod output;
mod server;
mod signals;

use std::io;
use std::net::{AddrParseError, IpAddr, Ipv4Addr, SocketAddr};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::extract::State;
use axum::http::{StatusCode, Uri};
use axum::middleware::map_response_with_state;
use axum::response::Response;
use clap::{Args, value_parser};
use tokio::sync::Notify;
use wahook::axum::{Rejection, handshake, route};
use wahook::{Definition, Event, Receiver, Secrets};

use self::log::Log;
use self::output::Output;
use self::server::Server;
use self::signals::Signals;
use crate::args::{self, EventChoices, Limits};
use crate::secrets::{self, Authentication};
use crate::status::{Failure, Outcome, Status};

const EXAMPLES: &str = "\
Examples:
  WAHOOK_SECRET=... wahook listen --provider ycloud >> events.jsonl
  wahook listen --provider meta --secret-file app-secret --verify-token-file token --port 3000
  wahook listen --provider twilio --url https://example.com/hook
  wahook listen --provider evolution --scheme jwt

A request gets 200 only after its events were written. SIGINT or SIGTERM lets the requests under way finish.";

/// Receive POSTs at / and at the path of --url, verify them, and print their events, one line each
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Listen {
    /// The provider that sends, as `wahook providers` lists them
    #[arg(short, long, value_parser = args::provider)]
    provider: &'static Definition,

    /// The port; 0 takes a free one
    #[arg(long, value_name = "N", default_value_t = 8080)]
    port: u16,

    /// The IP address to bind
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1", value_parser = host)]
    host: IpAddr,

    #[command(flatten)]
    authentication: Authentication,

    /// Accept requests from anyone, signed or not
    #[arg(long, conflicts_with_all = ["secret_file", "scheme"])]
    no_verify: bool,

    /// A file with the token for Meta's GET handshake [default: the variable WAHOOK_VERIFY_TOKEN]
    #[arg(long, value_name = "FILE")]
    verify_token_file: Option<PathBuf>,

    #[command(flatten)]
    events: EventChoices,

    #[command(flatten)]
    limits: Limits,

    /// Wait no longer for a request's headers, for its body, for the output, or on an idle connection
    #[arg(long, value_name = "SECONDS", default_value_t = 10, value_parser = value_parser!(u64).range(1..=3600))]
    timeout: u64,

    /// Let further clients wait
    #[arg(long, value_name = "COUNT", default_value_t = 512, value_parser = value_parser!(u16).range(1..))]
    max_connections: u16,
}

impl Listen {
    pub fn run(self) -> Outcome {
        let receiver = self.receiver()?;
        let token = secrets::load("--verify-token-file", self.verify_token_file.as_deref(), "WAHOOK_VERIFY_TOKEN")?;
        let runtime = tokio::runtime::Runtime::new().map_err(failed_to("start"))?;
        let log = Log::start();

        let outcome = runtime.block_on(self.serve(receiver, token, &log));
        // A write to a stalled pipe may never return, so it is not waited for.
        runtime.shutdown_background();
        log.flush();
        outcome
    }

    fn receiver(&self) -> Result<Receiver, Failure> {
        let receiver = if self.no_verify {
            Receiver::unverified(self.provider)
        } else {
            let secrets = self.authentication.secrets()?.ok_or_else(|| {
                Failure::new("no secret: set WAHOOK_SECRET, give --secret-file, or accept anyone with --no-verify")
            })?;
            if let Err(error) = Receiver::new(self.provider, secrets.clone()) {
                return Err(Failure::new(format_args!("{error}; --no-verify accepts anyone")));
            }
            self.authentication.receiver(self.provider, secrets)?
        };
        Ok(receiver.with_options(self.events.options(&self.limits)).with_body_timeout(self.timeout()))
    }

    fn timeout(&self) -> Duration {
        Duration::from_secs(self.timeout)
    }

    async fn serve(&self, receiver: Receiver, token: Option<Secrets>, log: &Log) -> Outcome {
        let output = Output::stdout(self.events.format, self.timeout());
        let output = Arc::new(output.map_err(failed_to("write to standard output"))?);
        let mut signals = Signals::catch().map_err(failed_to("catch signals"))?;
        let address = SocketAddr::new(self.host, self.port);
        let (listener, address) = server::bind(address).map_err(failed_to(&format!("listen on {address}")))?;
        log.line(format!("listening on http://{address}/"));
        if self.no_verify {
            log.line("warning: signatures are not checked, so anyone who can connect can forge events");
        }

        let server = Server {
            app: app(receiver, token, self.authentication.target(), output.clone(), log.clone()),
            timeout: self.timeout(),
            max_connections: self.max_connections.into(),
            log: log.clone(),
        };
        let stop = Notify::new();
        let out_of_patience = async {
            tokio::select! {
                () = signals.next() => {}
                () = output.failed() => {}
            }
            log.line("stopping after the requests under way");
            stop.notify_one();
            signals.next().await;
        };
        tokio::select! {
            () = server.run(listener, stop.notified()) => {}
            () = out_of_patience => {}
        }

        output.close().await.map_err(failed_to("write to standard output"))?;
        Ok(Status::Fine)
    }
}

fn app(receiver: Receiver, token: Option<Secrets>, public: Option<Uri>, output: Arc<Output>, log: Log) -> Router {
    let mut methods = route(receiver, |events: Vec<Event>| async move { output.write(events).await });
    if let Some(token) = token {
        methods = methods.merge(handshake(token));
    }
    // A proxy may or may not keep the public path. Nothing in it is a pattern.
    let mut router = Router::new().without_v07_checks().route("/", methods.clone());
    if let Some(path) = public.as_ref().map(Uri::path).filter(|path| path.starts_with('/')) {
        let path = path.replace('{', "{{").replace('}', "}}");
        // A gateway may add each event's name to the path.
        router = router.route(&format!("{}/{{*event}}", path.trim_end_matches('/')), methods.clone());
        router = if path == "/" { router } else { router.route(&path, methods) };
    }
    router.layer(map_response_with_state(log, log_refusal))
}

/// Logs nothing of the request itself: its path and query may hold a token.
async fn log_refusal(State(log): State<Log>, response: Response) -> Response {
    let status = response.status();
    let reason = match (response.extensions().get::<Rejection>(), status) {
        (Some(Rejection::HandlerFailed(error)), _) => format!("cannot write the events: {error}"),
        (Some(rejection), _) => rejection.to_string(),
        (None, StatusCode::NOT_FOUND) => "only / is served, and the path of --url with those below it".to_owned(),
        (None, StatusCode::METHOD_NOT_ALLOWED) => {
            "webhooks are POSTs; a handshake needs WAHOOK_VERIFY_TOKEN".to_owned()
        }
        (None, _) => return response,
    };
    log.line(format!("{status}: {reason}"));
    response
}

fn host(text: &str) -> Result<IpAddr, AddrParseError> {
    if text == "localhost" { Ok(Ipv4Addr::LOCALHOST.into()) } else { text.parse() }
}

fn failed_to(action: &str) -> impl FnOnce(io::Error) -> Failure {
    move |error| Failure::new(format_args!("cannot {action}: {error}"))
}
