# The JSON Schema Test Suite for five drafts, against generated validators and types.
JSON_SCHEMA_SUITE="$(realpath -e ../shared/json-schema-suite)"
export JSON_SCHEMA_SUITE
.ci/build conformance
"${CARGO_TARGET_DIR:-target}/debug/conformance"
