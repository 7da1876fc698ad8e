#!/usr/bin/env bash
# Usage: .ci/without-a-clone.sh PATH_OF_WAHOOK
# In an empty folder, goes from a page to a provider, follows a changed page, and normalizes a payload with the result.
# Of the checkout it takes only the lock file and the target folder, so that little is built again.
set -euo pipefail
wahook="$(realpath "$1")"
checkout="$(realpath "$(dirname "$0")/..")"
CARGO_TARGET_DIR="$(realpath -m "${CARGO_TARGET_DIR:-$checkout/target}")"
export CARGO_TARGET_DIR
project="$(mktemp -d)"
trap 'rm -rf "$project"' EXIT
cd "$project"

fail() { echo "$1" >&2 && exit 1; }
# Runs a command that must end with this status and print this text.
expect() {
  local wanted="$1" text="$2" status=0 printed
  printed="$("${@:3}" 2>&1)" || status=$?
  [[ $status == "$wanted" && $printed == *"$text"* ]] || fail "${*:3}: wanted status $wanted and $text, got $status: $printed"
}
# Writes page.md, with a block for each payload.
page() { printf '# Webhooks\n' >page.md && printf '\nWe send:\n\n```json\n%s\n```\n' "$@" >>page.md; }
# Gives an event its mapping, as a user would in an editor.
map() {
  python3 -c 'import json, pathlib, sys
file = pathlib.Path(sys.argv[1])
file.write_text(json.dumps(json.loads(file.read_text()) | {"x-normalize": json.loads(sys.argv[2])}, indent=2))' \
    "schemas/parrot/events/$1.json" "$2"
}

said='{ "event": "said", "ref": "m1", "caller": "15550100002", "words": "Hello" }'
left='{ "event": "left", "ref": "m2", "room": "lobby" }'
page "$said" "$left"
expect 0 'create parrot/provider.json' "$wahook" new parrot page.md
map said '{ "type": "message.received", "data": { "message_id": "ref", "from": { "address": "caller" },
  "content": { "kind": { "const": "text" }, "text": "words" } } }'
expect 0 'wrote: providers/Cargo.toml' "$wahook" generate
expect 0 'No drift' "$wahook" sync parrot page.md
cp -R schemas old

seen='{ "event": "seen", "ref": "m3", "reader": "15550100003" }'
page "$said" "$left" "$seen"
expect 1 'new event' "$wahook" sync parrot page.md
expect 0 'create parrot/events/seen.json' "$wahook" sync parrot page.md --write
map seen '{ "type": "message.status", "data": { "message_id": "ref", "status": { "const": "read" } } }'
expect 0 'event `seen` added' "$wahook" diff --against old
expect 1 'stale: providers/' "$wahook" generate --check
expect 0 'wrote: providers/' "$wahook" generate

# The user's own command, from the same source as the runtime that `generate` chose.
source="$(sed -n 's/^wahook-runtime = { \(.*\) }$/\1/p' providers/Cargo.toml)"
test -n "$source" || fail "the generated crate does not say where the command came from"
mkdir src
cp "$checkout/Cargo.lock" .
cat >Cargo.toml <<TOML
[package]
name = "parrot-hooks"
edition = "2024"

[dependencies]
providers = { path = "providers" }
wahook-cli = { ${source/%runtime\"/cli\"}, default-features = false }

[profile.dev]
debug = false
TOML
echo 'fn main() -> std::process::ExitCode { wahook_cli::run(&[&providers::parrot::DEFINITION]) }' >src/main.rs
cargo build --quiet
own="$CARGO_TARGET_DIR/debug/parrot-hooks"
echo "$said" >said.json
echo "${seen/m3/m4}" >seen.json
expect 0 '"text":"Hello"' "$own" normalize --strict said.json
expect 0 '"message_id":"m4","status":"read"' "$own" normalize --strict seen.json
expect 0 'no drift' "$own" drift said.json seen.json
expect 0 'parrot' "$own" completions fish
echo "A page became a provider, and its change was followed."
