//! Lists the shapes that the webhooks' bodies have, and finds the tag that names each.

use heck::ToSnakeCase;
use serde_json::Value;
use wahook_runtime::support::Kinds;
use wahook_schema::resolve::{Role, SchemaId, View, distinct};

use super::convert::{self, Pin, are_apart, listed};
use super::document::Document;
use super::webhooks::Webhook;
use crate::sync::guess::name_rank;

/// A webhook's body, or one branch of it.
#[derive(Clone)]
pub(super) struct Shape<'g> {
    pub webhook: &'g Webhook,
    /// The webhook's name, with those of the branches that have no tag.
    pub name: String,
    pub view: View<'g>,
    pub pin: Option<Pin>,
}

/// In the file's order.
pub(super) fn of(document: &Document) -> Vec<Shape<'_>> {
    let mut shapes = Vec::new();
    for (webhook, body) in &document.bodies {
        let view = View::of(&document.graph, [*body]);
        add_branches(Shape { webhook, name: webhook.name.clone(), view, pin: None }, &mut shapes);
    }
    if let Some((key, lists)) = best_tag(document, &shapes) {
        for (shape, tags) in shapes.iter_mut().zip(lists).filter(|(_, tags)| !tags.is_empty()) {
            shape.pin.get_or_insert((key.to_owned(), tags));
        }
    }
    shapes
}

/// The key of the tag that tells all the shapes apart.
pub(super) fn common_tag<'s>(shapes: &'s [Shape<'_>]) -> Option<&'s str> {
    let pins: Vec<&Pin> = shapes.iter().map(|shape| shape.pin.as_ref()).collect::<Option<_>>()?;
    let (key, lists) = (&pins.first()?.0, Vec::from_iter(pins.iter().map(|(_, tags)| tags.clone())));
    (pins.iter().all(|(other, _)| other == key) && are_apart(&lists)).then_some(key)
}

/// The strings that a property lists.
pub(super) fn strings<'g>(view: &View<'g>) -> Vec<&'g str> {
    listed(view).into_iter().flatten().filter_map(Value::as_str).collect()
}

/// The value that stands for this webhook, in a list that has the names of several.
pub(super) fn own_name<'g>(document: &Document, webhook: &Webhook, list: &[&'g str]) -> Option<&'g str> {
    let find = |name: &str| {
        let words = name.to_snake_case();
        list.iter().find(|tag| **tag == name).or_else(|| list.iter().find(|tag| tag.to_snake_case() == words)).copied()
    };
    find(&webhook.name).filter(|own| document.names.iter().any(|name| find(name).is_some_and(|other| other != *own)))
}

/// Goes through the unions as far as a tag. One by another key stays within the shape.
fn add_branches<'g>(shape: Shape<'g>, all: &mut Vec<Shape<'g>>) {
    let (graph, view) = (shape.view.graph, &shape.view);
    let splits = |union: &_| {
        let has_fields = |id: &_| View::of(graph, [*id]).alternatives().iter().any(|view| !view.keys().is_empty());
        let goes_on = |(key, _): &Pin| graph.tag(*union).is_some_and(|tag| tag.key == *key);
        shape.pin.as_ref().is_none_or(goes_on)
            && (graph.tag(*union).is_some() || graph.branches(*union).iter().any(has_fields))
    };
    let Some(union) = view.unions().find(splits) else {
        // Several webhooks may send one union.
        let is_same = |other: &Shape<'_>| {
            let named = |shape: &Shape<'_>| shape.view.members().first().copied();
            shape.pin.is_some() && other.pin == shape.pin && named(other) == named(&shape)
        };
        if view.stated_kinds() != Kinds::NULL && !all.iter().any(is_same) {
            all.push(shape);
        }
        return;
    };
    for (index, &branch) in graph.branches(union).iter().enumerate() {
        let pin = convert::pin(graph, union, index);
        let own = &graph[branch];
        let component = own.reference.or_else(|| graph[*own.all_of.last()?].reference);
        let word = (own.title.clone())
            .or_else(|| component.map(|id| convert::title(graph, id)))
            .or_else(|| pin.as_ref().map(|(_, tags)| tags[0].clone()))
            .unwrap_or_else(|| (index + 1).to_string());
        let name = format!("{} {word}", shape.name).trim().to_owned();
        add_branches(Shape { name, view: view.in_branch(union, index), pin: pin.or(shape.pin.clone()), ..shape }, all);
    }
}

/// The property that tells most shapes from all others, with its values in each.
fn best_tag<'g>(document: &Document, shapes: &[Shape<'g>]) -> Option<(&'g str, Vec<Vec<String>>)> {
    let keys = distinct(shapes.iter().flat_map(|shape| shape.view.keys()));
    let rated = keys.into_iter().rev().filter_map(|key| {
        let lists: Vec<_> = shapes.iter().map(|shape| tags(document, shapes, shape, key)).collect();
        let is_own = |tag: &String| lists.iter().filter(|list| list.contains(tag)).count() == 1;
        let told = lists.iter().filter(|list| !list.is_empty() && list.iter().all(is_own)).count();
        let are_single = lists.iter().all(|list| list.len() <= 1);
        let is_tag = match shapes.len() {
            // A lone object that lists all events is laid out by what its properties are called.
            1 => told == 1 && are_single && name_rank(key) > 1,
            all => (told > 0 && name_rank(key) > u8::from(told == 1)) || (told == all && are_single),
        };
        is_tag.then_some(((told, name_rank(key)), key, lists))
    });
    rated.max_by_key(|(rank, ..)| *rank).map(|(_, key, lists)| (key, lists))
}

/// The values that a shape has for a property; none if it may have any.
fn tags(document: &Document, shapes: &[Shape<'_>], shape: &Shape<'_>, key: &str) -> Vec<String> {
    if let Some((_, tags)) = shape.pin.as_ref().filter(|(own, _)| own == key) {
        return tags.clone();
    }
    let field = convert::field(&shape.view, key);
    let (list, rank) = (strings(&field), name_rank(key));
    let is_listed = |tags: &&[String]| list.is_empty() || tags.iter().all(|tag| list.contains(&tag.as_str()));
    if let Some(tags) = inherited_tags(&shape.view, key).filter(is_listed) {
        return tags.to_vec();
    }
    let narrowed = if field.is_empty() || list.len() == 1 {
        None
    } else if list.is_empty() {
        (rank > 1 && field.stated_kinds().meets(Kinds::STRING)).then(|| unlisted_tag(shapes, shape, key)).flatten()
    } else {
        // Generators give each event the enum of all, and its own name as the default.
        let is_of_sibling = |own: &str, component: &Value| {
            let property = &component["properties"][key];
            property["default"].as_str().is_some_and(|other| other != own && list.contains(&other))
        };
        let default =
            stated(&field, "default").filter(|own| rank > 1 && document.components().any(|c| is_of_sibling(own, c)));
        let is_shared = || shapes.iter().filter(|other| strings(&other.view.declared(key)) == list).count() > 1;
        let shown = || (rank > 2 && is_shared()).then(|| own_example(shapes, shape, key)).flatten();
        own_name(document, shape.webhook, &list).or(default).or_else(shown).filter(|own| list.contains(own))
    };
    narrowed.map_or(list, |tag| vec![tag]).into_iter().map(str::to_owned).collect()
}

/// The values by which the `discriminator` of a schema that the view extends would choose it.
fn inherited_tags<'g>(view: &View<'g>, key: &str) -> Option<&'g [String]> {
    let graph = view.graph;
    let parents =
        view.schemas().filter_map(|schema| if let Role::Part(parent, _) = schema.role { Some(parent) } else { None });
    // Without a `mapping` the value would be the schema's name, which providers do not send.
    let maps = |parent: &SchemaId| graph[*parent].discriminator.as_ref().is_some_and(|own| !own.mapping.is_empty());
    parents.filter(maps).flat_map(|parent| graph.unions(parent)).find_map(|union| {
        let tag = graph.tag(union).filter(|tag| tag.key == key)?;
        let index =
            |id: &SchemaId| graph.branches(union).iter().position(|branch| graph[*branch].reference == Some(*id));
        Some(tag.rules[view.members().iter().find_map(index)?].listed()).filter(|tags| !tags.is_empty())
    })
}

/// The value of a tag that is a plain string: what only this shape's examples show, or the webhook's name.
fn unlisted_tag<'g>(shapes: &[Shape<'g>], shape: &Shape<'g>, key: &str) -> Option<&'g str> {
    let is_name = |tag: &str| shapes.iter().any(|other| other.webhook.name == tag);
    let shows_names = shapes.iter().flat_map(|other| examples(other, key)).any(is_name);
    let is_dotted = |name: &str| name.contains('.') && !name.contains([' ', '/']);
    let own = own_example(shapes, shape, key).filter(|tag| is_name(tag) || is_dotted(tag) || name_rank(key) > 2);
    let name = shape.webhook.name.as_str();
    // A `type` beside `data`, as in Standard Webhooks and CloudEvents, is the event's unless an example says otherwise.
    let is_of_envelope = |other: &Shape<'_>| {
        other.view.requires(key) && !other.view.declared("data").is_empty() && examples(other, key).is_empty()
    };
    let goes_by_name = shows_names || (is_dotted(name) && (name_rank(key) > 2 || shapes.iter().all(is_of_envelope)));
    // One example does not say that a lone webhook has no other events.
    own.filter(|tag| shapes.len() > 1 || *tag == name).or((goes_by_name && shape.name == name).then_some(name))
}

/// The one value that a shape's examples have, if no other shape's have it.
fn own_example<'g>(shapes: &[Shape<'g>], shape: &Shape<'g>, key: &str) -> Option<&'g str> {
    let [own] = examples(shape, key)[..] else { return None };
    (shapes.iter().filter(|other| examples(other, key).contains(&own)).count() == 1).then_some(own)
}

fn examples<'g>(shape: &Shape<'g>, key: &str) -> Vec<&'g str> {
    let whole = distinct(shape.webhook.examples.iter().filter_map(|body| body[key].as_str()));
    let field = shape.view.declared(key);
    let of_field = ["default", "example", "examples"].into_iter().find_map(|keyword| stated(&field, keyword));
    if whole.is_empty() { Vec::from_iter(of_field) } else { whole }
}

/// The string that the outermost schema has under a keyword, or first in a list there.
fn stated<'g>(view: &View<'g>, keyword: &str) -> Option<&'g str> {
    view.written(keyword).find_map(|value| value.as_str().or_else(|| value[0].as_str()))
}
