//! `wahook verify`

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use wahook::http::{HeaderMap, HeaderName, HeaderValue, Request};
use wahook::{Definition, Options, SignatureError};

use crate::secrets::Authentication;
use crate::status::{Failure, Outcome, Status, failed_to};
use crate::{args, output};

const EXAMPLES: &str = "\
Examples:
  export WAHOOK_SECRET=...
  wahook verify --provider meta --header 'X-Hub-Signature-256: sha256=...' body.json
  wahook verify --provider ycloud --header 'YCloud-Signature: t=1780000000,s=...' --at 1780000000 < body.json
  wahook verify --provider twilio --url https://example.com/hook --header 'X-Twilio-Signature: ...' body.form

The status is 1 if the signature is missing, malformed, wrong or stale.";

/// Check a request's signature over the exact bytes of its body
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Verify {
    /// The provider that signed, as `wahook providers` lists them
    #[arg(short, long, value_parser = args::provider)]
    provider: &'static Definition,

    /// One of the request's headers; may be repeated
    #[arg(short = 'H', long = "header", value_name = "NAME: VALUE")]
    headers: Vec<String>,

    /// When the request arrived [default: now]
    #[arg(long, value_name = "UNIX_SECONDS", allow_negative_numbers = true)]
    at: Option<i64>,

    #[command(flatten)]
    authentication: Authentication,

    /// Refuse a larger body; in bytes, or with a unit as in 512KiB or 64MB
    #[arg(long, value_name = "SIZE", default_value_t = Options::new().max_bytes(), value_parser = args::size)]
    max_bytes: usize,

    /// The request's body, or - for standard input [default: standard input]
    file: Option<PathBuf>,
}

impl Verify {
    pub fn run(self) -> Outcome {
        let secrets = self.authentication.secrets()?;
        let secrets = secrets.ok_or_else(|| Failure::new("no secret: set WAHOOK_SECRET or give --secret-file"))?;
        let receiver = self.authentication.receiver(self.provider, secrets)?;
        let mut receiver = receiver.with_options(Options::new().with_max_bytes(self.max_bytes));
        if let Some(now) = self.at {
            receiver = receiver.with_clock(move || now);
        }
        let headers = self.headers()?;
        let body = self.body()?;
        let verify = |body: &[u8]| {
            let mut request = Request::new(body);
            (*request.headers_mut(), *request.uri_mut()) =
                (headers.clone(), self.authentication.target().unwrap_or_default());
            receiver.verify(&request)
        };

        let Err(error) = verify(&body) else {
            output::print(b"the signature is good\n")?;
            return Ok(Status::Fine);
        };
        let is_signed = |body| verify(body) != Err(SignatureError::Mismatch);
        let hint = match error {
            SignatureError::Stale { .. } if self.at.is_none() => "; --at sets when the request arrived",
            SignatureError::Mismatch if without_line_end(&body).is_some_and(is_signed) => {
                "; it matches the body without its last line end, which an editor or `echo` may have added"
            }
            SignatureError::Mismatch if receiver.scheme().is_some_and(|scheme| scheme.signs_url()) => {
                "; --url is signed too, and must be just what the provider called"
            }
            _ => "",
        };
        output::say(format_args!("{error}{hint}"));
        Ok(Status::Faulty)
    }

    /// A wrong header is not quoted, since one copied from a request may hold a credential.
    fn headers(&self) -> Result<HeaderMap, Failure> {
        let mut headers = HeaderMap::new();
        for (line, number) in self.headers.iter().zip(1..) {
            parse_header(line)
                .and_then(|(name, value)| headers.try_append(name, value).ok())
                .ok_or_else(|| Failure::new(format_args!("--header number {number} is not one 'Name: value' line")))?;
        }
        Ok(headers)
    }

    fn body(&self) -> Result<Vec<u8>, Failure> {
        let (source, body) = match self.file.as_deref().filter(|path| *path != Path::new("-")) {
            Some(path) => (path, File::open(path).and_then(|file| read_at_most(file, self.max_bytes))),
            None => (Path::new("standard input"), read_at_most(io::stdin(), self.max_bytes)),
        };
        body.map_err(failed_to(&format!("read {}", source.display())))
    }
}

fn parse_header(line: &str) -> Option<(HeaderName, HeaderValue)> {
    let (name, value) = line.split_once(':')?;
    Some((name.trim().parse().ok()?, HeaderValue::from_bytes(value.trim().as_bytes()).ok()?))
}

fn read_at_most(reader: impl Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if reader.take(limit as u64 + 1).read_to_end(&mut bytes)? > limit {
        return Err(io::Error::other(format!("it is larger than the limit of {limit} bytes; --max-bytes sets it")));
    }
    Ok(bytes)
}

fn without_line_end(body: &[u8]) -> Option<&[u8]> {
    body.strip_suffix(b"\r\n").or_else(|| body.strip_suffix(b"\n"))
}
