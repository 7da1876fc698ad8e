//! What users call: the methods of a root type, and a provider's `DEFINITION`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use wahook_schema::load::MANIFEST;
use wahook_schema::resolve::{SchemaId, View, distinct};

use super::docs::markdown_text;
use super::schemes::scheme;
use super::site::{Layout, Site};
use super::tokens::{number, optional, secret_paths};
use super::validators::Validators;
use crate::mapping::ListedEvent;
use crate::name::ident;
use crate::plan::{Provider, Root};

/// The file beside a provider's `mod.rs` that holds its bundled schema.
pub(super) const BUNDLE: &str = "schema.json";

impl Site<'_> {
    pub(super) fn root(&self, root: &Root, validators: &Validators<'_>) -> TokenStream {
        let (name, check) = (ident(&self.plan.types[root.ty.0].name), self.check_path(validators, root.schema));
        let provider = root.provider.as_ref().map(|provider| {
            let definition = self.provider(root, provider, validators);
            quote! {
                impl rt::Normalize for #name {
                    #[inline]
                    fn normalize(&self) -> Vec<rt::Event> { DEFINITION.normalize_typed(self) }
                }
                #definition
            }
        });
        let sends_forms = root.provider.as_ref().is_some_and(|provider| provider.manifest.sends_forms);
        let read = if sends_forms { quote!(DEFINITION.document) } else { quote!(rt::Document::parse) };
        quote! {
            rt::root_methods!(#name, #check, #read);
            #provider
        }
    }

    fn provider(&self, root: &Root, provider: &Provider, validators: &Validators<'_>) -> TokenStream {
        let manifest = &provider.manifest;
        let (name, title) = (&manifest.name, &manifest.title);
        let (docs, docs_date) = (optional(manifest.docs.as_ref()), optional(manifest.docs_date.as_ref()));
        let schema = match self.layout {
            Layout::Tree => quote!(include_str!(#BUNDLE)),
            Layout::Inline { .. } => provider.bundle.to_string().into_token_stream(),
        };
        let form = optional(manifest.sends_forms.then(|| quote!(rt::form_parser!())));
        let secrets = secret_paths(&View::of(&self.plan.graph, [root.schema]).secret_paths());
        let schemes = manifest.schemes.iter().map(|one| scheme(one, &manifest.answers));
        let requirement = manifest.schemes.iter().any(|one| !one.is_signature()).then(|| quote!(rt::require_auth!();));
        let answer = optional(manifest.answers.accepted.as_ref().map(|(ty, body)| quote!((#ty, #body))));
        let events =
            provider.events.iter().map(|ListedEvent { name, types }| quote!(rt::EventInfo::new(#name, &[#(#types),*])));
        let (outline, check) =
            (self.outline(root.schema, manifest.loses_ties, validators), self.check_path(validators, root.schema));
        let function = &self.plan.functions[provider.mapping.0];
        let mapping = self.path(function.unit, Some("normalize"), &function.name);
        let mapping = if function.unit == self.unit { quote!(normalize::#mapping) } else { mapping };
        let (kinds, fields) = (&provider.content_kinds, &provider.coverage.message_fields);
        let summary =
            format!(" The name, schema, signature scheme, validator and mappings of {}.", markdown_text(title));
        quote! {
            #requirement
            #[doc = #summary]
            pub static DEFINITION: rt::Definition = rt::Definition::new(rt::Parts {
                name: #name,
                title: #title,
                docs: #docs,
                docs_date: #docs_date,
                schema: #schema,
                form: #form,
                secrets: #secrets,
                schemes: &[#(#schemes),*],
                answer: #answer,
                events: &[#(#events),*],
                outline: #outline,
                check: #check,
                mapping: #mapping,
                messages: rt::MessageOutline { kinds: &[#(#kinds),*], fields: &[#(#fields),*] },
            });
        }
    }

    /// What detection needs.
    fn outline(&self, schema: SchemaId, loses_ties: bool, validators: &Validators<'_>) -> TokenStream {
        let graph = &self.plan.graph;
        let view = View::of(graph, [schema]);
        let keys = distinct(view.alternatives().iter().flat_map(View::keys));
        let knows = if keys.is_empty() { quote!(|_| false) } else { quote!(|key| matches!(key, #(#keys)|*)) };
        let (required, union) = (view.required(), view.unions().next());
        let events = optional(union.map(|union| self.union_path(validators, union)).map(|union| quote!(&#union)));
        let is_borrowed = |branch: SchemaId| {
            let target = &graph[graph.behind_references(branch)].place;
            let folder = graph.sources.folder(target.file);
            target.pointer.is_empty()
                && folder != graph.sources.folder(graph[schema].place.file)
                && folder.join(MANIFEST).exists()
        };
        let branches = union.map_or(&[][..], |union| graph.branches(union));
        let borrowed = (0..branches.len()).filter(|index| is_borrowed(branches[*index])).map(number);
        quote!(rt::Outline {
            knows: #knows,
            required: &[#(#required),*],
            events: #events,
            borrowed: &[#(#borrowed),*],
            loses_ties: #loses_ties,
        })
    }
}
