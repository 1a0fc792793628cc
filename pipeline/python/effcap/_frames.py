"""From a data frame to plain columns, which the engine reads as it reads a file."""

import importlib.util
import numbers
from collections.abc import Iterable, Mapping, Sized
from decimal import Decimal
from typing import Any

from ._plain import kind_of, plain, text_of
from ._table import Table

# No file that the engine accepts has more.
MOST_CELLS = 1 << 24
_MISSING_TYPES = ("NoneType", "NAType", "NaTType")


def _of_pandas(frame: Any) -> list[tuple[Any, Any]]:
    """An index counts as a column, unless it only numbers the rows."""
    levels = []
    for position, name in enumerate(frame.index.names):
        level = frame.index.get_level_values(position)
        if (name is not None or level.dtype.kind not in "iu") and name not in list(frame.columns):
            levels.append(("index" if name is None else name, level))
    return [*levels, *frame.items()]


def _of_stream(source: Any) -> list[tuple[Any, Any]]:
    """Reading the Arrow stream protocol takes a library."""
    for library, reader in (("pyarrow", "table"), ("polars", "DataFrame")):
        if importlib.util.find_spec(library):
            return _named_columns(getattr(importlib.import_module(library), reader)(source))
    raise ValueError(f"reading {kind_of(source)} needs pyarrow or Polars: install one")


def _named_columns(source: Any) -> list[tuple[Any, Any]]:
    if isinstance(source, Table):
        return list(source.to_dict().items())
    if isinstance(source, Mapping):
        return list(source.items())
    if isinstance(source, list | tuple) and all(isinstance(row, Mapping) for row in source):
        names = dict.fromkeys(name for row in source for name in row)
        return [(name, [row.get(name) for row in source]) for name in names]
    if hasattr(type(source), "iloc") and getattr(source, "ndim", 0) == 2:
        return _of_pandas(source)
    if hasattr(type(source), "get_columns"):
        return [(series.name, series) for series in source.get_columns()]
    if hasattr(type(source), "column_names") and hasattr(type(source), "columns"):
        return list(zip(source.column_names, source.columns, strict=True))
    if hasattr(source, "__arrow_c_stream__") and not hasattr(type(source), "dtype"):
        return _of_stream(source)
    raise ValueError(f"expected a path or a data frame, found {kind_of(source)}")


def _listed(receivers: list[int | float | str]) -> str | None:
    """As a file lists them. A lone number keeps a separator, so that no column of numbers takes it."""
    is_lone_number = len(receivers) == 1 and not isinstance(receivers[0], str)
    return ";".join(map(str, receivers)) + (";" if is_lone_number else "") or None


def _cell(value: Any) -> int | float | str | None:
    """What is neither a number nor missing becomes text, which the engine refuses where it needs a number."""
    value = plain(value)
    if type(value).__name__ in _MISSING_TYPES:
        return None
    if isinstance(value, list | tuple):
        return _listed([cell for cell in map(_cell, value) if cell is not None])
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return int(value) if abs(int(value)) < 1 << 63 else str(value)
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        return float(value) if value == value else None
    return text_of(value) or text_of(str(value))


def _cells(column: Any) -> list[Any]:
    cells = [_cell(value) for value in plain(column)]
    if any(isinstance(cell, str) for cell in cells):
        return [text_of(cell) for cell in cells]
    return cells


class Frame:
    """Columns of equal height, each of whole numbers, of numbers or of text. Raises `ValueError` for others."""

    def __init__(self, source: object) -> None:
        named = _named_columns(source)
        for name, column in named:
            if isinstance(column, str | bytes | Mapping) or not (
                isinstance(column, Sized) and (isinstance(column, Iterable) or hasattr(column, "to_pylist"))
            ):
                raise ValueError(f"the column `{name}` must be a list of cells, and is {kind_of(column)}")
        heights = {len(column) for _, column in named}
        if len(heights) > 1:
            raise ValueError(f"the columns have different lengths, from {min(heights)} to {max(heights)}")
        self.height: int = max(heights, default=0)
        if self.height * len(named) > MOST_CELLS:
            raise ValueError(f"the data frame has more cells than the limit of {MOST_CELLS}")
        self.columns = [(text_of(str(name)), _cells(column)) for name, column in named]
        # A file's blank line means nothing, but a frame's row stands for something that would be lost.
        for number, row in enumerate(zip(*(cells for _, cells in self.columns), strict=True), start=1):
            if all(cell is None or cell == "" for cell in row):
                raise ValueError(f"row {number}: every cell is missing; fill the row, or drop it")
