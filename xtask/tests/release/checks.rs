//! The checks before a release.

use std::fs;

use serde_json::json;

use crate::support::NOTE;
use crate::{CRATES, Checkout, REPOSITORY};

const DRY_RUN: &[&str] = &["--dry-run"];

/// A committed workspace at 0.1.0, in which `echo` needs `generated`.
fn checkout() -> Checkout {
    Checkout::new(&CRATES[..2], REPOSITORY, &[])
}

impl Checkout {
    /// All the reasons for which the release must be refused.
    #[track_caller]
    fn objections(&self, arguments: &[&str]) -> Vec<String> {
        let said = self.release(arguments, 1, &["not fit to release"]);
        said.lines().filter_map(|line| line.strip_prefix("- ")).map(str::to_owned).collect()
    }

    #[track_caller]
    fn dry_run_as(&self, version: &str, status: i32, expected: &str) {
        self.set_versions(version, &format!("={version}"));
        self.release(DRY_RUN, status, &[expected]);
    }
}

#[test]
fn a_first_release_has_the_publishable_crates_in_dependency_order() {
    let said = checkout().release(DRY_RUN, 0, &["0.1.0 is the first release"]);
    let packaged = said.lines().filter_map(|line| line.strip_prefix("packaged: target/package/"));
    assert_eq!(Vec::from_iter(packaged), ["generated-0.1.0.crate", "echo-0.1.0.crate"]);
}

#[test]
fn stale_files_are_named() {
    let checkout = checkout();
    checkout.project.set(NOTE, "/required", json!([]));
    let expected = "generated/src/providers/acme/types/note.rs is stale: run `cargo xtask generate`";
    assert!(checkout.objections(DRY_RUN).contains(&expected.to_owned()));
}

#[test]
fn the_version_must_cover_the_changes() {
    let checkout = checkout();
    checkout.project.git("tag v0.1.0");
    checkout.project.set(NOTE, "/properties/cc", json!({ "type": "string" }));
    checkout.generate_and_commit();
    checkout.dry_run_as("0.1.0", 1, "the changes since v0.1.0 need a minor bump, to 0.1.1");
    checkout.dry_run_as("0.1.1", 0, "covers the changes since v0.1.0 (bump: minor)");

    checkout.project.set(NOTE, "/required", json!([]));
    checkout.generate_and_commit();
    checkout.project.git("tag v0.1.1-rc.1");
    checkout.dry_run_as("0.1.1", 1, "the changes since v0.1.0 need a major bump, to 0.2.0");
    for version in ["0.2.0-rc.1", "0.2.0", "1.0.0"] {
        checkout.dry_run_as(version, 0, "covers the changes since v0.1.0 (bump: major)");
    }
}

#[test]
fn a_version_is_released_once_but_may_be_tagged_first() {
    let checkout = checkout();
    checkout.project.git("tag v0.1.0");
    checkout.release(DRY_RUN, 0, &[]);
    checkout.project.commit();
    assert_eq!(checkout.objections(DRY_RUN), ["v0.1.0 is released already: raise the versions in Cargo.toml"]);
}

#[test]
fn only_a_real_run_needs_a_clean_tree() {
    let checkout = checkout();
    checkout.project.write("notes.txt", "");
    assert_eq!(checkout.objections(&[]), ["commit or remove these changes first: ?? notes.txt"]);
    checkout.release(DRY_RUN, 0, &[]);
}

#[test]
fn the_crates_need_each_others_exact_version() {
    let checkout = checkout();
    for needed in ["0.1.0", "^0.1.0", "~0.1.0", "=0.1", ">=0.1.0", "*"] {
        checkout.set_versions("0.1.0", needed);
        let expected = "echo lacks `version = \"=0.1.0\"` in its dependency on generated";
        assert_eq!(checkout.objections(DRY_RUN), [expected], "{needed}");
    }
}

#[test]
fn all_that_the_crates_lack_is_named_at_once() {
    let checkout = checkout();
    fs::remove_file(checkout.project.root().join("generated/README.md")).unwrap();
    checkout.project.write("generated/LICENSE-MIT", "../LICENSE-MIT");
    checkout.set_versions("0.1.1", "0.1.0");
    let expected = [
        "generated lacks a README.md",
        "generated lacks the workspace's LICENSE-MIT: link to it or copy it",
        "echo lacks `version = \"=0.1.1\"` in its dependency on generated",
    ];
    assert_eq!(checkout.objections(DRY_RUN), expected);
}
