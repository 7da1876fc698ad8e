//! How schemas are found and read.

use std::path::PathBuf;

use super::draft::Draft;
use super::files::Files;

/// The choices that a schema's own text leaves open.
#[derive(Debug, Clone)]
pub struct Settings {
    /// Paths are taken, and shown in problems, relative to this folder.
    pub base: PathBuf,
    /// Where files are read from.
    pub files: Files,
    /// The draft of a root file without `$schema`.
    pub draft: Draft,
    /// Whether `format` is checked, or is only an annotation.
    pub assert_formats: bool,
    /// Prefixes of addresses, each with the folder that holds its files.
    pub remotes: Vec<(String, PathBuf)>,
    /// Unknown keywords that are notes rather than problems.
    pub annotations: Vec<String>,
    /// Whether to report all that the generator refuses. If not, only what leaves a schema without a meaning is a
    /// problem, such as a `$ref` to nothing; unknown keywords and mappings are passed over.
    pub strict: bool,
    /// Whether the schemas are anyone's, as for `types!`, rather than a provider's. Then every draft and OpenAPI are
    /// read, and what the standard passes over is a note rather than a problem.
    pub any_schema: bool,
    /// Whether types may differ from those of the first release, to be more pleasant in Rust.
    pub idiomatic: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            base: ".".into(),
            files: Files::default(),
            draft: Draft::default(),
            assert_formats: true,
            remotes: Vec::new(),
            annotations: Vec::new(),
            strict: true,
            any_schema: false,
            idiomatic: false,
        }
    }
}
