"""The three stages. Their signatures, docstrings and _stages.pyi come from the table of parameters."""

from typing import Any

from ._calls import compute
from ._reference import documented
from ._table import Table


@documented
def analyze(**keywords: Any) -> Table:
    return compute("analysis", keywords)


@documented
def simulate(**keywords: Any) -> Table:
    return compute("simulation", keywords)


@documented
def allocate(**keywords: Any) -> Table:
    return compute("allocation", keywords)
