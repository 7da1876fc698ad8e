//! The public types of a catalog, read from its generated source.

use std::collections::{BTreeMap, BTreeSet};

use quote::ToTokens;
use syn::ext::IdentExt;
use wahook_codegen::Summary;

use crate::diff::error::Error;

/// A type as it is written in a field, with generated names in full, as in `Option<acme::Status>`.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Type(String);

impl Type {
    const PUNCTUATION: [char; 3] = ['<', '>', ','];

    fn of(ty: &syn::Type) -> Self {
        Self(ty.to_token_stream().to_string().replace(' ', "").replace(",>", ">"))
    }

    /// Its own name and those within it, outermost first.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.split(Self::PUNCTUATION).filter(|name| !name.is_empty())
    }

    /// The same type, with each name replaced for which there is a replacement.
    pub(super) fn replaced(&self, replacement: impl Fn(&str) -> Option<String>) -> Self {
        let pieces = self.0.split_inclusive(Self::PUNCTUATION).map(|piece| {
            let name = piece.trim_end_matches(Self::PUNCTUATION);
            replacement(name).map_or_else(|| piece.to_owned(), |new| new + &piece[name.len()..])
        });
        Self(pieces.collect())
    }

    /// Without the modules, as in `Option<Status>`.
    pub(super) fn short(&self) -> String {
        self.replaced(|name| Some(name.rsplit_once("::")?.1.to_owned())).0
    }
}

#[derive(Clone, Copy, PartialEq, Eq, strum::Display)]
pub(super) enum Form {
    #[strum(to_string = "a struct")]
    Struct,
    #[strum(to_string = "an enum")]
    Enum,
    #[strum(to_string = "an alias")]
    Alias,
}

/// A field or a variant; or what an alias stands for.
pub(super) struct Member {
    pub(super) name: String,
    /// What it is in JSON: a field's key or position, or the string of a variant that holds nothing.
    pub(super) json: Option<String>,
    pub(super) ty: Option<Type>,
}

pub(super) struct Item {
    pub(super) form: Form,
    pub(super) members: Vec<Member>,
    /// The stem of its source file, which is named after its schema file.
    pub(super) file: String,
}

/// The types by path, such as `acme::Webhook`.
#[derive(Default)]
pub(super) struct Api {
    pub(super) items: BTreeMap<String, Item>,
}

impl Api {
    /// The types of these modules.
    pub(super) fn read(summary: &Summary, modules: &BTreeSet<String>) -> Result<Self, Error> {
        let mut api = Self::default();
        for module in modules {
            let json_names = summary.json_names(module);
            for (file, source) in &summary.declarations(module) {
                let syntax = syn::parse_file(source)
                    .map_err(|error| Error::Generated(format!("{module}/types/{file}.rs"), error))?;
                let Some((name, form, mut members)) = syntax.items.iter().find_map(declared) else { continue };
                for (member, json) in members.iter_mut().zip(json_names.get(&*name.to_string()).into_iter().flatten()) {
                    member.json = Some((*json).to_owned());
                }
                api.items.insert(format!("{module}::{name}"), Item { form, members, file: file.clone() });
            }
        }
        let paths: BTreeSet<String> = api.items.keys().cloned().collect();
        for (path, item) in &mut api.items {
            for ty in item.members.iter_mut().flat_map(|member| &mut member.ty) {
                *ty = ty.replaced(|name| paths.get(&format!("{}::{name}", module_of(path))).cloned());
            }
        }
        Ok(api)
    }

    /// `ty` with each alias replaced by what it stands for, since source cannot tell the two apart.
    pub(super) fn expand(&self, ty: &Type) -> Type {
        ty.replaced(|name| {
            let alias = self.items.get(name).filter(|item| item.form == Form::Alias)?;
            Some(self.expand(alias.members.first()?.ty.as_ref()?).0)
        })
    }

    /// The generated type that a member holds, be it within an `Option` or a `Vec`.
    pub(super) fn held_by(&self, member: &Member) -> Option<(&String, &Item)> {
        self.items.get_key_value(member.ty.as_ref()?.names().last()?)
    }
}

pub(super) fn module_of(path: &str) -> &str {
    path.split("::").next().unwrap_or_default()
}

/// The type that `item` declares, if it does.
fn declared(item: &syn::Item) -> Option<(&syn::Ident, Form, Vec<Member>)> {
    let field = |(index, field): (usize, &syn::Field)| {
        let name = field.ident.as_ref().map_or(index.to_string(), |name| name.unraw().to_string());
        Member { json: field.ident.is_none().then(|| name.clone()), name, ty: Some(Type::of(&field.ty)) }
    };
    let variant = |variant: &syn::Variant| {
        let ty = variant.fields.iter().next().map(|field| Type::of(&field.ty));
        Member { name: variant.ident.to_string(), json: None, ty }
    };
    let target = |ty: &syn::Type| Member { name: String::new(), json: None, ty: Some(Type::of(ty)) };
    Some(match item {
        syn::Item::Struct(item) => (&item.ident, Form::Struct, item.fields.iter().enumerate().map(field).collect()),
        syn::Item::Enum(item) => (&item.ident, Form::Enum, item.variants.iter().map(variant).collect()),
        syn::Item::Type(item) => (&item.ident, Form::Alias, vec![target(&item.ty)]),
        _ => return None,
    })
}
