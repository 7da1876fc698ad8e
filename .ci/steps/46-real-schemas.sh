# SchemaStore's schemas and providers' OpenAPI files, through the generator and the compiler.
WAHOOK_SHARED="$(realpath -e ../shared)"
export WAHOOK_SHARED
# With the whole workspace's features, so that the dependencies are built already.
cargo build --locked --workspace --bin real-schemas
"${CARGO_TARGET_DIR:-target}/debug/real-schemas"
