"""A result in other libraries, on the screen and on disk."""

import gc
import json
import pickle
import warnings
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from support import command, in_new_python, output_of

import effcap

LINE = "analyze laa_nodes=1..3 backoff=fcw,vcw delay_bound=1ms,300ms violation=1%"


@pytest.fixture
def table() -> effcap.Table:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", effcap.Note)
        return effcap.analyze(
            laa_nodes=range(1, 4), backoff=["fcw", "vcw"], delay_bound=([1, 300], "ms"), violation=0.01
        )


def test_every_reader_sees_the_command_lines_rows(table: effcap.Table) -> None:
    rows = json.loads(output_of(LINE, "json"))
    cells = [tuple(row.values()) for row in rows]
    assert len(table) == len(rows) == 12
    assert list(table) == rows and table[-1] == rows[-1]
    assert table.to_dict() == {name: [row[name] for row in rows] for name in table.columns}
    assert pa.table(table).to_pylist() == rows
    assert pl.DataFrame(table).rows() == cells
    assert duckdb.execute('SELECT * FROM "table"').fetchall() == cells
    frame = table.to_pandas()
    assert [tuple(None if pd.isna(it) else it for it in row) for row in frame.itertuples(index=False)] == cells


def test_columns_keep_their_types_and_units(table: effcap.Table) -> None:
    frame = table.to_pandas()
    kinds = {name: str(frame[name].dtype) for name in ("laa_nodes", "laa_class", "feasible", "stable", "theta")}
    assert kinds == dict(laa_nodes="int64", laa_class="Int64", feasible="bool", stable="boolean", theta="float64")
    assert frame.attrs["units"]["effective_capacity"] == table.schema["effective_capacity"].unit == "bit/s"
    assert pa.schema(table).field("delay_bound").metadata == {b"unit": b"s"}
    frame.loc[0, "effective_capacity"] = -1.0
    assert table["effective_capacity"][0] != -1.0


def test_the_stream_shares_the_results_memory_and_outlives_it() -> None:
    table = effcap.analyze(laa_nodes=[1, 2], theta="1e-8..1e-2:40000:log")
    table.save("it.parquet")
    first, second = pa.table(table), pa.table(table)

    def addresses(column: pa.ChunkedArray) -> list[int]:
        return [chunk.buffers()[1].address for chunk in column.chunks]

    assert addresses(first["effective_capacity"]) == addresses(second["effective_capacity"])
    assert first["slot"].num_chunks > 1 and len(set(addresses(first["slot"]))) == 1
    assert table[50_000] == first.slice(50_000, 1).to_pylist()[0]
    table.__arrow_c_stream__()
    del table, second
    gc.collect()
    assert first.equals(pq.read_table("it.parquet"))


def test_nothing_else_is_needed() -> None:
    code = """
        import sys
        table = effcap.allocate(users_file={"path_loss_db": [80]})
        table.save("it.parquet"), repr(table), table._repr_html_(), table.__arrow_c_stream__()
        print({"numpy", "pandas", "polars", "pyarrow"} & set(sys.modules))
        sys.modules["pyarrow"] = None
        print(len(table.to_pandas()))
    """
    assert in_new_python(code) == "set()\n1"


def test_it_shows_as_the_command_line_does(table: effcap.Table) -> None:
    assert repr(table).startswith(command(*LINE.split()).stdout.decode())
    assert repr(effcap.analyze()).startswith(command("analyze").stdout.decode())
    assert ">300 ms</td>" in table._repr_html_()


def test_a_long_table_shows_its_ends_and_every_axis() -> None:
    lines = repr(effcap.analyze(laa_nodes=[1, 2], theta="1e-8..1e-2:16384:log")).splitlines()
    assert lines[0].split()[:2] == ["laa_nodes", "theta"]
    assert [line.split()[0] for line in lines[1:-1]] == ["1"] * 10 + ["…"] + ["2"] * 10
    assert lines[-1].startswith("[32768 rows")


def test_a_users_text_stays_text() -> None:
    users = [{"name": "<script>", "path_loss_db": 80}, {"name": "plain", "path_loss_db": 90}]
    html = effcap.allocate(users_file=users, rows="users")._repr_html_()
    assert "&lt;script&gt;" in html and "<script>" not in html


def test_a_note_is_a_warning_at_the_callers_line() -> None:
    line = "simulate duration=0.2s theta=1e-2 estimator=direct"
    printed = [it.removeprefix("note: ") for it in command(*line.split()).stderr.decode().splitlines()]
    with pytest.warns(effcap.Note) as notes:
        table = effcap.simulate(duration="0.2 s", theta=1e-2, estimator="direct")
    assert [str(note.message) for note in notes] == list(table.notes) == printed
    assert {note.filename for note in notes} == {__file__}
    assert "(not reliable)" in repr(table) and "(not reliable)" in table._repr_html_()
    assert repr(pickle.loads(pickle.dumps(table))) == repr(table)


@pytest.mark.parametrize("extension", ["parquet", "csv", "json", "arrow"])
def test_every_format_is_the_command_lines(table: effcap.Table, extension: str) -> None:
    table.save(Path("new", f"it.{extension}"))
    assert Path("new", f"it.{extension}").read_bytes() == output_of(LINE, extension)


def test_a_loaded_or_pickled_table_saves_the_same_bytes(table: effcap.Table) -> None:
    table.save("it.parquet")
    loaded = effcap.load("it.parquet")
    Path("it.parquet").unlink()
    for copy in (loaded, pickle.loads(pickle.dumps(table))):
        copy.save("again.parquet")
        assert Path("again.parquet").read_bytes() == output_of(LINE)
        assert list(copy) == list(table)
    assert command("reproduce", "again.parquet").returncode == 0


def test_saving_never_replaces_an_input() -> None:
    users = Path("users.csv")
    users.write_text("path_loss_db\n80\n")
    table = effcap.allocate(users_file=users)
    for target, cause in (("users.csv", "overwrite an input"), ("it.xyz", "must end in"), (".", "folder")):
        with pytest.raises(effcap.InputError, match=cause):
            table.save(target)
    with pytest.raises(OSError, match="users.csv"):
        table.save("users.csv/it.parquet")
    assert users.read_text() == "path_loss_db\n80\n"


def test_what_is_not_there_is_named(table: effcap.Table) -> None:
    assert "theta" in table and "thetta" not in table
    with pytest.raises(KeyError, match="thetta"):
        table["thetta"]
    with pytest.raises(IndexError, match="12"):
        table[12]
