//! Compares and edits in turn, until the schemas describe the inputs.

use std::fmt;
use std::path::{Path, PathBuf};

use wahook_schema::load::MANIFEST;

use super::edit::WorkingCopy;
use super::input::Inputs;
use super::question::{Question, Review};
use super::sample::{Note, appended};
use super::survey::Survey;
use super::{finish, repair, scaffold};
use crate::error::{Error, Result, escaped};
use crate::report::Report;

/// One edit can uncover the next, as when a new event gives a fragment its place. Real inputs need two or three.
const MAX_ROUNDS: usize = 12;

/// What differs between some inputs and a provider's schemas, and the edits that end it.
#[derive(Debug)]
pub struct Plan {
    report: Report,
    notes: Vec<Note>,
    unread: Vec<Note>,
    unshown_events: Vec<String>,
    questions: Vec<Question>,
    undecided: Vec<Note>,
    compared: usize,
    edits: Result<WorkingCopy>,
}

/// A file that a [`Plan`] writes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// Its path in the schema folder.
    pub path: PathBuf,
    /// Whether it is created, and not edited.
    pub is_new: bool,
}

impl Plan {
    /// Compares the inputs with the provider's folder under `schemas`.
    ///
    /// # Errors
    /// If there is no such provider, its schemas cannot be read, or the inputs hold nothing to compare.
    pub fn sync(schemas: &Path, provider: &str, inputs: &Inputs) -> Result<Self> {
        let copy = WorkingCopy::new(schemas)?;
        let folder = copy.root.join(provider);
        if folder.file_name().is_none_or(|name| name != provider) || !folder.join(MANIFEST).is_file() {
            let error = Error::new(schemas.display(), format!("has no provider `{provider}`"));
            return Err(error.with_hint("new", "starts one"));
        }
        Self::make(copy, &folder, inputs)
    }

    /// Starts a provider's folder under `schemas`. `tag` is the field that names the event, if it is not to be guessed.
    ///
    /// # Errors
    /// If the name is taken or cannot be a module's, or the inputs hold no payload.
    pub fn new_provider(schemas: &Path, provider: &str, inputs: &Inputs, tag: Option<&str>) -> Result<Self> {
        let mut copy = WorkingCopy::new(schemas)?;
        let (folder, note) = scaffold::start(&mut copy, provider, inputs, tag)?;
        let mut plan = Self::make(copy, &folder, inputs)?;
        plan.notes.extend(note);
        Ok(plan)
    }

    /// The differences.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// What was skipped or completed, in the order of the files and their lines.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Those of the notes whose part of a page may be about webhooks, and was not understood. An empty report means
    /// "no drift" only if there are none.
    pub fn unread(&self) -> &[Note] {
        &self.unread
    }

    /// The provider's events of which the inputs have neither a payload nor a table. Empty if no input is a page.
    pub fn unshown_events(&self) -> &[String] {
        &self.unshown_events
    }

    /// The edits that a person should agree to before [`Self::write`] makes them.
    pub fn questions(&self) -> &[Question] {
        &self.questions
    }

    /// The new fields that are yet to be mapped, or left out with a reason.
    pub fn undecided(&self) -> &[Note] {
        &self.undecided
    }

    /// How many payloads, tables and OpenAPI schemas were compared.
    pub fn compared(&self) -> usize {
        self.compared
    }

    /// The files that [`Self::write`] creates or edits.
    ///
    /// # Errors
    /// If no edit makes the inputs valid, so that a person has to decide.
    pub fn changes(&self) -> Result<Vec<Change>> {
        let copy = self.edits.as_ref().map_err(Error::clone)?;
        let relative = |path: &Path| path.strip_prefix(&copy.root).unwrap_or(path).to_owned();
        Ok(copy.changes().map(|(path, is_new)| Change { path: relative(path), is_new }).collect())
    }

    /// Writes all the changes, or none.
    ///
    /// # Errors
    /// As [`Self::changes`], or if a file cannot be written.
    pub fn write(&self) -> Result<()> {
        self.edits.as_ref().map_err(Error::clone)?.commit()
    }

    fn make(mut copy: WorkingCopy, folder: &Path, inputs: &Inputs) -> Result<Self> {
        let mut plan = Self {
            report: Report::default(),
            notes: Vec::new(),
            unread: Vec::new(),
            unshown_events: Vec::new(),
            questions: Vec::new(),
            undecided: Vec::new(),
            compared: 0,
            edits: Ok(copy.clone()),
        };
        let outcome = plan.settle(&mut copy, folder, inputs);
        if plan.compared == 0 {
            outcome?;
            return Err(Error::new(inputs, format!("no payload was found{}", appended(&plan.notes))));
        }
        plan.edits = outcome.map(|()| copy);
        Ok(plan)
    }

    fn settle(&mut self, copy: &mut WorkingCopy, folder: &Path, inputs: &Inputs) -> Result<()> {
        let is_new = !folder.exists();
        for _ in 0..MAX_ROUNDS {
            let schema = copy.schema(folder)?;
            copy.draft = schema.graph.draft(schema.root);
            let survey = Survey::of(&schema, inputs, is_new);
            self.report.absorb(survey.report(&schema));
            self.notes = survey.notes.iter().cloned().collect();
            self.unread = survey.unread.iter().cloned().collect();
            self.compared = survey.compared;
            if !inputs.pages.is_empty() && inputs.specs.is_empty() {
                self.unshown_events = survey.unshown_events(&schema, folder);
            }
            let review = Review { schema: &schema, survey: &survey, folder };
            self.questions.extend(review.questions());
            self.undecided.extend(review.undecided());
            if survey.findings.is_empty() {
                self.notes.extend(finish::allow_forms(copy, folder, inputs)?);
                self.notes.extend(finish::add_examples(copy, folder, inputs, &survey.samples)?);
                return finish::verify(copy, &schema, folder, &survey.samples);
            }
            repair::apply_all(copy, &schema, &survey)?;
        }
        Err(Error::new(inputs, "each edit leads to another; change the schemas by hand"))
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", if self.is_new { "create" } else { "edit" }, escaped(&self.path.to_string_lossy()))
    }
}
