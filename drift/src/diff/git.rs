//! What comparing and releasing ask of git. Nothing here changes a repository or its work tree.

use std::path::{Path, PathBuf};
use std::process::Command;

use semver::Version;

/// What git said, or why it could not be asked.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// A tag such as `v1.2.0`.
pub struct ReleaseTag {
    /// As git knows it.
    pub name: String,
    /// Without the `v`.
    pub version: Version,
}

/// A git repository.
pub struct Repository {
    top: PathBuf,
    /// The way from the top to the folder that was asked about.
    pub(crate) prefix: PathBuf,
}

impl Repository {
    /// The one that holds `folder`.
    pub fn around(folder: &Path) -> Result<Self, Error> {
        let ask = |question: &str| run(git(folder).args(["rev-parse", question])).map(PathBuf::from);
        Ok(Self { top: ask("--show-toplevel")?, prefix: ask("--show-prefix")? })
    }

    /// The commit that `revision` names, if any.
    pub fn commit(&self, revision: &str) -> Option<String> {
        let revision = format!("{revision}^{{commit}}");
        run(git(&self.top).args(["rev-parse", "--verify", "--quiet", "--end-of-options", &revision])).ok()
    }

    /// The releases in the history of `HEAD`, from the lowest version to the highest.
    pub fn release_tags(&self) -> Result<Vec<ReleaseTag>, Error> {
        if self.commit("HEAD").is_none() {
            return Ok(Vec::new());
        }
        let names = run(git(&self.top).args(["tag", "--no-column", "--merged", "HEAD", "--list", "v*"]))?;
        let tag = |name: &str| Some(ReleaseTag { name: name.to_owned(), version: version_of_tag(name)? });
        let mut tags: Vec<ReleaseTag> = names.lines().filter_map(tag).collect();
        tags.sort_by(|a, b| a.version.cmp(&b.version));
        Ok(tags)
    }

    /// The files that differ from `HEAD` or are not tracked, each after its status.
    pub fn uncommitted(&self) -> Result<Vec<String>, Error> {
        let status = run(git(&self.top).args(["status", "--porcelain", "--untracked-files=normal"]))?;
        Ok(status.lines().map(|line| line.trim_start().to_owned()).collect())
    }

    /// Writes the files of `commit` under `scratch`, and gives their root. An index of its own spares the real one.
    pub(crate) fn export(&self, commit: &str, scratch: &Path) -> Result<PathBuf, Error> {
        let (index, files) = (scratch.join("index"), scratch.join("files"));
        run(git(&self.top).env("GIT_INDEX_FILE", &index).args(["read-tree", commit]))?;
        run(git(&self.top)
            .env("GIT_INDEX_FILE", &index)
            .args(["checkout-index", "--all", "--prefix"])
            .arg(files.join("")))?;
        Ok(files)
    }
}

/// The highest of `tags`, where a pre-release counts only if there is nothing else: it hides no break from the users
/// of the release before it.
pub fn last_release(tags: &[ReleaseTag]) -> Option<&ReleaseTag> {
    tags.iter().max_by_key(|tag| (tag.version.pre.is_empty(), &tag.version))
}

pub(crate) fn version_of_tag(name: &str) -> Option<Version> {
    name.strip_prefix('v')?.parse().ok()
}

fn git(folder: &Path) -> Command {
    let mut command = Command::new("git");
    command.arg("-C").arg(folder).arg("--no-optional-locks");
    // Inside a hook, these name the hook's repository instead of the folder's.
    command.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE");
    command
}

fn run(command: &mut Command) -> Result<String, Error> {
    let output = command.output().map_err(|error| Error(format!("cannot run git: {error}")))?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_end_matches(['\n', '\r']).to_owned();
    if output.status.success() {
        Ok(text(&output.stdout))
    } else {
        Err(Error(format!("git: {}", text(&output.stderr))))
    }
}
