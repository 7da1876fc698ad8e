//! `wahook verify`, against a vector from `openssl dgst -sha256 -hmac SECRET`.

use std::process::Command;

use crate::harness::{SECRET, ending_with, file, wahook};

const BODY: &str = concat!(r#"{"text":"Olá, ação ☕ \u00e9 \"q\" \\ \/ \n", "n": 1.0}"#, "\r\n");
const HEADER: &str =
    "YCloud-Signature: t=1780000000,s=d6cbbcac92f6c63cb9ea75491f9c9dea8da058080c2c5023e6e112ea4d1f5eb8";
const SIGNED: &[&str] = &["--header", HEADER, "--at", "1780000000"];

/// The command, with `body` on its standard input.
fn verify(body: &str, arguments: &[&str]) -> Command {
    let mut command = wahook(&["verify", "--provider", "ycloud"]);
    command.args(arguments).stdin(file(body).reopen().unwrap());
    command
}

#[track_caller]
fn expect(command: &mut Command, status: i32, text: &str) {
    let said = ending_with(status, command).concat();
    assert!(said.contains(text) && !said.contains(SECRET), "{said}");
}

#[test]
fn a_good_signature_passes_from_a_file_or_standard_input() {
    expect(&mut verify(BODY, SIGNED), 0, "good");
    expect(verify(BODY, SIGNED).arg("-"), 0, "good");
    expect(verify("", SIGNED).arg(file(BODY).path()), 0, "good");
    expect(verify(BODY, SIGNED).args(["--header", "Content-Type: application/json\r"]), 0, "good");
}

#[test]
fn the_bytes_are_taken_as_they_are() {
    expect(&mut verify(&format!("\u{FEFF}{BODY}"), SIGNED), 1, "mismatch");
    expect(&mut verify(BODY.trim_end(), SIGNED), 1, "mismatch");
    expect(&mut verify(&format!("{BODY}\n"), SIGNED), 1, "without its last line end");
}

#[test]
fn each_fault_of_a_signature_is_named() {
    expect(&mut verify(BODY, &[]), 1, "the YCloud-Signature header is missing");
    expect(&mut verify(BODY, &["--header", "ycloud-signature:nonsense"]), 1, "malformed");
    expect(verify(BODY, SIGNED).env("WAHOOK_SECRET", "another"), 1, "mismatch");
    expect(&mut verify(BODY, &["--header", HEADER, "--at", "1780000301"]), 1, "301 s in the past");
    expect(&mut verify(BODY, &["--header", HEADER, "--at", "-1"]), 1, "in the future");
    expect(&mut verify(BODY, &["--header", HEADER]), 1, "stale");
}

#[test]
fn line_ends_are_not_part_of_a_secret() {
    expect(verify(BODY, SIGNED).env("WAHOOK_SECRET", format!("{SECRET}\n")), 0, "good");
    for content in [SECRET.to_owned(), format!("\u{FEFF}{SECRET}\r\n"), format!("old\n\n{SECRET}\n")] {
        let secrets = file(content);
        expect(verify(BODY, SIGNED).env_remove("WAHOOK_SECRET").arg("--secret-file").arg(secrets.path()), 0, "good");
    }
}

#[test]
fn a_wrong_call_is_not_a_verdict() {
    expect(verify(BODY, SIGNED).env_remove("WAHOOK_SECRET"), 2, "WAHOOK_SECRET");
    expect(verify(BODY, SIGNED).env("WAHOOK_SECRET", ""), 2, "empty");
    expect(verify(BODY, SIGNED).arg("--secret-file").arg(file("\n").path()), 2, "empty");
    expect(verify(BODY, SIGNED).arg("--secret-file").arg(file(b"\xFF\xFEa\0").path()), 2, "UTF-8");
    expect(verify(BODY, SIGNED).arg("--secret-file").arg(file("a".repeat(100_000)).path()), 2, "too large");
    // Someone may take the option for the secret itself.
    expect(verify(BODY, SIGNED).args(["--secret-file", SECRET]), 2, "--secret-file");
    expect(verify(BODY, SIGNED).args(["--secret", SECRET]), 2, "--secret");
    expect(verify(BODY, SIGNED).arg("absent.json"), 2, "absent.json");
    expect(&mut verify(BODY, &["--header", "no colon"]), 2, "Name: value");
}
