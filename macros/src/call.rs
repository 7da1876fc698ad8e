//! The arguments of a macro call.

use std::env;

use proc_macro2::Ident;
use syn::parse::{Parse, ParseStream};
use syn::{Error, LitBool, LitStr, Result, Token, parenthesized};
use wahook_codegen::{Draft, Generator};

pub(crate) struct Call {
    pub(crate) path: LitStr,
    pub(crate) root: Option<Ident>,
    pub(crate) generator: Generator,
}

impl Parse for Call {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let path = input
            .parse()
            .map_err(|error| Error::new(error.span(), "expected a path in quotes, relative to the crate's manifest"))?;
        let manifest_folder = env::var_os("CARGO_MANIFEST_DIR").unwrap_or_else(|| ".".into());
        let mut generator = Generator::new().relative_to(manifest_folder).schemars(cfg!(feature = "schemars"));
        let (mut root, mut given) = (None, Vec::new());
        while let Some(option) = next_option(input)? {
            if given.contains(&option) && option != "remote" && option != "annotation" {
                return Err(Error::new(option.span(), format!("`{option}` is given twice")));
            }
            match option.to_string().as_str() {
                "root" => root = Some(value(input)?),
                "draft" => generator = generator.default_draft(draft(&value(input)?)?),
                "assert_formats" => generator = generator.assert_formats(value::<LitBool>(input)?.value),
                "idiomatic" => generator = generator.idiomatic(value::<LitBool>(input)?.value),
                "notes" => generator = generator.notes(value::<LitBool>(input)?.value),
                "annotation" => generator = generator.annotation(value::<LitStr>(input)?.value()),
                "remote" => {
                    let prefix;
                    parenthesized!(prefix in input);
                    generator = generator.remote(prefix.parse::<LitStr>()?.value(), value::<LitStr>(input)?.value());
                }
                _ => {
                    let message = format!(
                        "unknown option `{option}`; use `root`, `idiomatic`, `draft`, `assert_formats`, `annotation`, `notes` or `remote`"
                    );
                    return Err(Error::new(option.span(), message));
                }
            }
            given.push(option);
        }
        Ok(Self { path, root, generator })
    }
}

fn next_option(input: ParseStream<'_>) -> Result<Option<Ident>> {
    if !input.is_empty() {
        input.parse::<Token![,]>()?;
    }
    if input.is_empty() { Ok(None) } else { input.parse().map(Some) }
}

fn value<T: Parse>(input: ParseStream<'_>) -> Result<T> {
    input.parse::<Token![=]>()?;
    input.parse()
}

fn draft(name: &LitStr) -> Result<Draft> {
    match name.value().as_str() {
        "4" => Ok(Draft::Four),
        "6" => Ok(Draft::Six),
        "7" => Ok(Draft::Seven),
        "2019-09" => Ok(Draft::Twenty19),
        "2020-12" => Ok(Draft::Twenty20),
        _ => Err(Error::new(name.span(), r#"expected "4", "6", "7", "2019-09" or "2020-12""#)),
    }
}
