//! Writes an OpenAPI file's schemas, as `wahook-schema` has read them, in the form that a provider's have.
//!
//! Each component that is reached gets a file. An `allOf` is merged, since files use it to override, which JSON Schema
//! takes for a contradiction. What a `discriminator` says is written into the branches, as tags.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use serde_json::{Map, Value, json};
use wahook_runtime::support::{Kinds, pointer};
use wahook_schema::resolve::{Constraint, Graph, Schema, SchemaId, UnionId, View, kind_of};

use super::document::Document;
use crate::sync::conventions::{HINT, PARTS, first_free, plain_text, set_tags, stem, type_keyword};
use crate::sync::{invent, loosen};

/// The root of the folder in memory. Its `$ref`s are absolute paths, so a schema means the same in any of its files.
pub(super) const ROOT_FILE: &str = "/webhook.json";

/// Those that the generator makes use of. It refuses some others, such as `uri`, and OpenAPI takes all as hints.
const FORMATS: [&str; 4] = ["date-time", "date", "time", "int64"];
/// Some generators put a digest of at least this length before each component's name.
const LEAST_DIGEST: usize = 16;

/// The schemas of the folder in memory, by path, each with the schema of the OpenAPI file that it came from.
pub(super) type Folder = BTreeMap<PathBuf, (Value, SchemaId)>;

/// A tag's key, and the values that choose a branch.
pub(super) type Pin = (String, Vec<String>);

/// Where a schema is written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    /// It is all that is said of its value.
    Whole,
    /// It is a branch or a condition, so it may require fields that it does not declare.
    Beside,
}

#[derive(Clone)]
struct Part<'g> {
    view: View<'g>,
    pin: Option<Pin>,
    position: Position,
    title: String,
    file: PathBuf,
}

pub(super) struct Converter<'g> {
    graph: &'g Graph,
    /// The values that the file's whole bodies have for a schema.
    sent: HashMap<SchemaId, Vec<&'g Value>>,
    /// A value for a schema, from any of the file's examples.
    examples: HashMap<SchemaId, &'g Value>,
    parts: Vec<Part<'g>>,
}

impl<'g> Converter<'g> {
    pub fn new(document: &'g Document) -> Self {
        let graph = &document.graph;
        let mut converter = Self { graph, sent: HashMap::new(), examples: HashMap::new(), parts: Vec::new() };
        for (webhook, body) in document.bodies.iter().filter(|(webhook, _)| !webhook.is_form) {
            let view = View::of(graph, [*body]);
            for example in webhook.examples.iter().filter(|example| kind_of(example).meets(view.meant_kinds())) {
                view.each_value(example, &mut |view, value| {
                    view.members().iter().for_each(|id| converter.sent.entry(*id).or_default().push(value));
                });
            }
        }
        for id in graph.ids() {
            let source = graph.source(id);
            let Some(example) = source.get("example").or_else(|| source["examples"].get(0)) else { continue };
            converter.examples.insert(id, example);
            View::of(graph, [id]).each_value(example, &mut |view, value| {
                converter.examples.entry(view.members()[0]).or_insert(value);
            });
        }
        converter
    }

    /// The files of the parts that the schemas so far refer to.
    pub fn finish(mut self) -> Folder {
        let mut files = Folder::new();
        while let Some(Part { view, pin, position, title, file }) = self.parts.get(files.len()).cloned() {
            let mut part = self.merged(&view, &title, pin.as_ref(), position);
            if part.is_object() {
                part["title"] = title.into();
            }
            files.insert(file, (part, view.members()[0]));
        }
        files
    }

    /// A reference to a part where the view has a component, and else the schema itself. `name` is for new parts.
    fn schema(&mut self, view: &View<'g>, name: &str, pin: Option<&Pin>, position: Position) -> Value {
        let graph = self.graph;
        let mut targets = view.schemas().filter_map(|schema| schema.reference).map(|id| View::of(graph, [id]));
        let besides = |target: &View<'g>| {
            let others = view.members().iter().filter(|id| !target.members().contains(id));
            others.map(|id| &graph[*id]).collect::<Vec<_>>()
        };
        let adds_nothing = |schema: &Schema, target: &View<'g>| {
            !(schema.has_assertions() || has_inner(schema))
                && target.stated_kinds().without(schema.kinds) == Kinds::NONE
        };
        let alone = targets.clone().find(|target| besides(target).iter().all(|schema| adds_nothing(schema, target)));
        let Some(target) = alone else {
            // A component may hold itself, so it is never written out within another schema.
            if targets.any(|target| target.schemas().any(has_inner)) {
                return json!({ "$ref": self.part(view, name, pin, position) });
            }
            return self.merged(view, name, pin, position);
        };
        let own = besides(&target);
        let mut schema = json!({ "$ref": self.part(&target, &title(graph, target.members()[0]), pin, position) });
        let names_null =
            |schema: &&Schema| schema.is_nullable || (schema.kinds != Kinds::ANY && schema.kinds.meets(Kinds::NULL));
        if own.iter().any(names_null) && !target.stated_kinds().meets(Kinds::NULL) {
            schema = json!({ "anyOf": [schema, { "type": "null" }] });
        }
        describe(&mut schema, own.into_iter());
        self.add_hint(&mut schema, view);
        schema
    }

    fn part(&mut self, view: &View<'g>, name: &str, pin: Option<&Pin>, position: Position) -> PathBuf {
        // Only a schema that requires more than it declares differs by its position.
        let position =
            if view.required().iter().all(|key| !view.declared(key).is_empty()) { Position::Whole } else { position };
        let is_same = |part: &&Part<'_>| {
            part.view.members() == view.members() && part.pin.as_ref() == pin && part.position == position
        };
        if let Some(known) = self.parts.iter().find(is_same) {
            return known.file.clone();
        }
        let title = first_free(name, " ", |title| self.parts.iter().all(|part| part.title != title));
        let path = |stem: &str| PathBuf::from(format!("/{PARTS}/{stem}.json"));
        let is_free =
            |stem: &str| self.parts.iter().all(|part| part.file.file_stem().is_none_or(|taken| taken != stem));
        let file = path(&first_free(&stem(without_digest(name)), "-", is_free));
        self.parts.push(Part { view: view.clone(), pin: pin.cloned(), position, title, file: file.clone() });
        file
    }

    /// One schema that says what all those of the view do. Where they disagree, the outermost is right.
    pub fn merged(&mut self, view: &View<'g>, name: &str, pin: Option<&Pin>, position: Position) -> Value {
        if view.schemas().any(|schema| schema.kinds == Kinds::NONE) {
            return false.into();
        }
        let mut schema = json!({});
        describe(&mut schema, view.schemas());
        let sent = view.members().first().and_then(|id| self.sent.get(id)).cloned().unwrap_or_default();
        let kinds = state_values(&mut schema, view, &sent);
        for rule in view.constraints().filter_map(|rule| kept_rule(rule, &sent, kinds)) {
            if schema.get(rule.keyword).is_none() {
                schema[rule.keyword] = rule.argument;
            }
        }
        self.add_members(&mut schema, view, name);
        let is_sent = |key: &&str| {
            let field = view.declared(key);
            let is_known = !field.is_empty() || position == Position::Beside || view.unions().next().is_some();
            (is_known || view.keys().is_empty())
                && field.written("writeOnly").all(|flag| flag != true)
                && sent.iter().all(|value| !value.is_object() || value.get(key).is_some())
        };
        let required: Vec<_> = view.required().into_iter().filter(is_sent).collect();
        if !required.is_empty() {
            schema["required"] = required.into();
        }
        self.add_alternatives(&mut schema, view, name);
        if let Some((key, tags)) = pin {
            set_tags(&mut schema, key, tags);
        }
        self.add_hint(&mut schema, view);
        schema
    }

    fn add_members(&mut self, schema: &mut Value, view: &View<'g>, name: &str) {
        let graph = self.graph;
        if view.schemas().any(|schema| schema.has_properties) {
            let mut field = |key: &str| self.schema(&field(view, key), &format!("{name} {key}"), None, Position::Whole);
            schema["properties"] = view.keys().into_iter().map(|key| (key, field(key))).collect();
        }
        let mut inner =
            |view: View<'g>, word: &str| self.schema(&view, &format!("{name} {word}"), None, Position::Whole);
        for (pattern, id) in view.schemas().flat_map(|schema| &schema.pattern_properties) {
            schema["patternProperties"][&pattern.source] = inner(View::of(graph, [*id]), "value");
        }
        // `false` is left out too: providers add fields without notice.
        let mut others = view.schemas().filter_map(|schema| schema.additional_properties);
        if let Some(id) = others.find(|id| graph.source(*id).is_object()) {
            schema["additionalProperties"] = inner(View::of(graph, [id]), "value");
        }
        if view.tuple_length() > 0 {
            schema["prefixItems"] = (0..view.tuple_length()).map(|at| inner(view.item(at), "item")).collect();
        }
        if !view.other_items().is_empty() {
            schema["items"] = inner(view.other_items(), "item");
        }
        for (_, key, needed) in view.schemas().flat_map(|schema| &schema.dependent_required) {
            schema["dependentRequired"][key] = needed.clone().into();
        }
    }

    /// Adds the unions and the conditions. A schema has room for one of each, and the others go into an `allOf`.
    fn add_alternatives(&mut self, schema: &mut Value, view: &View<'g>, name: &str) {
        let mut groups: Vec<Map<String, Value>> = view.unions().map(|union| self.union(union, name)).collect();
        for own in view.schemas() {
            let all = [("not", own.not), ("if", own.condition), ("then", own.then), ("else", own.otherwise)];
            let more = [("propertyNames", own.property_names), ("contains", own.contains)];
            let written = all.into_iter().chain(more).filter_map(|(keyword, id)| {
                let (view, name) = (View::of(self.graph, [id?]), format!("{name} {keyword}"));
                Some((keyword.to_owned(), self.schema(&view, &name, None, Position::Beside)))
            });
            groups.push(written.collect());
        }
        let mut rest = Vec::new();
        for group in groups {
            if group.keys().any(|keyword| schema.get(keyword).is_some()) {
                rest.push(group);
            } else {
                group.into_iter().for_each(|(keyword, argument)| schema[keyword] = argument);
            }
        }
        if !rest.is_empty() {
            schema["allOf"] = rest.into();
        }
    }

    fn union(&mut self, union: UnionId, name: &str) -> Map<String, Value> {
        let (graph, mut branches, mut pins) = (self.graph, Vec::new(), Vec::new());
        for (index, &branch) in graph.branches(union).iter().enumerate() {
            let pin = pin(graph, union, index);
            let word = pin.as_ref().map_or_else(|| (index + 1).to_string(), |(_, tags)| tags[0].clone());
            let name = format!("{name} {}", graph[branch].title.as_ref().unwrap_or(&word));
            branches.push(self.schema(&View::of(graph, [branch]), &name, pin.as_ref(), Position::Beside));
            pins.push(pin.map(|(_, tags)| tags).unwrap_or_default());
        }
        // Files write `oneOf` for branches that overlap, and a payload that fits two would be invalid.
        Map::from_iter([(if are_apart(&pins) { "oneOf" } else { "anyOf" }.to_owned(), branches.into())])
    }

    fn add_hint(&self, schema: &mut Value, view: &View<'g>) {
        let sent = view.members().first().and_then(|id| self.sent.get(id)).into_iter().flatten();
        let shown = view.members().iter().filter_map(|id| self.examples.get(id));
        let is_plain =
            |value: &&Value| !value.is_null() && *value != "" && *value != "string" && !view.schemas().any(has_inner);
        let by_format = || view.schemas().find_map(|schema| invent::of_format(schema.format.as_deref()?));
        if let Some(hint) = shown.chain(sent).copied().find(is_plain).cloned().or_else(by_format) {
            schema[HINT] = hint;
        }
    }
}

/// The tag of a union's branch, if its payloads are sure to have one.
pub(super) fn pin(graph: &Graph, union: UnionId, index: usize) -> Option<Pin> {
    let tag = graph.tag(union)?;
    let (tags, view) = (tag.rules[index].listed(), View::of(graph, [graph.branches(union)[index], union.schema]));
    let is_promised = graph.is_discriminated(union) || view.requires(&tag.key);
    // An inline branch has no name, and the other branches' tags say nothing of null.
    let is_object = graph.branch(union, index).meant_kinds().meets(Kinds::OBJECT);
    (is_promised && is_object && !tags.is_empty()).then(|| (tag.key.clone(), tags.to_vec()))
}

/// Whether each list has tags, and none that another has.
pub(super) fn are_apart(lists: &[Vec<String>]) -> bool {
    let mut seen = std::collections::HashSet::new();
    lists.iter().all(|tags| !tags.is_empty() && tags.iter().all(|tag| seen.insert(tag)))
}

/// The values that a view lists, whatever its `type`: some generators call every enum an `object`.
pub(super) fn listed<'g>(view: &View<'g>) -> Option<Vec<&'g Value>> {
    let first = view.schemas().flat_map(|schema| schema.value_lists()).next()?;
    Some(first.iter().filter(|value| view.lists(value)).collect())
}

/// A property's declarations, or the outermost alone if it overrides the others.
pub(super) fn field<'g>(view: &View<'g>, key: &str) -> View<'g> {
    let all = view.declared(key);
    let is_impossible = all.stated_kinds() == Kinds::NONE || listed(&all).is_some_and(|values| values.is_empty());
    if is_impossible { View::of(view.graph, view.declarations(key).take(1)) } else { all }
}

/// A component's name: `/components/schemas/Pet/properties/owner` gives `Pet owner`.
pub(super) fn title(graph: &Graph, id: SchemaId) -> String {
    let place = &graph[id].place;
    let is_name = |step: &String| !matches!(step.as_str(), "components" | "schemas" | "properties" | "$defs");
    let name = pointer::keys(&place.pointer).filter(is_name).collect::<Vec<_>>().join(" ");
    let siblings = place.parent().and_then(|holder| graph.sources.value(&holder).as_object()).into_iter().flatten();
    let short = without_digest(&name);
    match siblings.filter(|(key, _)| without_digest(key) == short).count() {
        _ if name.is_empty() => graph.stem(place.file),
        0 | 1 => short.to_owned(),
        _ => name,
    }
}

fn without_digest(name: &str) -> &str {
    let is_digest = |text: &str| text.len() >= LEAST_DIGEST && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    name.split_once('.').filter(|(start, _)| is_digest(start)).map_or(name, |(_, rest)| rest)
}

/// Whether a schema has subschemas, other than those that a view merges.
fn has_inner(schema: &Schema) -> bool {
    schema.nested().next().is_some() || schema.in_place().count() > schema.conjuncts().count()
}

fn describe<'g>(schema: &mut Value, sources: impl Iterator<Item = &'g Schema>) {
    let mut texts = sources.filter_map(|source| source.description.as_deref()).map(plain_text);
    if let Some(text) = texts.find(|text| !text.is_empty()) {
        schema["description"] = text.into();
    }
}

/// Writes `type` and `enum` or `const`, so that they allow the values that are `sent`. Gives the types.
fn state_values(schema: &mut Value, view: &View<'_>, sent: &[&Value]) -> Kinds {
    let narrowed = |kinds: Kinds, own: &Schema| if kinds.meets(own.kinds) { kinds.and(own.kinds) } else { kinds };
    let mut kinds = view.schemas().fold(Kinds::ANY, narrowed);
    let mut values: Vec<Value> = listed(view).into_iter().flatten().cloned().collect();
    let is_of_another_type = values.iter().all(|value| !kind_of(value).meets(kinds.without(Kinds::NULL)));
    match kinds.without(Kinds::NULL) {
        // In YAML, `1` without quotes is a number.
        Kinds::STRING if is_of_another_type => {
            values.iter_mut().filter(|value| !value.is_null()).for_each(|value| *value = value.to_string().into());
        }
        // The list is meant for the items.
        Kinds::ARRAY if is_of_another_type => values.clear(),
        _ if !values.is_empty() && (is_of_another_type || kinds == Kinds::ANY) => {
            kinds = values.iter().map(kind_of).fold(Kinds::NONE, Kinds::or);
        }
        // Files often leave out a `type` that the other keywords imply.
        _ if kinds == Kinds::ANY && !view.keys().is_empty() => kinds = Kinds::OBJECT,
        _ if kinds == Kinds::ANY && !view.other_items().is_empty() => kinds = Kinds::ARRAY,
        _ => {}
    }
    let is_nullable = view.schemas().any(|own| own.is_nullable);
    for value in sent.iter().copied().chain(is_nullable.then_some(&Value::Null)) {
        kinds = kinds.or(kind_of(value));
        // A lone value may be a tag, and an example under the wrong webhook must not blur it.
        if !values.contains(value)
            && values.len() > usize::from(!value.is_null())
            && kind_of(value).meets(Kinds::STRING.or(Kinds::NULL))
        {
            values.push(value.clone());
        }
    }
    let branches = view.unions().next().map(|union| view.graph.branches(union));
    let of_branches = branches.into_iter().flatten().map(|id| View::of(view.graph, [*id]).kinds());
    let is_said_by_branches =
        branches.is_some() && view.keys().is_empty() && of_branches.fold(Kinds::NONE, Kinds::or) != Kinds::ANY;
    if kinds != Kinds::ANY && !is_said_by_branches {
        schema["type"] = type_keyword(kinds);
    }
    match &values[..] {
        [] => {}
        [only] if view.schemas().any(|own| own.constant.is_some()) => schema["const"] = only.clone(),
        _ => schema["enum"] = values.into(),
    }
    kinds
}

/// The rule as ours would be, and as loose as the values that are `sent` need it.
fn kept_rule(rule: &Constraint, sent: &[&Value], kinds: Kinds) -> Option<Constraint> {
    let argument =
        if rule.keyword == "format" && rule.argument == "int32" { "int64".into() } else { rule.argument.clone() };
    let is_used = rule.keyword != "format" || FORMATS.iter().any(|format| argument == *format);
    let rule = Some(Constraint::new(rule.keyword, argument)).filter(|rule| is_used && rule.is_sound())?;
    loosen::for_values(rule, sent, kinds)
}
