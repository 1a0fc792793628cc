"""What the benchmarks share: the binary under test, its peak memory, and Markdown rows."""

import subprocess
import sys
import time
from pathlib import Path

EFFCAP = str(Path(sys.argv[1]).resolve())


def peak_megabytes(process: subprocess.Popen[bytes], poll_seconds: float) -> float:
    """The peak resident size, read until the process ends. Its exit status would count this script's too."""
    peak = 0.0
    while process.poll() is None:
        status = Path(f"/proc/{process.pid}/status").read_text()
        peak = next((int(line.split()[1]) / 1000 for line in status.splitlines() if line.startswith("VmHWM")), peak)
        time.sleep(poll_seconds)
    return peak


def report(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def heading(*cells: str) -> None:
    print()
    report(*cells)
    print("|" + "---|" * len(cells))
