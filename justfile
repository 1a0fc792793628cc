effcap := "cargo run --release --locked --quiet --"
python := "target/python/bin"
python_sources := "bench scripts pipeline/python"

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

# Check formatting, lints, rustdoc and the Python code
lint: _python
    cargo fmt --all --check
    cargo check --workspace --locked
    cargo clippy --workspace --all-targets --locked -- -D warnings
    RUSTDOCFLAGS="-D warnings" cargo doc --no-deps --locked -p effcap-model -p effcap-sim
    {{ python }}/ruff check {{ python_sources }}
    {{ python }}/ruff format --check {{ python_sources }}
    {{ python }}/mypy {{ python_sources }}
    {{ python }}/mypy pipeline/python/effcap/_stages.py

# Rewrite the reference page, the JSON Schema, the Python stubs and the third-party notices
reference: _package
    {{ effcap }} params --format markdown > docs/reference.md
    {{ effcap }} schema > experiments/manifest.schema.json
    {{ python }}/python scripts/write_stubs.py
    {{ python }}/python scripts/write_notices.py

# Open the datasets with pyarrow, Polars and DuckDB, and the manifests with a JSON Schema validator
test-python: _python
    {{ python }}/python scripts/read_from_python.py

# Install the wheel in a new environment, and run its tests and the example notebook
test-wheel: _build wheel
    scripts/test-wheel

# Run a job array on a real one-machine Slurm (needs root and a network namespace)
test-slurm: _build
    scripts/test-slurm target/release/effcap

# Install with cargo and pip from git and from all that dist/ holds, and run each outside the checkout
test-install: dist
    scripts/test-install

# Measure speed against baselines in the same run, and print the ratios
bench: _build _package
    {{ python }}/python bench/compare.py target/release/effcap
    {{ python }}/python bench/estimators.py target/release/effcap
    {{ python }}/python bench/sites.py target/release/effcap
    {{ python }}/python bench/derived.py target/release/effcap
    {{ python }}/python bench/python_calls.py target/release/effcap

# Build the Python wheel into target/wheels
wheel: _python
    scripts/wheel

# Write a binary archive, the crates, the wheel and its source distribution to dist/
dist: _build wheel
    scripts/dist

_build:
    cargo build --release --locked

_python:
    scripts/python-env

# The Python package as it is now, among the tools.
_package: wheel
    {{ python }}/pip install --quiet --no-index --force-reinstall target/wheels/*.whl
