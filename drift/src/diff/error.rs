//! Why `diff` fails.

use std::io;
use std::path::PathBuf;

use wahook_codegen::{Problems, printable};

use super::git;

/// Why two versions cannot be compared.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Today's schemas do not generate.
    #[error("the schemas do not generate:\n{0}")]
    Schemas(Problems),
    /// The schemas of the version with this name do not generate.
    #[error("the schemas of {} do not generate:\n{}", printable(.0), .1)]
    OldSchemas(String, Problems),
    /// This is neither a revision nor a folder.
    #[error("`{}` is neither a folder nor a revision of a git repository that holds the schemas", printable(.0))]
    UnknownBaseline(String),
    /// Git cannot give the history of this folder.
    #[error("cannot read the history of {}: {}", .0.display(), .1)]
    Git(PathBuf, git::Error),
    /// This folder cannot be read or made.
    #[error("{}: {}", .0.display(), .1)]
    Folder(PathBuf, io::Error),
    /// This generated file is not Rust, which is a fault of the generator.
    #[error("cannot parse the generated {0}: {1}")]
    Generated(String, syn::Error),
}
