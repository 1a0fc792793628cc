"""How much traffic an LAA or NR-U station can carry beside Wi-Fi under a delay guarantee.

`analyze`, `simulate` and `allocate` compute a grid of parameters, and return a `Table`.
`run`, `check` and `load` work on a project folder.

>>> import effcap
>>> len(effcap.analyze(laa_nodes=range(1, 11), theta=[1e-6, 1e-4], rate="50 Mbit/s"))
20
"""

from . import _native
from ._errors import CheckWarning, InputError, Note, RunError
from ._outcomes import Check, Figure, Run, Verdict
from ._projects import check, load, run
from ._stages import allocate, analyze, simulate
from ._table import Column, Table

__version__: str = _native.VERSION

__all__ = [
    "Check",
    "CheckWarning",
    "Column",
    "Figure",
    "InputError",
    "Note",
    "Run",
    "RunError",
    "Table",
    "Verdict",
    "allocate",
    "analyze",
    "check",
    "load",
    "run",
    "simulate",
]

# Tracebacks, `help` and pickles then give the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
