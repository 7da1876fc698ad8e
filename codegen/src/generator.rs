//! The entry point, and the code that it gives for one provider or one schema.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use proc_macro2::TokenStream;
use wahook_schema::Settings;
use wahook_schema::load::{self, Draft, MANIFEST, Sources};
use wahook_schema::problem::{Problems, printable};

use crate::catalog::Catalog;
use crate::emit::{self, Layout};
use crate::plan::Plan;
use crate::summary::Summary;

/// Generates code, with some settings.
#[derive(Debug, Clone)]
pub struct Generator {
    settings: Settings,
    schemars: bool,
}

impl Default for Generator {
    fn default() -> Self {
        Self::new()
    }
}

impl Generator {
    /// Paths are relative to the current folder, the draft is 2020-12, and formats are asserted.
    pub fn new() -> Self {
        Self { settings: Settings::default(), schemars: false }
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

    /// Takes an unknown keyword for a note, instead of refusing it.
    #[must_use]
    pub fn annotation(mut self, keyword: impl Into<String>) -> Self {
        self.settings.annotations.push(keyword.into());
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

    /// The types and validator of any schema file. The type `root` gets `parse` and `validate`; with `None` it is
    /// named after the file.
    ///
    /// # Errors
    /// Every problem in the file and in those that it refers to.
    pub fn types<'a>(&self, schema: impl AsRef<Path>, root: impl Into<Option<&'a str>>) -> Result<Module, Problems> {
        Plan::of_schema(&self.settings, schema.as_ref(), root.into()).map(|plan| self.module(&plan))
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
        Module { tokens, inputs: plan.graph.sources.inputs().to_vec() }
    }
}

/// Items to be placed in a module of a crate that depends on `wahook`.
#[derive(Debug, Clone)]
pub struct Module {
    tokens: TokenStream,
    inputs: Vec<PathBuf>,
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

    /// For a build script: writes the source into `OUT_DIR`, and has cargo run the script again when an input changes.
    ///
    /// # Errors
    /// If `OUT_DIR` is not set, or the file cannot be written.
    pub fn write_to_out_dir(&self, file_name: impl AsRef<Path>) -> io::Result<()> {
        let folder = env::var_os("OUT_DIR")
            .ok_or_else(|| io::Error::other("OUT_DIR is not set: call this from a build script"))?;
        for input in &self.inputs {
            println!("cargo::rerun-if-changed={}", printable(&input.to_string_lossy()));
        }
        fs::write(Path::new(&folder).join(file_name), self.source())
    }
}
