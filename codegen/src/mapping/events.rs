//! The mappings that make events.

use std::collections::BTreeSet;

use wahook_runtime::support::Kinds;
use wahook_schema::load::Place;
use wahook_schema::problem::{choose_from, quoted_list};
use wahook_schema::resolve::{SchemaId, UnionId, View};

use super::choices::SCALARS;
use super::fields::{ANY_KEY, Shape};
use super::model::{MODEL, Target};
use super::{Batch, Choice, Fill, Focus, Mapper, Object, Scope, Segment, Source, Step};
use crate::name;

const INHERITED: [&str; 5] = ["provider_event", "delivery_id", "occurred_at", "channel", "account"];
/// Each action, with the keys that go with it.
const ACTIONS: [&[&str]; 5] =
    [&["type", "data"], &["each"], &["match", "cases", "else"], &["if", "equals", "then", "else"], &["use"]];
/// The runtime makes these; a mapping cannot.
const VERDICTS: [&str; 2] = ["unknown", "invalid"];

impl Object<'_> {
    fn action(&self) -> &'static [&'static str] {
        ACTIONS.into_iter().find(|keys| self.has(keys[0])).unwrap_or_default()
    }
}

impl<'g> Mapper<'g> {
    /// What the current value's own schemas say. `asker` is where to report that they say nothing.
    pub(super) fn hand_over(&mut self, scope: &Scope<'g>, asker: &Place) -> Vec<Step> {
        match scope.views.as_slice() {
            [view] if !view.members().is_empty() => {
                let head =
                    view.members().iter().copied().find(|id| self.graph[*id].is_named()).unwrap_or(view.members()[0]);
                let place = &self.graph[head].place;
                let steps = self.guarded(place, scope, |mapper| Some(mapper.schema_steps(scope, view, &[], head)));
                let name = name::of_schema(self.graph, head);
                vec![Step::Call(self.event_function(place, &name, steps.unwrap_or_default()))]
            }
            _ => {
                self.report(asker, "no single schema describes this value", "write its mapping here");
                Vec::new()
            }
        }
    }

    /// The mappings of the view's schemas, but for those in `done`: they belong to the union around this branch.
    fn schema_steps(&mut self, scope: &Scope<'g>, view: &View<'g>, done: &[SchemaId], head: SchemaId) -> Vec<Step> {
        let mappings = self.mappings_of(view, done);
        let union = view.unions().next();
        let hands_over = || mappings.iter().position(|mapping| mapping.has("in"));
        let acting = mappings.iter().position(|mapping| !mapping.action().is_empty()).or_else(hands_over);

        let others = (0..mappings.len()).filter(|index| Some(*index) != acting).map(|index| &mappings[index]);
        let mut steps = self.inherit_from(others, scope);
        match (acting, union) {
            (Some(index), _) => steps.extend(self.steps(&mappings[index].place, scope).unwrap_or_default()),
            (None, Some(union)) => steps.push(self.dispatch(scope, view, union)),
            (None, None) if view.has_hole() => {}
            (None, None) => {
                let remedy =
                    "give it an `x-normalize` with a `type`; `{\"type\": \"other\"}` keeps the event as it came";
                self.report(&self.graph[head].place, "no mapping says which event this is", remedy);
            }
        }
        steps
    }

    fn mappings_of(&self, view: &View<'g>, except: &[SchemaId]) -> Vec<Object<'g>> {
        let mapped = view.members().iter().filter(|id| self.graph[**id].has_mapping && !except.contains(id));
        mapped.filter_map(|id| self.object(&self.graph[*id].place.join("x-normalize"), "a mapping")).collect()
    }

    /// Sets the inherited fields of `mappings`, from the innermost outwards, so that an outer value wins.
    fn inherit_from<'m>(
        &mut self,
        mappings: impl DoubleEndedIterator<Item = &'m Object<'g>>,
        scope: &Scope<'g>,
    ) -> Vec<Step>
    where
        'g: 'm,
    {
        let steps = mappings.rev().filter_map(|mapping| {
            self.check_keys(mapping);
            let (entry, scope) = self.entered(mapping, scope)?;
            let fills = Some(self.inherited(mapping, &scope)).filter(|fills| !fills.is_empty())?;
            Some(Step::Inherit(entry.map_or(fills.clone(), |entry| vec![Fill::At(Focus::Path(entry), fills)])))
        });
        steps.collect()
    }

    /// What the schemas of a value that `mapping` has just moved to set for it. Handing over sets that anyway.
    fn on_arrival(&mut self, mapping: &Place, scope: &Scope<'g>) -> Vec<Step> {
        let acts = ACTIONS.iter().any(|keys| self.json(mapping).get(keys[0]).is_some());
        match scope.views.as_slice() {
            [view] if acts => self.inherit_from(self.mappings_of(view, &[]).iter(), scope),
            _ => Vec::new(),
        }
    }

    fn dispatch(&mut self, scope: &Scope<'g>, view: &View<'g>, union: UnionId) -> Step {
        let arms = view.branches(union).into_iter().zip(self.graph.branches(union)).map(|(branch, id)| {
            let head = self.graph[*id].reference.unwrap_or(*id);
            let steps = self.schema_steps(&scope.with(branch.clone()), &branch, view.members(), head);
            self.event_function(&self.graph[head].place, &name::of_schema(self.graph, head), steps)
        });
        Step::Dispatch(union, arms.collect())
    }

    fn steps(&mut self, place: &Place, scope: &Scope<'g>) -> Option<Vec<Step>> {
        let mapping = self.object(place, "a mapping, such as `{\"type\": \"other\"}`")?;
        self.check_keys(&mapping);
        let (entry, scope) = self.entered(&mapping, scope)?;
        let mut steps = Vec::new();
        if let Some(entry) = entry {
            steps.push(Step::Enter(entry));
            steps.extend(self.on_arrival(place, &scope));
        }
        steps.extend(Some(self.inherited(&mapping, &scope)).filter(|fills| !fills.is_empty()).map(Step::Inherit));
        match mapping.action().first().copied() {
            Some("type") => steps.push(self.emit(&mapping, &scope)?),
            Some("each") => steps.push(self.each(&mapping, &scope)?),
            Some("use") => {
                let used = self.used(&mapping)?;
                let body = self.guarded(used, &scope, |mapper| mapper.steps(used, &scope))?;
                steps.push(Step::Call(self.event_function(used, &self.name_of(used), body)));
            }
            Some(_) => steps.push(self.choose(&mapping, &scope)?),
            None => steps.extend(self.hand_over(&scope, place)),
        }
        Some(steps)
    }

    fn check_keys(&self, mapping: &Object<'g>) {
        let allowed = [&INHERITED[..], &["in"], mapping.action()].concat();
        self.reject_other_keys(
            mapping,
            &allowed,
            &if mapping.action().is_empty() { ACTIONS.map(|keys| keys[0]).to_vec() } else { Vec::new() },
        );
    }

    fn inherited(&mut self, mapping: &Object<'g>, scope: &Scope<'g>) -> Vec<Fill> {
        let fields = mapping.keys().filter(|key| INHERITED.contains(key));
        let fills = fields.filter_map(|field| {
            let place = mapping.place.join(field);
            Some(match &MODEL.header[field] {
                Target::Part(part) => Fill::Within(field.to_owned(), self.fills(&place, scope, part)?),
                target if field == "provider_event" => Fill::Name(self.value(&place, scope, target)?),
                target => Fill::Set(field.to_owned(), self.value(&place, scope, target)?),
            })
        });
        fills.collect()
    }

    fn emit(&mut self, mapping: &Object<'g>, scope: &Scope<'g>) -> Option<Step> {
        let place = mapping.place.join("type");
        let event_type = self.string(&place, "an event type; to choose between types, use `match`")?;
        let types = || MODEL.types.iter().filter(|(name, _)| !VERDICTS.contains(&name.as_str()));
        let Some((_, part)) = types().find(|(name, _)| name == event_type) else {
            let remedy = choose_from(event_type, types().map(|(name, _)| name.as_str()));
            self.report(&place, format!("a mapping cannot make the event type `{event_type}`"), remedy);
            return None;
        };
        if event_type == "other" {
            if let Some(data) = mapping.at("data") {
                self.report(&data, "`other` takes no `data`", "remove it: the event carries the whole item");
            }
            return Some(Step::Other);
        }
        let fills = self.fills(&self.needed(mapping, "data", event_type)?, scope, part)?;
        Some(Step::Emit { event_type: event_type.to_owned(), part: part.clone(), fills })
    }

    fn each(&mut self, mapping: &Object<'g>, scope: &Scope<'g>) -> Option<Step> {
        let arrays =
            self.object(&mapping.place.join("each"), "each array's path as a key, with its items' mapping or `{}`")?;
        if arrays.members.is_empty() {
            self.report(&arrays.place, "`each` names no array", "write each array's path as a key");
        }
        let batches = arrays.keys().filter_map(|path| {
            let place = arrays.place.join(path);
            let (array, items) = self.follow(&place, path, scope, Kinds::ARRAY)?;
            let item = items.item(usize::MAX);
            let steps = [self.on_arrival(&place, &item), self.steps(&place, &item)?].concat();
            Some(Batch {
                array,
                required: items.required,
                mapping: self.event_function(&place, &self.name_of(&place), steps),
            })
        });
        let batches: Vec<Batch> = batches.collect();
        Some(Step::Each { declared: self.keys_beside(&batches, scope), batches })
    }

    fn keys_beside(&self, batches: &[Batch], scope: &Scope<'g>) -> Option<Vec<String>> {
        let mut keys = BTreeSet::new();
        for Batch { array, .. } in batches {
            // Only an array within the current value is this mapping's alone.
            let [holder @ .., Segment::Key(_)] = array.path.as_slice() else { return None };
            if holder.contains(&Segment::Enclosing) {
                return None;
            }
            let holder = scope.along(&Source { path: holder.to_vec(), ..*array });
            keys.extend(Shape::of(self.graph, &holder.views).fields().into_keys());
        }
        (!keys.contains(ANY_KEY)).then(|| keys.into_iter().map(str::to_owned).collect())
    }

    fn choose(&mut self, mapping: &Object<'g>, scope: &Scope<'g>) -> Option<Step> {
        let mut choice = self.choice(mapping, scope, |mapper, place| mapper.steps(place, scope))?;
        match &mut choice {
            Choice::Match { subject, otherwise, .. } if !mapping.has("else") => {
                let (listed, _) = self.path(&mapping.place.join("match"), scope, SCALARS)?.1.listed();
                let keys: Vec<&String> = self.json(&mapping.place.join("cases")).as_object()?.keys().collect();
                let has_case =
                    |value: &&String| keys.iter().any(|key| key == value || key.split('|').any(|one| one == *value));
                let unmapped: Vec<&String> = listed.iter().filter(|value| !has_case(value)).collect();
                if !unmapped.is_empty() {
                    let message = format!("unmapped enum value: no case for {}", quoted_list(unmapped));
                    self.report(
                        &mapping.place.join("cases"),
                        message,
                        "decide which event it is: add a case, or an `else`",
                    );
                }
                *otherwise = Some(vec![Step::Unmatched(subject.clone())]);
            }
            Choice::If { .. } => _ = self.needed(mapping, "else", "if")?,
            Choice::Match { .. } => {}
        }
        Some(Step::Choose(choice))
    }
}
