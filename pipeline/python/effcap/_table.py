"""A result."""

import operator
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, SupportsIndex, overload

from . import _html, _native
from ._errors import blaming
from ._listener import Listener
from ._plain import path_text
from ._types import PathName

if TYPE_CHECKING:
    import pandas

SHOWN_ROWS = 20
_NULLABLE_TYPES = {"int": "Int64", "bool": "boolean"}


class Column(NamedTuple):
    """What a column holds. Its `unit` is SI or dB, and empty for a pure number."""

    name: str
    label: str
    holds: Literal["bool", "int", "float", "text"]
    unit: str
    role: Literal["axis", "setting", "result"]


class Table:
    """Rows of parameters and results, in SI units. A cell that does not apply is null.

    `table["throughput"]` is a column as a list, and `table[0]` a row as a dict. Polars, pyarrow and DuckDB
    read it through the Arrow stream protocol, without a copy: `polars.DataFrame(table)`, `pyarrow.table(table)`.
    """

    notes: tuple[str, ...]
    """The notes that were given as warnings when it was computed or loaded."""

    def __init__(self, rows: _native.NativeRows, notes: Iterable[str] = (), jobs: int | None = None) -> None:
        if not isinstance(rows, _native.NativeRows):
            raise TypeError("a Table comes from `analyze`, `simulate`, `allocate` or `load`")
        self._rows = rows
        # It is saved with as many threads as it was computed with.
        self._jobs = jobs
        self.notes = tuple(notes)

    @cached_property
    def _schema(self) -> tuple[Column, ...]:
        return tuple(Column(**facts) for facts in self._rows.columns())

    @cached_property
    def _names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self._schema)

    @property
    def schema(self) -> dict[str, Column]:
        """Each column's label, type, unit and role."""
        return {column.name: column for column in self._schema}

    @property
    def columns(self) -> list[str]:
        """The names of the columns."""
        return list(self._names)

    @property
    def units(self) -> dict[str, str]:
        """Each column's unit; empty for a pure number."""
        return {column.name: column.unit for column in self._schema}

    def __len__(self) -> int:
        return self._rows.height()

    def __contains__(self, name: object) -> bool:
        return name in self._names

    @overload
    def __getitem__(self, key: str) -> list[Any]: ...
    @overload
    def __getitem__(self, key: SupportsIndex) -> dict[str, Any]: ...
    def __getitem__(self, key: str | SupportsIndex) -> list[Any] | dict[str, Any]:
        if isinstance(key, str):
            if key not in self._names:
                raise KeyError(f"there is no column `{key}`; `.columns` lists them")
            return self._rows.cells(self._names.index(key))
        row = operator.index(key)
        if not -len(self) <= row < len(self):
            raise IndexError(f"there is no row {row} among {len(self)}")
        return dict(zip(self._names, self._rows.row(row % len(self)), strict=True))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (self[row] for row in range(len(self)))

    def to_dict(self) -> dict[str, list[Any]]:
        """Every column as a list, with `None` for null."""
        return {name: self._rows.cells(position) for position, name in enumerate(self._names)}

    def to_pandas(self) -> "pandas.DataFrame":
        """A copy for pandas, with the units in `attrs["units"]`. It needs no pyarrow.

        A null float is NaN. Whole numbers and flags with a null among them get pandas' nullable types.
        """
        import pandas

        series = {column.name: self._series(position, column) for position, column in enumerate(self._schema)}
        frame = pandas.DataFrame(series, copy=False)
        frame.attrs["units"] = self.units
        return frame

    def _series(self, position: int, column: Column) -> Any:
        import numpy
        import pandas

        is_constant = self._rows.is_constant(position)
        if column.holds == "float" and not is_constant:
            return numpy.frombuffer(self._rows.floats(position))
        cells = [self._rows.row(0)[position]] if is_constant else self._rows.cells(position)
        stored_as = {"float": "float64", "int": "int64", "bool": "bool", "text": None}[column.holds]
        series = pandas.Series(
            cells, dtype=_NULLABLE_TYPES.get(column.holds, stored_as) if None in cells else stored_as
        )
        return series.array.repeat(len(self)) if is_constant else series.array

    def save(self, path: PathName) -> None:
        """Writes what the command's `--output` would, byte for byte: `.parquet`, `.csv`, `.json` or `.arrow`.

        Only Parquet carries the recipe, from which `effcap reproduce` computes the rows again.
        """
        with blaming("path"):
            target = os.path.join(os.getcwd(), path_text(path))
        with Listener(self._jobs) as listener:
            self._rows.save(target, listener)

    def __arrow_c_schema__(self) -> object:
        return self._rows.arrow_schema()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._rows.arrow_stream()

    def __reduce__(self) -> tuple[Any, ...]:
        with _scratch_file() as path:
            self.save(path)
            return _unpickled, (path.read_bytes(), self.notes)

    def _summary(self, shown: int) -> str:
        return f"{_html.counted(len(self), 'row')}; {shown} of {_html.counted(len(self._names), 'column')} shown"

    def __repr__(self) -> str:
        preview = self._rows.preview(SHOWN_ROWS)
        return f"{preview['text']}[{self._summary(len(preview['is_numeric']))}]"

    def _repr_html_(self) -> str:
        preview = self._rows.preview(SHOWN_ROWS)
        names, *rows = preview["lines"]
        if len(self) == 1:
            cells = _html.table(["column", "value"], zip(names, rows[0], strict=True))
        else:
            cells = _html.table(names, rows, preview["is_numeric"])
        return _html.block([cells, _html.paragraph(self._summary(len(names)))])


class _Deaf(Listener):
    def note(self, message: str, category: type[Warning] = Warning) -> None:
        """Whoever computed the table has heard its notes."""


@contextmanager
def _scratch_file() -> Iterator[Path]:
    """A table is pickled as its Parquet file."""
    import tempfile

    with tempfile.TemporaryDirectory(prefix="effcap-") as folder:
        yield Path(folder, "table.parquet")


def _unpickled(parquet: bytes, notes: tuple[str, ...]) -> Table:
    with _scratch_file() as path, _Deaf() as listener:
        path.write_bytes(parquet)
        return Table(_native.load(str(path.parent), str(path), listener), notes)
