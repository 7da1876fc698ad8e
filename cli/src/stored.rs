//! The arguments that name a store, and those that choose among its events.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use wahook::model::{EventId, Phone};
use wahook::{Definition, Event, Timestamp};
use wahook_store::{Filter, State, Store};

use crate::config::{ConfigFile, Table};
use crate::status::{Failure, Outcome, failed_to};
use crate::{args, secrets};

/// Where the store is. No message quotes its URL, which may hold a password.
#[derive(Args)]
pub struct StoreChoice {
    /// The database: sqlite:PATH or postgres://USER@HOST/NAME [default: the variable WAHOOK_STORE]
    #[arg(long, value_name = "URL")]
    store: Option<String>,

    /// A file with that URL, which keeps its password from other users
    #[arg(long, value_name = "FILE", conflicts_with = "store")]
    store_file: Option<PathBuf>,
}

impl StoreChoice {
    /// From an option, else from `config`, else from the environment.
    pub fn url(&self, config: &Table<'_>) -> Result<Option<StoreUrl>, Failure> {
        let load =
            || secrets::load_with("--store-file", self.store_file.as_deref(), "WAHOOK_STORE", secrets::only_line);
        let (text, source) = if self.store.is_some() {
            (self.store.clone(), "--store".to_owned())
        } else if self.store_file.is_some() {
            (load()?, "--store-file".to_owned())
        } else if config.has("store") {
            (config.url("store")?.map(|url| starting_from(config.folder(), url)), config.place("store"))
        } else {
            (load()?, "WAHOOK_STORE".to_owned())
        };
        Ok(text.map(|text| StoreUrl { text, source }))
    }
}

/// A store's URL, and where the user gave it.
pub struct StoreUrl {
    pub text: String,
    source: String,
}

impl StoreUrl {
    /// Why the store did not open.
    pub fn failure(&self, error: wahook_store::Error) -> Failure {
        Failure::new(format_args!("{}: {error}", self.source))
    }
}

/// Lets SQLite's relative path start from `folder`, so that it means one file wherever the command runs.
fn starting_from(folder: &Path, url: String) -> String {
    match url.strip_prefix("sqlite://").or(url.strip_prefix("sqlite:")) {
        Some(path) if !path.is_empty() && !path.starts_with(':') => format!("sqlite:{}", folder.join(path).display()),
        _ => url,
    }
}

/// A store, and some of its events. It comes last among a subcommand's arguments, because it starts a help heading.
#[derive(Args)]
pub struct Selection {
    #[command(flatten)]
    store: StoreChoice,

    /// Take the store from this file of `wahook listen`
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,

    #[command(flatten)]
    pub filters: Filters,
}

impl Selection {
    /// Opens the store, which must exist, for `work`.
    pub fn run(&self, work: impl AsyncFnOnce(&Store) -> Outcome) -> Outcome {
        let url = self.store.url(&ConfigFile::read(self.config.as_deref())?.root()?)?;
        let url = url.ok_or_else(|| Failure::new("no store: give --store, or set WAHOOK_STORE"))?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        runtime.map_err(failed_to("start"))?.block_on(async {
            let store = Store::open_existing(&url.text).await.map_err(|error| url.failure(error))?;
            let outcome = work(&store).await;
            store.close().await;
            outcome
        })
    }
}

/// Each filter must hold, with any of its values.
#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Filters (all must hold; a list takes commas)")]
pub struct Filters {
    /// Only events in this state of forwarding
    #[arg(long = "state", value_name = "STATE", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(State::ALL.iter().map(|state| state.as_str())).try_map(state))]
    states: Vec<State>,

    /// Short for --state parked: the events that failed too often
    #[arg(long)]
    parked: bool,

    /// Only this provider's events
    #[arg(short, long = "provider", value_name = "NAME", value_delimiter = ',', value_parser = provider)]
    providers: Vec<String>,

    /// Only events of this type, such as message.received
    #[arg(long = "type", value_name = "TYPE", value_delimiter = ',', value_parser = event_type)]
    types: Vec<String>,

    /// Only the event with this id
    #[arg(long = "id", value_name = "ID", value_delimiter = ',', value_parser = id)]
    ids: Vec<EventId>,

    /// Only events of the chat with this phone, other address or group id
    #[arg(long = "conversation", value_name = "ADDRESS", value_delimiter = ',')]
    conversations: Vec<String>,

    /// Only events received from then on: 2026-05-12, 2026-05-12T09:00:00Z, or as long ago as 2h
    #[arg(long, value_name = "TIME", value_parser = time)]
    since: Option<SystemTime>,

    /// Only events received before then
    #[arg(long, value_name = "TIME", value_parser = time)]
    until: Option<SystemTime>,
}

impl Filters {
    pub fn filter(&self) -> Filter {
        // A group's id may look like a phone too, so both are asked for.
        let phones = self.conversations.iter().filter_map(|address| Phone::parse(address));
        let mut filter = Filter::default();
        filter.states = self.states.iter().copied().chain(self.parked.then_some(State::Parked)).collect();
        filter.providers.clone_from(&self.providers);
        filter.types.clone_from(&self.types);
        filter.ids.clone_from(&self.ids);
        filter.conversations = phones.map(|phone| phone.match_key().to_string()).collect();
        filter.conversations.extend_from_slice(&self.conversations);
        (filter.since, filter.until) = (self.since, self.until);
        filter
    }
}

fn state(name: String) -> Result<State, &'static str> {
    name.parse().map_err(|_| "no such state")
}

fn provider(name: &str) -> Result<String, String> {
    args::provider(name).map(Definition::name).map(str::to_owned)
}

fn event_type(name: &str) -> Result<String, String> {
    let schema = Event::schema();
    let branches = schema["oneOf"].as_array().into_iter().flatten();
    let types: Vec<&str> = branches.filter_map(|branch| branch["properties"]["type"]["const"].as_str()).collect();
    if types.contains(&name) { Ok(name.to_owned()) } else { Err(format!("the types are: {}", types.join(", "))) }
}

fn id(hex: &str) -> Result<EventId, &'static str> {
    EventId::parse(hex).ok_or("an id has 32 hexadecimal digits")
}

fn time(text: &str) -> Result<SystemTime, &'static str> {
    // A bare number could be a year, an epoch, or seconds ago.
    let has_unit = text.ends_with(char::is_alphabetic);
    let ago = || SystemTime::now().checked_sub(args::duration(text).ok().filter(|_| has_unit)?);
    let date = || Timestamp::parse(text).or_else(|| Timestamp::parse(&format!("{text}T00:00:00")));
    let time = if text.contains('-') { date().map(SystemTime::from) } else { ago() };
    time.ok_or("expected a date such as 2026-05-12, a time such as 2026-05-12T09:00:00Z, or an age such as 2h")
}
