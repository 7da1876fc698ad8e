# What users get: the packaged crates, the command installed from git, and each feature on its own.
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT
metadata() { cargo metadata --no-deps --format-version 1 | python3 -c "import json, sys; m = json.load(sys.stdin); $1"; }
CARGO_TARGET_DIR="$(metadata 'print(m["target_directory"])')"
export CARGO_TARGET_DIR

echo "-- A project outside the checkout runs against the packages alone"
cargo xtask release --dry-run | sed 's/^packaged: //' >"$scratch/archives"
cp -R tests/consumer "$scratch/consumer"
cp Cargo.lock "$scratch/consumer"
echo '[patch.crates-io]' >>"$scratch/consumer/Cargo.toml"
while read -r archive; do
  tar -xzmf "$archive" -C "$scratch"
  package="$scratch/$(basename "$archive" .crate)"
  test -s "$package/README.md"
  for licence in LICENSE-*; do cmp "$licence" "$package/$licence"; done
  name="$(sed -n '0,/^name = /s/^name = //p' "$package/Cargo.toml")"
  echo "$name = { path = \"$package\" }" >>"$scratch/consumer/Cargo.toml"
done <"$scratch/archives"
(cd "$scratch/consumer" && cargo run --quiet)

echo "-- The command installs from a git URL, and normalizes the examples"
# A repository of its own, so that uncommitted changes are tried too.
git init --quiet "$scratch/repository"
snapshot() { git --git-dir="$scratch/repository/.git" --work-tree=. "$@"; }
snapshot add --all
snapshot -c user.name=ci -c user.email=ci@example.com -c commit.gpgsign=false commit --quiet --message Snapshot
cargo install --quiet --locked --debug --git "file://$scratch/repository" --root "$scratch/installed" wahook-cli
for examples in schemas/*/examples; do
  provider="$(basename "$(dirname "$examples")")"
  events="$("$scratch/installed/bin/wahook" normalize --provider "$provider" "$examples" | wc -l)"
  test "$events" -ge "$(find "$examples" -name '*.json' | wc -l)"
done

echo "-- Outside the checkout, that command goes from a page to a provider, and follows a change of the page"
bash .ci/without-a-clone.sh "$scratch/installed/bin/wahook"

echo "-- Each feature builds alone, and so does none"
features="$(metadata 'print(*(f for p in m["packages"] if p["name"] == "wahook" for f in p["features"]))')"
for feature in "" $features; do
  # The lint step has built all providers together.
  case "$feature" in default | all-providers) continue ;; esac
  cargo clippy --quiet --locked --package wahook --no-default-features --features "$feature" -- --deny warnings
done

echo "-- Without macros or axum, wahook needs no generator, no validator and no async runtime"
cargo tree --locked --package wahook --features formats,regex,schemars --edges normal,build --prefix none >"$scratch/tree"
grep -q '^wahook-runtime ' "$scratch/tree"
if grep -E '^(wahook-codegen|jsonschema|tokio|async-std|smol) ' "$scratch/tree"; then exit 1; fi
