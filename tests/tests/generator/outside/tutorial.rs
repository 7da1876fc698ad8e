//! Takes the steps of docs/tutorial.md. The page is their only source, so the two cannot differ.

use std::process::{Command, Output};
use std::{env, fs};

use wahook::Provider;
use wahook_tests::checkout;

use super::{Crate, target_folder};

/// The one command of the page that is meant to fail.
const FAILING: &str = "cargo build";

/// A code block, and the file that the line before it names.
struct Block<'a> {
    file: Option<&'a str>,
    language: &'a str,
    text: String,
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let (mut lines, mut blocks, mut file) = (page.lines(), Vec::new(), None);
    while let Some(line) = lines.next() {
        if line.starts_with("```") {
            let (fence, language) = line.split_at(line.len() - line.trim_start_matches('`').len());
            let text = lines.by_ref().take_while(|line| *line != fence).map(|line| format!("{line}\n")).collect();
            blocks.push(Block { file: file.take(), language, text });
        } else if !line.is_empty() {
            file = line.strip_prefix('`').and_then(|line| line.strip_suffix("`:")).filter(|name| !name.contains(' '));
        }
    }
    blocks
}

/// Builds the command without providers, from the page's own dependencies, and puts it into `bin`.
fn install_command(outside: &Crate) {
    outside.write("src/main.rs", "fn main() -> std::process::ExitCode { wahook_cli::run(&[]) }");
    outside.succeed(&["build"]);
    let suffix = env::consts::EXE_SUFFIX;
    let built = target_folder().join(format!("debug/acme-hooks{suffix}"));
    fs::create_dir(outside.0.join("bin")).unwrap();
    fs::hard_link(built, outside.0.join(format!("bin/wahook{suffix}"))).unwrap();
}

/// Runs each command of a console block, and looks for each line below it in what it prints.
fn run_console(outside: &Crate, console: &str) {
    let squeezed = |line: &str| Vec::from_iter(line.split_whitespace()).join(" ");
    for step in format!("\n{console}").split("\n$ ").skip(1) {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        let Output { status, stdout, stderr } = match Vec::from_iter(command.split(' '))[..] {
            ["cp", "-R", from, to] => {
                outside.copy(&outside.0.join(from), to);
                continue;
            }
            ["cargo", ref arguments @ ..] => outside.cargo(arguments),
            ["wahook", ref arguments @ ..] => {
                Command::new(outside.0.join("bin/wahook")).args(arguments).current_dir(&outside.0).output().unwrap()
            }
            _ => panic!("cannot run `{command}`"),
        };
        let printed = String::from_utf8([stdout, stderr].concat()).unwrap();
        assert_eq!(status.success(), command != FAILING, "{command}:\n{printed}");
        for line in shown.lines() {
            assert!(squeezed(&printed).contains(&squeezed(line)), "{command} does not print `{line}`:\n{printed}");
        }
    }
}

fn apply_diff(outside: &Crate, file: &str, diff: &str) {
    let side = |sign| Vec::from_iter(diff.lines().filter_map(|line| line.strip_prefix(sign))).join("\n");
    let text = fs::read_to_string(outside.0.join(file)).unwrap();
    assert!(text.contains(&side('-')), "{file} lacks the lines to replace:\n{text}");
    outside.write(file, text.replace(&side('-'), &side('+')));
}

#[test]
fn the_page_s_steps_print_what_it_shows() {
    let page = fs::read_to_string(checkout().join("docs/tutorial.md")).unwrap();
    let (steps, _) = page.split_once("## If the provider forwards").unwrap();
    let all = blocks(&page);
    let file = |name: &str| &all.iter().find(|block| block.file == Some(name)).unwrap().text;
    let outside = Crate::with_manifest("tutorial", file("Cargo.toml"));
    install_command(&outside);
    for Block { file, language, text } in blocks(steps) {
        match (file, language) {
            (Some("Cargo.toml"), _) => {}
            (Some(file), "diff") => apply_diff(&outside, file, &text),
            (Some(file), _) => outside.write(file, text),
            (None, "console") => run_console(&outside, &text),
            (None, _) => panic!("this block is neither a file nor a console:\n{text}"),
        }
    }

    // The last section: the provider also forwards Meta's payloads.
    let last = r#"{ "$ref": "events/receipt.json" }"#;
    let branches = format!(r#"{last}, {{ "$ref": "events/forwarded.json" }}"#);
    outside.write("schemas/acme/webhook.json", file("schemas/acme/webhook.json").replace(last, &branches));
    outside.write("schemas/acme/events/forwarded.json", file("schemas/acme/events/forwarded.json"));
    outside.write("schemas/meta.json", Provider::Meta.definition().schema());
    let inner = fs::read_to_string(checkout().join("schemas/meta/examples/messages.text.json")).unwrap();
    outside.write("body.json", format!(r#"{{"event": "forwarded", "id": "evt_2", "payload": {inner}}}"#));
    outside.write(
        "src/main.rs",
        r#"fn main() {
            let event = &acme_hooks::acme::DEFINITION.normalize(include_bytes!("../body.json")).unwrap()[0];
            print!("{} {} {} {}", event.provider, event.data.type_name(), event.pointer, event.warnings.len());
        }"#,
    );
    assert_eq!(outside.succeed(&["run"]), "acme message.received /payload/entry/0/changes/0/value/messages/0 0");
}
