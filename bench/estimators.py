"""Times rare delays, the largest load, the standard analysis and fair allocations, each beside a baseline."""

import os
import tempfile
from pathlib import Path

from compare import CELL, effcap, require_agreement, rows
from harness import heading, report

NETWORK = "protocol=standard laa_class=3 wifi_access=best-effort"
QUEUE = f"simulate {NETWORK} arrival_rate=2Mbit/s"
PLAIN = "estimator=direct duration=4000s"


def half_width(row: dict[str, float], column: str) -> float:
    """Half of the 95% interval, relative to the value."""
    return (row[f"{column}_high"] - row[f"{column}_low"]) / (2 * row[column])


def rare_delays() -> None:
    """Plain runs take time in inverse proportion to the share and to the square of their error."""
    common, rare = f"{QUEUE} delay_bound=200ms", f"{QUEUE} delay_bound=490ms"
    plain, split = rows(f"{common} {PLAIN}")[0], rows(f"{common} estimator=splitting")[0]
    require_agreement([split["late_share"]], [plain["late_share"]], 0.25)
    deep, seconds = rows(rare)[0], effcap(rare, repeats=1).seconds
    rarity = plain["late_share"] / deep["late_share"]
    accuracy = (half_width(plain, "late_share") / half_width(deep, "late_share")) ** 2
    plain_seconds = effcap(f"{common} {PLAIN}", repeats=1).seconds * rarity * accuracy
    work = f"A share of {deep['late_share']:.1e}, to ±{half_width(deep, 'late_share'):.0%}"
    report(
        work, f"{seconds:.1f} s", f"Plain runs, extrapolated: {plain_seconds:.1e} s", f"{plain_seconds / seconds:.0f}×"
    )


def largest_load() -> None:
    for violation in ("0.001%", "1e-9"):
        target = f"simulate {NETWORK} delay_bound=700ms"
        found, seconds = (
            rows(f"{target} violation={violation}")[0],
            effcap(f"{target} violation={violation}", repeats=1).seconds,
        )
        one_try = effcap(f"{target} arrival_rate={found['admissible_rate']}bit/s", repeats=1).seconds
        work = f"The largest load at {violation}, to ±{half_width(found, 'admissible_rate'):.1%}"
        report(work, f"{seconds:.1f} s", f"The share at that load: {one_try:.1f} s", f"{one_try / seconds:.1f}×")


def standard_analysis() -> None:
    curve = effcap(f"analyze {NETWORK} theta=1e-8..1e-2:61:log").seconds
    point = effcap(f"simulate {NETWORK} theta=1e-4 estimator=cloning").seconds
    report(
        "61 values of θ, standard protocol",
        f"{curve:.3f} s",
        f"One cloning point: {point:.2f} s",
        f"{point / curve:.0f}×",
    )


def measured_allocations() -> None:
    """Twenty users with five delay targets."""
    targets = ["100 ms,1%", "150 ms,0.1%", "200 ms,1%", "300 ms,0.1%", "400 ms,0.001%"]
    users = [f"{30 + 5 * user},{targets[user % 5]}" for user in range(20)]
    Path("users.csv").write_text("\n".join(["distance_m,delay_bound,violation", *users]))
    cell = f"allocate {NETWORK} laa_nodes=1 wifi_nodes=2 bandwidth=20MHz users_file=users.csv objective=proportional"
    first = effcap(f"{cell} capacity_from=simulation", repeats=1).seconds
    measured, formula = (
        effcap(f"{cell} drops=100000 capacity_from={source}", repeats=1).seconds
        for source in ("simulation", "analysis")
    )
    ratio = f"{formula / (measured - first):.1f}×"
    work = "20 users with five measured targets; 100,000 more drops"
    report(work, f"{first:.1f} s; {measured - first:.1f} s", f"Those drops by the analysis: {formula:.1f} s", ratio)


def fair_allocations() -> None:
    drops = 500
    cell = f"{CELL} area=150m drops={drops}"
    plain = 1e3 * effcap(cell).seconds / drops
    cases = [f"objective={name} min_rate=10kbit/s" for name in ("capacity", "proportional", "max-min", "power")]
    for case in (*cases, "protocol=standard"):
        ours = 1e3 * effcap(f"{cell} {case}").seconds / drops
        report(f"A drop with `{case}`", f"{ours:.3f} ms", f"Without: {plain:.3f} ms", f"{plain / ours:.1f}×")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        heading("Work, on one core", "effcap", "Baseline", "Ratio")
        for measure in (rare_delays, largest_load, standard_analysis, measured_allocations, fair_allocations):
            measure()
