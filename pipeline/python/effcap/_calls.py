"""What `analyze`, `simulate` and `allocate` do with their keywords."""

import os
from typing import Any

from . import _native
from ._errors import blaming
from ._frames import Frame
from ._listener import Listener
from ._plain import path_text
from ._reference import PARAMETERS, TOGETHER
from ._table import Table
from ._values import Written, written, written_groups

_KNOWN = {parameter["name"] for parameter in PARAMETERS} | {TOGETHER}
_FILES = {parameter["name"] for parameter in PARAMETERS if parameter["takes"] == "file"}


def compute(kind: str, keywords: dict[str, Any]) -> Table:
    jobs = keywords.pop("jobs", None)
    listener = Listener(jobs, keywords.pop("progress", None))
    values: list[tuple[str, Written]] = []
    frames: list[tuple[str, Frame]] = []
    for key, value in keywords.items():
        if key not in _KNOWN:
            # The engine refuses it, and suggests another.
            values.append((key.encode(errors="replace").decode(), ""))
        elif value is not None:
            with blaming(key):
                if key not in _FILES:
                    values.append((key, written_groups(value) if key == TOGETHER else written(value)))
                elif isinstance(value, str | bytes | os.PathLike):
                    values.append((key, path_text(value)))
                else:
                    frames.append((key, Frame(value)))
    with listener:
        return Table(_native.compute(kind, (values, frames), listener), listener.notes, jobs)
