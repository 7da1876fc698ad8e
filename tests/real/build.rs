//! Generates modules from the files under `WAHOOK_SHARED`, and the table `SUBJECTS` of SchemaStore's.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use wahook_codegen::Generator;

/// A schema without invalid documents is compiled only up to this size, which keeps the build short.
const MOST_BYTES: u64 = 6_000;

const OPEN_API_FILES: [(&str, &str); 3] = [
    ("infobip", "more-providers/infobip/openapi-whatsapp-webhooks.json"),
    ("vonage", "more-providers/vonage/openapi-v0.1-webhooks.json"),
    ("waha", "more-providers/waha/docs/openapi.json"),
];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed=WAHOOK_SHARED\ncargo::rerun-if-env-changed=WAHOOK_COMPILE_ALL");
    println!("cargo::rustc-check-cfg=cfg(has_files)");
    let Some(shared) = env::var_os("WAHOOK_SHARED").map(PathBuf::from) else { return Ok(()) };
    println!("cargo::rustc-cfg=has_files\ncargo::rerun-if-changed={}", shared.display());
    let mut code = store(&shared.join("schemastore"))?;
    for (module, file) in OPEN_API_FILES {
        writeln!(
            code,
            "pub(crate) mod {module} {{ {} }}",
            Generator::new().types(shared.join(file), "Webhook")?.tokens()
        )?;
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("modules.rs"), code)?)
}

fn store(store: &Path) -> Result<String, Box<dyn Error>> {
    let (mut modules, mut rows, wants_all) =
        (String::new(), String::new(), env::var_os("WAHOOK_COMPILE_ALL").is_some());
    let mut files =
        fs::read_dir(store.join("schemas"))?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    files.sort();
    for (index, file) in files.iter().enumerate() {
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        let has = |documents: &str| store.join(documents).join(&*name).is_dir();
        if !(wants_all || has("invalid") || (has("valid") && fs::metadata(file)?.len() <= MOST_BYTES)) {
            continue;
        }
        for is_idiomatic in [false, true] {
            // The program judges why a schema is refused.
            let Ok(generated) = Generator::new().idiomatic(is_idiomatic).types(file, "Root") else { continue };
            let module = format!("schema_{index}_{is_idiomatic}");
            writeln!(modules, "mod {module} {{ {} }}", generated.tokens())?;
            writeln!(rows, "Subject::of::<{module}::Root>({name:?}, {is_idiomatic}),")?;
        }
    }
    Ok(format!("{modules}pub(crate) static SUBJECTS: &[Subject] = &[\n{rows}];\n"))
}
