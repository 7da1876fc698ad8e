# The shared cases and the corpus of Meta payloads, against the built command.
.ci/build wahook xtask
wahook="${CARGO_TARGET_DIR:-target}/debug/wahook"
python3 ../shared/check "$wahook" ../shared/cases/documented.json
python3 ../shared/check "$wahook" ../shared/cases/traffic.json
python3 ../shared/check "$wahook" ../shared/cases/reports.json
python3 ../shared/check "$wahook" ../shared/corpus/meta
python3 ../shared/check "$wahook" --lenient ../shared/corpus/meta-placeholders
