//! Writes changed files: all of them, or none.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::error::{Error, Result};

#[derive(Debug, Clone)]
pub(super) struct File {
    /// `None` for a new file.
    pub original: Option<String>,
    pub text: String,
}

/// Writes every file under a temporary name, and only then renames them. A failure undoes what was done.
pub(super) fn write_all(files: &BTreeMap<PathBuf, File>) -> Result<()> {
    let mut transaction = Transaction::default();
    transaction.run(files.iter().collect()).inspect_err(|_| transaction.undo())
}

#[derive(Default)]
struct Transaction<'a> {
    folders: Vec<PathBuf>,
    staged: Vec<Staged<'a>>,
    renamed: usize,
}

struct Staged<'a> {
    temporary: PathBuf,
    target: PathBuf,
    file: &'a File,
}

impl<'a> Transaction<'a> {
    fn run(&mut self, mut files: Vec<(&PathBuf, &'a File)>) -> Result<()> {
        // New files go first, so that no `$ref` dangles even if the process is killed.
        files.sort_by_key(|(_, file)| file.original.is_some());
        for (path, file) in files {
            self.stage(path, file).map_err(|error| Error::new(path.display(), error))?;
        }
        for Staged { temporary, target, .. } in &self.staged {
            fs::rename(temporary, target).map_err(|error| Error::new(target.display(), error))?;
            self.renamed += 1;
        }
        Ok(())
    }

    fn stage(&mut self, path: &Path, file: &'a File) -> io::Result<()> {
        if fs::read_to_string(path).ok() != file.original {
            return Err(io::Error::other("was changed by something else meanwhile"));
        }
        let missing: Vec<_> = path.ancestors().skip(1).take_while(|folder| !folder.exists()).collect();
        for folder in missing.into_iter().rev() {
            fs::create_dir(folder)?;
            self.folders.push(folder.to_owned());
        }
        // A link stays a link.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let temporary = target.with_added_extension(format!("{}.tmp", std::process::id()));
        self.staged.push(Staged { temporary: temporary.clone(), target, file });
        fs::write(&temporary, &file.text)?;
        fs::metadata(path).map_or(Ok(()), |old| fs::set_permissions(&temporary, old.permissions()))
    }

    /// Errors are dropped here: the one that led here is the one to report.
    fn undo(&self) {
        for (index, Staged { temporary, target, file }) in self.staged.iter().enumerate() {
            _ = match &file.original {
                _ if index >= self.renamed => fs::remove_file(temporary),
                Some(text) => fs::write(temporary, text).and_then(|()| fs::rename(temporary, target)),
                None => fs::remove_file(target),
            };
        }
        self.folders.iter().rev().for_each(|folder| _ = fs::remove_dir(folder));
    }
}
