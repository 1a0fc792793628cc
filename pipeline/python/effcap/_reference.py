"""Docstrings, signatures and type stubs, from the engine's table of parameters."""

import inspect
import textwrap
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from . import _native

if TYPE_CHECKING:
    from ._native import ParameterFacts

Function = TypeVar("Function", bound=Callable[..., object])

PARAMETERS = _native.parameters()
TOGETHER = "together"
WIDTH = 116

_STAGES = {
    "analyze": ("analysis", "Solves the model on a grid of parameters."),
    "simulate": ("simulation", "Simulates channel access, and measures capacity and delay."),
    "allocate": ("allocation", "Divides a station's power and bandwidth among its users."),
}
_TYPES = {
    "count": "Counts",
    "number": "Numbers",
    "quantity": "Quantities",
    "flag": "Flags",
    "text": "Names",
    "file": "TableSource",
}
_USAGE = """\
The keys are the command line's. A list, a range or an array is an axis, and the result has rows for every
combination. A quantity needs its unit, as in `"5 ms"` or `([1, 2, 5], "ms")`. `None` leaves a key out.
Bad input raises `InputError`, and notes are warnings of the category `Note`."""
_STUB_HEAD = """\
# Written by `just reference`, from the table of parameters.

from typing import Literal

from ._table import Table
from ._types import Counts, Flags, Groups, Names, Numbers, Progress, Quantities, TableSource
"""


class Keyword(NamedTuple):
    name: str
    annotation: str
    summary: str
    help: str


_OPTIONS = (
    Keyword(
        TOGETHER,
        "Groups",
        "names of axes, or several lists of them",
        "These axes step side by side, and are not combined",
    ),
    Keyword("jobs", "int", "default: one for each core", "The number of threads; results do not depend on it"),
    Keyword(
        "progress",
        "Progress",
        "default: a bar in a terminal or a notebook",
        "True, False, or a function that is called with a label, the steps done and all steps",
    ),
)


def _keyword(parameter: "ParameterFacts") -> Keyword:
    if parameter["takes"] == "choice":
        annotation = "Literal[" + ", ".join(f'"{name}"' for name in parameter["choices"]) + "] | Names"
    else:
        annotation = _TYPES[parameter["takes"]]
    limits = "a path or a data frame" if parameter["takes"] == "file" else parameter["limits"]
    default = f"default: {parameter['default']}" if parameter["default"] else f"if left out: {parameter['otherwise']}"
    return Keyword(parameter["name"], annotation, f"{limits}; {default}", parameter["help"])


def _keywords(function: str) -> list[Keyword]:
    kind, _ = _STAGES[function]
    return [*(_keyword(parameter) for parameter in PARAMETERS if kind in parameter["kinds"]), *_OPTIONS]


def _docstring(function: str) -> str:
    lines = [_STAGES[function][1], "", _USAGE, "", "Parameters", "----------"]
    for keyword in _keywords(function):
        lines += [f"{keyword.name} : {keyword.summary}", f"    {keyword.help}."]
    return "\n".join(lines)


def documented(function: Function) -> Function:
    """Gives one of the three stages its docstring, and the signature that `help` and notebooks show."""
    only_by_name = inspect.Parameter.KEYWORD_ONLY
    names = [inspect.Parameter(it.name, only_by_name, default=None) for it in _keywords(function.__name__)]
    function.__doc__ = _docstring(function.__name__)
    function.__dict__["__signature__"] = inspect.Signature(names)
    return function


def _folded(line: str) -> str:
    margin = "    " if line.startswith(" ") else ""
    return textwrap.fill(line, WIDTH, subsequent_indent=margin, break_on_hyphens=False)


def stub() -> str:
    """The text of _stages.pyi."""
    parts = [_STUB_HEAD]
    for function in _STAGES:
        keywords = "".join(f"    {it.name}: {it.annotation} | None = None,\n" for it in _keywords(function))
        escaped = _docstring(function).replace("\\", "\\\\").replace('"""', '\\"""')
        docstring = textwrap.indent("\n".join(map(_folded, f'"""{escaped}\n"""'.splitlines())), "    ")
        parts.append(f"def {function}(\n    *,\n{keywords}) -> Table:\n{docstring}\n")
    return "\n".join(parts)
