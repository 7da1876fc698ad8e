# What the later steps need besides cargo.
cargo fmt --version || rustup component add rustfmt
cargo clippy --version || rustup component add clippy
# SQLite is built from C, and the fuzz targets' library from C++.
if ! command -v python3 || ! command -v git || ! command -v c++; then
  apt-get update && apt-get install --yes python3 git g++
fi
