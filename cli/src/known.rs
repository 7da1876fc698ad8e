//! The providers that this program knows: the built-in ones, and those of the crate that runs it.

use std::sync::OnceLock;

use wahook::{Definition, Provider};

use crate::status::Failure;

/// A static, because clap's value parsers are plain functions.
static PROVIDERS: OnceLock<Vec<&'static Definition>> = OnceLock::new();

/// Sets the providers, before any argument is read. One of `own` replaces a built-in one of its name.
pub fn register(own: &[&'static Definition]) -> Result<(), Failure> {
    let mut providers = own.to_vec();
    providers.sort_by_key(|provider| provider.name());
    if let Some([twin, _]) = providers.array_windows().find(|[one, next]| one.name() == next.name()) {
        return Err(Failure::new(format_args!("this program has two providers named `{}`", twin.name())));
    }
    providers.extend(built_in().filter(|provider| own.iter().all(|own| own.name() != provider.name())));
    providers.sort_by_key(|provider| provider.name());
    PROVIDERS.set(providers).map_err(|_| Failure::new("a program can call wahook_cli::run only once"))
}

/// All of them, by name.
pub fn providers() -> &'static [&'static Definition] {
    PROVIDERS.get_or_init(|| built_in().collect())
}

fn built_in() -> impl Iterator<Item = &'static Definition> {
    Provider::ALL.iter().map(|provider| provider.definition())
}
