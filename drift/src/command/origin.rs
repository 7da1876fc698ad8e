//! Where the running command came from. Generated code calls hidden items of the runtime, so a generated crate takes
//! its runtime from the same place.

use std::path::Path;
use std::{env, fs};

use percent_encoding::percent_decode_str;
use serde_json::Value;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Whether `folder` is the root of wahook's own repository.
pub fn is_checkout(folder: &Path) -> bool {
    let manifest = fs::read_to_string(folder.join("generated/Cargo.toml")).unwrap_or_default();
    manifest.lines().any(|line| line == r#"name = "wahook""#)
}

/// The value of `wahook-runtime` in a manifest's `[dependencies]`.
pub fn runtime_dependency(checkout: Option<&Path>) -> String {
    let program = env::current_exe().unwrap_or_default();
    // `cargo install` keeps this record beside its `bin` folder.
    let record = program.ancestors().nth(2).and_then(|root| fs::read_to_string(root.join(".crates.toml")).ok());
    checkout
        .and_then(in_checkout)
        .or_else(|| as_installed(&record?))
        .or_else(|| in_checkout(&program))
        .unwrap_or_else(|| format!("\"={VERSION}\""))
}

/// The runtime of the checkout that holds `path`.
fn in_checkout(path: &Path) -> Option<String> {
    let root = path.ancestors().find(|folder| is_checkout(folder))?;
    Some(format!("{{ path = {} }}", quoted(&root.join("runtime").to_string_lossy())))
}

/// The runtime beside a command that was installed from git or from a folder.
fn as_installed(record: &str) -> Option<String> {
    let (_, rest) = record.split_once(&format!("\"wahook-cli {VERSION} ("))?;
    let decoded = |text| percent_decode_str(text).decode_utf8_lossy();
    match rest.split_once(")\" = ")?.0.split_once('+')? {
        ("git", source) => {
            // Without the commit: to cargo, another spelling than the user's own would be a second runtime.
            let source = source.split('#').next()?;
            let (url, query) = source.split_once('?').unwrap_or((source, ""));
            let reference = query.split_once('=').map(|(key, name)| format!(", {key} = {}", quoted(&decoded(name))));
            Some(format!("{{ version = \"={VERSION}\", git = {}{} }}", quoted(url), reference.unwrap_or_default()))
        }
        ("path", url) => {
            let path = url.strip_prefix(if cfg!(windows) { "file:///" } else { "file://" })?;
            in_checkout(Path::new(&*decoded(path)))
        }
        _ => None,
    }
}

/// JSON's escapes are TOML's too.
fn quoted(text: &str) -> String {
    Value::from(text).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn runtime_for(source: &str) -> Option<String> {
        let other = r#""other 1.0.0 (git+https://example.com/other#1)" = ["other"]"#;
        as_installed(&format!("[v1]\n{other}\n\"wahook-cli {VERSION} ({source})\" = [\"wahook\"]\n"))
    }

    #[test]
    fn the_runtime_comes_from_the_repository_and_branch_of_the_command() {
        for (source, rest) in [
            ("git+https://example.com/w#abc", r#"git = "https://example.com/w""#),
            ("git+https://example.com/w?branch=fix%2Fids#abc", r#"git = "https://example.com/w", branch = "fix/ids""#),
            ("git+file:///a%20(b)/w?tag=v1#abc", r#"git = "file:///a%20(b)/w", tag = "v1""#),
        ] {
            assert_eq!(runtime_for(source), Some(format!("{{ version = \"={VERSION}\", {rest} }}")));
        }
    }

    #[test]
    fn a_registry_or_a_clone_that_is_gone_names_no_place() {
        assert_eq!(runtime_for("registry+https://example.com/index"), None);
        assert_eq!(runtime_for("path+file:///gone/wahook/cli"), None);
    }
}
