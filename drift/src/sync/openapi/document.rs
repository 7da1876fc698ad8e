//! Has `wahook-schema` read an OpenAPI file, as far as its webhooks reach.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use wahook_schema::Settings;
use wahook_schema::load::{FileId, Files, Place, Sources};
use wahook_schema::problem::Problem;
use wahook_schema::resolve::{Graph, Resolver, SchemaId};

use super::webhooks::{self, Webhook};
use crate::error::{Error, Result};
use crate::report::Location;
use crate::sync::edit::reference;
use crate::sync::sample::{Note, appended};

/// A made-up neighbour of the file, which refers to each body. A graph has one root.
const INDEX: &str = "(webhooks).json";
const ESCAPED_IN_A_REFERENCE: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'~');

pub(super) struct Document {
    name: String,
    file: FileId,
    pub graph: Graph,
    /// The webhooks that were asked for, each with its body's schema.
    pub bodies: Vec<(Webhook, SchemaId)>,
    /// The names of all the file's webhooks.
    pub names: Vec<String>,
    pub notes: Vec<Note>,
}

impl Document {
    /// `pointer` names some of the webhooks, or a schema. Without it, all webhooks are read.
    pub fn read(name: &str, text: &str, pointer: Option<&str>) -> Result<Self> {
        let path = std::path::absolute(name).map_err(|error| Error::new(name, error))?;
        // The ending says that a text may be YAML.
        let is_named =
            path.extension().is_some_and(|ending| ["json", "yaml", "yml"].iter().any(|known| ending == *known));
        let own = PathBuf::from(
            if is_named { path.clone() } else { path.with_extension("yaml") }.file_name().unwrap_or_default(),
        );
        let base = path.with_file_name("");
        let mut sources = Sources::with_files(&base, Files::over_disk([(own.clone(), text.to_owned())]));
        let Some(root) = sources.read_named(&own, "").map(Place::root) else {
            let problem = sources.problems().iter().next().map(|problem| (problem.line, problem.message.clone()));
            let (line, message) = problem.unwrap_or_default();
            return Err(Error::new(Location { source: name.to_owned(), line: line.map(|line| line as u64) }, message));
        };
        let version = sources.value(&root)["openapi"].clone();
        if !version.to_string().trim_matches('"').starts_with("3.") {
            return Err(Error::new(name, "is not OpenAPI 3.0 or 3.1: `openapi` names no such version"));
        }

        let (mut all, mut skipped) = webhooks::find(&mut sources, &root);
        let pointer = pointer.map(|pointer| pointer.trim_start_matches('#')).filter(|pointer| !pointer.is_empty());
        // `/paths`, a path or an operation is the receiver's, unless it has callbacks.
        let mut places = all.iter().map(|webhook| &webhook.entry).chain(skipped.iter().map(|(place, _)| place));
        if let Some(pointer) = pointer.filter(|pointer| pointer.starts_with("/paths"))
            && pointer.matches('/').count() <= "/paths/path/method".matches('/').count()
            && !places
                .any(|place| place.pointer.contains("/callbacks/") && place.ancestors().any(|at| at.pointer == pointer))
        {
            (all, skipped) = webhooks::find_in_paths(&mut sources, &root);
        }
        let names = all.iter().map(|webhook| webhook.name.clone()).collect();
        skipped.retain(|(place, _)| pointer.is_none_or(|pointer| place.ancestors().any(|at| at.pointer == pointer)));
        let note = |(place, why): &(Place, String)| Note {
            location: location(&sources, name, root.file, place),
            text: format!("skipped: {why}"),
        };
        let mut notes: Vec<_> = skipped.iter().map(note).collect();
        let wanted = match pointer {
            Some(pointer) => named(&mut sources, name, all, &root.follow(pointer))?,
            None if all.is_empty() => {
                let notes = appended(&notes);
                let fault = format!("no webhook was found under `webhooks`, `x-webhooks` or `callbacks`{notes}");
                return Err(Error::new(name, format!("{fault}; {}", how_to_name(name, sources.value(&root)))));
            }
            None => all,
        };

        let to_body = |webhook: &Webhook| {
            let file = reference(&sources.absolute(INDEX.as_ref()), sources.path(webhook.schema.file));
            let [file, pointer] =
                [&file, &webhook.schema.pointer].map(|part| utf8_percent_encode(part, ESCAPED_IN_A_REFERENCE));
            json!({ "$ref": format!("{file}#{pointer}") })
        };
        let index = json!({ "openapi": version, "x-all": { "anyOf": Vec::from_iter(wanted.iter().map(to_body)) } });
        let files = Files::over_disk([(own.clone(), text.to_owned()), (INDEX.into(), index.to_string())]);
        let settings = Settings { base, files, strict: false, any_schema: true, ..Settings::default() };
        let mut resolver = Resolver::new(&settings);
        let found = resolver.add_only(format!("{INDEX}#/x-all").as_ref(), "");
        let graph = resolver.finish();

        let is_cut = graph.ids().any(|id| graph[id].is_hole);
        let shown = |problem: &Problem| {
            let file = if problem.file == own { name.into() } else { Path::new(name).with_file_name(&problem.file) };
            Location::of(format!("{}#{}", file.display(), problem.pointer))
        };
        for problem in graph.sources.problems().iter() {
            // A slip in one keyword leaves the rest of a schema its meaning.
            if is_cut && !["/type", "/pattern"].iter().any(|keyword| problem.pointer.ends_with(keyword)) {
                return Err(Error::new(shown(problem), &problem.message));
            }
            notes.push(Note { location: shown(problem), text: format!("left out: {}", problem.message) });
        }
        let (index, file) = found.zip(graph.sources.file(&own)).ok_or_else(|| Error::new(name, "cannot be read"))?;
        let bodies =
            wanted.into_iter().zip(graph[index].any_of.iter().filter_map(|body| graph[*body].reference)).collect();
        Ok(Self { name: name.to_owned(), file, graph, bodies, names, notes })
    }

    /// A schema's file and pointer, as the user would write them.
    pub fn location(&self, id: SchemaId) -> Location {
        location(&self.graph.sources, &self.name, self.file, &self.graph[id].place)
    }

    /// The named schemas, as they are written.
    pub fn components(&self) -> impl Iterator<Item = &Value> {
        let document = self.graph.sources.value(&Place::root(self.file));
        document["components"]["schemas"].as_object().into_iter().flat_map(|all| all.values())
    }
}

fn location(sources: &Sources, name: &str, own: FileId, place: &Place) -> Location {
    let other = Path::new(name).with_file_name(sources.shown(sources.path(place.file)));
    Location::of(format!("{}#{}", if place.file == own { Path::new(name) } else { &other }.display(), place.pointer))
}

/// The webhooks at or within `place`, or those that send the schema there, or else that schema as a nameless one.
fn named(sources: &mut Sources, name: &str, mut all: Vec<Webhook>, place: &Place) -> Result<Vec<Webhook>> {
    let Some(target) = sources.get(place).cloned() else {
        let remedy = how_to_name(name, sources.value(&Place::root(place.file)));
        return Err(Error::new(name, format!("nothing is at `#{}`; {remedy}", place.pointer)));
    };
    all.retain(|webhook| {
        [&webhook.entry, &webhook.operation, &webhook.schema]
            .into_iter()
            .flat_map(Place::ancestors)
            .any(|at| at == *place)
            || webhooks::followed(sources, webhook.schema.clone()).as_ref() == Some(place)
    });
    if all.is_empty() {
        if ["type", "properties", "$ref", "allOf", "anyOf", "oneOf"].iter().all(|key| target.get(key).is_none()) {
            return Err(Error::new(format!("{name}#{}", place.pointer), "is not a schema, and holds no webhook"));
        }
        let [entry, operation, schema] = [place; 3].map(Place::clone);
        let is_form = place.pointer.contains("x-www-form-urlencoded");
        all.push(Webhook {
            name: String::new(),
            summary: None,
            entry,
            operation,
            schema,
            is_form,
            examples: Vec::new(),
        });
    }
    Ok(all)
}

/// Suggests a component as the webhook's, or else the paths.
fn how_to_name(file: &str, document: &Value) -> String {
    let names = document["components"]["schemas"].as_object().into_iter().flatten().map(|(name, _)| name.as_str());
    let is_likely = |name: &&str| ["event", "webhook"].iter().any(|word| name.to_lowercase().contains(word));
    let likely = names.filter(is_likely).min_by_key(|name| name.len());
    let advice = format!("to name a webhook's schema, write `{file}#/components/schemas/{}`", likely.unwrap_or("NAME"));
    match likely {
        None if document["paths"].is_object() => {
            format!("{advice}; if the paths are the receiver's, write `{file}#/paths`")
        }
        _ => advice,
    }
}
