//! Secrets come from a file or the environment, never from an argument, which other users can see.

use std::env::{self, VarError};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use wahook::http::Uri;
use wahook::{Definition, Receiver, Secrets, SignatureError};

use crate::status::Failure;

const MOST_FILE_BYTES: usize = 64 << 10;

/// How requests are verified.
#[derive(Args)]
pub struct Authentication {
    /// A file with one secret a line, of which any may have signed [default: the variable WAHOOK_SECRET]
    #[arg(long, value_name = "FILE")]
    secret_file: Option<PathBuf>,

    /// Which of the provider's schemes requests have; a wrong name lists them [default: its first]
    #[arg(long, value_name = "NAME")]
    scheme: Option<String>,

    /// The public address that the provider calls, for a scheme that signs it
    #[arg(long, value_name = "URL")]
    url: Option<String>,
}

impl Authentication {
    pub fn secrets(&self) -> Result<Option<Secrets>, Failure> {
        load("--secret-file", self.secret_file.as_deref(), "WAHOOK_SECRET")
    }

    /// A receiver with the chosen scheme and URL. No message quotes the URL, which may hold a token.
    pub fn receiver(&self, provider: &'static Definition, secrets: Secrets) -> Result<Receiver, Failure> {
        let failure = |option: &str, error: SignatureError| Failure::new(format_args!("{option}: {error}"));
        let mut receiver = Receiver::new(provider, secrets).map_err(Failure::new)?;
        if let Some(name) = &self.scheme {
            receiver = receiver.with_scheme(name).map_err(|error| failure("--scheme", error))?;
        }
        match &self.url {
            Some(url) => receiver.with_url(url).map_err(|error| failure("--url", error)),
            None if receiver.scheme().is_some_and(|scheme| scheme.signs_url()) => Err(Failure::new(format_args!(
                "{} signs the address that it calls: give that as --url",
                provider.name()
            ))),
            None => Ok(receiver),
        }
    }

    /// `--url`.
    pub fn target(&self) -> Option<Uri> {
        self.url.as_deref()?.split('#').next()?.parse().ok()
    }
}

/// Reads the `file` that `option` named, or else `variable`. Neither gives `None`, and an empty one fails.
pub fn load(option: &str, file: Option<&Path>, variable: &str) -> Result<Option<Secrets>, Failure> {
    // A message names the option and not its value, which may be a secret that was put there by mistake.
    let (source, text) = match file {
        Some(path) => (option, read(path)),
        None => match env::var(variable) {
            Ok(text) => (variable, Ok(text)),
            Err(VarError::NotPresent) => return Ok(None),
            Err(VarError::NotUnicode(_)) => (variable, Err("it is not UTF-8".to_owned())),
        },
    };
    text.and_then(|text| parse(&text)).map(Some).map_err(|reason| Failure::new(format_args!("{source}: {reason}")))
}

fn read(path: &Path) -> Result<String, String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MOST_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| format!("cannot read the file: {error}"))?;
    if bytes.len() > MOST_FILE_BYTES {
        return Err("the file is too large to be a list of secrets".to_owned());
    }
    // Zeros give away UTF-16 that has no byte-order mark.
    String::from_utf8(bytes).ok().filter(|text| !text.contains('\0')).ok_or_else(|| "save the file as UTF-8".to_owned())
}

fn parse(text: &str) -> Result<Secrets, String> {
    let lines = text.trim_start_matches('\u{FEFF}').split(['\r', '\n']);
    Secrets::any_of(lines.filter(|line| !line.trim().is_empty())).map_err(|error| error.to_string())
}
