//! Finds the file at an address, and takes it in. Nothing is ever fetched: files come from disk or memory.

use std::collections::HashMap;
use std::fmt;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use serde::Deserializer;
use serde::de::{IgnoredAny, MapAccess, Visitor};
use serde_json::Value;
use url::Url;

use super::addresses::without_fragment;
use super::dialect::{Dialect, OpenApi};
use super::resolver::Resolver;
use super::scope::ScopeId;
use crate::load::files::reason;
use crate::load::sources::Unread;
use crate::load::{Draft, FileId, Files, Place, meta_schemas};

/// How many meta-schemas may lie between a schema and its draft.
const MOST_META_SCHEMAS: usize = 8;

pub(super) fn decoded(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

impl Resolver {
    /// Takes in a file. `uri` is the address that it was asked for by, if that is not its path.
    pub(super) fn open(&mut self, file: FileId, default: Dialect, uri: Option<Url>) {
        if self.graph.drafts.contains_key(&file) {
            return;
        }
        let (root, content) = (Place::root(file), self.graph.sources.content(file));
        let open_api = OpenApi::of(&content).filter(|_| self.settings.any_schema);
        let dialect = match open_api {
            Some(version) if self.graph.follows_open_api => {
                let named = content["jsonSchemaDialect"].as_str().and_then(Draft::named);
                let plain = Dialect::of(named.unwrap_or(Draft::Twenty20));
                let reference_stands_alone = plain.reference_stands_alone || version == OpenApi::ThreeZero;
                Dialect { open_api, reference_stands_alone, ..plain }
            }
            // The first release read such a file in the draft of the one that refers to it, and its types stay.
            Some(_) => Dialect { open_api, ..default },
            None => self.named_dialect(file, MOST_META_SCHEMAS).unwrap_or(default),
        };
        self.graph.drafts.insert(file, dialect.draft);
        self.addresses.index(&self.graph.sources, file, dialect, uri);
        if open_api.is_some() {
            self.graph.open_api_files.insert(file);
        } else {
            self.check_against_meta_schema(&root);
        }
    }

    /// The dialect that the file's `$schema` names, through at most `steps` meta-schemas of its own.
    fn named_dialect(&mut self, file: FileId, steps: usize) -> Option<Dialect> {
        let at = Place::root(file).join("$schema");
        let uri = self.graph.sources.get(&at)?.as_str()?.to_owned();
        if let Some(draft) = Draft::named(&uri) {
            return Some(Dialect::of(draft));
        }
        if !self.settings.any_schema {
            return None;
        }
        let address = Url::from_file_path(self.graph.sources.path(file)).ok()?.join(&uri).ok();
        let is_own = |address: &Url| address.host_str() != Some("json-schema.org");
        let Some(address) = address.filter(|address| steps > 0 && is_own(address)) else {
            let remedy = "name draft 4, 6, 7, 2019-09 or 2020-12, or a meta-schema that is written in one";
            self.graph.sources.report(&at, format!("the `$schema` {uri:?} is not implemented"), remedy);
            return None;
        };
        let (meta, _) = self.find_file(&at, &uri, &without_fragment(&address))?;
        let draft = self.named_dialect(meta, steps - 1).map_or(self.settings.draft, |dialect| dialect.draft);
        let sources = &self.graph.sources;
        let refuse = |unknown: &str| {
            let remedy = "if it checks nothing, set it to `false` in the meta-schema's `$vocabulary`";
            sources.report(&at, format!("the meta-schema requires the unknown vocabulary `{unknown}`"), remedy);
        };
        Dialect::defined_by(sources.value(&Place::root(meta)), draft).map_err(refuse).ok()
    }

    /// Takes in the file at the address `resource`, which the `reference` at `at` asks for.
    pub(super) fn load(&mut self, at: &Place, scope: ScopeId, reference: &str, resource: Url) -> Option<Place> {
        let (file, uri) = self.find_file(at, reference, &resource)?;
        self.open(file, self.addresses.dialect(at), uri);
        self.schema_at(Place::root(file), scope, None);
        self.addresses.places.entry(resource).or_insert(Place::root(file));
        Some(Place::root(file))
    }

    /// The file, and its address if that is not its path.
    fn find_file(&mut self, at: &Place, reference: &str, resource: &Url) -> Option<(FileId, Option<Url>)> {
        let uri = self.mirrored(resource).map(|_| resource.clone());
        let Some(path) = self.path_of(at, reference, resource) else {
            if let Some((path, schema)) = meta_schemas::at(resource).filter(|_| !self.is_for_provider()) {
                return Some((self.graph.sources.add_built_in(path, schema), Some(resource.clone())));
            }
            self.graph.sources.report(at, format!("`{reference}` is not on disk"), how_to_mirror(resource));
            return None;
        };
        match self.graph.sources.read(&path) {
            Ok(file) => Some((file, uri)),
            Err(Unread::Malformed) => None,
            Err(Unread::Inaccessible(error)) => {
                let (sources, rule) = (&self.graph.sources, "a reference is relative to the file that holds it");
                let message = format!("cannot read `{}`: {}", sources.shown(&path).display(), reason(&error));
                let remedy = if self.can_suggest() { sources.store.instead_of(&path, rule) } else { rule.to_owned() };
                sources.report(at, message, remedy);
                None
            }
        }
    }

    /// Where the file with this address should be.
    pub(super) fn path_of(&mut self, at: &Place, reference: &str, resource: &Url) -> Option<PathBuf> {
        let is_built_in = self.graph.sources.path(at.file).is_relative();
        self.mirrored(resource).or_else(|| (!is_built_in).then(|| self.neighbour(at, reference, resource)).flatten())
    }

    fn mirrored(&self, resource: &Url) -> Option<PathBuf> {
        self.settings.remotes.iter().find_map(|(prefix, folder)| {
            Some(folder.join(decoded(resource.as_str().strip_prefix(prefix)?.trim_start_matches('/'))))
        })
    }

    /// The file that an address means without a `remote`. Wherever an `$id` has moved the base, a file still means
    /// its neighbours on disk.
    fn neighbour(&mut self, at: &Place, reference: &str, resource: &Url) -> Option<PathBuf> {
        let (folder, files) = (self.graph.sources.folder(at.file), &self.graph.sources.store);
        let beside = |relative: &str| Some(folder.join(decoded(relative))).filter(|path| files.is_file(path));
        let written = reference.split('#').next().filter(|written| Url::parse(written).is_err());
        if let Ok(path) = resource.to_file_path() {
            return Some(written.filter(|_| !files.is_file(&path)).and_then(beside).unwrap_or(path));
        }
        let by_id =
            || self.folders.entry(folder.to_owned()).or_insert_with(|| ids_in(files, folder)).get(resource).cloned();
        let on_the_same_site = || beside(&self.addresses.base(at)?.make_relative(resource)?);
        written.and_then(beside).or_else(by_id).or_else(on_the_same_site)
    }

    /// Whether a search for what was meant is worth its time, which grows with both the misses and the choices.
    pub(super) fn can_suggest(&self) -> bool {
        self.graph.sources.problem_count() < 50
    }
}

/// A remedy for an address on another site.
fn how_to_mirror(resource: &Url) -> String {
    match resource.as_str().rsplit_once('/').filter(|(_, name)| !name.is_empty() && resource.query().is_none()) {
        Some((prefix, name)) => format!(
            "nothing is fetched: save that schema as `vendor/{}`, and pass `remote(\"{prefix}/\") = \"vendor\"`",
            decoded(name)
        ),
        None => "nothing is fetched: save that schema beside this one, with that address as its `$id`".to_owned(),
    }
}

fn ids_in(files: &Files, folder: &Path) -> HashMap<Url, PathBuf> {
    let with_id = |path: PathBuf| {
        let (text, mut id) = (files.read(&path).ok()?, None);
        // It fails when it stops early, having found what it looks for.
        _ = serde_json::Deserializer::from_slice(&text).deserialize_map(IdFinder(&mut id));
        Some((without_fragment(&Url::parse(&id?).ok()?), path))
    };
    // Of two files with one address, the first.
    files.in_folder(folder).into_iter().rev().filter_map(with_id).collect()
}

/// Reads a file only as far as its `$id`, since a folder may hold a thousand large ones.
struct IdFinder<'a>(&'a mut Option<String>);

impl<'de> Visitor<'de> for IdFinder<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a schema")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        let mut draft = Draft::default();
        while let Some(key) = members.next_key::<String>()? {
            if !matches!(key.as_str(), "$schema" | "$id" | "id") {
                members.next_value::<IgnoredAny>()?;
                continue;
            }
            match members.next_value()? {
                Value::String(uri) if key == "$schema" => draft = Draft::named(&uri).unwrap_or_default(),
                Value::String(id) => *self.0 = Some(id),
                _ => {}
            }
            if key == draft.id_keyword() {
                break;
            }
        }
        Ok(())
    }
}
