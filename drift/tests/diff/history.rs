//! Which older version is compared, and how it is read.

use serde_json::json;
use wahook_drift::diff::{Bump, Diff, Error};

use crate::support::{NOTE, Project, verdicts};

fn diff(project: &Project, against: Option<&str>) -> Result<Diff, Error> {
    Diff::new(&project.schemas(), against)
}

#[test]
fn without_a_tag_the_work_tree_is_compared_with_head_and_left_alone() {
    let project = Project::new();
    project.commit();
    project.set(NOTE, "/properties/cc", json!({ "type": "string" }));
    project.git("add --all");
    project.set(NOTE, "/required", json!([]));
    let status = project.git("status --porcelain");

    let diff = diff(&project, None).unwrap();
    assert_eq!((diff.against.as_str(), diff.changes.len(), diff.bump()), ("HEAD", 2, Bump::Major));
    assert_eq!(project.git("status --porcelain"), status);
}

#[test]
fn the_default_is_the_highest_release_in_the_history() {
    let project = Project::new();
    project.commit();
    ["tag v0.9.0", "tag --annotate --message release v0.10.0", "tag very-old"]
        .iter()
        .for_each(|tag| _ = project.git(tag));
    project.set(NOTE, "/required", json!([]));
    project.commit();
    project.git("tag v0.11.0-rc.1");
    project.commit();
    project.git("tag v2.0.0");
    project.git("checkout HEAD~1");

    let text = diff(&project, None).unwrap().to_text();
    assert!(text.ends_with("`v0.10.0`. Version bump: major, from 0.10.0 to 0.11.0.\n"));
    assert_eq!(diff(&project, Some("HEAD")).unwrap().bump(), Bump::None);
}

#[test]
fn the_folder_may_be_newer_than_the_revision() {
    let project = Project::new();
    project.git("init");
    assert_eq!(verdicts(&diff(&project, None).unwrap()), ["compatible/compatible provider added"]);
    project.git("commit --allow-empty --message empty");
    project.commit();
    assert_eq!(verdicts(&diff(&project, Some("HEAD~1")).unwrap()), ["compatible/compatible provider added"]);
}

#[test]
fn a_reference_out_of_the_folder_is_read_at_the_revision_too() {
    let project = Project::with(NOTE, "/properties/to", json!({ "$ref": "../../../address.json" }));
    project.write("address.json", r#"{ "type": "string" }"#);
    project.commit();
    project.write("address.json", r#"{ "type": ["string", "null"] }"#);
    assert_eq!(verdicts(&diff(&project, None).unwrap()), ["breaking/breaking `/note/to` became nullable"]);
}

#[test]
fn a_wrong_baseline_is_named() {
    let project = Project::new();
    project.commit();
    for name in ["nowhere", "--all", ""] {
        assert!(matches!(diff(&project, Some(name)), Err(Error::UnknownBaseline(said)) if said == name));
    }
    assert!(matches!(Diff::new(&project.root().join("missing"), None), Err(Error::Folder(..))));
}

#[test]
fn broken_schemas_are_blamed_on_their_version() {
    let project = Project::with(NOTE, "/type", json!("thing"));
    project.commit();
    assert!(matches!(diff(&project, None), Err(Error::Schemas(_))));
    project.set(NOTE, "/type", json!("object"));
    let message = diff(&project, None).unwrap_err().to_string();
    assert!(message.starts_with("the schemas of HEAD do not generate:\nacme/parts/note.json"), "{message}");
}
