# Inside each crate, imports run one way.
python3 .ci/imports.py
