//! Finds the requests that an OpenAPI file says the provider sends: its `webhooks`, `x-webhooks` and `callbacks`.

use percent_encoding::percent_decode_str;
use serde_json::Value;
use wahook_schema::load::{Place, Sources};

use crate::sync::conventions::plain_text;

/// Files in OpenAPI 3.0 use the extension.
const HOLDERS: [&str; 2] = ["webhooks", "x-webhooks"];
const METHODS: [&str; 8] = ["post", "put", "patch", "get", "delete", "head", "options", "trace"];
/// How many `$ref`s may lead on from each other.
const MOST_REFERENCES: usize = 8;

const DANGLING: &str = "its `$ref` leads nowhere";

/// A request with a body.
#[derive(Clone)]
pub(super) struct Webhook {
    pub name: String,
    pub summary: Option<String>,
    /// Where the file lists it.
    pub entry: Place,
    pub operation: Place,
    /// The body's schema.
    pub schema: Place,
    pub is_form: bool,
    /// Whole bodies.
    pub examples: Vec<Value>,
}

/// Webhooks in the file's order, and the place of each that was left out, with the reason.
pub(super) type Found = (Vec<Webhook>, Vec<(Place, String)>);

/// The operations under `paths`, for a file that describes the receiver and not the provider.
pub(super) fn find_in_paths(sources: &mut Sources, document: &Place) -> Found {
    let mut finder = Finder { sources, found: Vec::new(), skipped: Vec::new() };
    finder.members(&document.join("paths")).iter().for_each(|path| finder.entry(path));
    (finder.found, finder.skipped)
}

pub(super) fn find(sources: &mut Sources, document: &Place) -> Found {
    let mut finder = Finder { sources, found: Vec::new(), skipped: Vec::new() };
    let mut holders = Vec::from(HOLDERS.map(|key| document.join(key)));
    for path in finder.members(&document.join("paths")) {
        match followed(finder.sources, path.clone()) {
            Some(item) => holders.extend(METHODS.map(|method| item.join(method).join("callbacks"))),
            None => finder.skipped.push((path, DANGLING.to_owned())),
        }
    }
    holders.push(document.follow("/components/callbacks"));
    for holder in holders {
        // These maps have no extensions, so a name may start with `x-`.
        finder.sources.members(&holder).into_iter().for_each(|entry| finder.entry(&entry));
    }
    (finder.found, finder.skipped)
}

/// The place that a value stands for: its own, or that at the end of its `$ref`s.
pub(super) fn followed(sources: &mut Sources, mut place: Place) -> Option<Place> {
    for _ in 0..MOST_REFERENCES {
        let Some(reference) = sources.get(&place)?["$ref"].as_str() else { return Some(place) };
        let (path, pointer) = reference.split_once('#').unwrap_or((reference, ""));
        let [path, pointer] = [path, pointer].map(|text| percent_decode_str(text).decode_utf8_lossy().into_owned());
        let beside = sources.folder(place.file).join(&path);
        let file = if path.is_empty() { place.file } else { sources.read_named(&beside, "save it there")? };
        place = Place { file, pointer };
    }
    None
}

struct Finder<'a> {
    sources: &'a mut Sources,
    found: Vec<Webhook>,
    skipped: Vec<(Place, String)>,
}

impl Finder<'_> {
    /// Without the extensions.
    fn members(&self, place: &Place) -> Vec<Place> {
        self.sources.members(place).into_iter().filter(|member| !member.last_key().starts_with("x-")).collect()
    }

    /// The operations of a path item. A callback has its path items under their URLs, and some webhooks do too.
    fn operations(&mut self, place: Place, has_urls: bool) -> Vec<Place> {
        let members = followed(self.sources, place).map(|item| self.members(&item)).unwrap_or_default();
        let (own, others): (Vec<_>, _) = members.into_iter().partition(|place| METHODS.contains(&&*place.last_key()));
        if own.is_empty() && has_urls {
            return others.into_iter().flat_map(|item| self.operations(item, false)).collect();
        }
        own
    }

    fn entry(&mut self, entry: &Place) {
        let operations = self.operations(entry.clone(), true);
        if operations.is_empty() {
            let why = if followed(self.sources, entry.clone()).is_some() {
                "it has no operation that can be read"
            } else {
                DANGLING
            };
            self.skipped.push((entry.clone(), why.to_owned()));
        }
        for operation in operations {
            match self.webhook(entry, &operation) {
                // Many operations of an API may have the one callback.
                Ok(new) => match self.with_same_body(&new).filter(|_| entry.pointer.contains("/callbacks/")) {
                    None => self.found.push(new),
                    Some(old) if old.name == new.name || old.operation == operation => {}
                    Some(old) => self.skipped.push((operation, format!("its body is that of `{}`", old.name))),
                },
                Err(why) => self.skipped.push((operation, why)),
            }
        }
    }

    fn with_same_body(&self, new: &Webhook) -> Option<&Webhook> {
        let schema = |webhook: &Webhook| self.sources.value(&webhook.schema);
        self.found.iter().find(|old| old.schema == new.schema || (old.name == new.name && schema(old) == schema(new)))
    }

    fn webhook(&mut self, entry: &Place, operation: &Place) -> Result<Webhook, String> {
        let body = operation.join("requestBody");
        self.sources.get(&body).ok_or("it has no request body")?;
        let body = followed(self.sources, body).ok_or("its body's `$ref` leads nowhere")?;
        let all = self.members(&body.join("content"));
        let with_schema = |word: &str| {
            let is_it = |media: &&Place| media.last_key().to_lowercase().contains(word);
            all.iter().filter(is_it).find(|media| self.sources.value(&media.join("schema")).is_object())
        };
        let json = with_schema("json").or_else(|| with_schema("*/*"));
        let Some(media) = json.or_else(|| with_schema("x-www-form-urlencoded")).cloned() else {
            let types: Vec<_> = all.iter().map(Place::last_key).collect();
            return Err(format!("its body ({}) has no schema for JSON or a form", types.join(", ")));
        };
        let is_form = json.is_none();
        let schema = |media: &Place| self.sources.value(&media.join("schema"));
        let is_same_json = |other: &Place| other.last_key().contains("json") && schema(other) == schema(&media);
        let why = format!("only the body in {} is read", media.last_key());
        let unread: Vec<_> = all.iter().filter(|other| **other != media && !is_same_json(other)).collect();
        self.skipped.extend(unread.into_iter().map(|other| (other.clone(), why.clone())));
        let named: Vec<_> = self.members(&media.join("examples"));
        let named: Vec<_> =
            named.into_iter().filter_map(|example| Some(followed(self.sources, example)?.join("value"))).collect();
        let examples =
            named.into_iter().chain([media.join("example")]).filter_map(|place| match self.sources.get(&place)? {
                Value::String(text) => serde_json::from_str(text).ok(),
                other => Some(other.clone()),
            });
        let text = |key: &str| self.sources.value(operation)[key].as_str().map(plain_text);
        Ok(Webhook {
            name: entry.last_key(),
            summary: text("summary").or_else(|| text("description")).filter(|text| !text.is_empty()),
            entry: entry.clone(),
            operation: operation.clone(),
            schema: media.join("schema"),
            is_form,
            examples: examples.filter(|body| body.is_object() || body.is_array()).collect(),
        })
    }
}
