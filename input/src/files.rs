//! From the paths that a user names to the files to read.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::{Cause, Problem};

const EXTENSIONS: [&str; 3] = ["json", "jsonl", "ndjson"];

/// The file at `path`, whatever its name; or the files of payloads under it, sorted, with what was left out.
pub(crate) fn expand(path: &Path, forms: bool) -> Vec<Result<PathBuf, Problem>> {
    if is_stdin(path) || !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let skipped = |path: &Path, reason| Err(Problem::of_source(path.display(), Cause::Skipped(reason)));
    let mut found = Vec::new();
    let mut entries = WalkDir::new(path).min_depth(1).follow_links(true).sort_by_file_name().into_iter();
    while let Some(entry) = entries.next() {
        match entry {
            Ok(entry) if entry.file_name().as_encoded_bytes().starts_with(b".") => {
                if entry.file_type().is_dir() {
                    entries.skip_current_dir();
                }
                found.push(skipped(entry.path(), "it is hidden"));
            }
            Ok(entry) if entry.file_type().is_dir() => {}
            Ok(entry) if !entry.file_type().is_file() => found.push(skipped(entry.path(), "it is not a regular file")),
            Ok(entry) if has_json_name(entry.path()) || (forms && has_form_name(entry.path())) => {
                found.push(Ok(entry.into_path()))
            }
            Ok(entry) if forms => {
                found.push(skipped(entry.path(), "its name does not end in .json, .jsonl, .ndjson or .form"))
            }
            Ok(entry) => found.push(skipped(entry.path(), "its name does not end in .json, .jsonl or .ndjson")),
            Err(error) => {
                let at = error.path().unwrap_or(path);
                found.push(match error.io_error() {
                    None => skipped(at, "it links to a folder that holds it"),
                    Some(_) if at.is_symlink() && !has_json_name(at) => skipped(at, "the link leads nowhere"),
                    Some(error) => Err(Problem::of_source(at.display(), Cause::Unreadable(error.to_string()))),
                });
            }
        }
    }
    if !found.iter().any(Result::is_ok) {
        found.push(Err(Problem::of_source(path.display(), Cause::Empty)));
    }
    found
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

pub(crate) fn has_form_name(path: &Path) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case("form"))
}

fn has_json_name(path: &Path) -> bool {
    path.extension().is_some_and(|found| EXTENSIONS.iter().any(|known| found.eq_ignore_ascii_case(known)))
}
