//! The committed output is what the generator makes of the committed schemas.

use wahook_codegen::output::Output;
use wahook_tests::checkout;

#[test]
fn the_generated_files_are_fresh() {
    let differences = Output::of_checkout(checkout(), &checkout().join("schemas")).unwrap().differences();
    assert!(differences.is_empty(), "run `cargo xtask generate`: {differences:#?}");
}
