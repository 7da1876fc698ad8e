//! The macros as their users meet them: from crates outside the workspace, built by cargo.

mod callers;
mod errors;
mod tutorial;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use wahook_tests::checkout;

fn target_folder() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap()
}

/// A crate that depends on this checkout's `wahook`. It builds in the workspace's target folder, offline, so that
/// it shares the dependencies that are built already.
struct Crate(PathBuf);

impl Crate {
    /// With `wahook` as its only dependency.
    fn new(name: &str, edition: &str) -> Self {
        let package = format!("[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"{edition}\"\n");
        let dependency = r#"wahook = { version = "0.1", default-features = false, features = ["macros"] }"#;
        Self::with_manifest(name, &format!("{package}\n[dependencies]\n{dependency}\n"))
    }

    fn with_manifest(name: &str, manifest: &str) -> Self {
        let outside = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join("outside").join(name));
        if outside.0.exists() {
            fs::remove_dir_all(&outside.0).unwrap();
        }
        let mut manifest = manifest.to_owned();
        for (package, folder) in [("wahook", "generated"), ("wahook-cli", "cli")] {
            let path = format!("{package} = {{ path = {:?}", checkout().join(folder));
            manifest = manifest.replace(&format!(r#"{package} = {{ version = "0.1""#), &path);
        }
        outside.write("Cargo.toml", format!("{manifest}\n[workspace]\n\n[profile.dev]\ndebug = false\n"));
        outside.copy(&checkout().join("Cargo.lock"), "Cargo.lock");
        outside
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    /// Copies a file, or a folder with all that is in it.
    fn copy(&self, from: &Path, name: &str) {
        let Ok(entries) = fs::read_dir(from) else { return self.write(name, fs::read(from).unwrap()) };
        for entry in entries.map(Result::unwrap) {
            self.copy(&entry.path(), &format!("{name}/{}", entry.file_name().display()));
        }
    }

    fn cargo(&self, arguments: &[&str]) -> Output {
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args(["--offline", "--quiet"])
            .args(arguments)
            .current_dir(&self.0)
            .env("CARGO_TARGET_DIR", target_folder());
        cargo.output().unwrap()
    }

    /// The standard output of a command that must succeed.
    fn succeed(&self, arguments: &[&str]) -> String {
        let output = self.cargo(arguments);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap().replace("\r\n", "\n")
    }
}
