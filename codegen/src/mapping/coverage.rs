//! Sorts each field under a provider's typed events: read, left out with a reason, or undecided.
//!
//! Each event is judged by itself, so a field that one event reads is still undecided in another that does not.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::field_path::FieldPath;
use super::fields::{Declarations, Omission, Omissions};
use super::program::{Function, FunctionId};
use super::reads::{Reads, Region, trace};
use super::secrets;
use wahook_schema::load::Place;
use wahook_schema::problem::quoted_list;
use wahook_schema::resolve::{Graph, SchemaId};

/// What becomes of a provider's fields. Paths start at the event's item.
#[derive(Default)]
pub(crate) struct Coverage {
    /// By the entry of `x-left-out`.
    pub(crate) left_out: BTreeMap<Place, (String, Unread)>,
    /// By the field's schema.
    pub(crate) undecided: BTreeMap<Place, Unread>,
    /// The fields of messages that are read or left out. One that ends in `/` stands for all within it too.
    pub(crate) message_fields: BTreeSet<String>,
}

/// Fields that do not reach these events.
#[derive(Default)]
pub(crate) struct Unread {
    pub(crate) paths: BTreeSet<String>,
    pub(crate) events: BTreeSet<String>,
}

impl Coverage {
    pub(crate) fn of(
        graph: &Graph,
        functions: &[Function],
        omissions: &Omissions,
        schema: SchemaId,
        mapping: FunctionId,
    ) -> Self {
        let mut sorter =
            FieldSorter { graph, omissions, declared: Vec::new(), outer: Vec::new(), found: Self::default() };
        let payload = trace(graph, functions, schema, mapping);
        secrets::check_unread(graph, schema, &payload.all_reads);
        sorter.region(&payload, 0);
        // What one event leaves out as a whole, another may read in part, and must still notice what is new in it.
        let fields = sorter.found.message_fields.clone();
        let is_split = |whole: &String| {
            whole.ends_with('/')
                && fields.range::<String, _>(whole..).nth(1).is_some_and(|next| next.starts_with(whole))
        };
        sorter.found.message_fields.retain(|field| !is_split(field));
        sorter.found
    }
}

impl fmt::Display for Unread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let events = if self.events.is_empty() { String::new() } else { format!(" of {}", quoted_list(&self.events)) };
        write!(f, "undecided field: no mapping{events} reads {}", quoted_list(&self.paths))
    }
}

struct FieldSorter<'g, 'r> {
    graph: &'g Graph,
    omissions: &'r Omissions,
    /// What the schemas on the way to the current value leave out, with paths from the payload's root.
    declared: Vec<Omission>,
    /// What the regions around the current one read themselves.
    outer: Vec<&'r Reads>,
    found: Coverage,
}

impl<'g, 'r> FieldSorter<'g, 'r> {
    /// The item of the events around `region` stands `item_depth` keys deep.
    fn region(&mut self, region: &'r Region<'g>, item_depth: usize) {
        if region.is_typed {
            let item_depth = if region.is_item { region.root.depth() } else { item_depth };
            self.value(region, item_depth, &region.root, &Declarations::of(self.graph, &region.views), None);
        }
    }

    /// `declarations` are the schemas that make the value a field; the region's root has none.
    fn value(
        &mut self,
        region: &'r Region<'g>,
        item_depth: usize,
        path: &FieldPath,
        shape: &Declarations<'g>,
        declarations: Option<&[SchemaId]>,
    ) {
        let declared_outside = self.declared.len();
        for omission in shape.schemas.iter().flat_map(|id| self.omissions.of(*id)) {
            // Where nothing is read, only this ends the way through a recursive schema.
            let is_new = self.declared[..declared_outside].iter().all(|outer| outer.place != omission.place);
            if is_new || self.reads(region).any(|reads| reads.touch(path)) {
                self.declared.push(Omission { path: path.follow(&omission.path), ..omission.clone() });
            }
        }

        if region.inner.iter().any(|inner| inner.root == *path) {
            self.outer.push(&region.reads);
            region.inner.iter().filter(|inner| inner.root == *path).for_each(|inner| self.region(inner, item_depth));
            self.outer.pop();
        } else {
            let decided = self.decide(region, item_depth, path, shape, declarations);
            self.found.message_fields.extend(decided.filter(|_| region.makes_messages));
        }
        self.declared.truncate(declared_outside);
    }

    /// Sorts the value, or the fields within it. Gives its entry for `message_fields`, if it has one.
    fn decide(
        &mut self,
        region: &'r Region<'g>,
        item_depth: usize,
        path: &FieldPath,
        shape: &Declarations<'g>,
        declarations: Option<&[SchemaId]>,
    ) -> Option<String> {
        let omission = self.declared.iter().rfind(|omission| path.starts_with(&omission.path)).cloned();
        let is_split = self.declared.iter().any(|omission| omission.path.starts_with(path) && omission.path != *path);
        let shown = path.written_from(item_depth).to_owned();
        if self.reads(region).any(|reads| reads.whole.contains(path)) {
            return Some(shown + "/");
        }
        // What a wrapper holds is judged where it stands unwrapped.
        if self.reads(region).any(|reads| reads.wrapped.contains(path)) {
            return None;
        }
        let unread = declarations.filter(|_| !self.reads(region).any(|reads| reads.touch(path)));
        let (unread, entry) = match (unread, omission) {
            // A constant tells nothing.
            (Some(_), _) if shape.is_constant() => return Some(shown),
            (Some(_), Some(Omission { place, reason, .. })) => {
                let (_, unread) = self.found.left_out.entry(place).or_insert((reason, Unread::default()));
                (unread, Some(format!("{shown}/")))
            }
            (Some([declaration, ..]), None) if !is_split => {
                (self.found.undecided.entry(self.graph[*declaration].place.clone()).or_default(), None)
            }
            _ => {
                for (key, declarations) in shape.fields() {
                    let path = path.join(&key);
                    let shape = Declarations::of_field(self.graph, &declarations);
                    self.value(region, item_depth, &path, &shape, Some(&declarations));
                }
                return self.reads(region).any(|reads| reads.values.contains(path)).then_some(shown);
            }
        };
        unread.paths.insert(shown);
        unread.events.extend(region.events.iter().cloned());
        entry
    }

    fn reads(&self, region: &'r Region<'g>) -> impl Iterator<Item = &'r Reads> {
        self.outer.iter().copied().chain([&region.all_reads])
    }
}
