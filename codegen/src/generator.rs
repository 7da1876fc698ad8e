//! The entry point, and the code that it gives for one provider or one schema.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use proc_macro2::TokenStream;
use wahook_schema::Settings;
use wahook_schema::load::{self, Draft, MANIFEST, Sources};
use wahook_schema::problem::{Problem, Problems, printable};

use crate::catalog::Catalog;
use crate::emit::{self, Layout};
use crate::plan::Plan;
use crate::summary::Summary;

/// How many notes a build prints for one module.
const MOST_PRINTED_NOTES: usize = 5;

/// Generates code, with some settings.
#[derive(Debug, Clone)]
pub struct Generator {
    settings: Settings,
    schemars: bool,
    notes: bool,
}

impl Default for Generator {
    fn default() -> Self {
        Self::new()
    }
}

impl Generator {
    /// Paths are relative to the current folder, the draft is 2020-12, and formats are asserted.
    pub fn new() -> Self {
        Self { settings: Settings::default(), schemars: false, notes: true }
    }

    /// Takes paths, and shows them in problems, relative to this folder.
    #[must_use]
    pub fn relative_to(mut self, folder: impl Into<PathBuf>) -> Self {
        self.settings.base = folder.into();
        self
    }

    /// The draft of a root file without `$schema`. Other such files have the draft of the file that refers to them.
    #[must_use]
    pub fn default_draft(mut self, draft: Draft) -> Self {
        self.settings.draft = draft;
        self
    }

    /// Whether `format` is checked, or is only an annotation.
    #[must_use]
    pub fn assert_formats(mut self, assert: bool) -> Self {
        self.settings.assert_formats = assert;
        self
    }

    /// Reads references that start with `uri_prefix` from `folder`. Nothing is ever fetched.
    #[must_use]
    pub fn remote(mut self, uri_prefix: impl Into<String>, folder: impl Into<PathBuf>) -> Self {
        self.settings.remotes.push((uri_prefix.into(), folder.into()));
        self
    }

    /// Passes over an unknown keyword without a note, even if it looks misspelt or stands in a provider's schema.
    #[must_use]
    pub fn annotation(mut self, keyword: impl Into<String>) -> Self {
        self.settings.annotations.push(keyword.into());
        self
    }

    /// Whether types are as Rust users like them, rather than as the first release made them. Off by default.
    ///
    /// All types then get `new`, `Eq`, `Hash`, `Default` and `FromStr` where those hold. [`Self::types`] also gives
    /// `i64`, `f64`, `wahook::DateTime`, enums for a `discriminator` and for `if` on a tag, and `wahook::Loose` for a
    /// schema without a `type`.
    #[must_use]
    pub fn idiomatic(mut self, idiomatic: bool) -> Self {
        self.settings.idiomatic = idiomatic;
        self
    }

    /// Whether a [`Module`] has [notes](Module::notes). On by default.
    #[must_use]
    pub fn notes(mut self, notes: bool) -> Self {
        self.notes = notes;
        self
    }

    /// Whether a [`Module`]'s types implement `schemars::JsonSchema`, which needs that feature of `wahook`.
    #[must_use]
    pub fn schemars(mut self, derive: bool) -> Self {
        self.schemars = derive;
        self
    }

    /// The types, validator and mappings of a provider's folder: `Webhook`, its parts, and `DEFINITION`.
    ///
    /// # Errors
    /// Every problem in its manifest, schemas, mappings and examples. With `decide_fields` in the manifest, an
    /// undecided field is one.
    pub fn provider(&self, folder: impl AsRef<Path>) -> Result<Module, Problems> {
        let plan = Plan::of_providers(&self.settings, &[folder.as_ref().to_owned()], None)?;
        plan.check_decided()?;
        Ok(self.module(&plan))
    }

    /// The types and validator of any schema or OpenAPI file, in JSON or YAML. The path may end in a pointer, as in
    /// `api.yaml#/components/schemas/Pet`. The type `root` gets `parse` and `validate`; with `None` it is named after
    /// the pointer's last key, or else after the file.
    ///
    /// # Errors
    /// Every problem in the file and in those that it refers to.
    pub fn types<'a>(&self, schema: impl AsRef<Path>, root: impl Into<Option<&'a str>>) -> Result<Module, Problems> {
        let settings = Settings { any_schema: true, ..self.settings.clone() };
        Plan::of_schema(&settings, schema.as_ref(), root.into()).map(|plan| self.module(&plan))
    }

    /// The source files for a folder of providers' folders.
    ///
    /// # Errors
    /// Every problem in any of them.
    pub fn catalog(&self, schemas: impl AsRef<Path>) -> Result<Catalog, Problems> {
        self.plan(schemas.as_ref()).map(|plan| Catalog::new(&plan))
    }

    /// What [`Self::catalog`] makes its files from.
    #[doc(hidden)]
    pub fn summary(&self, schemas: &Path) -> Result<Summary, Problems> {
        self.plan(schemas).map(Summary::new)
    }

    fn plan(&self, schemas: &Path) -> Result<Plan, Problems> {
        let sources = Sources::new(&self.settings.base);
        let schemas = sources.absolute(schemas);
        let mut folders = load::entries(&schemas);
        folders.retain(|folder| folder.join(MANIFEST).exists());
        if folders.is_empty() {
            let remedy = format!("name the folder that holds the providers' folders, each with its `{MANIFEST}`");
            sources.report_file(&schemas, "found no provider here", remedy);
        }
        sources.verdict()?;
        Plan::of_providers(&self.settings, &folders, Some(&schemas))
    }

    fn module(&self, plan: &Plan) -> Module {
        let tokens = emit::inline(plan, Layout::Inline { schemars: self.schemars });
        let notes = if self.notes { plan.graph.sources.notes() } else { Vec::new() };
        Module { tokens, inputs: plan.graph.sources.inputs().to_vec(), notes }
    }
}

/// Items to be placed in a module of a crate that depends on `wahook`.
#[derive(Debug, Clone)]
pub struct Module {
    tokens: TokenStream,
    inputs: Vec<PathBuf>,
    notes: Vec<Problem>,
}

impl Module {
    /// The code as tokens.
    pub fn tokens(&self) -> TokenStream {
        self.tokens.clone()
    }

    /// The code as formatted source.
    pub fn source(&self) -> String {
        emit::print(self.tokens())
    }

    /// Every file that was read, by absolute path.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// What has less effect than the schemas' author may think, such as an unknown keyword.
    pub fn notes(&self) -> &[Problem] {
        &self.notes
    }

    /// The notes as a build prints them.
    #[doc(hidden)]
    pub fn printed_notes(&self) -> Vec<String> {
        let more = self.notes.len().checked_sub(MOST_PRINTED_NOTES).filter(|more| *more > 0);
        let more =
            more.map(|more| format!("and {more} more; `Module::notes` has all, and `notes = false` prints none"));
        self.notes.iter().take(MOST_PRINTED_NOTES).map(Problem::to_string).chain(more).collect()
    }

    /// For a build script: writes the source into `OUT_DIR`, has cargo show the notes, and has it run the script again
    /// when an input changes.
    ///
    /// # Errors
    /// If `OUT_DIR` is not set, or the file cannot be written.
    pub fn write_to_out_dir(&self, file_name: impl AsRef<Path>) -> io::Result<()> {
        let folder = env::var_os("OUT_DIR")
            .ok_or_else(|| io::Error::other("OUT_DIR is not set: call this from a build script"))?;
        for input in &self.inputs {
            println!("cargo::rerun-if-changed={}", printable(&input.to_string_lossy()));
        }
        for line in self.printed_notes().iter().flat_map(|note| note.lines()) {
            println!("cargo::warning={line}");
        }
        fs::write(Path::new(&folder).join(file_name), self.source())
    }
}
