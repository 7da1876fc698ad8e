# A scratch PostgreSQL cluster on loopback, for the steps and tests that source this file.
#
#   . .ci/postgres.sh; trap postgres_stop EXIT; postgres_start
#
# The functions find the cluster through WAHOOK_TEST_POSTGRES_DIR, so a child process can restart it.

# Runs one of the server's programs. They refuse to run as root.
postgres_run() {
  local program
  program="$(printf '%s\n' /usr/lib/postgresql/*/bin/"$1" | sort --version-sort | tail -n 1)"
  shift
  if [ "$(id -u)" = 0 ]; then
    (cd / && setpriv --reuid postgres --regid postgres --clear-groups "$program" "$@")
  else
    "$program" "$@"
  fi
}

# Makes and starts a cluster, and exports a superuser's URL as WAHOOK_TEST_POSTGRES_URL.
postgres_start() {
  if ! compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null; then
    apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends postgresql || return
  fi
  local port
  port="$(python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])')" || return
  # Not under TMPDIR, which the user `postgres` may be unable to enter.
  WAHOOK_TEST_POSTGRES_DIR="$(mktemp -d /tmp/wahook-postgres.XXXXXX)" || return
  export WAHOOK_TEST_POSTGRES_DIR WAHOOK_TEST_POSTGRES_URL="postgres://wahook@127.0.0.1:$port/postgres"
  if [ "$(id -u)" = 0 ]; then chown postgres "$WAHOOK_TEST_POSTGRES_DIR"; fi
  postgres_run initdb --pgdata "$WAHOOK_TEST_POSTGRES_DIR/data" --username wahook --auth trust --encoding UTF8 \
    --locale C --no-sync >/dev/null || return
  printf "listen_addresses = '127.0.0.1'\nport = %s\nunix_socket_directories = ''\n" "$port" \
    >>"$WAHOOK_TEST_POSTGRES_DIR/data/postgresql.conf"
  postgres_resume
}

# Starts the halted cluster, and waits until it answers.
postgres_resume() {
  local folder="${WAHOOK_TEST_POSTGRES_DIR:?}"
  postgres_run pg_ctl start --silent --wait --timeout 300 --pgdata "$folder/data" --log "$folder/log" ||
    { cat "$folder/log" >&2 && return 1; }
}

# Shuts the cluster down and keeps its data. The mode `immediate` is a crash.
postgres_halt() {
  postgres_run pg_ctl stop --silent --wait --timeout 300 --pgdata "${WAHOOK_TEST_POSTGRES_DIR:?}/data" --mode "${1:-fast}"
}

postgres_restart() {
  postgres_halt "$@" && postgres_resume
}

# Stops and deletes the cluster, if there is one.
postgres_stop() {
  [ -n "${WAHOOK_TEST_POSTGRES_DIR:-}" ] || return 0
  if [ -e "$WAHOOK_TEST_POSTGRES_DIR/data/postmaster.pid" ]; then postgres_halt immediate; fi
  rm -rf "$WAHOOK_TEST_POSTGRES_DIR"
  unset WAHOOK_TEST_POSTGRES_DIR WAHOOK_TEST_POSTGRES_URL
}
