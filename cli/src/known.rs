//! The providers that this program knows: the built-in ones, and those of the crate that runs it.

use std::sync::OnceLock;

use wahook::{Definition, Provider};

use crate::status::Failure;

/// A static, because clap's value parsers are plain functions.
static PROVIDERS: OnceLock<Vec<&'static Definition>> = OnceLock::new();

/// Sets the providers, before any argument is read.
pub fn register(own: &[&'static Definition]) -> Result<(), Failure> {
    let providers = beside_built_in(own);
    if let Some([twin, _]) = providers.array_windows().find(|[one, next]| one.name() == next.name()) {
        return Err(Failure::new(format_args!("this program has two providers named `{}`", twin.name())));
    }
    PROVIDERS.set(providers).map_err(|_| Failure::new("a program can call wahook_cli::run only once"))
}

/// All of them, by name.
pub fn providers() -> &'static [&'static Definition] {
    PROVIDERS.get_or_init(|| beside_built_in(&[]))
}

/// One of `own` replaces a built-in one of its name, so that a newer wahook cannot take that name away.
fn beside_built_in(own: &[&'static Definition]) -> Vec<&'static Definition> {
    let built_in = Provider::ALL.iter().map(|provider| provider.definition());
    let mut providers = own.to_vec();
    providers.extend(built_in.filter(|provider| own.iter().all(|own| own.name() != provider.name())));
    providers.sort_by_key(|provider| provider.name());
    providers
}

#[cfg(test)]
mod tests {
    use wahook::support::Parts;

    use super::*;

    static ACME: Definition = Definition::new(Parts::BLANK);
    static OWN_META: Definition = Definition::new(Parts { name: "meta", title: "Own", ..Parts::BLANK });

    #[test]
    fn own_providers_join_or_replace_the_built_in_ones_but_have_no_twins() {
        let twins = register(&[&ACME, &OWN_META, &ACME]);
        assert!(matches!(twins, Err(Failure::Message(message)) if message.contains("two providers named `acme`")));

        let all = beside_built_in(&[&OWN_META, &ACME]);
        let titles = |name| Vec::from_iter(all.iter().filter(|one| one.name() == name).map(|one| one.title()));
        assert_eq!([titles("acme"), titles("meta"), titles("ycloud")], [["Acme"], ["Own"], ["YCloud"]]);
    }
}
