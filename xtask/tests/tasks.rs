//! The formats and exit statuses of `diff`, `sync` and `new`, and that the generator accepts what they write.

use std::process::{Command, Output};

use serde_json::json;

use self::project::Project;

#[path = "../../drift/tests/common/project.rs"]
mod project;

fn xtask(project: &Project, arguments: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_xtask")).current_dir(project.root()).args(arguments.split(' ')).output().unwrap()
}

#[test]
fn changes_are_no_failure_but_broken_schemas_and_wrong_calls_are() {
    let project = Project::empty();
    for (folder, field_type) in [("old", "string"), ("new", "boolean"), ("broken", "thing")] {
        let schema = json!({ "properties": { "id": { "type": field_type } }, "x-normalize": { "type": "other" } });
        project.write(&format!("{folder}/acme/provider.json"), r#"{ "name": "acme" }"#);
        project.write(&format!("{folder}/acme/webhook.json"), schema);
    }
    for (arguments, status, printed) in [
        ("--schemas new --against ./old", 0, "1 change since `./old`. Version bump: major."),
        ("--schemas new --against ./old --format markdown", 0, "- `/id` changed from string to boolean"),
        ("--schemas new --against ./old --format json", 0, r#""kind": "type_changed""#),
        ("--schemas new --against ./new", 0, "No changes"),
        ("--schemas broken --against ./old", 1, "error: the schemas do not generate"),
        ("--schemas new --against ./broken", 1, "error: the schemas of ./broken do not generate"),
        ("--schemas new --against ./missing", 2, "`./missing` is neither a folder nor a revision"),
    ] {
        let output = xtask(&project, &format!("diff {arguments}"));
        let text = String::from_utf8_lossy(if status == 0 { &output.stdout } else { &output.stderr });
        assert!(output.status.code() == Some(status) && text.contains(printed), "{arguments}: {output:?}");
    }
}

#[test]
fn a_provider_is_started_synced_and_generated() {
    let project = Project::empty();
    project.write("first.json", r#"{ "event": "sent", "data": { "toId": "a", "size": 1 } }"#);
    let later = r#"{ "event": "sent", "data": { "to_id": null, "size": {} } } { "event": "Sent", "self": [] }"#;
    project.write("later.json", later);
    project.write("foreign.json", r#"{ "hello": 1 }"#);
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
        assert_eq!(xtask(&project, &format!("{args} --schemas schemas")).status.code(), Some(status), "{args}");
    }
}
