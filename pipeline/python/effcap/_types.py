"""What the parameters take, for editors and type checkers."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Protocol, SupportsFloat, SupportsIndex, TypeAlias


class ArrowStream(Protocol):
    """A data frame of pandas, Polars, pyarrow, DuckDB and others."""

    def __arrow_c_stream__(self, requested_schema: Any = None, /) -> object: ...


RangeKeys: TypeAlias = Mapping[str, str | float]
Counts: TypeAlias = SupportsIndex | str | Iterable[SupportsIndex | str | range] | RangeKeys
Bare: TypeAlias = SupportsFloat | Iterable[SupportsFloat]
Quantities: TypeAlias = str | tuple[Bare, str] | Iterable[str | tuple[Bare, str]] | RangeKeys
Numbers: TypeAlias = SupportsFloat | Iterable[SupportsFloat | str] | Quantities
Flags: TypeAlias = bool | str | Iterable[bool | str]
Names: TypeAlias = str | Iterable[str]
Groups: TypeAlias = Names | Sequence[Sequence[str]]
PathName: TypeAlias = str | os.PathLike[str]
TableSource: TypeAlias = PathName | ArrowStream | Mapping[str, Iterable[Any]] | Sequence[Mapping[str, Any]]
Progress: TypeAlias = bool | Callable[[str, int, int], object]
