"""From the objects of NumPy, pandas, Polars and pyarrow to Python's own, without importing any of them."""

import numbers
import os
import struct
from decimal import Decimal
from typing import Any

_CONVERTERS = ("to_pylist", "as_py", "tolist", "to_list")
_SINGLE_PRECISION = ("float32", "float", "float[pyarrow]")
_BUILT_IN = (str, int, float, bool, type(None), list, tuple, range, dict)


def kind_of(value: object) -> str:
    return f"`{type(value).__name__}`"


def _as_written(single: Any) -> Any:
    """The shortest decimal that gives this single-precision number, so that 93.9 stays 93.9."""
    if not isinstance(single, float):
        return single
    stored = struct.pack("f", single)
    for digits in range(1, 10):
        short = float(f"{single:.{digits}g}")
        if abs(short) <= 3.4028235e38 and struct.pack("f", short) == stored:
            return short
    return single


def plain(value: Any) -> Any:
    """An array or a series as a list, a scalar of theirs as Python's, and anything else as it is."""
    if type(value) in _BUILT_IN:
        return value
    converter = next((name for name in _CONVERTERS if hasattr(value, name)), None)
    if converter is None:
        return value
    stored_as = str(getattr(value, "dtype" if hasattr(value, "dtype") else "type", "")).lower()
    if stored_as.startswith(("timedelta", "datetime")):
        # NumPy would make bare counts of nanoseconds of these.
        return [str(item) for item in value] if getattr(value, "ndim", 1) else str(value)
    converted = getattr(value, converter)()
    if stored_as not in _SINGLE_PRECISION:
        return converted
    return [_as_written(item) for item in converted] if isinstance(converted, list) else _as_written(converted)


def text_of(value: object) -> str | None:
    """One plain value as it would be typed, with all its digits; `None` if it is no text, flag or number."""
    if isinstance(value, float):
        return float.__repr__(value)
    if isinstance(value, str):
        # This refuses the lone surrogates that no file could hold.
        return str.encode(value).decode()
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, Decimal):
        return str(value)
    return repr(float(value)) if isinstance(value, numbers.Real) else None


def path_text(value: Any) -> str:
    if not isinstance(value, str | bytes | os.PathLike):
        raise ValueError(f"expected a name or a path, found {kind_of(value)}")
    return os.path.expanduser(os.fsdecode(value)).encode().decode()
