"""Times the derived stages and `diff` on five million rows, beside Polars from file to file."""

import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import polars as pl
from harness import EFFCAP, heading, peak_megabytes, report
from polars.testing import assert_frame_equal

REPEATS = 3
GRID = """format = 2
[stages.grid]
kind = "analysis"
laa_nodes = "1..20"
wifi_nodes = "1..50"
backoff = ["fcw", "vcw"]
theta = "1e-8..1e-2:2500:log"
rate = "50 Mbit/s"
"""
KEYS = ["laa_nodes", "wifi_nodes", "theta"]
CAPACITY = pl.col("effective_capacity")
ONE_COLUMN = 'columns = ["effective_capacity"]'


def beside(ours: pl.LazyFrame, theirs: pl.LazyFrame, keys: list[str], other: str, change: str) -> pl.LazyFrame:
    parameters = ours.collect_schema().names()
    parameters = parameters[: parameters.index("effective_capacity")]
    theirs = theirs.select(*keys, CAPACITY.alias(other))
    pairs = ours.select(*parameters, CAPACITY).join(theirs, on=keys, maintain_order="left")
    return pairs.with_columns(((CAPACITY - pl.col(other)) / pl.col(other)).alias(change))


def gain(grid: pl.LazyFrame) -> pl.LazyFrame:
    is_baseline = pl.col("backoff") == "fcw"
    return beside(grid.filter(~is_baseline), grid.filter(is_baseline), KEYS, "baseline", "effective_capacity_gain")


def compare(grid: pl.LazyFrame) -> pl.LazyFrame:
    return beside(grid, grid, [*KEYS, "backoff"], "reference", "effective_capacity_error")


def best(grid: pl.LazyFrame) -> pl.LazyFrame:
    return grid.group_by("wifi_nodes", "theta", maintain_order=True).agg(pl.all().get(CAPACITY.arg_max()))


def compute(grid: pl.LazyFrame) -> pl.LazyFrame:
    return grid.with_columns(total=pl.col("laa_nodes") * CAPACITY)


def summary(grid: pl.LazyFrame) -> pl.LazyFrame:
    levels = {"min": 0, "p05": 0.05, "median": 0.5, "p95": 0.95, "max": 1}
    quantiles = [CAPACITY.quantile(level, "linear").name.suffix(f"_{name}") for name, level in levels.items()]
    groups = grid.group_by("laa_nodes", "wifi_nodes", "backoff", maintain_order=True)
    return groups.agg(CAPACITY.mean().alias("mean"), CAPACITY.std().alias("deviation"), *quantiles)


# Each stage's keys, the same work in Polars, and a column on which the two must agree.
STAGES: dict[str, tuple[str, Callable[[pl.LazyFrame], pl.LazyFrame], str]] = {
    "gain": (f'baseline = {{ backoff = "fcw" }}\n{ONE_COLUMN}', gain, "effective_capacity_gain"),
    "compare": (f'reference = "grid"\n{ONE_COLUMN}', compare, "effective_capacity_error"),
    "best": ('by = ["wifi_nodes", "theta"]\nmaximize = "effective_capacity"', best, "effective_capacity"),
    "compute": ('define = { total = "laa_nodes * effective_capacity" }', compute, "total"),
    "summary": (f'by = ["laa_nodes", "wifi_nodes", "backoff"]\n{ONE_COLUMN}', summary, "effective_capacity_p95"),
}


def effcap(*arguments: str) -> tuple[float, float]:
    """The seconds and the megabytes of a command."""
    start = time.perf_counter()
    process = subprocess.Popen([EFFCAP, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    megabytes = peak_megabytes(process, poll_seconds=0.002)
    if process.wait() != 0:
        raise SystemExit(f"failed: {arguments}")
    return time.perf_counter() - start, megabytes


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def dataset(stage: str) -> Path:
    return next(Path("data/study").glob(f"{stage}*.parquet"))


def run_after_grid(stage: str) -> tuple[float, float]:
    """The cost of one more stage, in a project that has only the grid."""
    for folder in (".effcap", "data", "reports"):
        shutil.rmtree(folder, ignore_errors=True)
    Path("experiments/study.toml").write_text(GRID)
    effcap("run")
    Path("experiments/study.toml").write_text(GRID + stage)
    return effcap("run")


def show(name: str, ours: tuple[float, float], theirs: float) -> None:
    report(f"`{name}`", f"{ours[0]:.2f} s", f"{ours[1]:.0f} MB", f"{theirs:.2f} s", f"{ours[0] / theirs:.2f}")


def time_stage(kind: str) -> None:
    keys, query, column = STAGES[kind]
    ours = min(run_after_grid(f'[stages.out]\nkind = "{kind}"\nfrom = "grid"\n{keys}') for _ in range(REPEATS))
    plan = query(pl.scan_parquet(dataset("grid")))
    theirs = min(seconds_of(lambda: plan.sink_parquet("polars.parquet")) for _ in range(REPEATS))
    assert_frame_equal(*(pl.read_parquet(path, columns=[column]) for path in (dataset("out"), "polars.parquet")))
    show(kind, ours, theirs)


def time_diff() -> None:
    """Against a copy that another writer made, so that every cell is compared."""
    grid, axes = pl.scan_parquet(dataset("grid")), [*KEYS, "backoff"]
    grid.sink_parquet("copy.parquet")
    others = [name for name in grid.collect_schema().names() if name not in axes]
    pairs = grid.join(pl.scan_parquet("copy.parquet"), on=axes)
    plan = pairs.select(pl.col(name).ne_missing(pl.col(f"{name}_right")).sum() for name in others)
    ours = min(effcap("diff", str(dataset("grid")), "copy.parquet") for _ in range(REPEATS))
    show("diff", ours, min(seconds_of(lambda: plan.collect(engine="streaming")) for _ in range(REPEATS)))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        Path("experiments").mkdir()
        heading("Five million rows, two cores", "effcap", "Memory", "Polars", "Ratio")
        for kind in STAGES:
            time_stage(kind)
        time_diff()


if __name__ == "__main__":
    main()
