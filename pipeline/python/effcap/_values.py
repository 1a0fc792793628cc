"""From a keyword's value to the text that would be typed for it. Only the engine reads that text."""

import re
from collections.abc import Iterable, Iterator, Mapping, Set, Sized
from itertools import islice
from typing import Any, TypeAlias

from ._plain import kind_of, plain, text_of

# The engine has the same limit. This one keeps an endless iterator from filling the memory first.
LONGEST_LIST = 1_000_000
LONGEST_LISTED_RANGE = 10_000
_TOO_LONG = f'the list is longer than the limit of {LONGEST_LIST} values: write a range, as in "1e-8..1e-2:61:log"'
_STARTS_AS_A_NUMBER = re.compile(r"\s*(?!1\s*/)[-+−–.\d]")


class RangeEntries:
    """The keys of a range, as in a manifest."""

    def __init__(self, entries: Mapping[Any, Any]) -> None:
        self.entries = [(_scalar(key), _scalar(value)) for key, value in entries.items()]


Written: TypeAlias = str | list[str] | list[list[str]] | RangeEntries


def _scalar(value: object) -> str:
    text = text_of(plain(value))
    if text is None:
        raise ValueError(f"expected a number or text, found {kind_of(value)}")
    return text


def _has_unit(value: Any) -> bool:
    """Whether it is `(values, "ms")`, and not two values such as `("1 ms", "2 ms")` or `(1, "4..8")`."""
    if not (isinstance(value, tuple) and len(value) == 2 and isinstance(value[1], str)):
        return False
    is_named = isinstance(value[0], str) and not _STARTS_AS_A_NUMBER.match(value[0])
    return not is_named and not _STARTS_AS_A_NUMBER.match(value[1])


def _items(value: Any) -> Iterable[Any]:
    """The values of an axis. One value is an axis of one."""
    if isinstance(value, Set) and not isinstance(value, type({}.keys())):
        raise ValueError("a set has no order, and the rows would have none: give `sorted(...)` of it")
    dimensions: int = getattr(value, "ndim", 1)
    if hasattr(value, "columns") or dimensions > 1:
        raise ValueError("expected a flat list, found a table: only a key that ends in `_file` takes a data frame")
    if dimensions == 1 and isinstance(value, Sized) and len(value) > LONGEST_LIST:
        raise ValueError(_TOO_LONG)
    value = plain(value)
    is_one = isinstance(value, str | bytes | bytearray | Mapping) or not isinstance(value, Iterable)
    return [value] if is_one else value


def _with_unit(values: Any, unit: str) -> Iterator[str]:
    # After a number, `1/bit` is written `/bit`.
    symbol = re.sub(r"^\s*1\s*/", "/", _scalar(unit))
    for item in _items(values):
        text = _scalar(item)
        if ".." in text or "," in text:
            raise ValueError(f'within text, each number has its own unit, as in "1 ms..4 ms:4"; found `{text[:40]}`')
        yield f"{text} {symbol}"


def _texts(value: Any) -> Iterator[str]:
    for item in [value] if _has_unit(value) else _items(value):
        if _has_unit(item):
            yield from _with_unit(*item)
        elif isinstance(item, range):
            yield from map(str, item)
        else:
            yield _scalar(item)


def written(value: Any) -> Written:
    """Raises `ValueError` for what cannot be written."""
    if isinstance(value, str | int | float):
        return _scalar(value)
    if isinstance(value, Mapping):
        return RangeEntries(value)
    if isinstance(value, range) and value[LONGEST_LISTED_RANGE:]:
        return RangeEntries({"from": value[0], "to": value[-1], "step": value.step})
    texts = list(islice(_texts(value), LONGEST_LIST + 1))
    if len(texts) > LONGEST_LIST:
        raise ValueError(_TOO_LONG)
    return texts


def written_groups(value: Any) -> Written:
    """The value of `together`: names, or several lists of names."""
    if isinstance(value, list | tuple) and value and all(isinstance(group, list | tuple) for group in value):
        return [[_scalar(name) for name in group] for group in value]
    return written(value)
