//! What it costs to build `wahook`, and to generate it.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use tempfile::{TempDir, tempdir};
use wahook_bench::workloads::checkout;

use crate::{Section, built, cargo, median, output};

/// Each feature, the generated modules that it builds, and how often it is built.
const BUILDS: [(&str, &[&str], usize); 3] =
    [("whatisup", &["whatisup"], TURNS), ("meta", &["meta", "shared"], 1), ("all-providers", &[""], 1)];
const TURNS: usize = 3;
/// The revision whose generator today's is held against.
const FIRST_RELEASE: &str = "e998427";

pub fn measure() -> Section {
    (builds() + "\n" + &generation()).into()
}

fn builds() -> String {
    let derives = "#[derive(serde::Serialize, serde::Deserialize)]\npub struct Message {\n    pub text: String,\n}\n";
    let baseline = scratch_crate("serde = { version = \"1\", features = [\"derive\"] }\nserde_json = \"1\"", derives);
    let mut markdown =
        "| Feature | Time | Against `serde` alone | The same in processor time | Dependencies | Generated lines |\n\
        |---|--:|--:|--:|--:|--:|\n"
            .to_owned();
    let mut baseline_costs = Vec::new();
    for (feature, modules, turns) in BUILDS {
        let path = checkout().join("generated");
        let user = scratch_crate(
            &format!("wahook = {{ path = {path:?}, default-features = false, features = [{feature:?}] }}"),
            "",
        );
        let mut costs = Vec::new();
        for _ in 0..turns {
            baseline_costs.extend((baseline_costs.len() < TURNS).then(|| clean_build(&baseline)));
            costs.push(clean_build(&user));
        }
        let cost = Cost::median(&costs);
        let ratios = cost.ratios(Cost::median(&baseline_costs));

        let tree = output(cargo("tree --edges normal,build --prefix none --package wahook").current_dir(&user));
        let crates: BTreeSet<Vec<&str>> = tree.lines().skip(1).map(|line| line.split(' ').take(2).collect()).collect();
        let sources = modules.iter().flat_map(|module| files(&path.join("src/providers").join(module)));
        let code = sources.filter(|path| path.extension().is_some_and(|extension| extension == "rs"));
        let lines: usize =
            code.map(|path| fs::read_to_string(path).expect("generated code is text").lines().count()).sum();
        _ = writeln!(markdown, "| `{feature}` | {:.0} s | {ratios} | {} | {lines} |", cost.seconds, crates.len());
    }
    markdown + "| Goal, for one provider | | at most 2× | | | |\n"
}

/// A user's crate, with the checkout's versions and cargo's default profile.
fn scratch_crate(dependencies: &str, source: &str) -> TempDir {
    let folder = tempdir().expect("a scratch folder");
    let package = "[package]\nname = \"user\"\nedition = \"2024\"\n\n[workspace]\n";
    write(&folder.path().join("Cargo.toml"), &format!("{package}\n[dependencies]\n{dependencies}\n"));
    write(&folder.path().join("src/lib.rs"), source);
    fs::copy(checkout().join("Cargo.lock"), folder.path().join("Cargo.lock")).expect("a copy of the lock file");
    output(cargo("fetch").current_dir(&folder));
    folder
}

fn clean_build(folder: &TempDir) -> Cost {
    let target = tempdir().expect("a scratch folder");
    // Cargo builds a crate from a registry that way, but not one at a path.
    let no_increments = ("CARGO_INCREMENTAL", "0");
    Cost::of(cargo("build --frozen --target-dir").arg(target.path()).current_dir(folder).envs([no_increments]))
}

fn generation() -> String {
    // It is kept, so that only the first run builds it.
    let release = checkout().join("target").join(FIRST_RELEASE);
    if !release.join("schemas").exists() {
        let archive = release.join("sources.tar");
        fs::create_dir_all(&release).expect("room for the release");
        output(Command::new("git").current_dir(checkout()).args(["archive", FIRST_RELEASE, "--output"]).arg(&archive));
        output(Command::new("tar").current_dir(&release).arg("-xf").arg(archive));
    }
    output(cargo("build --locked --package xtask --target-dir target").current_dir(&release));
    let (old_xtask, xtask) = (release.join("target/debug/xtask"), built("--profile xtask --package xtask"));
    let (old_schemas, schemas, tenfold) = (release.join("schemas"), checkout().join("schemas"), copies(10));

    let xtask = Path::new(&xtask);
    let runs = [(&*old_xtask, &*old_schemas), (xtask, &old_schemas), (xtask, &schemas), (xtask, tenfold.path())];
    let turns = [(); TURNS].map(|()| runs.map(|(xtask, schemas)| generate(xtask, schemas)));
    let costs = [0, 1, 2, 3].map(|run| Cost::median(&turns.map(|turn| turn[run])));
    let counts = runs.map(|(_, schemas)| files(schemas).iter().filter(|path| is_schema(path)).count());
    let per_file = |run: usize| costs[run].divided(counts[run] as f64);

    let mut markdown = format!(
        "| `generate`, on | Schema files | Time | As fast as at {FIRST_RELEASE}, for each file | The same in processor time |\n\
         |---|--:|--:|--:|--:|\n"
    );
    for (name, run) in [("The schemas of that release", 1), ("Today's schemas", 2), ("Ten copies of those", 3)] {
        let ratios = per_file(0).ratios(per_file(run));
        _ = writeln!(markdown, "| {name} | {} | {:.2} s | {ratios} |", counts[run], costs[run].seconds);
    }
    let growth = costs[3].seconds / costs[2].seconds;
    markdown + &format!("| Goal | | | 2× | |\n\nTen times the schemas take {growth:.1} times as long.\n")
}

fn generate(xtask: &Path, schemas: &Path) -> Cost {
    let out = tempdir().expect("a scratch folder");
    Cost::of(Command::new(xtask).args(["generate", "--schemas"]).arg(schemas).arg("--out").arg(out.path()))
}

/// Neither an example nor a manifest.
fn is_schema(path: &Path) -> bool {
    let is_example = path.parent().is_some_and(|folder| folder.ends_with("examples"));
    path.extension().is_some_and(|extension| extension == "json") && !is_example && !path.ends_with("provider.json")
}

/// A folder with this many copies of each of today's providers.
fn copies(count: usize) -> TempDir {
    let (source, scratch) = (checkout().join("schemas"), tempdir().expect("a scratch folder"));
    let folders: Vec<String> = fs::read_dir(&source)
        .expect("schemas")
        .flatten()
        .map(|entry| entry.file_name().to_string_lossy().into_owned())
        .collect();
    for (copy, path) in (0..count).flat_map(|copy| files(&source).into_iter().map(move |path| (copy, path))) {
        // Each copy gets names of its own, so that it shares nothing with the others.
        let rename = |text: String, folder: &String| {
            text.replace(&format!("../{folder}/"), &format!("../c{copy}-{folder}/"))
                .replace(&format!("\"name\": \"{folder}\""), &format!("\"name\": \"c{copy}-{folder}\""))
        };
        let text = folders.iter().fold(fs::read_to_string(&path).expect("a schema is text"), rename);
        let name = format!("c{copy}-{}", path.strip_prefix(&source).expect("a schema").display());
        write(&scratch.path().join(name), &text);
    }
    scratch
}

/// What a command took, by the clock and of the processor.
#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    ticks: f64,
}

impl Cost {
    fn of(command: &mut Command) -> Self {
        let (ticks, start) = (children_ticks(), Instant::now());
        output(command);
        Self { seconds: start.elapsed().as_secs_f64(), ticks: children_ticks() - ticks }
    }

    fn median(costs: &[Self]) -> Self {
        let of = |part: fn(&Self) -> f64| median(costs.iter().map(part).collect());
        Self { seconds: of(|cost| cost.seconds), ticks: of(|cost| cost.ticks) }
    }

    fn divided(self, count: f64) -> Self {
        Self { seconds: self.seconds / count, ticks: self.ticks / count }
    }

    /// Two cells of a table: how many times `other` this is.
    fn ratios(self, other: Self) -> String {
        format!("**{:.2}×** | {:.2}×", self.seconds / other.seconds, self.ticks / other.ticks)
    }
}

/// The processor time of all commands so far, in user and in system mode: `cutime` and `cstime` of Linux.
fn children_ticks() -> f64 {
    let status = fs::read_to_string("/proc/self/stat").expect("this part needs Linux");
    let (_, after_name) = status.rsplit_once(") ").expect("the program's name in brackets");
    after_name.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<f64>().expect("a count of ticks")).sum()
}

fn write(path: &Path, text: &str) {
    let folder = path.parent().expect("a folder");
    fs::create_dir_all(folder).and_then(|()| fs::write(path, text)).expect("room for a scratch file");
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).expect("a folder").flatten().map(|entry| entry.path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}
