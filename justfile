effcap := "cargo run --release --locked --quiet --"
python := "target/python/bin"

# Regenerate every dataset, figure and report
all:
    {{ effcap }} run

# Regenerate one experiment, by name or path
run NAME:
    {{ effcap }} run {{ quote(NAME) }}

# Recompute the committed results and compare; with names, only those
check *NAMES:
    {{ effcap }} check {{ NAMES }}

# Run the tests
test:
    cargo test --release --workspace --locked

# Check formatting, lints, rustdoc and the Python scripts
lint: _python
    cargo fmt --all --check
    cargo check --workspace --locked
    cargo clippy --workspace --all-targets --locked -- -D warnings
    RUSTDOCFLAGS="-D warnings" cargo doc --no-deps --locked -p effcap-model -p effcap-sim
    {{ python }}/ruff check bench scripts
    {{ python }}/ruff format --check bench scripts
    {{ python }}/mypy bench scripts

# Rewrite the reference page and the JSON Schema from the parameter table
reference:
    {{ effcap }} params --format markdown > docs/reference.md
    {{ effcap }} schema > experiments/manifest.schema.json

# Open the datasets with pyarrow, Polars and DuckDB, and the manifests with a JSON Schema validator
test-python: _python
    {{ python }}/python scripts/read_from_python.py

# Run a job array on a real one-machine Slurm (needs root and a network namespace)
test-slurm: _build
    scripts/test-slurm target/release/effcap

# Install from git, from the archive and from the crates, and run each outside the checkout
test-install: dist
    scripts/test-install

# Measure speed against a C loop and SciPy, and print the ratios
bench: _build _python
    {{ python }}/python bench/compare.py target/release/effcap

# Write a binary archive and the crates to dist/
dist: _build
    scripts/dist

_build:
    cargo build --release --locked

_python:
    scripts/python-env
