//! Turns a schema with a `discriminator` into the union of the schemas that extend it.
//!
//! `Pet` is split in two. Its keywords move into a base, which `Cat` and `Dog` then extend. Every other reference to
//! `Pet` gets the union.

use std::collections::{HashMap, HashSet};

use super::graph::{Graph, reachable};
use super::schema::{Discriminator, Keywords, Role, SchemaId, UnionId};
use super::view::distinct;

/// The word that names the keywords of a schema that was split.
pub(super) const BASE: &str = "base";

/// A schema that becomes a union.
struct Family {
    parent: SchemaId,
    key: String,
    mapping: Vec<(String, String)>,
    /// Each schema that a value may be, and whether it extends the parent.
    members: Vec<(SchemaId, bool)>,
}

pub(super) fn make_unions(graph: &mut Graph) {
    let declaring: Vec<SchemaId> = graph.ids().filter(|id| graph[*id].discriminator.is_some()).collect();
    if declaring.is_empty() || !graph.follows_open_api {
        return;
    }
    // Each reference through which a named schema extends another, by the schema that it extends.
    let mut heirs: HashMap<SchemaId, Vec<(SchemaId, SchemaId)>> = HashMap::new();
    let discriminators = declaring.iter().filter_map(|id| graph[*id].discriminator.as_ref());
    let mapped: HashSet<SchemaId> = discriminators.flat_map(|declared| declared.targets.iter().copied()).collect();
    for heir in graph.ids().filter(|id| (has_a_key(graph, *id) || mapped.contains(id)) && !is_alias(graph, *id)) {
        for (holder, base) in bases(graph, heir) {
            heirs.entry(base).or_default().push((heir, holder));
        }
    }
    let (with_union, plain): (Vec<SchemaId>, Vec<SchemaId>) = declaring.iter().partition(|id| has_union(graph, **id));
    let families = families(graph, plain, &heirs);
    let loops: Vec<_> = with_union.into_iter().map(|id| (id, references_back(graph, id))).collect();

    let loops = loops.into_iter().filter(|(_, (holders, _))| !holders.is_empty());
    let (mut bases, mut redirected) = (HashMap::new(), Vec::new());
    for (parent, (holders, is_extended_by_all)) in loops {
        bases.insert(parent, split_from_union(graph, parent, is_extended_by_all));
        redirected.extend(holders.into_iter().map(|holder| (holder, parent)));
    }
    for Family { parent, .. } in &families {
        bases.insert(*parent, graph.split_off(*parent, BASE));
        redirected.extend(heirs.get(parent).into_iter().flatten().map(|(_, holder)| (*holder, *parent)));
    }
    for (holder, parent) in redirected {
        // A holder that was split has handed its `$ref` to its base.
        graph.schemas[bases.get(&holder).unwrap_or(&holder).0].keywords.reference = Some(bases[&parent]);
    }
    let keys: HashMap<SchemaId, String> = families.iter().map(|family| (family.parent, family.key.clone())).collect();
    for Family { parent, key, mapping, members } in families {
        let union = UnionId { schema: parent, exclusive: false };
        let branches = members.into_iter().enumerate().map(|(index, (member, extends))| {
            // The members of a family with the same key are in this union already.
            let target = if keys.get(&member) == Some(&key) { bases[&member] } else { member };
            let all_of = Vec::from_iter((!extends).then(|| bases[&parent]));
            let keywords = Keywords { reference: Some(target), all_of, ..Keywords::default() };
            graph.add(graph[parent].place.clone(), Role::Branch(union, index), keywords)
        });
        graph.schemas[parent.0].keywords.any_of = branches.collect();
        graph.schemas[parent.0].keywords.discriminator = Some(Discriminator { key, mapping, targets: Vec::new() });
        keep_nullable(graph, parent, bases[&parent]);
    }
}

/// The families of the schemas that declare a discriminator, and of those between them and their farthest heirs.
fn families(
    graph: &Graph,
    declaring: Vec<SchemaId>,
    heirs: &HashMap<SchemaId, Vec<(SchemaId, SchemaId)>>,
) -> Vec<Family> {
    let mut pending: Vec<(SchemaId, SchemaId)> = declaring.iter().rev().map(|id| (*id, *id)).collect();
    let (mut started, mut families): (HashSet<SchemaId>, _) = (declaring.into_iter().collect(), Vec::new());
    while let Some((parent, declarer)) = pending.pop() {
        let Some(Discriminator { key, mapping, targets }) = &graph[declarer].discriminator else { continue };
        let (mut mapping, mut found, mut seen) = (mapping.clone(), vec![parent], HashSet::from([parent]));
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            next += 1;
            let own = graph[id].discriminator.as_ref().filter(|_| id != parent);
            if own.is_some_and(|own| own.key != *key) || has_union(graph, id) {
                continue;
            }
            mapping.extend(own.into_iter().flat_map(|own| own.mapping.clone()));
            pending.extend((heirs.contains_key(&id) && started.insert(id)).then_some((id, declarer)));
            found.extend(heirs.get(&id).into_iter().flatten().map(|(heir, _)| *heir).filter(|heir| seen.insert(*heir)));
        }
        let targets = targets.iter().filter(|_| parent == declarer).map(|target| behind_aliases(graph, *target));
        // Where a `mapping` leaves the parent out, no value is meant to be only that.
        let is_abstract = parent == declarer && !mapping.is_empty();
        let members = distinct(targets.chain(found.into_iter().skip(usize::from(is_abstract))));
        if members.iter().any(|member| *member != parent) {
            let members = members.into_iter().map(|member| (member, seen.contains(&member))).collect();
            families.push(Family { parent, key: key.clone(), mapping, members });
        }
    }
    families
}

/// The schemas within the union's branches whose `$ref` extends `parent`, and whether every branch has one.
fn references_back(graph: &Graph, parent: SchemaId) -> (Vec<SchemaId>, bool) {
    let holders_in = |branch: &SchemaId| {
        let parts = reachable([*branch], |id| graph[id].conjuncts().filter(move |inner| *inner != parent));
        Vec::from_iter(parts.into_iter().filter(|id| graph[*id].reference == Some(parent)))
    };
    let holders = Vec::from_iter(graph.unions(parent).flat_map(|union| graph.branches(union)).map(holders_in));
    (holders.concat(), holders.iter().all(|own| !own.is_empty()))
}

/// Splits a schema whose own branches extend it. It keeps the union, and its base the rest.
fn split_from_union(graph: &mut Graph, parent: SchemaId, is_extended_by_all: bool) -> SchemaId {
    let base = graph.split_off(parent, BASE);
    let moved = &mut graph.schemas[base.0].keywords;
    let union = (std::mem::take(&mut moved.one_of), std::mem::take(&mut moved.any_of), moved.discriminator.take());
    let kept = &mut graph.schemas[parent.0].keywords;
    (kept.one_of, kept.any_of, kept.discriminator) = union;
    // Checking the base twice would double the time at each level of a recursive value.
    kept.all_of.extend((!is_extended_by_all).then_some(base));
    graph.adopt_branches(parent);
    keep_nullable(graph, parent, base);
    base
}

fn keep_nullable(graph: &mut Graph, parent: SchemaId, base: SchemaId) {
    let moved = &mut graph.schemas[base.0].keywords;
    let flags = (std::mem::take(&mut moved.is_nullable), std::mem::take(&mut moved.admits_null));
    let kept = &mut graph.schemas[parent.0].keywords;
    (kept.is_nullable, kept.admits_null) = flags;
}

/// The schemas that `id` extends directly, each after the schema that holds the `$ref` to it.
fn bases(graph: &Graph, id: SchemaId) -> Vec<(SchemaId, SchemaId)> {
    let own = graph[id].reference.map(|target| (id, behind_aliases(graph, target)));
    own.into_iter().chain(graph[id].all_of.iter().flat_map(|part| bases(graph, *part))).collect()
}

/// Whether the schema is a component or a definition, whose key can be a tag. Any other only uses what it refers to.
fn has_a_key(graph: &Graph, id: SchemaId) -> bool {
    let holder = graph[id].place.parent().filter(|_| graph[id].is_named());
    holder.is_some_and(|holder| matches!(holder.last_key().as_str(), "" | "schemas" | "$defs" | "definitions"))
}

fn has_union(graph: &Graph, id: SchemaId) -> bool {
    graph.unions(id).next().is_some()
}

/// Whether the schema only gives another name to the one that it refers to.
fn is_alias(graph: &Graph, id: SchemaId) -> bool {
    graph[id].reference.is_some() && graph[id].all_of.is_empty() && graph[id].properties.is_empty()
}

/// Loops are not cut yet, so this gives up after some steps.
fn behind_aliases(graph: &Graph, id: SchemaId) -> SchemaId {
    let next = |id: &SchemaId| graph[*id].reference.filter(|_| is_alias(graph, *id));
    std::iter::successors(Some(id), next).take(16).last().unwrap_or(id)
}
