//! The mappings that make events.

use std::collections::BTreeSet;

use wahook_runtime::support::Kinds;
use wahook_schema::load::Place;
use wahook_schema::problem::{choose_from, quoted_list};
use wahook_schema::resolve::{SchemaId, UnionId, View};

use super::fields::{ANY_KEY, ANY_NUMBER, Declarations};
use super::mapper::{Mapper, Object};
use super::model::{MODEL, Target};
use super::program::{Batch, Choice, EventStep, Fill, Focus, Segment, Source};
use super::scope::Scope;
use crate::name;

const INHERITED: [&str; 6] = ["provider_event", "delivery_id", "occurred_at", "occasion", "channel", "account"];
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
    /// What the current value's own schemas say. `caller` is the mapping to blame if they say nothing.
    pub(super) fn delegate(&mut self, scope: &Scope<'g>, caller: &Place) -> Vec<EventStep> {
        match &*scope.views {
            [view] if !view.members().is_empty() => {
                let head =
                    view.members().iter().copied().find(|id| self.graph[*id].is_named()).unwrap_or(view.members()[0]);
                let place = &self.graph[head].place;
                let name = name::of_schema(self.graph, self.graph.behind_references(view.members()[0]));
                let function = self.event_function(place, &name, |mapper| {
                    mapper.guarded(place, scope, |mapper| Some(mapper.schema_steps(scope, view, &[], head)))
                });
                Vec::from_iter(function.filter(|_| self.written.is_none()).map(EventStep::Call))
            }
            _ => {
                self.report(caller, "no single schema describes this value", "write its mapping here");
                Vec::new()
            }
        }
    }

    /// The mappings of the view's schemas, but for those in `done`: they belong to the union around this branch.
    fn schema_steps(
        &mut self,
        scope: &Scope<'g>,
        view: &View<'g>,
        done: &[SchemaId],
        head: SchemaId,
    ) -> Vec<EventStep> {
        let mappings = self.mappings_of(view, done);
        let union = view.unions().next();
        let delegates = || mappings.iter().position(|mapping| mapping.has("in"));
        let acting = mappings.iter().position(|mapping| !mapping.action().is_empty()).or_else(delegates);

        let others = (0..mappings.len()).filter(|index| Some(*index) != acting).map(|index| &mappings[index]);
        let mut steps = self.inherit_from(others, scope);
        match (acting, union) {
            (Some(index), _) => {
                let own = self.steps(&mappings[index].place, scope).unwrap_or_default();
                if let Some(written) = &mut self.written {
                    written.insert(mappings[index].place.clone(), own.clone());
                }
                steps.extend(own);
            }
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
    ) -> Vec<EventStep>
    where
        'g: 'm,
    {
        let steps = mappings.rev().filter_map(|mapping| {
            self.check_keys(mapping);
            let (entry, scope) = self.entered(mapping, scope)?;
            let fills = Some(self.inherited(mapping, &scope)).filter(|fills| !fills.is_empty())?;
            let step =
                EventStep::Inherit(entry.map_or(fills.clone(), |entry| vec![Fill::At(Focus::Path(entry), fills)]));
            let Some(written) = &mut self.written else { return Some(step) };
            written.entry(mapping.place.clone()).or_insert(vec![step]);
            None
        });
        steps.collect()
    }

    /// What the schemas of a value that `mapping` has just moved to set for it. Delegating sets that anyway.
    fn on_arrival(&mut self, mapping: &Place, scope: &Scope<'g>) -> Vec<EventStep> {
        let acts = ACTIONS.iter().any(|keys| self.json(mapping).get(keys[0]).is_some());
        match &*scope.views {
            [view] if acts => self.inherit_from(self.mappings_of(view, &[]).iter(), scope),
            _ => Vec::new(),
        }
    }

    fn dispatch(&mut self, scope: &Scope<'g>, view: &View<'g>, union: UnionId) -> EventStep {
        self.needs.insert(self.units.of(self.graph[union.schema].place.file));
        let arms = view.branches(union).into_iter().zip(self.graph.branches(union)).filter_map(|(branch, id)| {
            let head = self.graph[*id].reference.unwrap_or(*id);
            self.event_function(&self.graph[head].place, &name::of_schema(self.graph, head), |mapper| {
                Some(mapper.schema_steps(&scope.with(branch.clone()), &branch, view.members(), head))
            })
        });
        EventStep::Dispatch(union, arms.collect())
    }

    fn steps(&mut self, place: &Place, scope: &Scope<'g>) -> Option<Vec<EventStep>> {
        let mapping = self.object(place, "a mapping, such as `{\"type\": \"other\"}`")?;
        self.check_keys(&mapping);
        let (entry, scope) = self.entered(&mapping, scope)?;
        let mut steps = Vec::new();
        if let Some(entry) = entry {
            steps.push(EventStep::Enter(entry));
            steps.extend(self.on_arrival(place, &scope));
        }
        steps.extend(Some(self.inherited(&mapping, &scope)).filter(|fills| !fills.is_empty()).map(EventStep::Inherit));
        match mapping.action().first().copied() {
            Some("type") => steps.push(self.emit(&mapping, &scope)?),
            Some("each") => steps.push(self.each(&mapping, &scope)?),
            Some("use") => {
                let used = self.used(&mapping)?;
                steps.push(EventStep::Call(self.event_function(used, &self.name_of(used), |mapper| {
                    mapper.guarded(used, &scope, |mapper| mapper.steps(used, &scope))
                })?));
            }
            Some(_) => steps.push(self.choose(&mapping, &scope)?),
            None => steps.extend(self.delegate(&scope, place)),
        }
        Some(steps)
    }

    fn check_keys(&self, mapping: &Object<'g>) {
        let allowed = [&INHERITED[..], &["in"], mapping.action()].concat();
        self.reject_other_keys(mapping, &allowed, &ACTIONS.map(|keys| keys[0]));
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

    fn emit(&mut self, mapping: &Object<'g>, scope: &Scope<'g>) -> Option<EventStep> {
        let place = mapping.place.join("type");
        let event_type = self.string(&place, "an event type; to choose between types, use `match`")?;
        let types = || MODEL.types.iter().filter(|(name, _)| !VERDICTS.contains(&name.as_str()));
        let Some((_, part)) = types().find(|(name, _)| name == event_type) else {
            let remedy = choose_from(event_type, types().map(|(name, _)| name.as_str()));
            return self.refuse(&place, format!("a mapping cannot make the event type `{event_type}`"), remedy);
        };
        if event_type == "other" {
            if let Some(data) = mapping.at("data") {
                self.report(&data, "`other` takes no `data`", "remove it: the event carries the whole item");
            }
            return Some(EventStep::Other);
        }
        let fills = self.fills(&self.needed(mapping, "data", event_type)?, scope, part)?;
        Some(EventStep::Emit { event_type: event_type.to_owned(), part: part.clone(), fills })
    }

    fn each(&mut self, mapping: &Object<'g>, scope: &Scope<'g>) -> Option<EventStep> {
        let arrays =
            self.object(&mapping.place.join("each"), "each array's path as a key, with its items' mapping or `{}`")?;
        if arrays.members.is_empty() {
            self.report(&arrays.place, "`each` names no array", "write each array's path as a key");
        }
        let batches = arrays.keys().filter_map(|path| {
            let place = arrays.place.join(path);
            let (array, items) = self.follow(&place, path, scope, Kinds::ARRAY)?;
            let item = items.item(usize::MAX);
            let mapping = self.event_function(&place, &self.name_of(&place), |mapper| {
                Some([mapper.on_arrival(&place, &item), mapper.steps(&place, &item)?].concat())
            })?;
            Some(Batch { array, required: items.required, mapping })
        });
        let batches: Vec<Batch> = batches.collect();
        Some(EventStep::Each { declared: self.keys_beside(&batches, scope), batches })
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
            keys.extend(Declarations::of(self.graph, &holder.views).fields().into_keys());
        }
        keys.iter().all(|key| key != ANY_KEY && !key.ends_with(ANY_NUMBER)).then(|| keys.into_iter().collect())
    }

    fn choose(&mut self, mapping: &Object<'g>, scope: &Scope<'g>) -> Option<EventStep> {
        let (mut choice, unmapped) = self.choice(mapping, scope, |mapper, place| mapper.steps(place, scope))?;
        match &mut choice {
            Choice::Match { subject, otherwise, .. } if !mapping.has("else") => {
                if !unmapped.is_empty() {
                    let message = format!("unmapped enum value: no case for {}", quoted_list(unmapped));
                    let remedy = "decide which event it is: add a case, or an `else`";
                    self.report(&mapping.place.join("cases"), message, remedy);
                }
                *otherwise = Some(vec![EventStep::Unmatched(subject.clone())]);
            }
            Choice::If { .. } => _ = self.needed(mapping, "else", "if")?,
            Choice::Match { .. } => {}
        }
        Some(EventStep::Choose(choice))
    }
}
