//! Generates a module for each schema of the suite in `JSON_SCHEMA_SUITE`, and the table `GROUPS`.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use serde_json::value::RawValue;
use wahook_codegen::{Draft, Generator};

/// Values stay text, so that no number is rounded on the way.
type Object = BTreeMap<String, Box<RawValue>>;

/// Each folder of the suite, with any option after a comma.
const RUNS: [(&str, Draft); 6] = [
    ("draft4", Draft::Four),
    ("draft6", Draft::Six),
    ("draft7", Draft::Seven),
    ("draft2019-09", Draft::Twenty19),
    ("draft2020-12", Draft::Twenty20),
    ("draft2020-12, idiomatic", Draft::Twenty20),
];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed=JSON_SCHEMA_SUITE");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let mut code = Code::default();
    if let Some(suite) = env::var_os("JSON_SCHEMA_SUITE").map(PathBuf::from) {
        println!("cargo::rerun-if-changed={}", suite.display());
        for (run, draft) in RUNS {
            let (folder, option) = run.split_once(", ").unwrap_or((run, ""));
            let generator =
                Generator::new().default_draft(draft).assert_formats(false).idiomatic(option == "idiomatic");
            let generator = generator.remote("http://localhost:1234/", suite.join("remotes"));
            let entries = fs::read_dir(suite.join("tests").join(folder))?;
            let mut files = entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
            files.sort();
            for file in files.iter().filter(|file| file.is_file()) {
                for group in serde_json::from_slice::<Vec<Object>>(&fs::read(file)?)? {
                    code.add(&generator, &out, run, file, &group)?;
                }
            }
        }
    }
    Ok(fs::write(out.join("suite.rs"), format!("{}static GROUPS: &[Group] = &[\n{}];\n", code.modules, code.rows))?)
}

#[derive(Default)]
struct Code {
    modules: String,
    rows: String,
    /// The module of each source. Many groups give the same code, which is compiled once.
    compiled: BTreeMap<String, String>,
}

impl Code {
    fn add(
        &mut self,
        generator: &Generator,
        out: &Path,
        draft: &'static str,
        file: &Path,
        group: &Object,
    ) -> Result<(), Box<dyn Error>> {
        let schema = group["schema"].get();
        fs::write(out.join("schema.json"), schema)?;
        let subject = match generator.types(out.join("schema.json"), "Root") {
            Ok(generated) => {
                let next = format!("schema_{}", self.compiled.len());
                let module = self.compiled.entry(generated.tokens().to_string()).or_insert_with_key(|source| {
                    self.modules += &format!("mod {next} {{ {source} }}\n");
                    next
                });
                format!("subject!({module})")
            }
            Err(problems) => format!("Err({:?})", problems.to_string()),
        };
        let name = format!("{}: {}", file.file_stem().unwrap_or_default().display(), group["description"]);
        let tests = group["tests"].get();
        Ok(writeln!(
            self.rows,
            "Group {{ draft: {draft:?}, name: {name:?}, schema: {schema:?}, tests: {tests:?}, subject: {subject} }},"
        )?)
    }
}
