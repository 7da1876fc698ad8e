# The receiver with real parts: the docs' handlers on the official Standard Webhooks packages, and PostgreSQL.
target="${CARGO_TARGET_DIR:-target}"
tools="$target/receiver-tools"
if [ ! -e "$tools/installed" ]; then
  if ! command -v npm; then apt-get update && apt-get install --yes --no-install-recommends nodejs npm; fi
  python3 -m venv --clear "$tools" || { apt-get update && apt-get install --yes python3-venv && python3 -m venv --clear "$tools"; }
  "$tools/bin/python" -m pip install --quiet 'flask==3.*' standardwebhooks==1.4.2
  npm install --silent --no-audit --no-fund --prefix "$tools" standardwebhooks@1.4.2 tsx@4
  touch "$tools/installed"
fi
.ci/build wahook xtask
python3 .ci/handlers.py "$target/debug/wahook" "$tools"

. .ci/postgres.sh
trap postgres_stop EXIT
postgres_start
ignored() { cargo test --locked --workspace --test receiving -- --ignored "$@"; }
# A run of no tests would pass.
ignored --list | grep two_receivers_on_postgresql
ignored
