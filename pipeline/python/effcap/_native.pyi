"""The types of the Rust half, in ../src."""

from pathlib import Path
from typing import Any, Literal, TypedDict

from ._frames import Frame
from ._listener import Listener
from ._values import Written

VERSION: str

class ParameterFacts(TypedDict):
    name: str
    help: str
    takes: Literal["count", "number", "quantity", "choice", "flag", "text", "file"]
    choices: list[str]
    limits: str
    default: str | None
    otherwise: str | None
    kinds: list[str]

class ColumnFacts(TypedDict):
    name: str
    label: str
    holds: Literal["bool", "int", "float", "text"]
    unit: str
    role: Literal["axis", "setting", "result"]

class VerdictFacts(TypedDict):
    experiment: str
    name: str
    statement: str
    outcome: str
    test: str
    evidence: str
    surprise: str | None

class RunFacts(TypedDict):
    datasets: list[tuple[str, Path]]
    reports: Path
    computed: int
    verdicts: list[VerdictFacts]

class CheckFacts(TypedDict):
    faults: list[str]
    verdicts: list[VerdictFacts]

class Preview(TypedDict):
    lines: list[list[str]]
    is_numeric: list[bool]
    text: str

class NativeRows:
    def height(self) -> int: ...
    def columns(self) -> list[ColumnFacts]: ...
    def row(self, row: int) -> list[Any]: ...
    def is_constant(self, column: int) -> bool: ...
    def cells(self, column: int) -> list[Any]: ...
    def floats(self, column: int) -> bytearray: ...
    def preview(self, most_rows: int) -> Preview: ...
    def arrow_schema(self) -> object: ...
    def arrow_stream(self) -> object: ...
    def save(self, path: str, listener: Listener) -> None: ...

def parameters() -> list[ParameterFacts]: ...
def compute(
    kind: str, keywords: tuple[list[tuple[str, Written]], list[tuple[str, Frame]]], listener: Listener
) -> NativeRows: ...
def run(folder: str, wanted: list[str], listener: Listener) -> RunFacts: ...
def check(folder: str, wanted: list[str], listener: Listener) -> CheckFacts: ...
def load(folder: str, name: str, listener: Listener) -> NativeRows: ...
def command(program: list[str], arguments: list[str]) -> int: ...
