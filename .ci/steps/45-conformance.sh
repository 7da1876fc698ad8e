# The JSON Schema Test Suite for five drafts, against generated validators and types.
JSON_SCHEMA_SUITE="$(realpath -e ../shared/json-schema-suite)"
export JSON_SCHEMA_SUITE
# With the whole workspace's features, so that the dependencies are built already.
cargo build --locked --workspace --bin conformance
"${CARGO_TARGET_DIR:-target}/debug/conformance"
