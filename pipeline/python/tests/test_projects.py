"""`run`, `check` and `load`."""

import shutil
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from support import REPOSITORY, STUDY, command, complaint_of

import effcap


def published(project: Path) -> dict[Path, bytes]:
    files = [path for folder in ("data", "reports") for path in (project / folder).rglob("*") if path.is_file()]
    return {path.relative_to(project): path.read_bytes() for path in files}


def test_a_run_writes_what_the_command_writes(study: Path) -> None:
    shutil.copytree(study, "twin")
    assert command("-C", "twin", "run").returncode == 0
    run = effcap.run(project=study)
    assert published(study) == published(Path("twin")) != {}
    assert (run.computed, effcap.run(study).computed) == (2, 0)
    assert run.report.is_file()


def test_a_run_returns_results_verdicts_and_figures(study: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(study)
    # The second has nothing to compute or to draw.
    for run in (effcap.run("it"), effcap.run("experiments/it.toml")):
        assert list(run.results) == ["it/theory", "it/mean"]
        assert list(run.results["it/mean"]) == list(effcap.load("it/mean")) != []
        assert [(verdict.name, verdict.outcome) for verdict in run.verdicts] == [("positive", "holds")]
        assert "<svg" in run.figures["it/capacity"]._repr_mimebundle_()["image/svg+xml"]
        assert "data:image/svg+xml" in run._repr_html_() and "&lt;b&gt;positive" in run._repr_html_()


def test_a_check_passes_and_then_finds_what_has_changed(study: Path) -> None:
    effcap.run(study)
    passed = effcap.check(study)
    assert passed and passed.faults == () and passed.verdicts[0].outcome == "holds"
    (study / "experiments/it.toml").write_text(STUDY.replace("1e-4]", "1e-3]"))
    failed = effcap.check(study)
    assert not failed and "it/theory: stale" in failed.faults[0] and "stale" in failed._repr_html_()


def test_an_unexpected_verdict_is_a_warning(study: Path) -> None:
    (study / "experiments/it.toml").write_text(STUDY.replace("at_least", "at_most"))
    with pytest.warns(effcap.CheckWarning, match="positive"):
        [verdict] = effcap.run(study).verdicts
    assert verdict.outcome == "fails" and verdict.surprise


def test_errors_are_the_command_lines(study: Path) -> None:
    effcap.run(study)
    with pytest.raises(effcap.InputError) as raised:
        effcap.load("it/teory", project=study)
    assert str(raised.value) == complaint_of("-C study show it/teory")
    (study / "experiments/it.toml").write_text(STUDY.replace("theta = [", "thetta = ["))
    with pytest.raises(effcap.InputError) as raised:
        effcap.run(study)
    assert str(raised.value) == complaint_of("-C study run")
    with pytest.raises(effcap.InputError, match="absent: cannot be the project folder"):
        effcap.check(project="absent")


def test_a_projects_dataset_is_guarded(study: Path) -> None:
    run = effcap.run(study)
    path = run.paths["it/theory"]
    with pytest.raises(effcap.InputError, match="a result of the project"):
        effcap.analyze().save(path)
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(effcap.RunError, match="hash"):
        effcap.load("it/theory", project=study)
    with pytest.raises(effcap.InputError, match="not a whole Parquet file"):
        effcap.load(path)


def test_a_foreign_file_loads_even_without_rows() -> None:
    pq.write_table(pa.table({"theta": pa.array([], pa.float64())}), "empty.parquet")
    table = effcap.load("empty.parquet")
    assert table.units == {"theta": "1/bit"} and "0 rows" in repr(table)
    assert pa.table(table).shape == table.to_pandas().shape == (0, 1)


@pytest.mark.filterwarnings("ignore::effcap.Note")
def test_the_datasets_of_format_1_load_whole() -> None:
    project = REPOSITORY / "pipeline/cli/tests/fixtures/format-1"
    files = sorted(project.glob("data/study/*.parquet"))
    assert files
    for file in files:
        table = effcap.load(f"study/{file.name.split('-')[0]}", project=project)
        assert list(table) == pq.read_table(file).to_pylist()


def test_a_figure_has_a_file_for_each_of_its_formats(study: Path) -> None:
    formats = 'series = "backoff"\nformats = ["svg", "pdf", "png"]'
    (study / "experiments/it.toml").write_text(STUDY.replace('series = "backoff"', formats))
    files = effcap.run(study).figures["it/capacity"].files
    assert sorted(files) == ["pdf", "png", "svg"]
