"""Times the site simulator beside ns-3, and against the size of a campus. Prints the ratios as Markdown."""

import csv
import json
import math
import os
import resource
import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

from harness import EFFCAP, heading, peak_megabytes, report

HERE = Path(__file__).resolve().parent
FLOORS = HERE.parent / "pipeline/cli/tests/fixtures/reference/radios.jsonl"
NS3_LIBRARIES = [f"-lns3-{name}" for name in ("core", "network", "mobility", "propagation", "wifi")]
REPEATS = 3
REPLICATIONS = 2
# effcap simulates a tenth more than `duration`, to warm up.
WARM_UP = 1.1
# 802.11a at 54 Mbit/s with payloads of 1500 bytes, as in ns3_room.cc.
SETTINGS = "slot=9us bandwidth=20MHz noise_figure=7dB wifi_power=20dBm burst_size=1500B wifi_attempts=7"
SENDER = {"kind": "wifi", "access": "dcf", "tx": "292 us", "collision_tx": "248 us"}
CELL_RADIOS = 10
CELL_RADIUS_M = 8.0
# The metres between cells, the channel, and the seconds simulated.
CAMPUSES = [
    (200, "3gpp-office", 10),
    (60, "3gpp-office", 10),
    (200, "3gpp-office", 0.1),
    (200, "itu-umi", 2),
    (200, "itu-inh", 2),
    (0, None, 2),
]

Row = dict[str, str | float]


@dataclass(frozen=True)
class Outcome:
    simulated_per_cpu_second: float
    throughput: float
    megabytes: float = 0.0


def write_table(path: str, rows: list[Row]) -> None:
    with open(path, "w", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(column for row in rows for column in row)))
        writer.writeheader()
        writer.writerows(rows)


def write_room(senders: int) -> str:
    """Saturated senders and one receiver, with 60 dB between any two radios. Returns the arguments."""
    nodes: list[Row] = [{"name": f"s{number}", "to": "ap", **SENDER} for number in range(senders)]
    nodes.append({"name": "ap", "kind": "wifi"})
    write_table("nodes.csv", nodes)
    pairs = combinations(nodes, 2)
    write_table("losses.csv", [{"from": one["name"], "to": other["name"], "loss_db": 60} for one, other in pairs])
    return "nodes_file=nodes.csv losses_file=losses.csv"


def campus_nodes(radios: int, spacing_m: float) -> list[Row]:
    """Access points on a square grid, each amid nine saturated senders."""
    cells = radios // CELL_RADIOS
    side = math.ceil(math.sqrt(cells))
    nodes: list[Row] = []
    for cell in range(cells):
        x, y = spacing_m * (cell % side), spacing_m * (cell // side)
        nodes.append({"name": f"ap{cell}", "kind": "wifi", "x_m": x, "y_m": y, "z_m": 3})
        for user in range(CELL_RADIOS - 1):
            angle = math.tau * user / (CELL_RADIOS - 1)
            place = {"x_m": x + CELL_RADIUS_M * math.cos(angle), "y_m": y + CELL_RADIUS_M * math.sin(angle), "z_m": 1}
            nodes.append({"name": f"u{cell}-{user}", "to": f"ap{cell}", **SENDER, **place})
    return nodes


def write_campus(radios: int, spacing_m: float, channel: str | None) -> str:
    """Without a channel, a file has the losses within each cell and to the next. Returns the arguments."""
    nodes = campus_nodes(radios, spacing_m)
    if channel:
        write_table("nodes.csv", nodes)
        return f"nodes_file=nodes.csv channel={channel} drops=1"
    write_table("nodes.csv", [{key: cell for key, cell in node.items() if not key.endswith("_m")} for node in nodes])
    losses: list[Row] = []
    for one, other in combinations(range(radios), 2):
        cells_apart = other // CELL_RADIOS - one // CELL_RADIOS
        if cells_apart <= 1:
            losses.append({"from": nodes[one]["name"], "to": nodes[other]["name"], "loss_db": 60 + 45 * cells_apart})
    write_table("losses.csv", losses)
    return "nodes_file=nodes.csv losses_file=losses.csv"


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def effcap(site: str, seconds: float, settings: str = SETTINGS) -> Outcome:
    """The whole command counts, with reading its files and drawing its losses."""
    arguments = f"simulate {site} {settings} duration={seconds}s replications={REPLICATIONS} rows=links --format json"
    with open("rows.json", "wb") as rows, open("notes.txt", "wb") as notes:
        before = children_cpu_seconds()
        process = subprocess.Popen([EFFCAP, "--jobs", "1", *arguments.split()], stdout=rows, stderr=notes)
        megabytes = peak_megabytes(process, poll_seconds=0.01)
        cpu_seconds = children_cpu_seconds() - before
    if process.returncode != 0:
        raise SystemExit(f"failed: effcap {arguments}\n{Path('notes.txt').read_text()}")
    throughput = sum(row["throughput"] for row in json.loads(Path("rows.json").read_text()))
    return Outcome(WARM_UP * REPLICATIONS * seconds / cpu_seconds, throughput, megabytes)


def build_ns3(name: str) -> bool:
    """False if there is no compiler or no ns-3. Any other failure is an error."""
    if shutil.which("g++") is None:
        return False
    probe = ["g++", "-std=c++17", "-E", "-x", "c++", "-", "-o", os.devnull]
    if subprocess.run(probe, input=b"#include <ns3/wifi-helper.h>\n", stderr=subprocess.DEVNULL).returncode != 0:
        return False
    subprocess.check_call(["g++", "-O2", "-std=c++17", str(HERE / f"{name}.cc"), "-o", name, *NS3_LIBRARIES])
    return True


def ns3(senders: int, seconds: float) -> Outcome:
    """Only its event loop counts, after a warm-up."""
    result = json.loads(subprocess.check_output(["./ns3_room", f"--senders={senders}", f"--seconds={seconds}"]))
    return Outcome(result["simulated_per_cpu_second"], result["throughput"])


def fastest(outcomes: Iterable[Outcome]) -> Outcome:
    return max(outcomes, key=lambda outcome: outcome.simulated_per_cpu_second)


def rooms() -> None:
    has_ns3 = build_ns3("ns3_room")
    if not has_ns3:
        print("\nns-3 is not installed, so the rooms have no baseline. On Debian: apt-get install g++ libns3-dev")
    heading("Simulated seconds a CPU second", "effcap", "ns-3", "Ratio")
    for senders in (10, 40):
        name, site = f"A room of {senders} saturated senders", write_room(senders)
        if not has_ns3:
            report(name, f"{effcap(site, 1000).simulated_per_cpu_second:.0f}", "not installed", "")
            continue
        # Taking turns, both meet the same load on the machine.
        turns = [(effcap(site, 1000), ns3(senders, 2)) for _ in range(REPEATS)]
        ours, theirs = fastest(turn[0] for turn in turns), fastest(turn[1] for turn in turns)
        if not math.isclose(ours.throughput, theirs.throughput, rel_tol=0.03):
            raise SystemExit(f"failed: ns-3 carries {theirs.throughput} bit/s, and effcap {ours.throughput}")
        speed, baseline = ours.simulated_per_cpu_second, theirs.simulated_per_cpu_second
        report(name, f"{speed:.0f}", f"{baseline:.2f}", f"{speed / baseline:.0f}×")


def ns3_floor(case: dict[str, Any]) -> Outcome:
    numbers = {node["name"]: number for number, node in enumerate(case["nodes"])}
    losses = "".join(f"{numbers[it['from']]} {numbers[it['to']]} {it['loss_db']}\n" for it in case["losses"])
    gap = 1e-3 * float(case["flows"][0].get("period", "0 ms").removesuffix(" ms"))
    result = json.loads(subprocess.check_output(["./ns3_floor", f"--gap={gap}"], input=losses.encode()))
    return Outcome(result["simulated_per_cpu_second"], result["throughput"])


def floors() -> None:
    """Five links of `wifi5`, on the office floors of the reference values."""
    if not build_ns3("ns3_floor"):
        return
    heading("Real radios, simulated seconds a CPU second", "effcap", "ns-3", "Ratio")
    cases = {case["name"]: case for case in map(json.loads, FLOORS.read_text().splitlines())}
    for title, case in (("saturated", cases["floor-2"]), ("loaded", cases["floor-6-loaded"])):
        for name in ("nodes", "flows", "losses"):
            write_table(f"{name}.csv", case[name])
        site = "nodes_file=nodes.csv flows_file=flows.csv losses_file=losses.csv"
        turns = [(effcap(site, 1000, "wifi_power=20dBm"), ns3_floor(case)) for _ in range(REPEATS)]
        ours, theirs = fastest(turn[0] for turn in turns), fastest(turn[1] for turn in turns)
        if not math.isclose(ours.throughput, theirs.throughput, rel_tol=0.1):
            raise SystemExit(f"failed: ns-3 carries {theirs.throughput} bit/s, and effcap {ours.throughput}")
        speed, baseline = ours.simulated_per_cpu_second, theirs.simulated_per_cpu_second
        report(f"A floor of ten radios, {title}", f"{speed:.0f}", f"{baseline:.2f}", f"{speed / baseline:.0f}×")


def campuses() -> None:
    heading("From 100 to 1,000 radios", "CPU time", "Traffic carried", "Peak memory")
    for spacing_m, channel, seconds in CAMPUSES:
        turns = [
            [effcap(write_campus(radios, spacing_m, channel), seconds) for radios in (100, 1000)]
            for _ in range(REPEATS)
        ]
        layout = f"{spacing_m} m apart under `{channel}`" if channel else "in a row, by a losses file"
        small, large = fastest(turn[0] for turn in turns), fastest(turn[1] for turn in turns)
        report(
            f"Cells of ten {layout}, for {seconds} s",
            f"{small.simulated_per_cpu_second / large.simulated_per_cpu_second:.1f}×",
            f"{large.throughput / small.throughput:.1f}×",
            f"{small.megabytes:.0f} to {large.megabytes:.0f} MB",
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        rooms()
        floors()
        campuses()
