//! Documents that have been found but not yet parsed.

use wahook_runtime::support::Document;

use crate::decode::Text;
use crate::place::Origin;
use crate::split::{Content, Frame, Splitter};
use crate::unwrap::Unwrapper;
use crate::{Payload, Problem, Settings};

/// Consecutive documents of one source. [`Reader::fill`](crate::Reader::fill) reuses its memory.
#[derive(Default)]
pub struct Batch {
    pub(crate) source: String,
    pub(crate) text: Text,
    pub(crate) frames: Vec<Frame>,
    pub(crate) problem: Option<Problem>,
    settings: Settings,
}

impl Batch {
    pub(crate) fn reset(&mut self, settings: Settings) {
        self.text.clear();
        self.frames.clear();
        self.problem = None;
        self.settings = settings;
    }

    /// How many bytes of text it holds.
    pub fn size(&self) -> usize {
        self.text.as_bytes().len()
    }

    /// Parses and visits every payload, and every problem in its place among them.
    pub fn for_each(&self, mut visit: impl FnMut(Result<Payload<'_>, Problem>)) {
        let mut unwrapper = Unwrapper { source: &self.source, settings: self.settings, visit: &mut visit };
        self.parse(self.text.as_bytes(), &self.frames, &mut unwrapper);
        if let Some(problem) = &self.problem {
            visit(Err(problem.clone()));
        }
    }

    fn parse(&self, text: &[u8], frames: &[Frame], unwrapper: &mut Unwrapper<'_>) {
        for frame in frames {
            let origin = Origin { start: frame.place, quoted: false };
            match &frame.content {
                Content::Document(range) => unwrapper.parse(&text[range.clone()], origin, 0),
                Content::Form(range) => unwrapper.form(&text[range.clone()], origin),
                Content::Refused(cause) => unwrapper.refuse(frame.place, cause.clone()),
                Content::Line(range) => {
                    let mut line = &text[range.clone()];
                    if let Ok(document) = Document::parse(line, &self.settings.limits) {
                        unwrapper.open(&document, origin, 0);
                        continue;
                    }
                    // The line is broken, or holds several documents.
                    let mut splitter = Splitter::new(frame.place, self.settings);
                    loop {
                        let mut frames = Vec::new();
                        let used = splitter.split(line, true, &mut frames);
                        if frames.is_empty() {
                            break;
                        }
                        self.parse(line, &frames, unwrapper);
                        line = &line[used..];
                    }
                }
            }
        }
    }
}
