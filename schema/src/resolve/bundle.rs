//! A provider's schema files as one document, and the check of its examples against that.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Map, Value};

use super::graph::Graph;
use super::schema::SchemaId;
use crate::load::files::is_form_file;
use crate::load::{self, Draft, FileId, Manifest, Place, Sources};

const ESCAPED_IN_A_FRAGMENT: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'$').remove(b'-').remove(b'_').remove(b'.').remove(b'~');

/// The file of `root`, with every file that it reaches among its `$defs`. Mappings keep working in it.
pub fn bundle(graph: &Graph, root: SchemaId) -> Value {
    let (sources, root_file) = (&graph.sources, graph[root].place.file);
    let files = graph.files_from(root_file);
    let draft = graph.drafts[&root_file];
    for file in files.iter().filter(|file| graph.drafts[*file] != draft) {
        let remedy = format!("write all of a provider's schemas in {}", Draft::Twenty20.title());
        sources.report(&Place::root(*file).join("$schema"), "this file's draft differs from its provider's", remedy);
    }

    let key = |file: FileId| key_of(sources.path(file), sources.folder(root_file));
    let address = |place: &Place| {
        let home = if place.file == root_file {
            Place::root(root_file)
        } else {
            Place::root(root_file).join("$defs").join(key(place.file))
        };
        Value::from(format!("#{}", utf8_percent_encode(&home.follow(&place.pointer).pointer, ESCAPED_IN_A_FRAGMENT)))
    };
    let rewritten = |file: FileId| {
        let mut document = sources.value(&Place::root(file)).clone();
        for (at, target) in graph.uses.range(Place::root(file)..).take_while(|(at, _)| at.file == file) {
            if let Some(name) = document.pointer_mut(&at.pointer) {
                *name = address(target);
            }
        }
        for schema in graph.ids_in(file).iter().map(|id| &graph[*id]) {
            let Some(Value::Object(keywords)) = document.pointer_mut(&schema.place.pointer) else { continue };
            keywords.retain(|keyword, _| match keyword.as_str() {
                "$id" | "$schema" | "$anchor" | "$dynamicAnchor" => false,
                keyword => keyword != "$ref" || !schema.is_hole,
            });
            keywords.extend(schema.reference.map(|target| ("$ref".to_owned(), address(&graph[target].place))));
        }
        document
    };
    let mut documents: BTreeMap<FileId, Value> = files.iter().map(|file| (*file, rewritten(*file))).collect();

    let mut bundle = Map::from_iter([("$schema".to_owned(), draft.uri().into())]);
    match documents.remove(&root_file) {
        Some(Value::Object(keywords)) => bundle.extend(keywords),
        other => return other.unwrap_or_default(),
    }
    let embedded: BTreeMap<String, Value> =
        documents.into_iter().map(|(file, document)| (key(file), document)).collect();
    if let Value::Object(definitions) = bundle.entry("$defs").or_insert_with(|| Map::new().into()) {
        definitions.extend(embedded);
    }
    bundle.into()
}

/// The path from the folder that it shares with the root, as in `events.sent.json` or `shared.text.json`.
fn key_of(path: &Path, root_folder: &Path) -> String {
    let relative = root_folder.ancestors().find_map(|folder| path.strip_prefix(folder).ok()).unwrap_or(path);
    relative.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join(".")
}

/// Reads a provider's examples.
pub fn read_examples(sources: &mut Sources, manifest: &Manifest) -> Vec<FileId> {
    let folder = sources.folder(manifest.place.file).join("examples");
    let forms: Vec<PathBuf> = load::entries(&folder).into_iter().filter(|path| is_form_file(path)).collect();
    if let Some(form) = forms.first().filter(|_| !manifest.sends_forms) {
        sources.report_file(form, "the provider sends no forms", "add `\"encoding\": \"form\"` to the manifest");
    }
    load::json_files(&folder).chain(forms).filter_map(|path| sources.read_named(&path, "make it readable")).collect()
}

/// Reports each of the `examples` that breaks `bundle`. `jsonschema` judges, so this does not rest on our validators.
pub fn check_examples(sources: &Sources, bundle: &Value, root: &Place, examples: &[FileId], formats: bool) {
    if examples.is_empty() {
        return;
    }
    let validator = match jsonschema::options().should_validate_formats(formats).build(bundle) {
        Ok(validator) => validator,
        Err(error) => {
            return sources.report(root, format!("`jsonschema` refuses the schema: {error}"), "correct that keyword");
        }
    };
    for example in
        examples.iter().copied().map(Place::root).filter(|example| !validator.is_valid(sources.value(example)))
    {
        for error in validator.iter_errors(sources.value(&example)) {
            report_nearest(sources, &example, &error);
        }
    }
}

/// Of a union's branches, reports the one that the example comes nearest to, so that a field is named.
fn report_nearest(sources: &Sources, example: &Place, error: &jsonschema::ValidationError<'_>) {
    use jsonschema::error::ValidationErrorKind::{AnyOf, Constant, Enum, OneOfNotValid};

    if let AnyOf { context } | OneOfNotValid { context } = error.kind() {
        let depth = error.instance_path().as_str().matches('/').count();
        let is_about_a_tag = |error: &&jsonschema::ValidationError<'_>| {
            matches!(error.kind(), Constant { .. } | Enum { .. })
                && error.instance_path().as_str().matches('/').count() == depth + 1
        };
        let distance = |errors: &&Vec<jsonschema::ValidationError<'_>>| {
            let is_here = |inner: &&jsonschema::ValidationError<'_>| inner.instance_path() == error.instance_path();
            (errors.iter().filter(is_about_a_tag).count() + errors.iter().filter(is_here).count(), errors.len())
        };
        if let Some(nearest) = context.iter().min_by_key(distance) {
            return nearest.iter().for_each(|error| report_nearest(sources, example, error));
        }
    }
    let message = format!("the example breaks its schema: {}", error.masked_with("the value"));
    let remedy = "correct the example, or loosen the schema";
    sources.report(&example.follow(error.instance_path().as_str()), message, remedy);
}
