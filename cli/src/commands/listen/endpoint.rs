//! A provider at its path, as the options or a table of the file describe it.

use wahook::{Definition, Options, Receiver, Secrets};

use super::options::Listen;
use crate::config::{ENDPOINT_KEYS, Table};
use crate::status::Failure;
use crate::{args, secrets};

pub struct Endpoint {
    /// Its name in the file. The one endpoint of the options has none, and is served at `/` too.
    pub name: Option<String>,
    pub provider: &'static Definition,
    /// Served with all paths below it, since a gateway may add each event's name. It may hold a token: log it nowhere.
    pub path: Option<String>,
    pub receiver: Receiver,
    pub verify_token: Option<Secrets>,
}

impl Endpoint {
    pub fn of_options(provider: &'static Definition, given: &Listen, options: Options) -> Result<Self, Failure> {
        let receiver = if given.no_verify {
            Receiver::unverified(provider)
        } else {
            let secrets = given.authentication.secrets()?.ok_or_else(|| {
                Failure::new("no secret: set WAHOOK_SECRET, give --secret-file, or accept anyone with --no-verify")
            })?;
            if let Err(error) = Receiver::new(provider, secrets.clone()) {
                return Err(Failure::new(format_args!("{error}; --no-verify accepts anyone")));
            }
            given.authentication.receiver(provider, secrets)?
        };
        let path = given.authentication.target().map(|url| url.path().to_owned());
        let token_file = given.verify_token_file.as_deref();
        Ok(Self {
            name: None,
            provider,
            path: path.filter(|path| path.starts_with('/')),
            receiver: receiver.with_options(options),
            verify_token: secrets::load("--verify-token-file", token_file, "WAHOOK_VERIFY_TOKEN")?,
        })
    }

    /// One for each `[endpoints.NAME]`. Their keys change the `options`.
    pub fn all_of_config(config: &Table<'_>, options: Options) -> Result<Vec<Self>, Failure> {
        let mut endpoints: Vec<Self> = Vec::new();
        for (name, table) in config.named_tables("endpoints", ENDPOINT_KEYS)? {
            let endpoint = Self::of_table(name, &table, options)?;
            if let Some(other) = endpoints.iter().find(|other| other.path == endpoint.path) {
                let other = other.name.as_deref().unwrap_or_default();
                return Err(table.error_at("path", format_args!("the endpoint `{other}` has the same")));
            }
            endpoints.push(endpoint);
        }
        if endpoints.is_empty() {
            return Err(config.error("no endpoint: add a table [endpoints.NAME] with a provider and a secret"));
        }
        Ok(endpoints)
    }

    fn of_table(name: String, table: &Table<'_>, options: Options) -> Result<Self, Failure> {
        if name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte)) {
            return Err(table.error("an endpoint's name has only ASCII letters, digits, - and _"));
        }
        let provider = table.parsed("provider", args::provider)?.or_else(|| args::provider(&name).ok());
        let provider = provider.ok_or_else(|| table.error("no provider: name one that `wahook providers` lists"))?;
        Ok(Self {
            path: Some(table.parsed("path", path)?.unwrap_or_else(|| format!("/{name}"))),
            name: Some(name),
            provider,
            receiver: receiver(provider, table)?.with_options(changed(options, table)?),
            verify_token: table.secret("verify_token", secrets::parse)?,
        })
    }
}

/// Reads a path, and drops its last `/`.
fn path(text: &str) -> Result<String, String> {
    let is_plain = |byte: u8| byte.is_ascii_graphic() && !b"?#".contains(&byte);
    if !text.starts_with('/') || !text.bytes().all(is_plain) {
        return Err("expected / and then ASCII without spaces, ? or #, as in /hooks/support".to_owned());
    }
    Ok(format!("/{}", text[1..].trim_end_matches('/')))
}

fn receiver(provider: &'static Definition, table: &Table<'_>) -> Result<Receiver, Failure> {
    if table.boolean("no_verify")? == Some(true) {
        return match ["secret", "scheme", "url"].into_iter().find(|key| table.has(key)) {
            Some(key) => Err(table.error_at(key, "it has no effect beside no_verify")),
            None => Ok(Receiver::unverified(provider)),
        };
    }
    let secrets = table.secret("secret", secrets::parse)?.ok_or_else(|| {
        table.error(r#"no secret: add secret = { env = "NAME" }, or accept anyone with no_verify = true"#)
    })?;
    let receiver = Receiver::new(provider, secrets)
        .map_err(|error| table.error_at("secret", format_args!("{error}; no_verify = true accepts anyone")))?;
    let chosen =
        table.parsed("scheme", |name| receiver.clone().with_scheme(name).map_err(|error| error.to_string()))?;
    let receiver = chosen.unwrap_or(receiver);
    match table.url("url")? {
        Some(url) => receiver.with_url(&url).map_err(|error| table.error_at("url", error)),
        None if receiver.scheme().is_some_and(|scheme| scheme.signs_url()) => {
            Err(table.error(format_args!("{} signs the address that it calls: give that as url", provider.name())))
        }
        None => Ok(receiver),
    }
}

fn changed(options: Options, table: &Table<'_>) -> Result<Options, Failure> {
    fn set<T>(options: Options, value: Option<T>, with: fn(Options, T) -> Options) -> Options {
        value.map_or(options, |value| with(options, value))
    }

    let count = |key| table.number(key, 1..=u32::MAX as usize);
    let options = set(options, table.boolean("raw")?, Options::with_raw);
    let options = set(options, table.boolean("match_keys")?, Options::with_match_keys);
    let options = set(options, table.parsed("max_bytes", args::size)?, Options::with_max_bytes);
    let options = set(options, table.number("max_depth", 1..=Options::MOST_DEPTH)?, Options::with_max_depth);
    let options = set(options, count("max_values")?, Options::with_max_values);
    let options = set(options, count("max_violations")?, Options::with_max_violations);
    let options = set(options, count("max_events")?, Options::with_max_events);
    Ok(set(options, table.parsed("max_event_bytes", args::size)?, Options::with_max_event_bytes))
}
