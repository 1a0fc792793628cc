"""A data frame gives what its file gives."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from support import output_of

import effcap
from effcap import _native

USERS: dict[str, list[Any]] = {
    "name": ["Zoë, upstairs", "NA", "=1+1"],
    "path_loss_db": [80.5, 93.9, 100.0],
    "theta": [1e-4, None, 1e-3],
}
CSV = 'name,path_loss_db,theta\n"Zoë, upstairs",80.5,1e-4\n"NA",93.9,\n=1+1,100,1e-3\n'
SOURCES: dict[str, Callable[[], Any]] = {
    "path": lambda: Path("users.csv"),
    "columns": lambda: USERS,
    "rows": lambda: pa.table(USERS).to_pylist(),
    "units in cells": lambda: {**USERS, "path_loss_db": ["80.5 dB", 93.9, 100]},
    "pandas": lambda: pd.DataFrame(USERS),
    "pandas, indexed": lambda: pd.DataFrame(USERS).set_index("name"),
    "pandas, filtered": lambda: pd.DataFrame(USERS, index=[9, 4, 6]),
    "pandas, nullable": lambda: pd.DataFrame(USERS).convert_dtypes(),
    "pandas, narrow": lambda: pd.DataFrame(USERS).astype({"name": "category", "path_loss_db": "float32"}),
    "Polars": lambda: pl.DataFrame(USERS),
    "Polars, narrow": lambda: pl.DataFrame(USERS).cast({"name": pl.Categorical, "path_loss_db": pl.Float32}),
    "pyarrow": lambda: pa.table(USERS),
    "pyarrow, batch": lambda: pa.record_batch(USERS),
    "pyarrow, reader": lambda: pa.table(USERS).to_reader(),
    "DuckDB": lambda: duckdb.from_arrow(pa.table(USERS)),
}


@pytest.mark.filterwarnings("ignore::effcap.Note")
@pytest.mark.parametrize("source", SOURCES)
def test_a_frame_gives_the_bytes_that_its_file_gives(source: str) -> None:
    Path("users.csv").write_text(CSV, encoding="utf-8")
    table = effcap.allocate(users_file=SOURCES[source](), theta=1e-5, rows="users")
    table.save("ours.parquet")
    assert table["name"] == USERS["name"]
    assert Path("ours.parquet").read_bytes() == output_of("allocate users_file=users.csv theta=1e-5 rows=users")


@pytest.mark.parametrize("parameter", [it for it in _native.parameters() if it["takes"] == "file"])
def test_every_file_parameter_reads_a_frame(parameter: Any) -> None:
    with pytest.raises(effcap.InputError, match=f"^<{parameter['name']}>: .*column"):
        function = {"simulation": "simulate", "allocation": "allocate", "analysis": "analyze"}[parameter["kinds"][0]]
        getattr(effcap, function)(**{parameter["name"]: pd.DataFrame({"colour": [1.5]})})


def test_an_infinite_loss_stays_infinite_and_an_unused_column_is_noted() -> None:
    users = pd.DataFrame({"path_loss_db": [80, float("inf")], "seen": pd.to_datetime(["2020-01-01", None])})
    with pytest.warns(effcap.Note) as notes:
        table = effcap.allocate(users_file=users, rows="users")
    assert table["served"] == [True, False]
    assert "not used: seen" in str([str(note.message) for note in notes])


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ({"path_loss_db": [80, "far"]}, "row 2: `path_loss_db`"),
        ({"path_loss_db": [80, None], "name": ["a", "b"]}, "row 2: .*empty"),
        (pd.DataFrame({"path_loss_db": [80, None, 90]}), "row 2: every cell is missing"),
        ({"path_loss_db": [80, True]}, "row 2"),
        ({"path_loss_db": [[80]]}, "row 1"),
        ({"path_loss_db": [10**30]}, "limits"),
        ({"path_loss_db": []}, "no users"),
        ({"path_loss_db": 80}, "list of cells"),
        ({"path_loss_db": [80], "name": ["a", "b"]}, "different lengths"),
        ({"path_loss_db": range(10**12)}, "limit"),
        (pd.DataFrame(), "no columns"),
        (pd.DataFrame([[80, 90]], columns=["path_loss_db"] * 2), "contradict"),
        (pd.Series([80.0]), "a path or a data frame"),
        ([80, 90], "a path or a data frame"),
        (5, "a path or a data frame"),
    ],
)
def test_a_bad_frame_says_where_and_why(source: Any, cause: str) -> None:
    with pytest.raises(effcap.InputError, match=f"users_file.*{cause}"):
        effcap.allocate(users_file=source)


@pytest.mark.filterwarnings("ignore::effcap.Note")
def test_a_site_from_frames_gives_the_bytes_that_its_files_give() -> None:
    nodes = pd.DataFrame({"name": ["cell", "phone"], "kind": "laa", "to": ["phone", None]})
    losses = pl.DataFrame({"from": ["cell"], "to": ["phone"], "loss_db": [70]})
    nodes.to_csv("nodes.csv", index=False)
    losses.write_csv("losses.csv")
    effcap.simulate(nodes_file=nodes, losses_file=losses, duration="1 s", rows="links").save("ours.parquet")
    line = "simulate nodes_file=nodes.csv losses_file=losses.csv duration=1s rows=links"
    assert Path("ours.parquet").read_bytes() == output_of(line)


@pytest.mark.filterwarnings("ignore::effcap.Note")
def test_a_cell_may_list_the_receivers() -> None:
    nodes: dict[str, Any] = {"name": [1, 2, 3], "kind": ["laa"] * 3, "to": [[2, 3], [1], []]}
    losses = {"from": [1, 1, 2], "to": [2, 3, 3], "loss_db": [70] * 3}
    links = effcap.simulate(nodes_file=nodes, losses_file=losses, duration="1 s", rows="links")
    assert list(zip(links["name"], links["to"], strict=True)) == [("1", "2"), ("1", "3"), ("2", "1")]
