# The costliest payloads that we know are read or refused within 512 MB, at the default limits.
.ci/build wahook xtask
python3 .ci/memory.py "${CARGO_TARGET_DIR:-target}/debug/wahook"
