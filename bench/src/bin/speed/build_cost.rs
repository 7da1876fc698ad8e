//! What it costs to build `wahook`, and to generate it.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use wahook_bench::workloads::checkout;

use crate::{Section, built, cargo, median, output};

/// Each feature, with the generated modules that it builds.
const BUILDS: [(&str, &[&str]); 3] =
    [("whatisup", &["whatisup"]), ("meta", &["meta", "shared"]), ("all-providers", &[""])];

pub fn measure() -> Section {
    let mut markdown =
        "| Feature | Debug | Release | Dependencies | Generated lines |\n|---|--:|--:|--:|--:|\n".to_owned();
    for (feature, modules) in BUILDS {
        let selection = format!("--locked --package wahook --no-default-features --features {feature}");
        let [debug, release] = ["dev", "release"].map(|profile| {
            let target = tempfile::tempdir().expect("a scratch folder");
            seconds(cargo(&format!("build {selection} --profile {profile} --target-dir")).arg(target.path()))
        });
        let tree = output(&mut cargo(&format!("tree {selection} --edges normal,build --prefix none")));
        let crates: BTreeSet<Vec<&str>> = tree.lines().skip(1).map(|line| line.split(' ').take(2).collect()).collect();
        let sources = modules.iter().flat_map(|module| files(&checkout().join("generated/src/providers").join(module)));
        let code = sources.filter(|path| path.extension().is_some_and(|extension| extension == "rs"));
        let lines: usize =
            code.map(|path| fs::read_to_string(path).expect("generated code is text").lines().count()).sum();
        _ = writeln!(markdown, "| `{feature}` | {debug:.0} s | {release:.0} s | {} | {lines} |", crates.len());
    }

    let xtask = built("--package xtask");
    let [once, tenfold] = [1, 10].map(|copies| generation_seconds(&xtask, copies));
    _ = writeln!(
        markdown,
        "\n`cargo xtask generate` takes {once:.2} s once built (goal: under 2 s), and {:.1} times as long for ten times the schemas.",
        tenfold / once
    );
    markdown.into()
}

fn generation_seconds(xtask: &str, copies: usize) -> f64 {
    let (source, scratch) = (checkout().join("schemas"), tempfile::tempdir().expect("a scratch folder"));
    let folders: Vec<String> = fs::read_dir(&source)
        .expect("schemas")
        .flatten()
        .map(|entry| entry.file_name().to_string_lossy().into_owned())
        .collect();
    for (copy, path) in (0..copies).flat_map(|copy| files(&source).into_iter().map(move |path| (copy, path))) {
        // Each copy gets names of its own, so that it shares nothing with the others.
        let rename = |text: String, folder: &String| {
            text.replace(&format!("../{folder}/"), &format!("../c{copy}-{folder}/"))
                .replace(&format!("\"name\": \"{folder}\""), &format!("\"name\": \"c{copy}-{folder}\""))
        };
        let text = folders.iter().fold(fs::read_to_string(&path).expect("a schema is text"), rename);
        let target =
            scratch.path().join(format!("schemas/c{copy}-{}", path.strip_prefix(&source).expect("a schema").display()));
        fs::create_dir_all(target.parent().expect("a folder"))
            .and_then(|()| fs::write(&target, text))
            .expect("room for the copy");
    }
    let arguments = ["generate", "--schemas", "schemas", "--out", "crate"];
    let generate = || seconds(Command::new(xtask).current_dir(scratch.path()).args(arguments));
    median(vec![generate(), generate(), generate()])
}

fn seconds(command: &mut Command) -> f64 {
    let start = Instant::now();
    output(command);
    start.elapsed().as_secs_f64()
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).expect("a folder").flatten().map(|entry| entry.path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}
