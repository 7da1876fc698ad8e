# The two promises: what a release gave is still given and read, and what was written for it still builds.

# Each release is its git revision and the folder of what it gave: `cases.json` and `events.jsonl`.
releases=(e998427:../shared/released)

CARGO_TARGET_DIR="$(realpath -m "${CARGO_TARGET_DIR:-target}")"
export CARGO_TARGET_DIR
promises() { python3 .ci/promises/promises.py "$@"; }
fail() { echo "$1" >&2 && exit 1; }

all_cases=()
for release in "${releases[@]}"; do
  git cat-file -e "${release%%:*}^{commit}" || fail "git lacks ${release%%:*}: fetch the whole history"
  for file in ../shared/check "${release#*:}"/{cases.json,events.jsonl}; do
    test -s "$file" || fail "$file is missing or empty"
  done
  all_cases+=("${release#*:}/cases.json")
done
corrected="$(promises corrected .ci/corrected-cases.txt "${all_cases[@]}")"
skips=()
while read -r name; do test -z "$name" || skips+=("--skip=$name"); done <<<"$corrected"
.ci/build wahook xtask

for release in "${releases[@]}"; do
  revision="${release%%:*}" gave="${release#*:}"
  # A fixed place, so that runs do not pile up builds in the target folder.
  scratch="$CARGO_TARGET_DIR/tmp/promises/$revision"
  old="$scratch/release"
  rm -rf "$old" "$scratch/crate"
  mkdir -p "$old"
  git archive "$revision" schemas docs/tutorial.md README.md tests/consumer tests/tests/providers/snapshots |
    tar -xmC "$old"

  echo "-- $revision: its cases give the same events"
  python3 ../shared/check "$CARGO_TARGET_DIR/debug/wahook" "$gave/cases.json" "${skips[@]}"

  echo "-- $revision: its providers' public types are all there"
  # The tests keep today's snapshots true. Unlike `cargo xtask diff`, they also show what the generator changes.
  promises types "$old/tests/tests/providers/snapshots" tests/tests/providers/snapshots

  echo "-- $revision: its schemas generate"
  cargo xtask generate --schemas "$old/schemas" --out "$scratch/crate/providers" >/dev/null
  cargo xtask generate --schemas "$old/schemas" --out "$scratch/crate/providers" --check

  echo "-- $revision: those providers, its tutorial, its README's code and its consumer build"
  promises lay-out "$old" "$scratch/crate"
  # Apart, since cargo would lend the tutorial the features that the others ask for.
  for package in tutorial consumer checks; do
    cargo build --quiet --manifest-path "$scratch/crate/Cargo.toml" --package "released-$package"
  done
  built="$CARGO_TARGET_DIR/debug/released"
  "$built-tutorial" | diff "$scratch/crate/tutorial/prints.txt" -
  "$built-consumer"

  echo "-- $revision: its stored events are read, and written the same"
  "$built-checks" stored "$gave/events.jsonl"

  echo "-- $revision: its schemas give its cases the same event types and ids"
  promises identities "$gave/cases.json" >"$scratch/identities.json"
  python3 ../shared/check "$built-checks" "$scratch/identities.json" "${skips[@]}"
done
