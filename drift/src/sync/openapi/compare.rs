//! Walks an OpenAPI file's schemas beside ours, for what they allow or name and ours do not.
//!
//! Where the file says less than we do, as with a plain string for our enum, that is no difference.

use std::collections::BTreeSet;

use serde_json::Value;
use wahook_runtime::support::{Kinds, pointer};
use wahook_schema::resolve::{Outline, SchemaId, UnionId, View, distinct, kind_of};

use super::convert::listed;
use super::marks::is_mark;
use super::spec::{Spec, event_name};
use crate::compare::{Cause, Mismatch, cost};
use crate::privacy;
use crate::schema::{Schema, field_holder, map_entry};
use crate::sync::loosen;

impl Spec {
    /// Each mismatch, with what this file says of the value at fault.
    pub fn compare<'a>(&'a self, ours: &'a Schema) -> Vec<(Mismatch<'a>, View<'a>)> {
        let mut comparison = Comparison { spec: self, ours, seen: BTreeSet::new(), found: Vec::new() };
        comparison.views(&self.schema.envelope(), &ours.envelope(), &Context::default());
        comparison.found
    }
}

struct Comparison<'a> {
    spec: &'a Spec,
    ours: &'a Schema,
    /// A pair of schemas is compared once, wherever it turns up again.
    seen: BTreeSet<(Vec<SchemaId>, Vec<SchemaId>)>,
    found: Vec<(Mismatch<'a>, View<'a>)>,
}

/// Where in a payload the comparison is.
#[derive(Clone, Default)]
struct Context<'a> {
    path: String,
    event: Option<&'a str>,
    /// The tag keys of our unions here, each with the value that chose the branch.
    tags: Vec<(&'a str, Option<&'a Value>)>,
}

/// Their schemas and ours for one value, of one JSON type.
#[derive(Clone, Copy)]
struct Pair<'p, 'a> {
    theirs: &'p View<'a>,
    ours: &'p View<'a>,
    kind: Kinds,
}

impl Context<'_> {
    fn below(&self, key: &str) -> Self {
        Self { path: pointer::join(&self.path, key), event: self.event, tags: Vec::new() }
    }
}

impl<'a> Comparison<'a> {
    fn views(&mut self, theirs: &View<'a>, ours: &View<'a>, at: &Context<'a>) {
        variants(theirs).iter().for_each(|variant| self.variant(variant, ours, at));
    }

    fn variant(&mut self, theirs: &View<'a>, ours: &View<'a>, at: &Context<'a>) {
        let (kinds, allowed) = (theirs.stated_kinds(), ours.stated_kinds());
        let key = || (theirs.members().to_vec(), ours.members().to_vec());
        if kinds == Kinds::ANY || ours.is_empty() || !self.seen.insert(key()) {
            return;
        }
        for (named, _) in kinds.named() {
            // Our `integer` does not cover their `number`.
            let kind = if named == Kinds::NUMBER { Kinds::FRACTION } else { named };
            let pair = Pair { theirs, ours, kind };
            if kind.meets(allowed) {
                self.choose_branches(pair, at);
            } else if at.path.is_empty() {
                self.note(pair, at, Cause::Unrecognized { why: format!("{kind}, expected {allowed}") });
            } else {
                self.note(pair, at, Cause::WrongType { found: kind });
            }
        }
    }

    /// Goes into our branch for each tag that they list.
    fn choose_branches(&mut self, pair: Pair<'_, 'a>, at: &Context<'a>) {
        let graph = &self.ours.graph;
        let Some(union) = pair.ours.unions().next() else { return self.contents(pair, at, true) };
        let key = graph.tag(union).map(|tag| tag.key.as_str());
        let listed = key.and_then(|key| listed(&pair.theirs.declared(key)));
        if self.choose_by_name(pair, at, union, listed.is_some()) {
            return;
        }
        for tag in listed.map_or(vec![None], |tags| tags.into_iter().map(Some).collect()) {
            let mut at = at.clone();
            at.event = at.event.or(tag.and_then(Value::as_str));
            at.tags.extend(key.map(|key| (key, tag)));
            let has = |key: &str| !self.their_field(pair, &at, key).is_empty();
            let branches = graph.shortlist(union, Outline { kind: pair.kind, tag, has: &has });
            if let (true, Some(Value::String(tag))) = (branches.is_empty(), tag) {
                self.note(pair, &at, Cause::UnknownTag { union, tag: tag.clone() });
            }
            if branches.is_empty() {
                self.contents(pair, &at, false);
            }
            let enter = |comparison: &mut Self, index: &usize| {
                comparison.choose_branches(Pair { ours: &pair.ours.in_branch(union, *index), ..pair }, &at);
            };
            if self.is_flat_at(&at) {
                // A flat object stands for every shape that we have for its tag.
                branches.iter().for_each(|index| enter(self, index));
            } else {
                self.best_of(&branches, enter);
            }
        }
    }

    /// Goes into our event that has the name of theirs, or notes a new one. Gives whether the name decides.
    fn choose_by_name(&mut self, pair: Pair<'_, 'a>, at: &Context<'a>, union: UnionId, has_tag: bool) -> bool {
        let (ours, theirs) = (self.ours, &self.spec.schema);
        let name = event_name(theirs, pair.theirs).filter(|_| at.path.is_empty() && at.event.is_none());
        let Some(name) = name else { return false };
        let names = |schema: &'a Schema, union| -> Vec<_> {
            schema.graph.branches(union).iter().map(|branch| event_name(schema, &schema.view(*branch))).collect()
        };
        let our_names = names(ours, union);
        let their_names: Vec<_> = theirs.envelope().unions().flat_map(|union| names(theirs, union)).collect();
        let at = Context { event: Some(name), ..at.clone() };
        let enter = |comparison: &mut Self, index| {
            comparison.choose_branches(Pair { ours: &pair.ours.in_branch(union, index), ..pair }, &at);
        };
        if let Some(index) = our_names.iter().position(|ours| *ours == Some(name)) {
            enter(self, index);
            return true;
        }
        let goes_by_names = our_names.iter().any(|name| name.is_some() && their_names.contains(name));
        let lacks_our_tag =
            !has_tag && ours.graph.tag(union).is_some_and(|tag| pair.theirs.declared(&tag.key).is_empty());
        if !goes_by_names && !lacks_our_tag {
            return false;
        }
        // An event that the file no longer names, and that says the same, has only been renamed.
        let is_renamed = (0..our_names.len()).filter(|index| !their_names.contains(&our_names[*index])).any(|index| {
            let mut attempt = Self { found: Vec::new(), seen: BTreeSet::new(), ..*self };
            enter(&mut attempt, index);
            attempt.found.is_empty()
        });
        if !is_renamed {
            self.note(pair, &at, Cause::UnknownTag { union, tag: name.to_owned() });
        }
        true
    }

    /// Goes on with the option that finds least. There is no value here that a validator could judge.
    fn best_of<T>(&mut self, options: &[T], enter: impl Fn(&mut Self, &T)) {
        if let [only] = options {
            return enter(self, only);
        }
        let attempts = options.iter().map(|option| {
            let mut attempt = Self { found: Vec::new(), seen: self.seen.clone(), ..*self };
            enter(&mut attempt, option);
            attempt
        });
        if let Some(best) = attempts.min_by_key(|attempt| cost(attempt.found.iter().map(|(found, _)| &found.cause))) {
            self.seen = best.seen;
            self.found.extend(best.found);
        }
    }

    /// With `is_whole` unset, our schemas are only an envelope, and fields beyond it are not news.
    fn contents(&mut self, pair: Pair<'_, 'a>, at: &Context<'a>, is_whole: bool) {
        let Pair { theirs, ours, kind } = pair;
        let kinds = if kind == Kinds::FRACTION { Kinds::NUMBER } else { kind };
        for value in theirs.values().into_iter().flatten().filter(|value| kind_of(value).meets(kinds)) {
            self.value(pair, at, value);
        }
        for &schema in ours.members() {
            for constraint in &ours.graph[schema].constraints {
                let counterpart = theirs.constraints().find(|other| other.keyword == constraint.keyword);
                if counterpart.is_some_and(|counterpart| loosen::is_wider(counterpart, constraint)) {
                    self.note(pair, at, Cause::BrokenRule { schema, keyword: constraint.keyword });
                }
            }
        }
        let each = at.below(privacy::ANY);
        if kind == Kinds::ARRAY {
            for position in 0..=theirs.tuple_length().max(ours.tuple_length()) {
                self.views(&theirs.item(position), &ours.item(position), &each);
            }
        } else if kind == Kinds::OBJECT {
            self.required(pair, at);
            self.fields(pair, at, is_whole);
            if let Some((theirs, ours)) = map_entry(theirs, "").zip(map_entry(ours, "")) {
                self.views(&theirs, &ours, &each);
            }
        }
    }

    fn value(&mut self, pair: Pair<'_, 'a>, at: &Context<'a>, value: &Value) {
        if !pair.ours.lists(value) {
            self.note(pair, at, Cause::UnlistedValue { value: value.clone() });
        }
    }

    fn required(&mut self, pair: Pair<'_, 'a>, at: &Context<'a>) {
        let promised = pair.theirs.required();
        // A flat object cannot require what only some events have.
        let required = if self.is_flat_at(at) { self.ours.envelope().required() } else { without_marks(pair.ours) };
        let is_tag = |key: &str| at.tags.iter().any(|(tag_key, _)| *tag_key == key);
        for key in required.into_iter().filter(|key| !promised.contains(key) && !is_tag(key)) {
            self.note(pair, at, Cause::MissingField { key: key.to_owned() });
        }
    }

    fn fields(&mut self, pair: Pair<'_, 'a>, at: &Context<'a>, is_whole: bool) {
        for key in pair.ours.keys() {
            let (theirs, ours, below) = (self.their_field(pair, at, key), pair.ours.declared(key), at.below(key));
            if let Some((_, Some(tag))) = at.tags.iter().find(|(tag_key, _)| *tag_key == key) {
                self.value(Pair { ours: &ours, ..pair }, &below, tag);
            } else if self.is_flat_at(at) && self.ours.graph[self.ours.root].property(key).is_none() {
                // Their `data` is any event's, so only one of its alternatives is meant here.
                self.best_of(&variants(&theirs), |comparison, option| comparison.variant(option, &ours, &below));
            } else {
                self.views(&theirs, &ours, &below);
            }
        }
        for key in pair.theirs.keys().into_iter().filter(|key| is_whole && pair.ours.declared(key).is_empty()) {
            self.undeclared(pair, at, key);
        }
    }

    fn undeclared(&mut self, pair: Pair<'_, 'a>, at: &Context<'a>, key: &str) {
        let (theirs, ours, field) = (&self.spec.schema, self.ours, pair.theirs.declared(key));
        if let Some(entry) = map_entry(pair.ours, key) {
            return self.views(&field, &entry, &at.below(key));
        }
        let conditional = conditional_fields(pair.ours, key);
        if !conditional.is_empty() {
            return self.best_of(&conditional, |comparison, ours| comparison.views(&field, ours, &at.below(key)));
        }
        let is_in_envelope = at.path.is_empty() && theirs.graph[theirs.root].property(key).is_some();
        let holder = match (field_holder(pair.ours), ours.event_field(key)) {
            (Some(_), Some(_)) if self.is_flat_at(at) => return,
            (Some(_), None) if is_in_envelope => ours.envelope_holder(),
            (Some(holder), _) => holder,
            (None, _) => return,
        };
        let at = Context { event: at.event.filter(|_| holder != ours.envelope_holder()), ..at.clone() };
        self.note(pair, &at, Cause::UnknownField { holder, key: key.to_owned(), kinds: field.stated_kinds() });
    }

    fn is_flat_at(&self, at: &Context<'_>) -> bool {
        self.spec.is_flat && at.path.is_empty()
    }

    /// Their schemas for a property. In a flat object, any event may have any.
    fn their_field(&self, pair: Pair<'_, 'a>, at: &Context<'a>, key: &str) -> View<'a> {
        match pair.theirs.declared(key) {
            own if own.is_empty() && self.is_flat_at(at) => self.spec.schema.event_field(key).unwrap_or(own),
            own => own,
        }
    }

    fn note(&mut self, pair: Pair<'_, 'a>, at: &Context<'a>, cause: Cause) {
        let (event, path) = (at.event.map(str::to_owned), at.path.clone());
        let mismatch = Mismatch { cause, view: pair.ours.clone(), event, pieces: vec![path.as_str().into()], path };
        self.found.push((mismatch, pair.theirs.clone()));
    }
}

/// The keys that our schemas require, but for those that only tell one event from the others.
fn without_marks<'a>(ours: &View<'a>) -> Vec<&'a str> {
    let promised = ours.members().iter().filter(|id| !is_mark(ours.graph, **id));
    distinct(promised.flat_map(|id| ours.graph[*id].required.iter().map(String::as_str)))
}

/// The value in each way of choosing the branches of all its unions.
fn variants<'a>(view: &View<'a>) -> Vec<View<'a>> {
    let Some(union) = view.unions().next() else { return vec![view.clone()] };
    (0..view.graph.branches(union).len()).flat_map(|index| variants(&view.in_branch(union, index))).collect()
}

/// The member `key` as each `then`, `else` or `dependentSchemas` declares it.
fn conditional_fields<'a>(view: &View<'a>, key: &str) -> Vec<View<'a>> {
    let (mut fields, mut seen) = (Vec::new(), BTreeSet::new());
    let mut pending: Vec<SchemaId> = view.schemas().flat_map(|schema| schema.conditionals()).collect();
    while let Some(id) = pending.pop() {
        let part = View::of(view.graph, [id]);
        fields.extend(Some(part.declared(key)).filter(|field| !field.is_empty()));
        pending.extend(part.schemas().flat_map(|schema| schema.conditionals()).filter(|id| seen.insert(*id)));
    }
    fields
}
