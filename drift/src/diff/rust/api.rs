//! The public types of a catalog, read from its generated source.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use syn::ext::IdentExt;
use syn::visit::Visit;

use crate::diff::error::Error;

/// A type as it is written in a field, with generated names in full, as in `Option<acme::Status>`.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Type {
    pub(super) name: String,
    pub(super) arguments: Vec<Type>,
}

impl Type {
    /// Its own name and those within it, outermost first.
    pub(super) fn names(&self) -> Vec<&str> {
        [self.name.as_str()].into_iter().chain(self.arguments.iter().flat_map(Self::names)).collect()
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.name.rsplit("::").next().unwrap_or_default();
        let arguments: Vec<String> = self.arguments.iter().map(Self::to_string).collect();
        if arguments.is_empty() { f.write_str(name) } else { write!(f, "{name}<{}>", arguments.join(", ")) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Struct,
    Enum,
    Alias,
}

/// A field or a variant; or what an alias stands for.
pub(super) struct Member {
    pub(super) name: String,
    /// What it is in JSON: a field's key, or the string of a variant that holds nothing.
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
    pub(super) fn read(sources: &BTreeMap<String, String>) -> Result<Self, Error> {
        let mut api = Self::default();
        for (path, source) in sources {
            let Some((module, file)) = path.strip_suffix(".rs").and_then(|path| path.split_once("/types/")) else {
                continue;
            };
            let syntax = syn::parse_file(source).map_err(|error| Error::Generated(path.clone(), error))?;
            Reader { api: &mut api, module, file, implementing: String::new() }.visit_file(&syntax);
        }
        let paths: BTreeSet<String> = api.items.keys().cloned().collect();
        for (path, item) in &mut api.items {
            item.members
                .iter_mut()
                .flat_map(|member| &mut member.ty)
                .for_each(|ty| qualify(ty, module_of(path), &paths));
        }
        Ok(api)
    }

    /// `ty` with each alias replaced by what it stands for, since source cannot tell the two apart.
    pub(super) fn expand(&self, ty: &Type) -> Type {
        let alias = self.items.get(&ty.name).filter(|item| item.form == Form::Alias);
        match alias.and_then(|alias| alias.members.first()?.ty.as_ref()) {
            Some(target) => self.expand(target),
            None => Type { name: ty.name.clone(), arguments: ty.arguments.iter().map(|ty| self.expand(ty)).collect() },
        }
    }
}

pub(super) fn module_of(path: &str) -> &str {
    path.split("::").next().unwrap_or_default()
}

fn qualify(ty: &mut Type, module: &str, paths: &BTreeSet<String>) {
    if let Some(path) = paths.get(&format!("{module}::{}", ty.name)) {
        ty.name.clone_from(path);
    }
    ty.arguments.iter_mut().for_each(|argument| qualify(argument, module, paths));
}

struct Reader<'a> {
    api: &'a mut Api,
    module: &'a str,
    file: &'a str,
    /// The path of the type whose `impl` is being read.
    implementing: String,
}

impl Reader<'_> {
    fn add(&mut self, name: &syn::Ident, form: Form, members: Vec<Member>) {
        self.api.items.insert(format!("{}::{name}", self.module), Item { form, members, file: self.file.to_owned() });
    }
}

impl Visit<'_> for Reader<'_> {
    fn visit_item_struct(&mut self, item: &syn::ItemStruct) {
        let member = |(index, field): (usize, &syn::Field)| {
            let name = field.ident.as_ref().map_or(index.to_string(), |name| name.unraw().to_string());
            Member { json: json_key(field, &name), name, ty: Some(read_type(&field.ty)) }
        };
        self.add(&item.ident, Form::Struct, item.fields.iter().enumerate().map(member).collect());
    }

    fn visit_item_enum(&mut self, item: &syn::ItemEnum) {
        let member = |variant: &syn::Variant| {
            let ty = variant.fields.iter().next().map(|field| read_type(&field.ty));
            Member { name: variant.ident.to_string(), json: None, ty }
        };
        self.add(&item.ident, Form::Enum, item.variants.iter().map(member).collect());
    }

    fn visit_item_type(&mut self, item: &syn::ItemType) {
        let target = Member { name: String::new(), json: None, ty: Some(read_type(&item.ty)) };
        self.add(&item.ident, Form::Alias, vec![target]);
    }

    fn visit_item_impl(&mut self, item: &syn::ItemImpl) {
        self.implementing = format!("{}::{}", self.module, read_type(&item.self_ty).name);
        syn::visit::visit_item_impl(self, item);
    }

    /// An arm such as `"sent" => Self::Sent` gives a variant's string.
    fn visit_arm(&mut self, arm: &syn::Arm) {
        let syn::Pat::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) = &arm.pat else { return };
        let mut variant = LastName(None);
        variant.visit_expr(&arm.body);
        let members = self.api.items.get_mut(&self.implementing).into_iter().flat_map(|item| &mut item.members);
        members
            .filter(|member| Some(&member.name) == variant.0.as_ref())
            .for_each(|member| member.json = Some(text.value()));
    }
}

struct LastName(Option<String>);

impl Visit<'_> for LastName {
    fn visit_ident(&mut self, name: &syn::Ident) {
        self.0 = Some(name.to_string());
    }
}

/// `None` for the field that takes the unlisted members.
fn json_key(field: &syn::Field, name: &str) -> Option<String> {
    let mut key = Some(name.to_owned());
    for attribute in field.attrs.iter().filter(|attribute| attribute.path().is_ident("serde")) {
        _ = attribute.parse_nested_meta(|option| {
            let value = option.value().and_then(|value| value.parse::<syn::LitStr>()).ok();
            if option.path.is_ident("rename") || option.path.is_ident("flatten") {
                key = value.map(|value| value.value());
            }
            Ok(())
        });
    }
    key
}

fn read_type(ty: &syn::Type) -> Type {
    let syn::Type::Path(syn::TypePath { path, .. }) = ty else {
        return Type { name: "()".to_owned(), arguments: Vec::new() };
    };
    let arguments = match path.segments.last().map(|segment| &segment.arguments) {
        Some(syn::PathArguments::AngleBracketed(list)) => list.args.iter().collect(),
        _ => Vec::new(),
    };
    let arguments = arguments.into_iter().filter_map(|argument| match argument {
        syn::GenericArgument::Type(ty) => Some(read_type(ty)),
        _ => None,
    });
    let names: Vec<String> = path.segments.iter().map(|segment| segment.ident.to_string()).collect();
    Type { name: names.join("::"), arguments: arguments.collect() }
}
