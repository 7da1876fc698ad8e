# The store's tests on PostgreSQL. Those on SQLite ran with the other tests.
. .ci/postgres.sh
trap postgres_stop EXIT
postgres_start
cargo test --locked --workspace --test store -- --ignored
