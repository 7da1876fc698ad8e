//! The arguments that subcommands share.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::RangedU64ValueParser;
use clap::{Args, ValueEnum};
use wahook::support::{Document, detect};
use wahook::{Definition, Error, Options};
use wahook_input::{Reader, Settings};

use crate::known;

/// How alike a name and a typo must be, by Jaro-Winkler, for the name to be suggested.
const LEAST_LIKENESS: f64 = 0.75;

/// Reads a provider's name in any letter case, with or without its hyphens, and suggests one for a typo.
pub fn provider(name: &str) -> Result<&'static Definition, String> {
    let letters = |name: &str| name.replace(['-', '_', ' '], "").to_ascii_lowercase();
    let providers = || known::providers().iter().copied();
    let exact = providers().find(|provider| provider.name() == name);
    exact.or_else(|| providers().find(|provider| letters(provider.name()) == letters(name))).ok_or_else(|| {
        let names: Vec<&str> = providers().map(Definition::name).collect();
        let likeness = |known: &str| strsim::jaro_winkler(known, &name.to_lowercase());
        match names.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
            Some(nearest) if likeness(nearest) >= LEAST_LIKENESS => format!("did you mean '{nearest}'?"),
            _ => format!("no such provider; this build has: {}", names.join(", ")),
        }
    })
}

/// A provider that may be left to detection.
#[derive(Args)]
pub struct ProviderChoice {
    /// The provider of all payloads, as `wahook providers` lists them [default: detected for each payload]
    #[arg(short, long, value_parser = provider)]
    pub provider: Option<&'static Definition>,
}

impl ProviderChoice {
    /// The provider of this payload, or a message that names the candidates.
    pub fn of(&self, document: &Document<'_>) -> Result<&'static Definition, String> {
        match self.provider {
            Some(provider) => Ok(provider),
            None => detect(document, known::providers()).map_err(|error| format!("{error}; name one with --provider")),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For people
    Text,
    /// For programs
    Json,
}

/// What a payload may cost.
#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// Refuse a larger payload; in bytes, or with a unit as in 512KiB or 64MB
    #[arg(long, value_name = "SIZE", default_value_t = Options::new().max_bytes(), value_parser = size)]
    max_bytes: usize,

    /// Refuse a payload that is nested deeper
    #[arg(long, value_name = "LEVELS", default_value_t = Options::new().max_depth())]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=Options::MOST_DEPTH as u64))]
    max_depth: usize,

    /// Refuse a payload with more JSON values [default: 2000000 for each 16 MiB of --max-bytes]
    #[arg(long, value_name = "COUNT", value_parser = count())]
    max_values: Option<usize>,

    /// Report no more violations a payload
    #[arg(long, value_name = "COUNT", default_value_t = Options::new().max_violations())]
    #[arg(value_parser = count())]
    max_violations: usize,
}

impl Limits {
    pub fn options(&self) -> Options {
        let options = Options::new()
            .with_max_bytes(self.max_bytes)
            .with_max_depth(self.max_depth)
            .with_max_violations(self.max_violations);
        self.max_values.map_or(options, |count| options.with_max_values(count))
    }
}

fn count() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=u64::from(u32::MAX))
}

/// What events carry, how they are printed, and what they may cost.
#[derive(Args)]
pub struct EventChoices {
    /// How to print each event's line
    #[arg(long, value_enum, default_value_t = Format::Json)]
    pub format: Format,

    /// Add to each event its source item, as `raw`
    #[arg(long)]
    raw: bool,

    /// Add `phone_key` and `message_key`, which are equal for all spellings of a phone or a message's id
    #[arg(long)]
    match_keys: bool,

    /// Refuse a payload that gives more events [default: 75000 for each 16 MiB of --max-bytes]
    #[arg(long, value_name = "COUNT", value_parser = count(), help_heading = "Limits")]
    max_events: Option<usize>,

    /// Refuse a payload whose events take more from it [default: 1 MiB and 32 times its size, up to 96 MiB]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    max_event_bytes: Option<usize>,
}

impl EventChoices {
    pub fn options(&self, limits: &Limits) -> Options {
        let options = limits.options().with_raw(self.raw).with_match_keys(self.match_keys);
        let options = self.max_events.map_or(options, |count| options.with_max_events(count));
        self.max_event_bytes.map_or(options, |bytes| options.with_max_event_bytes(bytes))
    }
}

/// Reads a number of bytes, with or without a unit.
pub fn size(text: &str) -> Result<usize, String> {
    let (number, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let unit = match unit.trim().to_ascii_lowercase().as_str() {
        "" | "b" => 1,
        "kb" => 1_000,
        "mb" => 1_000_000,
        "gb" => 1_000_000_000,
        "k" | "kib" => 1 << 10,
        "m" | "mib" => 1 << 20,
        "g" | "gib" => 1 << 30,
        _ => return Err("expected a whole number, alone or with one of kB, MB, GB, KiB, MiB, GiB".to_owned()),
    };
    let bytes = number.parse::<usize>().ok().and_then(|number| number.checked_mul(unit));
    bytes
        .filter(|bytes| (1..=Options::MOST_BYTES).contains(bytes))
        .ok_or_else(|| format!("expected from 1 to {} bytes", Options::MOST_BYTES))
}

/// Reads a number of seconds, or a time with units.
pub fn duration(text: &str) -> Result<Duration, String> {
    const TEN_YEARS: Duration = Duration::from_secs(3650 * 86_400);
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .or_else(|| humantime::parse_duration(text).ok())
        .filter(|duration| (Duration::from_millis(1)..=TEN_YEARS).contains(duration))
        .ok_or_else(|| "expected seconds, or a time such as 500ms, 5m, 12h or 30d, from 1ms to 3650d".to_owned())
}

/// Where the payloads are. It comes last among a subcommand's arguments, because it starts a help heading.
#[derive(Args)]
pub struct Inputs {
    /// Files, folders, or - for standard input [default: standard input]
    #[arg(value_name = "INPUT")]
    paths: Vec<PathBuf>,

    /// Show no progress bar, summary or skipped files
    #[arg(short, long)]
    pub quiet: bool,

    #[command(flatten)]
    pub limits: Limits,
}

impl Inputs {
    /// Reads providers' payloads, out of any arrays, strings and request wrappers.
    pub fn payloads(&self, choice: &ProviderChoice) -> Reader {
        let is_payload = |document: &Document<'_>| !matches!(detect(document, known::providers()), Err(Error::Undetected { candidates, .. }) if candidates.is_empty());
        let settings = Settings::new(self.limits.options()).recognizing(is_payload);
        let has_forms = choice.provider.is_none_or(Definition::sends_forms);
        Reader::new(&self.paths, if has_forms { settings.with_forms() } else { settings })
    }

    /// Reads top-level documents as they are.
    pub fn documents(&self) -> Reader {
        Reader::new(&self.paths, Settings::new(self.limits.options()).verbatim())
    }

    /// Whether the user left out the inputs, so that standard input is read.
    pub fn are_implied(&self) -> bool {
        self.paths.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_are_seconds_or_have_units() {
        let milliseconds = ["2", "250ms", "1h 30m", "14d"].map(|text| duration(text).unwrap().as_millis());
        assert_eq!(milliseconds, [2_000, 250, 5_400_000, 1_209_600_000]);
        for wrong in ["", "0", "0s", "-1", "soon", "3651d", "18446744073709551615"] {
            assert!(duration(wrong).is_err(), "{wrong}");
        }
    }

    #[test]
    fn sizes_have_decimal_or_binary_units() {
        assert_eq!(["12", "2kB", "2 KiB", "1m"].map(size), [Ok(12), Ok(2000), Ok(2048), Ok(1 << 20)]);
        for wrong in ["", "0", "-1", "1.5MB", "4GiB", "99999999999999999999"] {
            assert!(size(wrong).is_err(), "{wrong}");
        }
    }
}
