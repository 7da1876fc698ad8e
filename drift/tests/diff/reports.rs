//! The three formats.

use serde_json::{Value, json};
use wahook_drift::diff::Diff;

use crate::support::{NOTE, diff_of};

fn optional_to() -> Diff {
    let mut diff = diff_of(|project| project.set(NOTE, "/required", json!([])));
    (diff.against, diff.version) = ("v0.3.1".to_owned(), "0.3.1".parse().ok());
    diff
}

#[test]
fn text() {
    let expected = "\
acme: 1 change, 1 breaking
  PAYLOADS    RUST        CHANGE
  breaking    breaking    `/note/to` became optional
                            in `acme/parts/note.json`
                            for `failed`, `sent`
                            `acme::Note::to` was `String`, is `Option<String>`

1 change since `v0.3.1`. Version bump: major, from 0.3.1 to 0.4.0.
";
    assert_eq!(optional_to().to_text(), expected);
}

#[test]
fn markdown() {
    let expected = "\
# Schema changes

1 change since `v0.3.1`. Version bump: major, from 0.3.1 to 0.4.0.

## `acme`

1 change, 1 breaking.

- `/note/to` became optional (payloads: **breaking**; Rust: **breaking**)
  - in `acme/parts/note.json`
  - for `failed`, `sent`
  - `acme::Note::to` was `String`, is `Option<String>`
";
    assert_eq!(optional_to().to_markdown(), expected);
}

#[test]
fn json() {
    let change = json!({
        "summary": "`/note/to` became optional",
        "payloads": "breaking",
        "rust": "breaking",
        "provider": "acme",
        "kind": "became_optional",
        "paths": ["/note/to"],
        "events": ["failed", "sent"],
        "file": "acme/parts/note.json",
        "rust_changes": [{ "item": "acme::Note::to", "summary": "was `String`, is `Option<String>`", "impact": "breaking" }],
    });
    assert_eq!(
        serde_json::from_str::<Value>(&optional_to().to_json()).unwrap(),
        json!({ "against": "v0.3.1", "bump": "major", "version": "0.3.1", "next_version": "0.4.0", "changes": [change] })
    );
}

#[test]
fn text_from_a_schema_stays_text() {
    let key = "a`<b>\n# \u{1b}[2J\u{9b}\u{202e}";
    let diff = diff_of(|project| project.set(NOTE, &format!("/properties/{key}"), json!({ "type": "string" })));
    let shown = r"`/note/a\u{60}<b>\u{a}# \u{1b}[2J\u{9b}\u{202e}` added";
    assert!(diff.to_text().contains(shown) && diff.to_markdown().contains(shown), "{}", diff.to_text());
    for report in [diff.to_text(), diff.to_markdown(), diff.to_json()] {
        assert!(!report.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{report:?}");
    }
    let report: Value = serde_json::from_str(&diff.to_json()).unwrap();
    assert_eq!(report["changes"][0]["paths"], json!([format!("/note/{key}")]));
}
