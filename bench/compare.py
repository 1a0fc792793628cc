"""Times whole effcap commands beside the baselines, in one run, and prints the ratios as Markdown."""

import json
import math
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from baseline import Station
from harness import EFFCAP, heading, peak_megabytes, report

REPEATS = 5
SIMULATION = "simulate estimator=direct theta=1e-6 replications=32 duration=2000s"
GRID = "analyze laa_nodes=1..20 wifi_nodes=1..50 rate=50Mbit/s"
CELL = "allocate laa_nodes=1 wifi_nodes=4 bandwidth=20MHz theta=1e-3"


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    megabytes: float


def run_once(command: list[str], watch_memory: bool) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    megabytes = peak_megabytes(process, poll_seconds=0.002) if watch_memory else 0.0
    if process.wait() != 0:
        raise SystemExit(f"failed: {command}")
    return Cost(time.perf_counter() - start, megabytes)


def effcap(arguments: str, jobs: int = 1, watch_memory: bool = False, repeats: int = REPEATS) -> Cost:
    command = [EFFCAP, "--jobs", str(jobs), *arguments.split(), "--output", "out.parquet"]
    return min(run_once(command, watch_memory) for _ in range(repeats))


def in_turns(first: Callable[[], Cost], second: Callable[[], Cost]) -> tuple[float, float]:
    """The best seconds of each, taking turns so that both meet the same load on the machine."""
    pairs = [(first().seconds, second().seconds) for _ in range(2 * REPEATS)]
    return min(pair[0] for pair in pairs), min(pair[1] for pair in pairs)


def rows(arguments: str) -> list[dict[str, Any]]:
    return list(json.loads(subprocess.check_output([EFFCAP, *arguments.split(), "--format", "json"])))


def timed(work: Callable[[], list[float]]) -> tuple[float, list[float]]:
    best, answers = math.inf, []
    for _ in range(3):
        start = time.perf_counter()
        answers = work()
        best = min(best, time.perf_counter() - start)
    return best, answers


def require_agreement(ours: list[float], theirs: list[float], tolerance: float) -> None:
    """A baseline that computes something else would make the ratio meaningless."""
    if not all(math.isclose(a, b, rel_tol=tolerance) for a, b in zip(ours, theirs, strict=True)):
        raise SystemExit("failed: a baseline disagrees with effcap")


def simulation() -> None:
    subprocess.check_call(["cc", "-O3", "-march=native", "-o", "loop", str(Path(__file__).with_name("loop.c"))])
    loop = ["./loop", "32", "2000"]
    attempts, share = map(float, subprocess.check_output(loop).split())
    row = rows(SIMULATION)[0]
    require_agreement([row["attempts"], row["laa_share"]], [attempts, share], 3e-3)
    loop_seconds, seconds = in_turns(lambda: run_once(loop, False), lambda: effcap(SIMULATION, repeats=1))
    theirs, ours = attempts / loop_seconds, row["attempts"] / seconds
    report("Simulation, attempts a second", f"{ours:.3g}", f"C loop: {theirs:.3g}", f"{ours / theirs:.1f}×")


def analysis() -> None:
    sample = rows(f"{GRID} theta=1e-8..1e-2:25:log")
    stations = {key: Station(*key) for key in {(row["laa_nodes"], row["wifi_nodes"]) for row in sample}}
    points = [(stations[row["laa_nodes"], row["wifi_nodes"]], row["theta"]) for row in sample]
    seconds, answers = timed(lambda: [station.capacity(50e6, theta) for station, theta in points])
    require_agreement([row["effective_capacity"] for row in sample], answers, 1e-6)
    theirs, ours = 1e6 * seconds / len(points), effcap(f"{GRID} theta=1e-8..1e-2:1000:log").seconds
    report("Analysis, µs a point", f"{ours:.2f}", f"SciPy `brentq`: {theirs:.1f}", f"{theirs / ours:.0f}×")


def allocation() -> None:
    station, users = Station(1, 4), rows(f"{CELL} drops=5 rows=users")
    drops = [[user["path_loss_db"] for user in users if user["drop"] == drop] for drop in range(5)]
    seconds, answers = timed(lambda: [station.best_capacity(losses, 20e6, 1e-3) for losses in drops])
    require_agreement([row["effective_capacity"] for row in rows(f"{CELL} drops=5")], answers, 1e-6)
    theirs, ours = 1e3 * seconds / len(drops), 1e3 * effcap(f"{CELL} drops=5000").seconds / 5000
    report("Allocation, ms a drop", f"{ours:.3f}", f"SciPy SLSQP: {theirs:.0f}", f"{theirs / ours:.0f}×")


def two_cores() -> None:
    heading("Work", "Two cores over one")
    for name, arguments in (("Simulation", SIMULATION.replace("2000s", "8000s")), ("Allocation", f"{CELL} drops=5000")):
        one, two = in_turns(partial(effcap, arguments, repeats=1), partial(effcap, arguments, jobs=2, repeats=1))
        report(name, f"{one / two:.2f}×")


def growth() -> None:
    heading("Ten times the", "From", "Time", "Peak memory")
    jobs = (
        ("rows", GRID + " theta=1e-8..1e-2:{}:log", 1000, "1 million"),
        ("users", CELL + " drops=500 users={}", 20, "20"),
        ("nodes", "simulate duration=1000s laa_nodes={0} wifi_nodes={0}", 5, "5 + 5"),
        ("duration", "simulate arrival_rate=3Mbit/s duration={}s", 500, "500 s, with queues"),
    )
    for name, template, size, start in jobs:
        small, large = (effcap(template.format(n), watch_memory=True, repeats=2) for n in (size, 10 * size))
        report(
            name, start, f"{large.seconds / small.seconds:.1f}×", f"{small.megabytes:.0f} to {large.megabytes:.0f} MB"
        )


def whole_commands() -> None:
    heading("Command", "Seconds")
    for protocol in ("slotted", "standard"):
        cost = effcap(f"{SIMULATION} protocol={protocol}")
        report(f"The simulation above, `protocol={protocol}`", f"{cost.seconds:.2f}")
    joint = f"{CELL} bandwidth_split=subchannels subchannels=100"
    report("20 users on 100 subchannels", f"{effcap(joint).seconds:.3f}")
    report("Cloning, 5 + 5 nodes at θ = 10⁻⁴", f"{effcap('simulate theta=1e-4').seconds:.2f}")
    subprocess.check_call([EFFCAP, "init", "project"], stdout=subprocess.DEVNULL)
    run = [EFFCAP, "--jobs", "2", "-C", "project", "run"]
    report("`run` from nothing, two cores", f"{run_once(run, False).seconds:.0f}")
    report("`run` with nothing to do", f"{min(run_once(run, False) for _ in range(REPEATS)).seconds:.3f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        heading("Work, on one core", "effcap", "Baseline", "Ratio")
        for measure in (simulation, analysis, allocation, two_cores, growth, whole_commands):
            measure()
