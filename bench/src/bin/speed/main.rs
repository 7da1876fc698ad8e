//! Measures the parts that are named, or all, and prints them as Markdown. `--write` also puts them into the docs.

mod build_cost;
mod chart;
mod command;
mod library;

use std::process::{Command, ExitCode};
use std::{env, fs};

use wahook_bench::workloads::checkout;

type Measure = fn() -> Section;

const PARTS: [(&str, Measure); 5] = [
    ("library", library::measure),
    ("allocations", allocations),
    ("command", command::measure),
    ("receiver", receiver),
    ("build", build_cost::measure),
];

/// A part of `docs/performance.md`.
struct Section {
    markdown: String,
    chart: Option<String>,
}

impl From<String> for Section {
    fn from(markdown: String) -> Self {
        Self { markdown, chart: None }
    }
}

fn main() -> ExitCode {
    let (flags, names): (Vec<String>, Vec<String>) = env::args().skip(1).partition(|argument| argument == "--write");
    if let Some(unknown) = names.iter().find(|name| PARTS.iter().all(|(part, _)| part != name)) {
        eprintln!("no part {unknown:?}; there are {:?}", PARTS.map(|(name, _)| name));
        return ExitCode::from(2);
    }
    for (name, measure) in
        PARTS.into_iter().filter(|(part, _)| names.is_empty() || names.iter().any(|name| name == part))
    {
        let section = measure();
        println!("## {name}\n\n{}", section.markdown);
        if !flags.is_empty() {
            write(name, &section);
        }
    }
    ExitCode::SUCCESS
}

fn write(name: &str, section: &Section) {
    let path = checkout().join("docs/performance.md");
    let page = fs::read_to_string(&path).expect("the page exists");
    let (begin, end) = (format!("<!-- {name} -->\n"), format!("<!-- /{name} -->"));
    let (before, rest) = page.split_once(&begin).expect("the page marks where the part begins");
    let (_, after) = rest.split_once(&end).expect("the page marks where the part ends");
    fs::write(&path, [before, &begin, &section.markdown, &end, after].concat()).expect("the page is writable");
    if let Some(chart) = &section.chart {
        fs::write(path.with_extension("svg"), chart).expect("the docs are writable");
    }
}

fn allocations() -> Section {
    let program =
        "run --quiet --release --manifest-path bench/Cargo.toml --bin allocations --features allocation-counter";
    output(&mut cargo(program)).into()
}

fn receiver() -> Section {
    let program = "run --quiet --release --manifest-path bench/Cargo.toml --package wahook-bench-receiver --";
    output(cargo(program).arg(built("--release --package wahook-cli"))).into()
}

/// Cargo in the checkout, with these arguments.
fn cargo(arguments: &str) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(checkout()).args(arguments.split(' '));
    cargo
}

/// The standard output of a command that must succeed.
fn output(command: &mut Command) -> String {
    let done = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(done.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&done.stderr));
    String::from_utf8_lossy(&done.stdout).into_owned()
}

/// Builds a program of the workspace, and says where it is.
fn built(arguments: &str) -> String {
    let messages = output(&mut cargo(&format!("build --locked --message-format json {arguments}")));
    let executable =
        |line: &str| Some(serde_json::from_str::<serde_json::Value>(line).ok()?["executable"].as_str()?.to_owned());
    messages.lines().rev().find_map(executable).expect("the package has a program")
}

fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}
