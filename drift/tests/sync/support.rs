//! A schema folder to work on.

use std::collections::BTreeMap;
use std::fs;

use wahook_drift::Error;
use wahook_drift::sync::{Inputs, Plan};
use walkdir::{DirEntry, WalkDir};

pub use self::project::Project;

#[path = "../common/project.rs"]
mod project;

const ACME: [(&str, &str); 6] = [
    ("provider.json", r#"{ "name": "acme" }"#),
    (
        "webhook.json",
        r#"{
  "type": "object",
  "required": ["id", "event", "at"],
  "properties": {
    "id": { "type": "string" },
    "event": { "type": "string" },
    "at": { "type": "string", "format": "date-time" }
  },
  "oneOf": [
    { "$ref": "events/sent.json" },
    { "$ref": "events/closed.json" }
  ]
}
"#,
    ),
    (
        "events/sent.json",
        r#"{
  "x-normalize": {"type":"other"},
  "required": ["event", "data"],
  "properties": {
    "event": { "const": "message.sent" },
    "data": {
      "description": "Caf\u00e9.",
      "type": "object",
      "required": ["to", "state"],
      "properties": {
        "to": { "$ref": "../parts/phone.json" },
        "state": { "type": "string", "enum": ["queued", "read"] },
        "parts": { "type": "integer", "minimum": 0 }
      }
    }
  }
}
"#,
    ),
    (
        "events/closed.json",
        "\u{feff}{\r\n\t\"required\": [\"event\"],\r\n\t\"properties\": {\r\n\
         \t\t\"event\": { \"const\": \"line.closed\" },\r\n\
         \t\t\"data\": { \"properties\": { \"line\": { \"$ref\": \"../parts/phone.json\" } } }\r\n\t}\r\n}",
    ),
    ("parts/phone.json", r#"{ "type": "string", "pattern": "^\\+[0-9]{7,15}$" }"#),
    ("examples/line.closed.json", r#"{ "id": "1", "event": "line.closed", "at": "2026-01-15T10:00:00Z", "why": 1 }"#),
];

impl Project {
    /// With the provider `acme`.
    pub fn new() -> Self {
        let project = Self::empty();
        ACME.iter().for_each(|(file, text)| project.put(&format!("acme/{file}"), text));
        project
    }

    /// With an `acme` that `new` has made from this input.
    pub fn started(name: &str, text: &str) -> Self {
        let project = Self::empty();
        project.start("acme", name, text);
        project
    }

    /// `name` may end in a `#` and a pointer.
    pub fn inputs(&self, name: &str, text: &str) -> Result<Inputs, Error> {
        self.write(name.split('#').next().unwrap(), text);
        Inputs::read(&[self.root().join(name)], None)
    }

    pub fn try_sync(&self, provider: &str, name: &str, text: &str) -> Result<Plan, Error> {
        Plan::sync(&self.schemas(), provider, &self.inputs(name, text)?)
    }

    pub fn try_new(&self, provider: &str, name: &str, text: &str, tag: Option<&str>) -> Result<Plan, Error> {
        Plan::new_provider(&self.schemas(), provider, &self.inputs(name, text)?, tag)
    }

    pub fn plan(&self, name: &str, text: &str) -> Plan {
        self.try_sync("acme", name, text).unwrap()
    }

    /// Writes, checks that a second run has nothing to do, and gives the first run's plan.
    pub fn sync(&self, name: &str, text: &str) -> Plan {
        let plan = self.plan(name, text);
        plan.write().unwrap();
        self.assert_settled("acme", name, text);
        plan
    }

    pub fn start(&self, provider: &str, name: &str, text: &str) {
        self.try_new(provider, name, text, None).unwrap().write().unwrap();
        self.assert_settled(provider, name, text);
        self.assert_generates(provider);
    }

    pub fn assert_generates(&self, provider: &str) {
        if let Err(problems) = wahook_codegen::Generator::new().provider(self.schemas().join(provider)) {
            panic!("{problems}");
        }
    }

    /// The names of a folder's files, without `.json`.
    pub fn names(&self, folder: &str) -> Vec<String> {
        let name = |file: String| Some(file.strip_prefix(folder)?.strip_prefix('/')?.strip_suffix(".json")?.to_owned());
        self.files().into_keys().filter_map(name).collect()
    }

    fn assert_settled(&self, provider: &str, name: &str, text: &str) {
        let again = self.try_sync(provider, name, text).unwrap();
        assert_eq!((again.report().to_string(), again.changes()), (String::new(), Ok(Vec::new())));
    }

    /// Every file's text, by its path in the schema folder.
    pub fn files(&self) -> BTreeMap<String, String> {
        let read = |file: DirEntry| {
            let name = file.path().strip_prefix(self.schemas()).unwrap().to_string_lossy().replace('\\', "/");
            Some((name, fs::read_to_string(file.path()).ok()?))
        };
        WalkDir::new(self.schemas()).into_iter().map(Result::unwrap).filter_map(read).collect()
    }
}

/// Each difference as its kind, event and pointer.
pub fn differences(plan: &Plan) -> Vec<String> {
    plan.report().differences().map(|d| format!("{} {} {}", d.kind, d.event.unwrap_or("-"), d.pointer)).collect()
}
