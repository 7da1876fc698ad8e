//! A caller with every warning denied, and with names of its own that generated code also uses.

#![deny(warnings, unreachable_pub, unused_qualifications)]
#![forbid(missing_docs, unsafe_code)]

/// Not the prelude's.
pub type Result = ();
/// Not the prelude's.
pub struct Option;
/// Not the prelude's.
pub struct String;

wahook::types!("schemas/types/names.json");
wahook::types!("schemas/types/names.json", root = Twice);
wahook::types!("schemas/types/descriptions.json");
wahook::types!("schemas/types/collections.json");
wahook::types!("schemas/types/untagged-unions.json");

/// All that the option adds.
pub mod idiomatic {
    wahook::types!("schemas/types/idiomatic.json", idiomatic = true);
    wahook::types!("schemas/types/collections.json", idiomatic = true);
}

/// An OpenAPI file, which has notes.
pub mod shop {
    wahook::types!("schemas/open-api/shop.yaml");
}

/// What a program wrote for itself before the generator could.
pub mod own {
    wahook::types!("schemas/types/presence.json");

    impl Eq for Presence {}

    impl Default for Presence {
        fn default() -> Self {
            Self::new()
        }
    }

    impl Presence {
        /// A value.
        pub fn new() -> Self {
            Self::parse_valid()
        }

        fn parse_valid() -> Self {
            Self::parse("{}").unwrap()
        }
    }
}

/// A provider.
pub mod mapped {
    wahook::provider!("schemas/mapped");
}

mod unused {
    wahook::types!("schemas/types/recursion.json");
}

/// Calls the macro in a function's body.
pub fn is_valid(json: &str) -> bool {
    wahook::types!("schemas/types/draft-7.json", root = Package);
    Package::validate(json).is_ok() && Names::parse(json).is_ok() && Twice::parse(json).is_ok()
}
