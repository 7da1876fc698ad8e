//! Writes changed files: all of them, or none.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::TempPath;

use crate::error::{Error, Result};

#[derive(Debug, Clone)]
pub(super) struct File {
    /// `None` for a new file.
    pub original: Option<String>,
    pub text: String,
}

/// Writes every file under a temporary name, and only then renames them. A failure undoes what was done.
pub(super) fn write_all(files: &BTreeMap<PathBuf, File>) -> Result<()> {
    let mut files: Vec<(&PathBuf, &File)> = files.iter().collect();
    // New files go first, so that no `$ref` dangles even if the process is killed.
    files.sort_by_key(|(_, file)| file.original.is_some());
    let (mut folders, mut written) = (Vec::new(), Vec::new());
    let staged = files.iter().map(|(path, file)| {
        if fs::read_to_string(path).ok() != file.original {
            return Err(Error::new(path.display(), "was changed by something else meanwhile"));
        }
        stage(path, &file.text, &mut folders).map_err(|error| Error::new(path.display(), error))
    });
    let outcome = staged.collect::<Result<Vec<_>>>().and_then(|staged| {
        staged.into_iter().try_for_each(|(temporary, target)| {
            temporary.persist(&target).map_err(|failure| Error::new(target.display(), failure.error))?;
            written.push(target);
            Ok(())
        })
    });
    // Errors in undoing are dropped: the one that led here is the one to report.
    outcome.inspect_err(|_| {
        for (target, (_, file)) in written.iter().zip(files) {
            _ = match &file.original {
                Some(text) => stage(target, text, &mut folders).and_then(|(old, _)| Ok(old.persist(target)?)),
                None => fs::remove_file(target),
            };
        }
        folders.iter().rev().for_each(|folder| _ = fs::remove_dir(folder));
    })
}

/// A temporary file with the text, and the path that it is meant for. `folders` gets those that had to be made.
fn stage(path: &Path, text: &str, folders: &mut Vec<PathBuf>) -> io::Result<(TempPath, PathBuf)> {
    let missing: Vec<&Path> = path.ancestors().skip(1).take_while(|folder| !folder.exists()).collect();
    for folder in missing.into_iter().rev() {
        fs::create_dir(folder)?;
        folders.push(folder.to_owned());
    }
    // A link stays a link.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let temporary = TempPath::try_from_path(target.with_added_extension(format!("{}.tmp", std::process::id())))?;
    fs::write(&temporary, text)?;
    fs::metadata(path).map_or(Ok(()), |old| fs::set_permissions(&temporary, old.permissions()))?;
    Ok((temporary, target))
}
