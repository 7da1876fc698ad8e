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

/// A request with a body.
#[derive(Clone)]
pub(super) struct Webhook {
    pub name: String,
    pub summary: Option<String>,
    /// Where the file lists it.
    pub entry: Place,
    /// The body's schema.
    pub schema: Place,
    pub is_form: bool,
    /// Whole bodies.
    pub examples: Vec<Value>,
}

/// The webhooks in the file's order, and the place of each that was left out, with the reason.
pub(super) fn find(sources: &mut Sources, document: &Place) -> (Vec<Webhook>, Vec<(Place, String)>) {
    let mut finder = Finder { sources, found: Vec::new(), skipped: Vec::new() };
    let mut holders = Vec::from(HOLDERS.map(|key| document.join(key)));
    for path in finder.members(&document.join("paths")) {
        let operations = finder.followed(path).map(|path| METHODS.map(|method| path.join(method)));
        holders.extend(operations.into_iter().flatten().map(|operation| operation.join("callbacks")));
    }
    holders.push(document.follow("/components/callbacks"));
    for holder in holders {
        finder.members(&holder).into_iter().for_each(|entry| finder.entry(&entry));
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
    fn members(&self, place: &Place) -> Vec<Place> {
        let keys = self.sources.value(place).as_object().into_iter().flat_map(|object| object.keys());
        keys.filter(|key| !key.starts_with("x-")).map(|key| place.join(key)).collect()
    }

    fn followed(&mut self, place: Place) -> Option<Place> {
        followed(self.sources, place)
    }

    /// The operations of a path item. A callback has its path items under their URLs, and some webhooks do too.
    fn operations(&mut self, place: Place, has_urls: bool) -> Vec<Place> {
        let members = self.followed(place).map(|item| self.members(&item)).unwrap_or_default();
        let (own, others): (Vec<_>, _) = members.into_iter().partition(|place| METHODS.contains(&&*place.last_key()));
        if own.is_empty() && has_urls {
            return others.into_iter().flat_map(|item| self.operations(item, false)).collect();
        }
        own
    }

    fn entry(&mut self, entry: &Place) {
        let operations = self.operations(entry.clone(), true);
        if operations.is_empty() {
            self.skipped.push((entry.clone(), "it has no operation that can be read".to_owned()));
        }
        for operation in operations {
            match self.webhook(entry, &operation) {
                // Many operations of an API may have the one callback.
                Ok(new) if new.entry.pointer.contains("/callbacks/") && self.is_known(&new) => {}
                Ok(new) => self.found.push(new),
                Err(why) => self.skipped.push((operation, why)),
            }
        }
    }

    fn is_known(&self, new: &Webhook) -> bool {
        let schema = |webhook: &Webhook| self.sources.value(&webhook.schema);
        self.found.iter().any(|old| old.schema == new.schema || (old.name == new.name && schema(old) == schema(new)))
    }

    fn webhook(&mut self, entry: &Place, operation: &Place) -> Result<Webhook, String> {
        let body = self.followed(operation.join("requestBody")).ok_or("it has no request body")?;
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
        let named: Vec<_> = self.members(&media.join("examples"));
        let named: Vec<_> =
            named.into_iter().filter_map(|example| Some(self.followed(example)?.join("value"))).collect();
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
            schema: media.join("schema"),
            is_form,
            examples: examples.filter(|body| body.is_object() || body.is_array()).collect(),
        })
    }
}
