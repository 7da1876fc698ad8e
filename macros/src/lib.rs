//! `provider!` and `types!`. Use them through the `wahook` crate, with its feature `macros`.

mod call;

use std::io::{self, Write};

use proc_macro::TokenStream;
use quote::quote;
use syn::{Error, LitStr, parse_macro_input};
use wahook_codegen::{Module, Problems};

use call::Call;

/// Makes `Webhook`, its parts and `DEFINITION` from a provider's folder, as a built-in provider has them.
///
/// ```text
/// mod acme {
///     wahook::provider!("schemas/acme");
/// }
///
/// let events = acme::DEFINITION.normalize(body)?;
/// let typed = acme::Webhook::parse(body)?;
/// ```
///
/// The path is relative to the calling crate's manifest. The options are those of [`types!`], but for `root`.
#[proc_macro]
pub fn provider(input: TokenStream) -> TokenStream {
    let Call { path, root, generator } = parse_macro_input!(input);
    match root {
        Some(root) => Error::new(root.span(), "a provider's root type is always `Webhook`").into_compile_error().into(),
        None => expand(&path, generator.provider(path.value())),
    }
}

/// Makes types from a JSON Schema of any draft since 4, or from an OpenAPI file, in JSON or YAML. The root type gets
/// `parse`, `validate` and `ParseValid`.
///
/// ```text
/// mod order {
///     wahook::types!("order.schema.json", root = Order, idiomatic = true);
/// }
/// mod pet {
///     wahook::types!("api.yaml#/components/schemas/Pet");
/// }
///
/// order::Order::validate(body)?;
/// let order = order::Order::parse(body)?;
/// ```
///
/// Paths are relative to the calling crate's manifest.
///
/// | Option | Meaning |
/// |---|---|
/// | `root = Order` | The root type's name. Made from the pointer or the file's name if left out |
/// | `idiomatic = true` | For new code: constructors, more traits, `i64`, `f64`, `DateTime`, and more enums |
/// | `draft = "7"` | The draft of a file without `$schema`. `"2020-12"` if left out |
/// | `assert_formats = false` | `format` is only an annotation |
/// | `annotation = "unit"` | This unknown keyword is passed over, even if it looks misspelt. May repeat |
/// | `notes = false` | The build prints no notes on keywords that have no effect |
/// | `remote("https://example.com/") = "vendor"` | References with this prefix are read from that folder. May repeat |
#[proc_macro]
pub fn types(input: TokenStream) -> TokenStream {
    let Call { path, root, generator } = parse_macro_input!(input);
    expand(&path, generator.types(path.value(), root.map(|root| root.to_string()).as_deref()))
}

fn expand(path: &LitStr, generated: Result<Module, Problems>) -> TokenStream {
    let (items, inputs) = match &generated {
        Ok(module) => {
            // A macro cannot warn but through a lint, which would fail the crates that deny warnings.
            module.printed_notes().iter().for_each(|note| _ = writeln!(io::stderr(), "note: {note}"));
            (module.tokens(), module.inputs())
        }
        Err(problems) => {
            let errors = problems.iter().map(|problem| Error::new(path.span(), problem).into_compile_error());
            (errors.collect(), problems.inputs())
        }
    };
    // Including a file is how a macro tells cargo to build again when that file changes.
    let inputs = inputs.iter().filter_map(|input| input.to_str());
    quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#inputs);)* #items).into()
}
