"""Opens every committed dataset with the snippets of docs/datasets.md, and validates every manifest."""

import json
import re
import tomllib
from pathlib import Path
from typing import Any

import jsonschema

ROOT = Path(__file__).resolve().parent.parent


def require(condition: bool, message: str) -> None:
    if not condition:
        raise SystemExit(f"failed: {message}")


def check_datasets() -> int:
    finder, *readers = re.findall(r"```python\n(.*?)```", (ROOT / "docs/datasets.md").read_text(), re.DOTALL)
    scope: dict[str, Any] = {}
    exec(finder, scope)
    require(scope["path"].is_file(), "the snippet that reads a lock finds no file")
    count = 0
    for lock in sorted(ROOT.glob("data/*/lock.toml")):
        for entry in tomllib.loads(lock.read_text())["stages"].values():
            scope["path"] = path = lock.parent / entry["file"]
            for reader in readers:
                exec(reader, scope)
            table, frame, relation = scope["table"], scope["frame"], scope["relation"]
            rows = [tuple(row.values()) for row in table.to_pylist()]
            require(len(rows) == entry["rows"], f"{path} has other rows than its lock says")
            require(rows == frame.rows() == relation.fetchall(), f"the three readers disagree on {path}")
            require(all(cell == cell for row in rows for cell in row), f"{path} holds NaN")
            require(list(scope["units"]) == table.column_names, f"{path} lacks units")
            require(scope["recipe"].startswith("format = 1"), f"Polars sees no recipe in {path}")
            require(scope["version"] == "1", f"DuckDB sees no format in {path}")
            count += 1
    require(count > 0, "there are no datasets")
    return count


def check_manifests() -> int:
    validator = jsonschema.Draft7Validator(json.loads((ROOT / "experiments/manifest.schema.json").read_text()))
    validator.check_schema(validator.schema)
    manifests = sorted(ROOT.glob("experiments/**/*.toml"))
    for path in manifests:
        validator.validate(tomllib.loads(path.read_text()))
    for mistake in ({"thetta": 1e-3}, {"duration": "1 s"}, {"slot": 9}, {"backoff": "fixed"}):
        manifest = {"format": 1, "stages": {"it": {"kind": "analysis", **mistake}}}
        require(not validator.is_valid(manifest), f"the schema accepts {mistake}")
    return len(manifests)


if __name__ == "__main__":
    print(f"pyarrow, Polars and DuckDB agree on {check_datasets()} datasets")
    print(f"the JSON Schema accepts {check_manifests()} manifests")
