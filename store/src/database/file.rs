//! Notices that a SQLite file is gone. SQLite itself would go on committing to it, where no restart finds the events.

use std::path::{Path, PathBuf};

use crate::error::Error;

/// The file that a store was opened on.
pub(super) struct OpenedFile {
    path: PathBuf,
    inode: Option<u64>,
}

impl OpenedFile {
    pub(super) fn at(path: &Path) -> Self {
        Self { path: path.to_owned(), inode: inode(path) }
    }

    /// Another file in its place is not taken up, since the `-wal` file beside it may belong to the first.
    pub(super) fn check_in_place(&self) -> Result<(), Error> {
        if inode(&self.path) == self.inode {
            return Ok(());
        }
        let path = self.path.display();
        Err(Error::Unavailable(format!("{path} was deleted, moved or replaced: put it back, or restart")))
    }
}

#[cfg(unix)]
fn inode(path: &Path) -> Option<u64> {
    path.metadata().ok().map(|file| std::os::unix::fs::MetadataExt::ino(&file))
}

/// Windows lets nobody delete or move a file that SQLite has open.
#[cfg(not(unix))]
fn inode(_: &Path) -> Option<u64> {
    None
}
