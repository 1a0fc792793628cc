"""`run`, `check` and `load`."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from . import _native
from ._errors import RunError, blaming
from ._listener import Listener
from ._outcomes import Check, Figure, Run, Verdict
from ._plain import path_text
from ._table import Table
from ._types import PathName, Progress


def _folder(project: PathName) -> str:
    with blaming("project"):
        return str(Path(path_text(project)).absolute())


def _within(folder: str, name: PathName, key: str) -> str:
    """A path is relative to the project, as under `effcap -C`. What is no file there is left as a name."""
    with blaming(key):
        text = path_text(name)
        path = os.path.join(folder, text)
        return path if os.path.isfile(path) else text


def _selection(experiments: tuple[PathName, ...], project: PathName | None) -> tuple[str, list[str]]:
    """The project's folder, and the experiments in it."""
    if project is None and experiments:
        with blaming("experiments"):
            if os.path.isdir(os.path.join(path_text(experiments[0]), "experiments")):
                project, experiments = experiments[0], experiments[1:]
    folder = _folder("." if project is None else project)
    return folder, [_within(folder, name, "experiments") for name in experiments]


class _Results(Mapping[str, Table]):
    """Reads each dataset once, when it is asked for."""

    def __init__(self, paths: Mapping[str, Path]) -> None:
        self._paths = paths
        self._tables: dict[str, Table] = {}

    def __getitem__(self, name: str) -> Table:
        if name not in self._paths:
            raise KeyError(f"the run has no dataset `{name}`; it has {', '.join(self._paths)}")
        if name not in self._tables:
            if not self._paths[name].exists():
                raise RunError(f"the dataset of `{name}` has been replaced or removed since this run: run again")
            self._tables[name] = load(self._paths[name])
        return self._tables[name]

    def __contains__(self, name: object) -> bool:
        return name in self._paths

    def __iter__(self) -> Iterator[str]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)

    def __repr__(self) -> str:
        return f"<results: {', '.join(self._paths)}>"


def _figures(reports: Path, datasets: Iterable[str]) -> dict[str, Figure]:
    """A figure's file is named EXPERIMENT.FIGURE.FORMAT."""
    experiments = {name.rpartition("/")[0] for name in datasets}
    files: dict[str, dict[str, Path]] = {}
    for path in sorted(reports.glob("figures/*.*.*")):
        experiment, figure, format = path.name.rsplit(".", 2)
        if experiment in experiments:
            files.setdefault(f"{experiment}/{figure}", {})[format] = path
    return {name: Figure(name, formats) for name, formats in files.items()}


def run(
    *experiments: PathName, project: PathName | None = None, jobs: int | None = None, progress: Progress | None = None
) -> Run:
    """Computes what is missing in a project, and writes its data/ and reports/, as `effcap run` does.

    `experiments` are names, or paths of manifests; with none, all run that are not extended. The project is the
    working folder, unless `project` or the first argument names another. Finished work survives Ctrl-C.
    """
    folder, wanted = _selection(experiments, project)
    with Listener(jobs, progress) as listener:
        facts = _native.run(folder, wanted, listener)
    paths = dict(facts["datasets"])
    return Run(
        results=_Results(paths),
        paths=paths,
        figures=_figures(facts["reports"], paths),
        verdicts=tuple(Verdict(**verdict) for verdict in facts["verdicts"]),
        report=facts["reports"] / "README.md",
        computed=facts["computed"],
        notes=tuple(listener.notes),
    )


def check(
    *experiments: PathName, project: PathName | None = None, jobs: int | None = None, progress: Progress | None = None
) -> Check:
    """Recomputes without the cache, compares with data/ and reports/, and judges the claims, as `effcap check` does.

    It takes what `run` takes, and changes nothing. A failed check raises nothing: write `assert effcap.check()`.
    """
    folder, wanted = _selection(experiments, project)
    with Listener(jobs, progress) as listener:
        facts = _native.check(folder, wanted, listener)
    verdicts = tuple(Verdict(**verdict) for verdict in facts["verdicts"])
    return Check(tuple(facts["faults"]), verdicts, tuple(listener.account), tuple(listener.notes))


def load(dataset: PathName, *, project: PathName = ".") -> Table:
    """Reads the dataset `"EXPERIMENT/STAGE"` of a project, and checks it against its lock; or any Parquet file."""
    folder = _folder(project)
    with Listener() as listener:
        return Table(_native.load(folder, _within(folder, dataset, "dataset"), listener), listener.notes)
