//! Walks a value beside its schemas, through the branch of each union that the validator chooses.

use serde_json::Value;
use wahook_schema::resolve::View;

/// The view with a branch of each union, as far as the value is meant to be one.
pub(super) fn in_branches<'g>(view: &View<'g>, value: &Value) -> View<'g> {
    let chosen = view.unions().next().and_then(|union| Some((union, view.graph.select(union, value)?)));
    chosen.map_or_else(|| view.clone(), |(union, index)| in_branches(&view.in_branch(union, index), value))
}

/// Visits the value, and each within it that a schema describes.
pub(super) fn each_value<'g, 'v>(view: &View<'g>, value: &'v Value, visit: &mut dyn FnMut(&View<'g>, &'v Value)) {
    if view.is_empty() {
        return;
    }
    let view = in_branches(view, value);
    visit(&view, value);
    for (key, member) in value.as_object().into_iter().flatten() {
        each_value(&view.property(key), member, visit);
    }
    for (position, item) in value.as_array().into_iter().flatten().enumerate() {
        each_value(&view.item(position), item, visit);
    }
}
