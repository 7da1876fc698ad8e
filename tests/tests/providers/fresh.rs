//! The committed output is what the generator makes of the committed schemas.

use wahook_codegen::output::Output;
use wahook_tests::checkout;

#[test]
fn the_generated_files_are_fresh() {
    let output = Output::of_checkout(checkout(), &checkout().join("schemas")).unwrap();
    assert_eq!(output.undecided(), None);
    let differences = output.differences();
    assert!(differences.is_empty(), "run `cargo xtask generate`: {differences:#?}");
}

#[test]
fn each_built_in_provider_decides_its_fields() {
    for provider in wahook::Provider::ALL {
        let manifest = std::fs::read(checkout().join(format!("schemas/{provider}/provider.json"))).unwrap();
        let manifest: serde_json::Value = serde_json::from_slice(&manifest).unwrap();
        assert_eq!(manifest["decide_fields"], true, "{provider}");
    }
}
