//! Reads the inputs, and tells payloads, pages and OpenAPI files apart.

use std::io::{self, Cursor, Read};
use std::path::Path;
use std::{fmt, fs};

use serde_json::Value;
use wahook_input::{Cause, Reader, Settings, decode_text};

use super::openapi::Spec;
use super::page::Page;
use super::sample::{Note, Sample};
use crate::error::{Error, Result};
use crate::report::Location;

/// Docs pages, payloads and OpenAPI files, read and ready to be compared.
#[derive(Default)]
pub struct Inputs {
    names: Vec<String>,
    pub(super) payloads: Vec<Sample>,
    pub(super) pages: Vec<Page>,
    pub(super) specs: Vec<Spec>,
    pub(super) notes: Vec<Note>,
    /// Whether a payload is a form body, or an OpenAPI file says that one is.
    pub(super) has_forms: bool,
}

impl Inputs {
    /// Reads files, folders of payloads, and standard input for `-`.
    ///
    /// Of an OpenAPI file, all webhooks and callbacks are read, or else what `FILE#POINTER` or `pointer` names. Any
    /// other file is payloads if its extension or all its content says so, and otherwise a page.
    ///
    /// # Errors
    /// If an input cannot be read, or a payload is not JSON.
    pub fn read(paths: &[impl AsRef<Path>], pointer: Option<&str>) -> Result<Self> {
        let mut inputs = Self::default();
        for path in paths.iter().map(AsRef::as_ref) {
            let name = path.to_string_lossy();
            inputs.names.push(name.to_string());
            match name.split_once('#').filter(|_| !path.exists()) {
                Some((file, pointer)) => {
                    inputs.add_spec(Spec::read(file, &decode_text(&bytes(Path::new(file))?), Some(pointer))?);
                }
                None if path.is_dir() => inputs.add_payloads(Reader::new(&[path], Settings::default().with_forms()))?,
                None => inputs.add_file(path, pointer)?,
            }
        }
        if pointer.is_some() && inputs.specs.is_empty() {
            return Err(Error::new(inputs, "a pointer was given, but no OpenAPI file"));
        }
        Ok(inputs)
    }

    fn add_file(&mut self, path: &Path, pointer: Option<&str>) -> Result<()> {
        let name = if path == Path::new("-") { "<stdin>".into() } else { path.to_string_lossy() };
        let bytes = bytes(path)?;
        let text = decode_text(&bytes);
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if matches!(&*extension, "yaml" | "yml") || is_openapi(&text) {
            self.add_spec(Spec::read(&name, &text, pointer)?);
            return Ok(());
        }
        if matches!(&*extension, "mht" | "mhtml") {
            return Err(Error::new(name, "a web archive cannot be read; save the page as HTML, or paste its text"));
        }
        // A sentence before a payload would pass for the prefix of a log's line.
        let is_prose = matches!(&*extension, "md" | "mdx" | "html" | "htm" | "txt")
            && !text.trim_start().starts_with(['{', '[', '"']);
        let is_no_page = matches!(&*extension, "json" | "jsonl" | "ndjson" | "form" | "log") || text.contains('\0');
        if !is_prose {
            let reader = Reader::of_stream(&name, Cursor::new(bytes), Settings::default().with_forms());
            let outcome = self.add_payloads(reader);
            if outcome.is_ok() || is_no_page {
                return outcome;
            }
        }
        self.pages.push(Page::read(&name, &text));
        Ok(())
    }

    fn add_spec(&mut self, mut spec: Spec) {
        self.has_forms |= spec.sends_forms;
        self.notes.append(&mut spec.notes);
        self.specs.push(spec);
    }

    /// Adds all of a reader's payloads, or none.
    fn add_payloads(&mut self, reader: Reader) -> Result<()> {
        let (mut samples, mut notes, mut has_forms) = (Vec::new(), Vec::new(), false);
        reader.for_each(|item| match item {
            Ok(payload) => {
                has_forms |= payload.document().is_form();
                let location = Location::line(payload.source(), payload.place().line);
                samples.push(Ok(Sample { payload: payload.document().root().to_value(), location, description: None }));
            }
            Err(problem) => {
                let location = Location { source: problem.source, line: problem.place.map(|place| place.line) };
                match problem.cause {
                    Cause::Skipped(_) => notes.push(Note { location, text: problem.cause.to_string() }),
                    cause => samples.push(Err(Error::new(location, cause))),
                }
            }
        });
        self.payloads.extend(samples.into_iter().collect::<Result<Vec<_>>>()?);
        self.notes.extend(notes);
        self.has_forms |= has_forms;
        Ok(())
    }
}

impl fmt::Display for Inputs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.names.join(", "))
    }
}

fn bytes(path: &Path) -> Result<Vec<u8>> {
    let mut piped = Vec::new();
    let read = if path == Path::new("-") { io::stdin().read_to_end(&mut piped).map(|_| piped) } else { fs::read(path) };
    read.map_err(|error| Error::new(path.display(), format!("cannot read: {error}")))
}

fn is_openapi(text: &str) -> bool {
    let first_line = text.lines().find(|line| !line.trim().is_empty() && !line.starts_with(['#', '-']));
    // Tools sort the keys. A page that quotes a file has it in a fence or a tag.
    let is_quoted = text.lines().any(|line| line.starts_with(['`', '~', '<']));
    let has_key = |key: &str| !is_quoted && text.lines().any(|line| line.starts_with(key));
    let has_version = |document: Value| ["openapi", "swagger"].iter().any(|key| document[key].is_string());
    first_line.is_some_and(|line| line.starts_with("openapi:"))
        || (has_key("openapi:") && has_key("info:"))
        || serde_json::from_str(text).is_ok_and(has_version)
}
