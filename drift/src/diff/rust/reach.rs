//! Follows a path in a payload through the generated types.

use std::collections::BTreeSet;

use wahook_runtime::support::pointer;
use wahook_schema::resolve::reachable;

use super::api::{Api, Form, Member, Type};
use super::compare::Difference;

/// Where some paths end.
#[derive(Default)]
pub(super) struct Reach<'a> {
    /// The last field on each way, as its type's path and its name.
    pub(super) fields: BTreeSet<(&'a str, &'a str)>,
    /// The types that can hold the value.
    pub(super) types: BTreeSet<&'a str>,
    /// The enums in those types' fields, of which one may list a tag's values.
    pub(super) enums_below: BTreeSet<&'a str>,
}

impl<'a> Reach<'a> {
    /// From the root type of `module`.
    pub(super) fn of(api: &'a Api, module: &str, paths: &BTreeSet<String>) -> Self {
        let root = api.items.get_key_value(&format!("{module}::Webhook")).map(|(path, _)| path.as_str());
        let mut all = Self::default();
        for path in paths {
            // Lists and maps are no generated types, so `*` stays where it is.
            let keys = pointer::keys(path).filter(|key| key != "*");
            let end = keys.fold(Self::holding(api, root), |reach, key| reach.step(api, |field| field == key));
            all.fields.extend(end.fields);
            all.types.extend(end.types);
        }
        all.enums_below = all.step(api, |_| true).types;
        all.enums_below.retain(|path| api.items[*path].form == Form::Enum);
        all
    }

    /// Into the fields whose key is wanted.
    fn step(&self, api: &'a Api, is_wanted: impl Fn(&str) -> bool) -> Self {
        let items = self.types.iter().map(|path| (*path, &api.items[*path]));
        let structs = items.filter(|(_, item)| item.form == Form::Struct);
        let fields = structs.flat_map(|(path, item)| item.members.iter().map(move |field| (path, field)));
        let fields: Vec<(&str, &Member)> =
            fields.filter(|(_, field)| field.json.as_deref().is_some_and(&is_wanted)).collect();
        Self {
            fields: fields.iter().map(|(path, field)| (*path, field.name.as_str())).collect(),
            ..Self::holding(api, fields.iter().flat_map(|(_, field)| &field.ty).flat_map(Type::names))
        }
    }

    fn holding(api: &'a Api, names: impl IntoIterator<Item = &'a str>) -> Self {
        Self { types: within(api, names, |name| api.items[name].form != Form::Struct), ..Self::default() }
    }
}

/// The types that the changed member or type holds in `api`, and those within them that `other` lacks too.
pub(super) fn held_by<'a>(difference: &Difference<'_>, api: &'a Api, other: &Api) -> BTreeSet<&'a str> {
    let is_it = |member: &&Member| difference.member.is_none_or(|changed| changed.name == member.name);
    let members = api.items.get(difference.path).into_iter().flat_map(|item| &item.members).filter(is_it);
    within(api, members.flat_map(|member| &member.ty).flat_map(Type::names), |name| !other.items.contains_key(name))
}

/// The generated types among `names`, and those that they hold, looking into those that `enters` allows.
fn within<'a>(
    api: &'a Api,
    names: impl IntoIterator<Item = &'a str>,
    enters: impl Fn(&str) -> bool,
) -> BTreeSet<&'a str> {
    let inner = |name: &str| {
        let entered = api.items.get(name).filter(|_| enters(name));
        entered.into_iter().flat_map(|item| &item.members).flat_map(|member| &member.ty).flat_map(Type::names)
    };
    reachable(names, inner).into_iter().filter(|name| api.items.contains_key(*name)).collect()
}
