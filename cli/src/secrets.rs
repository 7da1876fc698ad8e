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
    load_with(option, file, variable, parse)
}

/// As [`load`], for whatever `parse` makes of the lines.
pub fn load_with<T>(
    option: &str,
    file: Option<&Path>,
    variable: &str,
    parse: impl FnOnce(Vec<String>) -> Result<T, String>,
) -> Result<Option<T>, Failure> {
    // A message names the option and not its value, which may be a secret that was put there by mistake.
    let (source, lines) = match file {
        Some(path) => (option, Some(lines_of_file(path))),
        None => (variable, lines_of_variable(variable)),
    };
    let parsed = lines.map(|lines| lines.and_then(parse)).transpose();
    parsed.map_err(|reason| Failure::new(format_args!("{source}: {reason}")))
}

/// Any of the lines may have signed.
pub fn parse(lines: Vec<String>) -> Result<Secrets, String> {
    Secrets::any_of(lines).map_err(|error| error.to_string())
}

/// The one line of a URL.
pub fn only_line(lines: Vec<String>) -> Result<String, String> {
    match lines.as_slice() {
        [line] => Ok(line.trim().to_owned()),
        [] => Err("it is empty".to_owned()),
        _ => Err("it has more than one line".to_owned()),
    }
}

/// The lines that are not blank, if the variable is set.
pub fn lines_of_variable(name: &str) -> Option<Result<Vec<String>, String>> {
    match env::var(name) {
        Ok(text) => Some(Ok(lines(&text))),
        Err(VarError::NotPresent) => None,
        Err(VarError::NotUnicode(_)) => Some(Err("it is not UTF-8".to_owned())),
    }
}

/// The lines that are not blank.
pub fn lines_of_file(path: &Path) -> Result<Vec<String>, String> {
    read(path, MOST_FILE_BYTES).map(|text| lines(&text))
}

/// A small file's text, without a byte-order mark.
pub fn read(path: &Path, most_bytes: usize) -> Result<String, String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(most_bytes as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| format!("cannot read the file: {error}"))?;
    if bytes.len() > most_bytes {
        return Err(format!("the file is too large: it has more than {most_bytes} bytes"));
    }
    // Zeros give away UTF-16 that has no byte-order mark.
    let text = str::from_utf8(&bytes).ok().filter(|text| !text.contains('\0')).ok_or("save the file as UTF-8")?;
    Ok(text.trim_start_matches('\u{FEFF}').to_owned())
}

fn lines(text: &str) -> Vec<String> {
    let lines = text.trim_start_matches('\u{FEFF}').split(['\r', '\n']);
    lines.filter(|line| !line.trim().is_empty()).map(str::to_owned).collect()
}
