//! Goes through the sources, a batch at a time.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read};
use std::mem;
use std::path::{Path, PathBuf};

use crate::decode::{Decoder, Text};
use crate::settings::Forms;
use crate::split::Splitter;
use crate::{Batch, Cause, LineColumn, Payload, Problem, Settings, files};

/// Reads payloads from a list of sources, in order. It holds one read's worth of text, or one document.
pub struct Reader {
    settings: Settings,
    upcoming: VecDeque<Result<Source, Problem>>,
    current: Option<OpenSource>,
    bytes_read: u64,
}

enum Source {
    File(PathBuf),
    Stream(String, Box<dyn Read + Send>),
}

impl Reader {
    /// Reads files, the JSON files under folders, and standard input for `-` or when there is no path.
    pub fn new(paths: &[impl AsRef<Path>], settings: Settings) -> Self {
        let stdin = || Source::Stream("<stdin>".to_owned(), Box::new(io::stdin()));
        if paths.is_empty() {
            return Self::of([Ok(stdin())].into(), settings);
        }
        let source = |path: PathBuf| if files::is_stdin(&path) { stdin() } else { Source::File(path) };
        let found = paths.iter().flat_map(|path| files::expand(path.as_ref(), settings.forms != Forms::Never));
        Self::of(found.map(|path| path.map(source)).collect(), settings)
    }

    /// Reads one stream, which problems and payloads call `name`.
    pub fn of_stream(name: &str, stream: impl Read + Send + 'static, settings: Settings) -> Self {
        Self::of([Ok(Source::Stream(name.to_owned(), Box::new(stream)))].into(), settings)
    }

    fn of(upcoming: VecDeque<Result<Source, Problem>>, settings: Settings) -> Self {
        Self { settings, upcoming, current: None, bytes_read: 0 }
    }

    /// The size of the sources that are not yet opened, unless one is a stream.
    pub fn total_bytes(&self) -> Option<u64> {
        let size = |source: &Source| match source {
            Source::File(path) => path.metadata().map_or(Some(0), |file| file.is_file().then_some(file.len())),
            Source::Stream(..) => None,
        };
        self.upcoming.iter().flatten().map(size).sum()
    }

    /// How many bytes have been read from all sources.
    pub fn bytes_read(&self) -> u64 {
        self.bytes_read + self.current.as_ref().map_or(0, |source| source.decoder.bytes_read())
    }

    /// Visits every payload, and every problem in its place among them.
    pub fn for_each(mut self, mut visit: impl FnMut(Result<Payload<'_>, Problem>)) {
        let mut batch = Batch::default();
        while self.fill(&mut batch) {
            batch.for_each(&mut visit);
        }
    }

    /// Replaces the content of `batch` with the next documents, waiting for no more than one. False at the end.
    pub fn fill(&mut self, batch: &mut Batch) -> bool {
        batch.reset(self.settings);
        loop {
            let source = match &mut self.current {
                Some(source) => source,
                None => match self.upcoming.pop_front().map(|source| OpenSource::new(source?, self.settings)) {
                    Some(Ok(source)) => self.current.insert(source),
                    Some(Err(problem)) => {
                        batch.problem = Some(problem);
                        return true;
                    }
                    None => return false,
                },
            };
            match source.fill(batch) {
                Ok(true) => return true,
                Ok(false) => {}
                Err(cause) => batch.problem = Some(Problem::of_source(&source.name, cause)),
            }
            self.bytes_read = self.bytes_read();
            self.current = None;
            if batch.problem.is_some() {
                return true;
            }
        }
    }
}

struct OpenSource {
    name: String,
    decoder: Decoder,
    splitter: Splitter,
    /// What has been read, but is in no batch yet.
    text: Text,
    ended: bool,
    is_empty: bool,
}

impl OpenSource {
    fn new(source: Source, mut settings: Settings) -> Result<Self, Problem> {
        let (name, decoder) = match source {
            Source::Stream(name, stream) => (name, Decoder::open(stream)),
            Source::File(path) => {
                let decoder = File::open(&path).map_err(Cause::from).and_then(|file| Decoder::open(Box::new(file)));
                (path.display().to_string(), decoder)
            }
        };
        let decoder = decoder.map_err(|cause| Problem::of_source(&name, cause))?;
        if settings.forms != Forms::Never && files::has_form_name(name.as_ref()) {
            settings.forms = Forms::Expected;
        }
        let splitter = Splitter::new(LineColumn::START, settings);
        Ok(Self { name, decoder, splitter, text: Text::default(), ended: false, is_empty: true })
    }

    fn fill(&mut self, batch: &mut Batch) -> Result<bool, Cause> {
        loop {
            let used = self.splitter.split(self.text.as_bytes(), self.ended, &mut batch.frames);
            if !batch.frames.is_empty() {
                // The batch takes the text, and its old buffer takes the few bytes that are left over.
                mem::swap(&mut self.text, &mut batch.text);
                self.text.extend(&batch.text.as_bytes()[used..]);
                batch.source.clone_from(&self.name);
                self.is_empty = false;
                return Ok(true);
            }
            if self.ended {
                return if self.is_empty { Err(Cause::Empty) } else { Ok(false) };
            }
            self.text.discard(used);
            self.ended = !self.decoder.read(&mut self.text)?;
        }
    }
}
