//! A folder with a provider, `acme`, that tests edit.

use std::process::Command;

use serde_json::{Value, json};
use wahook_drift::diff::Diff;

pub use self::project::Project;

#[path = "../common/project.rs"]
mod project;

pub const MANIFEST: &str = "acme/provider.json";
pub const ROOT: &str = "acme/webhook.json";
pub const SENT: &str = "acme/events/sent.json";
pub const FAILED: &str = "acme/events/failed.json";
/// The part that both events hold as `note`. It holds itself as `parent`.
pub const NOTE: &str = "acme/parts/note.json";

impl Project {
    pub fn new() -> Self {
        let project = Self::empty();
        project.put(MANIFEST, json!({ "name": "acme", "signature": { "header": "X-Sig" } }));
        let root = json!({
            "type": "object",
            "required": ["id"],
            "properties": { "id": { "type": "string" } },
            "oneOf": [{ "$ref": "events/sent.json" }, { "$ref": "events/failed.json" }],
            "x-normalize": { "delivery_id": "id" },
        });
        project.put(ROOT, root);
        project.put(SENT, event("sent"));
        project.put(FAILED, event("failed"));
        let properties = json!({
            "to": { "type": "string", "maxLength": 20 },
            "state": { "type": "string", "enum": ["open", "closed"] },
            "sizes": { "type": "array", "items": { "type": "integer", "minimum": 0 } },
            "parent": { "$ref": "#" },
        });
        project.put(NOTE, json!({ "type": "object", "required": ["to"], "properties": properties }));
        project
    }

    /// A new project, with one member [set](Self::set).
    pub fn with(file: &str, pointer: &str, value: Value) -> Self {
        let project = Self::new();
        project.set(file, pointer, value);
        project
    }

    /// Sets the member at `pointer`; null removes it.
    pub fn set(&self, file: &str, pointer: &str, value: Value) {
        let (mut schema, (parent, key)) = (self.get(file), pointer.rsplit_once('/').unwrap());
        let members = schema.pointer_mut(parent).unwrap().as_object_mut().unwrap();
        match value {
            Value::Null => members.remove(key),
            _ => members.insert(key.to_owned(), value),
        };
        self.put(file, schema);
    }

    /// Makes these files the root's events. One that does not exist gets the [`event`] of its name.
    pub fn list_events(&self, stems: &[&str]) {
        for stem in stems.iter().filter(|stem| !self.schemas().join(format!("acme/events/{stem}.json")).exists()) {
            self.put(&format!("acme/events/{stem}.json"), event(stem));
        }
        self.set(ROOT, "/oneOf", stems.iter().map(|stem| json!({ "$ref": format!("events/{stem}.json") })).collect());
    }

    pub fn since(&self, old: &Self) -> Diff {
        Diff::new(&self.schemas(), old.schemas().to_str()).unwrap()
    }

    pub fn git(&self, arguments: &str) -> String {
        let mut git = Command::new("git");
        git.current_dir(self.root()).env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE");
        git.env("GIT_CONFIG_GLOBAL", self.root().join("none")).env("GIT_CONFIG_NOSYSTEM", "1");
        git.args(["-c", "user.name=test", "-c", "user.email=test@example.com"]).args(arguments.split(' '));
        let output = git.output().unwrap();
        assert!(output.status.success(), "git {arguments}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn commit(&self) {
        ["init", "add --all", "commit --allow-empty --message test"].iter().for_each(|step| _ = self.git(step));
    }
}

pub fn event(name: &str) -> Value {
    json!({
        "type": "object",
        "required": ["event"],
        "properties": { "event": { "const": name }, "note": { "$ref": "../parts/note.json" } },
        "x-normalize": { "type": "other" },
    })
}

/// What `edit` does to a new project.
pub fn diff_of(edit: impl FnOnce(&Project)) -> Diff {
    let project = Project::new();
    edit(&project);
    project.since(&Project::new())
}

/// Each change as `payloads/rust summary`.
pub fn verdicts(diff: &Diff) -> Vec<String> {
    let report: Value = serde_json::from_str(&diff.to_json()).unwrap();
    let line = |change: &Value| {
        let [payloads, rust, summary] = ["payloads", "rust", "summary"].map(|key| change[key].as_str().unwrap());
        format!("{payloads}/{rust} {summary}")
    };
    report["changes"].as_array().unwrap().iter().map(line).collect()
}
