//! A provider's `provider.json`.

use std::path::Path;

use super::object::Object;
use super::place::Place;
use super::schemes::{self, Scheme};
use super::sources::Sources;

/// The file that makes a folder a provider's.
pub const MANIFEST: &str = "provider.json";

/// What a provider says about itself, with the defaults filled in.
pub struct Manifest {
    pub place: Place,
    pub name: String,
    pub title: String,
    pub docs: Option<String>,
    pub docs_date: Option<String>,
    pub schema: String,
    /// Whether bodies are form-encoded.
    pub sends_forms: bool,
    /// `signature` and then `authentication`. The first is the default.
    pub schemes: Vec<Scheme>,
    pub answers: Answers,
    pub unconfirmed: Vec<String>,
    /// Whether a field that is neither read nor left out is a fault.
    pub decide_fields: bool,
    /// Whether detection prefers any other provider that a payload fits as well.
    pub loses_ties: bool,
}

/// How a provider wants to be answered.
#[derive(Default)]
pub struct Answers {
    /// The content type and body of a 200.
    pub accepted: Option<(String, String)>,
    /// For a request that has no proof at all.
    pub unsigned_status: Option<u16>,
}

impl Manifest {
    /// Reads the manifest in `folder`, and reports its problems to `sources`.
    pub fn read(sources: &mut Sources, folder: &Path) -> Option<Self> {
        let remedy = "a provider's folder needs this file, with at least its `name`; check the folder's path";
        let place = Place::root(sources.read_named(&folder.join(MANIFEST), remedy)?);
        let keys = [
            "name",
            "title",
            "docs",
            "docs_date",
            "schema",
            "encoding",
            "signature",
            "authentication",
            "answers",
            "unconfirmed",
            "decide_fields",
            "loses_ties",
        ];
        let manifest = Object::at(sources, place.clone(), &keys)?;
        let name = manifest.required("name").unwrap_or_else(|| "unnamed".to_owned());
        Some(Self {
            title: manifest.optional("title").unwrap_or_else(|| name.clone()),
            docs: manifest.optional("docs"),
            docs_date: manifest.optional("docs_date"),
            schema: manifest.optional("schema").unwrap_or_else(|| "webhook.json".to_owned()),
            sends_forms: manifest.choice("encoding", &["json", "form"]) == "form",
            schemes: schemes::read(&manifest),
            answers: (manifest.object("answers", &["content_type", "body", "unsigned_status"]))
                .map(|answers| Answers::read(&answers))
                .unwrap_or_default(),
            unconfirmed: manifest.optional("unconfirmed").unwrap_or_default(),
            decide_fields: manifest.optional("decide_fields").unwrap_or_default(),
            loses_ties: manifest.optional("loses_ties").unwrap_or_default(),
            name,
            place,
        })
    }
}

impl Answers {
    fn read(answers: &Object<'_>) -> Self {
        let content_type = answers.header_text("content_type", "");
        let body: Option<String> = answers.optional("body");
        if body.is_some() && content_type.is_none() {
            answers.report("body", "a body without its type", "add `content_type`, such as `text/xml`");
        }
        let unsigned_status = answers.optional("unsigned_status");
        if unsigned_status.is_some_and(|status: u16| !(400..600).contains(&status)) {
            answers.report("unsigned_status", "this status refuses nothing", "use one from 400 to 599");
        }
        Self { accepted: content_type.map(|content_type| (content_type, body.unwrap_or_default())), unsigned_status }
    }
}
