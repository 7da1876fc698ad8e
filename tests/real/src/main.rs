//! Runs the generator, and the code that it gives, on SchemaStore's schemas and on providers' OpenAPI files.
//!
//! ```sh
//! WAHOOK_SHARED=/path/to/shared cargo run --package wahook-real-schemas
//! ```

#[cfg(has_files)]
mod open_api;
#[cfg(has_files)]
mod store;
#[cfg(has_files)]
mod subject;

/// What the build script has made.
#[cfg(has_files)]
mod generated {
    use crate::subject::Subject;

    include!(concat!(env!("OUT_DIR"), "/modules.rs"));
}

#[cfg(has_files)]
fn main() -> Result<(), String> {
    let shared = std::path::Path::new(env!("WAHOOK_SHARED"));
    let folder = shared.join("schemastore");
    let faults = [store::generates(&folder), store::judges(&folder), open_api::gives_typed_messages(shared)].concat();
    faults.iter().for_each(|fault| println!("FAULT {fault}"));
    if faults.is_empty() { Ok(()) } else { Err(format!("{} faults", faults.len())) }
}

#[cfg(not(has_files))]
fn main() -> Result<(), &'static str> {
    Err("set WAHOOK_SHARED to the absolute path of the folder with `schemastore`, and build again")
}
