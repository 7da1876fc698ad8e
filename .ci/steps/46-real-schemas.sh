# SchemaStore's schemas and providers' OpenAPI files, through the generator and the compiler.
WAHOOK_SHARED="$(realpath -e ../shared)"
export WAHOOK_SHARED
.ci/build real-schemas
"${CARGO_TARGET_DIR:-target}/debug/real-schemas"
