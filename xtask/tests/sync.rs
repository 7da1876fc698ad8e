//! The exit statuses of `sync` and `new`, and that the generator accepts what they write.

use std::fs;
use std::path::Path;
use std::process::Command;

fn xtask(folder: &Path, args: &str) -> i32 {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    command.current_dir(folder).args(args.split(' ')).args(["--schemas", "schemas"]);
    command.output().unwrap().status.code().unwrap()
}

#[test]
fn a_provider_is_started_synced_and_generated() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("first.json", r#"{ "event": "sent", "data": { "toId": "a", "size": 1 } }"#),
        ("later.json", r#"{ "event": "sent", "data": { "to_id": null, "size": {} } } { "event": "Sent", "self": [] }"#),
        ("foreign.json", r#"{ "hello": 1 }"#),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    for (args, status) in [
        ("sync acme first.json", 2),
        ("new acme first.json", 0),
        ("new acme first.json", 2),
        ("sync acme first.json", 0),
        ("sync acme absent.json", 2),
        ("sync acme later.json foreign.json --write", 1),
        ("sync acme later.json", 1),
        ("sync acme later.json --write", 0),
        ("sync acme later.json", 0),
        ("generate --out crate", 0),
    ] {
        assert_eq!(xtask(folder.path(), args), status, "{args}");
    }
}
