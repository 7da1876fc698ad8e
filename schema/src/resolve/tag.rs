//! Finds the property whose value tells a union's branches apart.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::graph::Graph;
use super::inheritance::BASE;
use super::schema::{Discriminator, Role, Rule, SchemaId, Tag, UnionId};
use super::view::{View, distinct};

/// A property that a branch pins down.
struct Pin<'g> {
    key: &'g str,
    rule: Rule,
    is_required: bool,
}

/// Gives the graph its tags and its hints.
pub(super) fn find_all(graph: &mut Graph) {
    let (mut tags, mut hints, mut known_pins) = (HashMap::new(), HashMap::new(), HashMap::new());
    for union in graph.ids().flat_map(|id| graph.unions(id)) {
        // Many unions may share one large branch.
        let pins = graph.branches(union).iter().map(|id| graph.behind_references(*id));
        let pins: Vec<Rc<[Pin<'_>]>> =
            pins.map(|id| Rc::clone(known_pins.entry(id).or_insert_with(|| pins_of(graph, id)))).collect();
        let mut tag = find(graph, union, &pins);
        match discriminator_of(graph, union).map(|discriminator| declared(graph, union, discriminator, &pins)) {
            Some(declared) if declared.rules.iter().all(Rule::is_free) => {}
            Some(declared) if graph.follows_open_api => tag = Some(declared),
            Some(declared) if tag.as_ref().is_none_or(|tag| tag.key != declared.key) => {
                _ = hints.insert(union, declared)
            }
            _ => {}
        }
        tags.extend(tag.map(|tag| (union, tag)));
    }
    (graph.tags, graph.hints) = (tags, hints);
}

/// Tags the union of a document's webhooks, if the `enum` of one property lists each webhook's name in its body.
pub(super) fn by_webhook_names(graph: &mut Graph, root: SchemaId, names: &[String]) {
    let union = UnionId { schema: root, exclusive: false };
    let Some(first) = graph.branches(union).first().filter(|_| !names.is_empty() && graph.tag(union).is_none()) else {
        return;
    };
    let lists_every_name = |key: &&str| {
        graph.branches(union).iter().zip(names).all(|(branch, name)| {
            let property = View::of(graph, [*branch]).property(key);
            property.schemas().flat_map(|schema| schema.value_lists()).flatten().any(|value| value == name)
        })
    };
    if let Some(key) = View::of(graph, [*first]).keys().into_iter().find(lists_every_name).map(str::to_owned) {
        let rules = names.iter().map(|name| Rule::Listed(vec![name.clone()])).collect();
        graph.tags.insert(union, Tag { key, rules });
    }
}

/// The property that most branches pin down, each in its own way.
fn find(graph: &Graph, union: UnionId, pins: &[Rc<[Pin<'_>]>]) -> Option<Tag> {
    let mut by_key: HashMap<&str, Vec<&Pin<'_>>> = HashMap::new();
    let all = || pins.iter().flat_map(|pins| pins.iter());
    all().for_each(|pin| by_key.entry(pin.key).or_default().push(pin));
    let required_outside: HashSet<&str> = View::of(graph, [union.schema]).required().into_iter().collect();
    let rated = distinct(all().map(|pin| pin.key)).into_iter().filter_map(|key| {
        let pinned = &by_key[key];
        let variety =
            if pinned.len() == 1 { 1 } else { pinned.iter().map(|pin| &pin.rule).collect::<HashSet<_>>().len() };
        let is_required = required_outside.contains(key) || pinned.iter().all(|pin| pin.is_required);
        (variety >= pins.len().min(2)).then_some(((is_required, variety), key))
    });
    // Of equals, the first.
    let (_, key) = rated.reduce(|best, next| if next.0 > best.0 { next } else { best })?;
    Some(Tag { key: key.to_owned(), rules: pins.iter().map(|pins| rule_for(pins, key).clone()).collect() })
}

fn rule_for<'a>(pins: &'a [Pin<'_>], key: &str) -> &'a Rule {
    pins.iter().find(|pin| pin.key == key).map_or(&Rule::Free, |pin| &pin.rule)
}

fn pins_of(graph: &Graph, branch: SchemaId) -> Rc<[Pin<'_>]> {
    let alternatives = View::of(graph, [branch]).alternatives();
    let required: Vec<HashSet<&str>> = alternatives.iter().map(|view| view.required().into_iter().collect()).collect();
    let pins = alternatives.first().map(View::keys).unwrap_or_default().into_iter().filter_map(|key| {
        let rule = Some(rule(&alternatives, key)).filter(|rule| !rule.is_free())?;
        Some(Pin { key, rule, is_required: required.iter().all(|keys| keys.contains(key)) })
    });
    pins.collect()
}

fn rule<'g>(alternatives: &[View<'g>], key: &str) -> Rule {
    if !alternatives.iter().all(|view| view.declarations(key).next().is_some()) {
        return Rule::Free;
    }
    let strings = |view: View<'g>| view.values()?.into_iter().map(|value| value.as_str()).collect::<Option<Vec<_>>>();
    let tags = alternatives.iter().flat_map(|view| view.property(key).each_alternative());
    if let Some(lists) = tags.map(strings).collect::<Option<Vec<_>>>() {
        return Rule::Listed(distinct(lists.into_iter().flatten()).into_iter().map(str::to_owned).collect());
    }
    let [only] = alternatives else { return Rule::Free };
    let tag = only.property(key);
    let pins = |id: &&SchemaId| tag.graph[**id].pattern.is_some() || tag.graph[**id].value_lists().next().is_some();
    tag.members().iter().find(pins).map_or(Rule::Free, |id| Rule::Checked(*id))
}

/// The union's own discriminator, or else that of a base which all its branches extend.
fn discriminator_of(graph: &Graph, union: UnionId) -> Option<&Discriminator> {
    let parents = |branch: &SchemaId| -> Vec<SchemaId> {
        let bases = View::of(graph, [*branch]).schemas().map(|schema| &schema.role).collect::<Vec<_>>();
        let parent = |role: &Role| if let Role::Part(id, word) = role { (word == BASE).then_some(*id) } else { None };
        bases.into_iter().filter_map(parent).collect()
    };
    graph[union.schema].discriminator.as_ref().or_else(|| {
        let (first, others) =
            graph.branches(union).split_first().filter(|(_, others)| graph.follows_open_api && !others.is_empty())?;
        let common = parents(first).into_iter().find(|id| others.iter().all(|other| parents(other).contains(id)))?;
        graph[common].discriminator.as_ref()
    })
}

/// The tag as a discriminator has it. A branch goes by its `mapping`, or else by the values that it alone allows, or
/// else by its schema's name.
fn declared(graph: &Graph, union: UnionId, discriminator: &Discriminator, pins: &[Rc<[Pin<'_>]>]) -> Tag {
    let (key, mut mapped) = (&discriminator.key, HashMap::<&str, Vec<&str>>::new());
    discriminator.mapping.iter().for_each(|(tag, name)| mapped.entry(name).or_default().push(tag));
    let taken: HashSet<&str> = mapped.values().flatten().copied().collect();
    let mut allowing: HashMap<&str, usize> = HashMap::new();
    pins.iter().flat_map(|pins| rule_for(pins, key).listed()).for_each(|tag| *allowing.entry(tag).or_default() += 1);

    let rules = graph.branches(union).iter().zip(pins).map(|(branch, pins)| {
        let (own, names) = (rule_for(pins, key), names_of(graph, *branch));
        let allowed = || own.listed().iter().map(String::as_str).filter(|tag| !taken.contains(tag));
        let mut tags: Vec<&str> = names.iter().find_map(|name| mapped.get(name.as_str())).cloned().unwrap_or_default();
        tags.extend(allowed().filter(|tag| allowing[tag] == 1 || own.listed().len() == 1));
        if let Some(name) = names.first().filter(|name| tags.is_empty() && !taken.contains(name.as_str())) {
            // A branch that is a union itself, by the same property, has the values of its own branches.
            let inner =
                View::of(graph, [*branch]).unions().next().and_then(|inner| graph[inner.schema].discriminator.as_ref());
            let inner = inner.filter(|inner| inner.key == *key).into_iter().flat_map(|inner| &inner.mapping);
            tags.extend(inner.map(|(tag, _)| tag.as_str()));
            tags.push(allowed().find(|tag| tag.eq_ignore_ascii_case(name)).unwrap_or(name));
        }
        if tags.is_empty() {
            own.clone()
        } else {
            Rule::Listed(distinct(tags).into_iter().map(str::to_owned).collect())
        }
    });
    Tag { key: key.clone(), rules: rules.collect() }
}

/// The keys, or the files' names, of the schemas that a branch refers to.
fn names_of(graph: &Graph, branch: SchemaId) -> Vec<String> {
    let parts = std::iter::once(&branch).chain(&graph[branch].all_of);
    let name = |target: SchemaId| match &graph[target].place {
        place if place.pointer.is_empty() => {
            graph.sources.path(place.file).file_name().unwrap_or_default().to_string_lossy().into_owned()
        }
        place => place.last_key(),
    };
    parts.filter_map(|part| graph[*part].reference).map(name).collect()
}
