//! Where the text of files comes from: the disk, memory, or memory laid over the disk.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use crate::problem::nearest;

/// The files that can be read. By default, those on disk.
#[derive(Debug, Clone, Default)]
pub struct Files {
    overlay: BTreeMap<PathBuf, String>,
    hides_disk: bool,
}

impl Files {
    /// These texts and no others, as for a bundle.
    pub fn in_memory(texts: impl IntoIterator<Item = (PathBuf, String)>) -> Self {
        Self { overlay: texts.into_iter().collect(), hides_disk: true }
    }

    /// These texts, and the disk for any other path, as for edits that are not written yet.
    pub fn over_disk(texts: impl IntoIterator<Item = (PathBuf, String)>) -> Self {
        Self { hides_disk: false, ..Self::in_memory(texts) }
    }

    /// The same files, by their absolute paths from `base`.
    pub(super) fn under(self, base: &Path) -> Self {
        let overlay = self.overlay.into_iter().map(|(path, text)| (normalize(&base.join(path)), text)).collect();
        Self { overlay, ..self }
    }

    /// The file's bytes, without a byte-order mark.
    pub(crate) fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let mut text = match self.overlay.get(path) {
            Some(text) => text.clone().into_bytes(),
            None if self.hides_disk => return Err(io::ErrorKind::NotFound.into()),
            None => fs::read(path)?,
        };
        if text.starts_with("\u{feff}".as_bytes()) {
            text.drain(.."\u{feff}".len());
        }
        Ok(text)
    }

    pub(crate) fn is_file(&self, path: &Path) -> bool {
        self.overlay.contains_key(&normalize(path)) || (!self.hides_disk && path.is_file())
    }

    /// The files in memory and the `.json` files on disk that lie directly in `folder`.
    pub(crate) fn in_folder(&self, folder: &Path) -> Vec<PathBuf> {
        let in_memory = self.overlay.keys().filter(|path| path.parent() == Some(folder)).cloned();
        in_memory.chain((!self.hides_disk).then(|| json_files(folder)).into_iter().flatten()).collect()
    }

    /// A remedy for a file that cannot be read: a neighbour with nearly its name, or else `otherwise`.
    pub(crate) fn instead_of(&self, missing: &Path, otherwise: &str) -> String {
        let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let neighbours =
            missing.parent().into_iter().flat_map(|folder| self.in_folder(folder)).filter(|path| path != missing);
        let neighbours: Vec<String> = neighbours.map(|path| name(&path)).collect();
        let meant = nearest(&name(missing), neighbours.iter().map(String::as_str));
        meant.map_or(otherwise.to_owned(), |neighbour| format!("did you mean `{neighbour}`?"))
    }
}

/// Why a file cannot be read, in the same words on every system.
pub(crate) fn reason(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "it does not exist".to_owned(),
        other => other.to_string(),
    }
}

/// The entries of a folder that are not hidden, sorted; none if it cannot be read.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let visible = entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut paths: Vec<PathBuf> = visible.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// The `.json` files directly in a folder, sorted.
pub fn json_files(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    entries(folder).into_iter().filter(|path| path.extension().is_some_and(|extension| extension == "json"))
}

pub(crate) fn is_form_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "form")
}

/// Drops `.` and `..` as a URL would, so that one file has one path.
pub fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = normal.pop(),
            other => normal.push(other),
        }
    }
    normal
}
