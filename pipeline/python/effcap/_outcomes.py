"""What `run` and `check` return."""

import base64
from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from pathlib import Path

from . import _html
from ._table import Table

_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png", "pdf": "application/pdf"}


@dataclass(frozen=True)
class Verdict:
    """How a claim of an experiment came out."""

    experiment: str
    name: str
    statement: str
    outcome: str
    """`holds`, `fails`, `undecided` or `no data`."""
    test: str
    """What was asked of the data."""
    evidence: str
    """What they showed."""
    surprise: str | None
    """What is wrong, unless it came out as the manifest expects."""


def _verdicts_html(verdicts: tuple[Verdict, ...]) -> str:
    rows = [
        (f"{it.experiment}/{it.name}", it.statement, it.outcome + (" (unexpected)" if it.surprise else ""), it.evidence)
        for it in verdicts
    ]
    return _html.table(["claim", "statement", "outcome", "evidence"], rows) if rows else ""


@dataclass(frozen=True)
class Figure:
    """A figure in the project's reports/. A notebook shows it."""

    name: str
    files: Mapping[str, Path]
    """Its file in each format that the manifest asks for, such as `files["svg"]`."""

    def _picture(self) -> str | None:
        """The best of its formats that a browser shows within a page."""
        return next((format for format in ("svg", "png") if format in self.files), None)

    def _encoded(self, format: str) -> str:
        return base64.b64encode(self.files[format].read_bytes()).decode()

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        bundle = {_MEDIA_TYPES[it]: self._encoded(it) for it in ("png", "pdf") if it in self.files}
        if "svg" in self.files:
            bundle[_MEDIA_TYPES["svg"]] = self.files["svg"].read_text(encoding="utf-8")
        return bundle

    def _as_html(self) -> str:
        caption, format = _html.paragraph(self.name), self._picture()
        if format is None:
            return caption
        source = f"data:{_MEDIA_TYPES[format]};base64,{self._encoded(format)}"
        return f'{caption}<img style="max-width: 100%" alt="{escape(self.name)}" src="{source}">'


@dataclass(frozen=True, repr=False)
class Run:
    """What a run left in the project. A notebook shows its verdicts and figures."""

    results: Mapping[str, Table]
    """Each stage's rows under `EXPERIMENT/STAGE`. They are read when they are first asked for."""
    paths: Mapping[str, Path]
    """Each stage's Parquet file, under the same name."""
    figures: Mapping[str, Figure]
    """Under `EXPERIMENT/FIGURE`."""
    verdicts: tuple[Verdict, ...]
    report: Path
    """The project's main report, in Markdown."""
    computed: int
    """How many stages were not in the cache."""
    notes: tuple[str, ...]

    def _summary(self) -> str:
        datasets, figures = _html.counted(len(self.paths), "dataset"), _html.counted(len(self.figures), "figure")
        return f"{datasets} ({self.computed} computed now), {figures}, {_html.counted(len(self.verdicts), 'claim')}"

    def __repr__(self) -> str:
        lines = [f"run: {self._summary()}"]
        lines += [f"  results[{name!r}]" for name in self.paths] + [f"  figures[{name!r}]" for name in self.figures]
        return "\n".join(lines + [f"  claim {it.experiment}/{it.name}: {it.outcome}" for it in self.verdicts])

    def _repr_html_(self) -> str:
        head = _html.paragraph(f"{self._summary()}\nResults: {', '.join(self.paths)}")
        return _html.block([head, _verdicts_html(self.verdicts), *(it._as_html() for it in self.figures.values())])


@dataclass(frozen=True, repr=False)
class Check:
    """What a check found. It is true if the check passed."""

    faults: tuple[str, ...]
    """Each drift, stale file and unexpected verdict."""
    verdicts: tuple[Verdict, ...]
    account: tuple[str, ...]
    """The lines that the command prints: one for each dataset, and the faults."""
    notes: tuple[str, ...]

    @property
    def passed(self) -> bool:
        return not self.faults

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        if self.passed:
            return f"check passed: {_html.counted(len(self.verdicts), 'claim')} as expected, reports current"
        return "\n".join([f"the check found {_html.counted(len(self.faults), 'problem')}", *self.faults])

    def _repr_html_(self) -> str:
        return _html.block([_html.paragraph(repr(self)), _verdicts_html(self.verdicts)])
