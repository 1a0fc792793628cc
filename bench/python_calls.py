"""Times the installed Python package beside the command, in one run, and prints the ratios as Markdown."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import effcap

EFFCAP = str(Path(sys.argv[1]).resolve())
CALLS = 2000
TURNS = 10
THETAS = "1e-8..1e-2:1000:log"


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def command(line: str) -> None:
    subprocess.run([EFFCAP, *line.split()], stdout=subprocess.DEVNULL, check=True)


def report(work: str, ours: float, theirs: float, goal: str, is_met: bool) -> None:
    cells = (work, f"{1e3 * ours:.3g} ms", f"{1e3 * theirs:.3g} ms", f"{ours / theirs:.2f}×")
    print(f"| {' | '.join(cells)} | {goal}: {'met' if is_met else 'MISSED'} |", flush=True)


def one_point() -> None:
    """The median of many calls, each with another θ."""
    thetas = iter(1e-6 * (1 + step / CALLS) for step in range(CALLS))
    calls = [seconds(lambda: effcap.analyze(laa_nodes=3, theta=next(thetas), rate="50 Mbit/s")) for _ in range(CALLS)]
    runs = [seconds(lambda: command("analyze laa_nodes=3 theta=1e-6 rate=50Mbit/s")) for _ in range(10 * TURNS)]
    ours = statistics.median(calls)
    report("One point", ours, statistics.median(runs), "under 1 ms", ours < 1e-3)


def million_rows(folder: Path, jobs: int) -> None:
    """The best of each, taking turns so that both meet the same load on the machine."""
    ours, theirs = folder / "ours.parquet", folder / "theirs.parquet"
    line = f"--jobs {jobs} analyze laa_nodes=1..20 wifi_nodes=1..50 theta={THETAS} rate=50Mbit/s --output {theirs}"

    def compute() -> effcap.Table:
        return effcap.analyze(
            laa_nodes=range(1, 21), wifi_nodes=range(1, 51), theta=THETAS, rate="50 Mbit/s", jobs=jobs
        )

    works: list[Callable[[], object]] = [lambda: command(line), compute, lambda: compute().save(ours)]
    turns = [[seconds(work) for work in works] for _ in range(TURNS)]
    if ours.read_bytes() != theirs.read_bytes():
        raise SystemExit("failed: Python and the command wrote different files")
    baseline, *times = map(min, zip(*turns, strict=True))
    for outcome, best in zip(("in memory", "saved"), times, strict=True):
        report(f"A million rows {outcome}, `jobs={jobs}`", best, baseline, "within 10%", best <= 1.1 * baseline)


if __name__ == "__main__":
    print("\n| Work | Python | The command | Ratio | Goal |\n|---|---|---|---|---|")
    one_point()
    with tempfile.TemporaryDirectory() as scratch:
        for threads in (1, 2):
            million_rows(Path(scratch), threads)
