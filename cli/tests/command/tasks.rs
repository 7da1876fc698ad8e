//! `new`, `sync`, `generate` and `diff` in a folder that is no checkout and no git repository.

use std::process::{Command, Stdio};
use std::{env, fs, io};

use serde_json::json;
use tempfile::TempDir;

use crate::support::{Run, command, message, message_with, run};

const PAYLOAD: &str = r#"{ "event": "sent", "id": "1", "data": { "to": "a" } }"#;
const LATER_PAYLOAD: &str = r#"{ "event": "sent", "id": "2", "data": { "to": "a", "size": 1 } }"#;

struct Folder(TempDir);

impl Folder {
    fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn with_acme() -> Self {
        let folder = Self::empty();
        folder.write("first.json", PAYLOAD);
        folder.write("later.json", LATER_PAYLOAD);
        folder.expect("new acme first.json", 0, "then run `wahook generate`");
        folder
    }

    fn write(&self, name: &str, text: impl ToString) {
        fs::write(self.0.path().join(name), text.to_string()).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = command(&Vec::from_iter(arguments.split(' ')));
        command.current_dir(&self.0).env("GIT_CEILING_DIRECTORIES", self.0.path().parent().unwrap());
        command
    }

    #[track_caller]
    fn expect(&self, arguments: &str, status: i32, printed: &str) -> Run {
        let run = run(&mut self.command(arguments), "");
        let text = format!("{}{}", run.stdout, run.stderr);
        assert!(run.status == status && text.contains(printed) && !text.contains("xtask"), "{arguments}: {run:?}");
        run
    }
}

#[test]
fn the_tasks_work_on_the_current_folder_and_name_this_command() {
    let folder = Folder::with_acme();
    folder.expect("new acme first.json --schemas old", 0, "create acme/provider.json");
    folder.expect("new acme first.json", 2, "`wahook sync`");
    folder.expect("sync other first.json", 2, "`wahook new`");
    folder.expect("generate --check", 1, "Run `wahook generate`");
    folder.expect("generate", 0, "Cargo.toml");
    folder.expect("sync acme later.json", 1, "/data/size");
    folder.expect("sync acme later.json --write", 0, "edit acme/");
    folder.expect("generate --check", 1, "stale: providers");
    folder.expect("diff", 2, "--against DIR");
    folder.expect("diff --against old", 0, "`/data/size` added");
}

#[test]
fn a_built_in_provider_is_compared_without_its_folder_but_not_edited() {
    let folder = Folder::empty();
    let mut changed = message();
    changed["data"]["mood"] = "calm".into();
    folder.write("same.json", message_with("/data/body", "Hello"));
    folder.write("page.md", format!("# Events\n\n```json\n{changed:#}\n```\n"));
    folder.expect("sync whatisup same.json", 0, "built into wahook");
    folder.expect("sync whatisup page.md", 1, "/data/mood");
    folder.expect("sync whatisup page.md --write", 2, "--schemas");
    folder.expect("sync whatisup page.md --schemas .", 2, "has no provider");
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 2);
}

#[test]
fn a_shared_schema_is_reached_through_a_saved_provider() {
    let folder = Folder::with_acme();
    folder.write("schemas/meta.json", folder.expect("schema meta", 0, "$defs").stdout);
    let place = json!({ "$ref": "../meta.json#/$defs/shared.location.json" });
    folder.write(
        "schemas/acme/webhook.json",
        json!({ "properties": { "place": place }, "x-normalize": { "type": "other" } }),
    );
    folder.expect("generate", 0, "meta.rs");
    assert!(folder.read("providers/src/providers/common/types/meta.rs").contains("pub latitude"));
}

#[test]
fn a_closed_pipe_stops_no_write() {
    let folder = Folder::with_acme();
    for arguments in ["sync acme later.json --write", "generate", "diff --against schemas", "completions zsh"] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(arguments);
        let status = command.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(0), "{arguments}");
    }
    folder.expect("sync acme later.json", 0, "No drift");
    folder.expect("generate --check", 0, "fresh");
}

#[test]
fn a_path_cannot_steer_the_terminal() {
    let folder = Folder::with_acme();
    for (arguments, status) in [("generate --out a\u{202e}b", 0), ("diff --schemas a\u{202e}c", 2)] {
        let run = folder.expect(arguments, status, "202e");
        assert!(!run.stdout.contains('\u{202e}') && !run.stderr.contains('\u{202e}'), "{run:?}");
    }
}

#[test]
fn a_crate_depends_on_the_runtime_from_where_the_command_was_installed() {
    let (folder, version) = (Folder::with_acme(), env!("CARGO_PKG_VERSION"));
    let installed = folder.0.path().join(format!("bin/hooks{}", env::consts::EXE_SUFFIX));
    fs::create_dir(installed.parent().unwrap()).unwrap();
    fs::copy(env!("CARGO_BIN_EXE_wahook"), &installed).unwrap();
    let manifest_in = |out: &str| {
        let mut command = Command::new(&installed);
        command.args(["generate", "--out", out]).current_dir(&folder.0).stdout(Stdio::null());
        // A process that another test starts may hold the new file open for a moment.
        let mut tries = std::iter::repeat_with(|| command.status());
        let status =
            tries.find(|status| !matches!(status, Err(error) if error.kind() == io::ErrorKind::ExecutableFileBusy));
        assert!(status.unwrap().unwrap().success());
        folder.read(&format!("{out}/Cargo.toml"))
    };
    assert!(manifest_in("plain").contains(&format!("wahook-runtime = \"={version}\"\n")));

    folder
        .write(".crates.toml", format!("[v1]\n\"wahook-cli {version} (git+https://example.com/w#1)\" = [\"hooks\"]\n"));
    assert!(manifest_in("git").contains(r#"git = "https://example.com/w" }"#));
}
