//! Sends one crate to its registry. That is safe to do again, and waits where the registry says so.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, fs, thread};

use walkdir::WalkDir;

use super::cargo::{Metadata, Package, capture};
use crate::shell::{Failure, cargo, failure_at};

/// The waits double from a second, so that these outlast a refusal of ten minutes even if it names no time.
const MOST_WAITS: u32 = 10;
const LONGEST_WAIT: Duration = Duration::from_secs(3600);
/// What cargo adds to a package. It differs from commit to commit, and says nothing of the crate's code.
const INCIDENTAL: [&str; 3] = [".cargo-ok", ".cargo_vcs_info.json", "Cargo.lock"];

/// `unpacked` holds the crate's packaged files. Cargo returns once the crate has arrived in the registry's index.
pub(super) fn publish(root: &Path, package: &Package, unpacked: &Path) -> Result<(), Failure> {
    let name = format!("{} {}", package.name, package.version);
    let mut waits = 0;
    loop {
        let mut command = cargo(root, "publish");
        // All crates have been built from their packages.
        command.args(["--package", &package.name, "--registry", package.registry(), "--locked", "--no-verify"]);
        let said = match capture(&mut command) {
            Ok(output) => {
                eprint!("{}", String::from_utf8_lossy(&output.stderr));
                println!("published: {name}");
                return Ok(());
            }
            Err(said) => said,
        };
        // Whatever the words of the refusal: an earlier run, or this upload, may have got through.
        if let Some(published) = download(root, package)? {
            let (ours, theirs) = (files(unpacked)?, files(&published)?);
            if let Some(file) = ours.keys().chain(theirs.keys()).find(|file| ours.get(*file) != theirs.get(*file)) {
                let remedy = "release from the commit that published it, or raise the versions in Cargo.toml";
                let fault = format!("the registry has {name} already, with another {}: {remedy}", file.display());
                return Err(Failure::new(1, fault));
            }
            println!("already published: {name}");
            return Ok(());
        }
        let wait = asked_wait(&said).map(|asked| asked.max(Duration::from_secs(1 << waits)));
        let Some(wait) = wait.filter(|wait| *wait <= LONGEST_WAIT && waits < MOST_WAITS) else {
            let remedy = "Run `cargo xtask release` again to go on from there";
            return Err(Failure::new(1, format_args!("{name} was not published. {remedy}. Cargo said:\n{said}")));
        };
        let seconds = wait.as_secs();
        eprintln!(
            "The registry takes no more crates for now: {name} follows in {seconds} s. It is safe to stop and run again."
        );
        thread::sleep(wait);
        waits += 1;
    }
}

/// How long to wait, if the registry's limit on uploads is what cargo ran into.
fn asked_wait(said: &str) -> Option<Duration> {
    let date = said.split_once("try again after ").and_then(|(_, rest)| rest.split_inclusive("GMT").next());
    let until = date.and_then(|date| httpdate::parse_http_date(date).ok());
    // The date leaves out the fraction of its second.
    let wait = until.and_then(|until| (until + Duration::from_secs(1)).duration_since(SystemTime::now()).ok());
    ["status 429", "got 429"].iter().any(|words| said.contains(words)).then(|| wait.unwrap_or_default())
}

/// The folder with the registry's copy of this version, if cargo can get one.
fn download(root: &Path, package: &Package) -> Result<Option<PathBuf>, Failure> {
    let scratch = tempfile::tempdir().map_err(failure_at(&env::temp_dir()))?;
    let (manifest, Package { name, version, .. }) = (scratch.path().join("Cargo.toml"), package);
    let needed = format!("version = \"={version}\", registry = {:?}, default-features = false", package.registry());
    let text = format!(
        "[package]\nname = \"{name}-user\"\nedition = \"2024\"\n[lib]\npath = \"lib.rs\"\n[workspace]\n\
         [dependencies]\n{name} = {{ {needed} }}\n"
    );
    fs::write(&manifest, text).map_err(failure_at(&manifest))?;
    let found = Metadata::read(root, &["--manifest-path".as_ref(), manifest.as_ref()]).ok();
    let copy = found.into_iter().flat_map(|found| found.packages).find(|copy| copy.stem() == package.stem());
    Ok(copy.map(|copy| copy.manifest_path.with_file_name("")))
}

fn files(folder: &Path) -> Result<BTreeMap<PathBuf, Vec<u8>>, Failure> {
    let mut files = BTreeMap::new();
    for entry in WalkDir::new(folder) {
        let entry = entry.map_err(|error| failure_at(folder)(error.into()))?;
        let name = entry.path().strip_prefix(folder).unwrap_or(entry.path());
        if entry.file_type().is_file() && !INCIDENTAL.iter().any(|incidental| name == Path::new(incidental)) {
            files.insert(name.to_owned(), fs::read(entry.path()).map_err(failure_at(entry.path()))?);
        }
    }
    Ok(files)
}
