//! Has `typify` generate its types from each provider's schema.

mod draft7;

use std::path::{Path, PathBuf};
use std::{env, fs};

use typify::{TypeSpace, TypeSpaceSettings};

/// Those that `src/lib.rs` names. Making the types of WAHA's recursive schema overflows the stack.
const MODULES: [&str; 6] = ["meta", "pilot_status", "vobiz", "waplify", "whatisup", "ycloud"];

fn main() {
    let providers = Path::new("../../generated/src/providers");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for module in MODULES {
        let path = providers.join(module).join("schema.json");
        let bundle = fs::read(&path).expect("the provider is generated");
        println!("cargo::rerun-if-changed={}", path.display());
        let schema = draft7::for_typify(&serde_json::from_slice(&bundle).expect("a bundle is JSON"));
        let mut types = TypeSpace::new(&TypeSpaceSettings::default());
        types.add_root_schema(serde_json::from_value(schema).expect("a schema")).expect("typify takes the schema");
        fs::write(out.join(module).with_extension("rs"), types.to_stream().to_string()).expect("OUT_DIR is writable");
    }
}
