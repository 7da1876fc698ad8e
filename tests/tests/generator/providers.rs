//! `provider!`, on the built-in providers and on one that uses each feature of mappings.

use wahook::{Normalize, Provider};
use wahook_codegen::Generator;

use crate::schema_path;

macro_rules! built_in {
    ($($module:ident: $folder:literal,)*) => {
        $(mod $module { wahook::provider!($folder); })*

        static THROUGH_THE_MACRO: &[&wahook::Definition] = &[$(&$module::DEFINITION),*];
    };
}

built_in! {
    dialog360: "../schemas/360dialog",
    evolution: "../schemas/evolution",
    gupshup: "../schemas/gupshup",
    infobip: "../schemas/infobip",
    meta: "../schemas/meta",
    pilot_status: "../schemas/pilot-status",
    twilio: "../schemas/twilio",
    vobiz: "../schemas/vobiz",
    vonage: "../schemas/vonage",
    waha: "../schemas/waha",
    waplify: "../schemas/waplify",
    whatisup: "../schemas/whatisup",
    ycloud: "../schemas/ycloud",
    z_api: "../schemas/z-api",
}

mod mapped {
    wahook::provider!("schemas/mapped");
}

#[test]
fn the_macro_gives_what_the_committed_crate_gives() {
    // Another provider's examples bring out warnings and `unknown` events.
    let examples = wahook_tests::examples();
    for expanded in THROUGH_THE_MACRO {
        let committed = expanded.name().parse::<Provider>().unwrap().definition();
        assert_eq!((expanded.events(), expanded.signature()), (committed.events(), committed.signature()));
        for example in &examples {
            let (provider, name, body) = (expanded.name(), &example.name, &example.body);
            assert_eq!(expanded.normalize(body).unwrap(), committed.normalize(body).unwrap(), "{provider} on {name}");
            assert_eq!(expanded.validate(body).is_ok(), committed.validate(body).is_ok(), "{provider} on {name}");
        }
    }
}

#[test]
fn mappings_have_a_snapshot() {
    insta::assert_snapshot!(Generator::new().provider(schema_path("mapped")).unwrap().source());
}

#[test]
fn mappings_give_their_events() {
    let body = std::fs::read(schema_path("mapped/examples/batch.json")).unwrap();
    let events = mapped::DEFINITION.normalize(&body).unwrap();
    let lines: Vec<String> = events.iter().map(|event| serde_json::to_string(event).unwrap()).collect();
    insta::assert_snapshot!(lines.join("\n"));
    assert_eq!(mapped::Webhook::parse(&body).unwrap().normalize(), events);
}
