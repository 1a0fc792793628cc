"""The tests run against the installed package, and compare it with the binary of this checkout."""

import subprocess
import sys
import sysconfig
import textwrap
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[3]
BINARY = REPOSITORY / "target/release/effcap"
INSTALLED_COMMAND = Path(sysconfig.get_path("scripts")) / "effcap"
# Only a test that hangs comes near it.
PATIENCE_SECONDS = 120

STUDY = """\
format = 1
title = "A study"

[stages.theory]
kind = "analysis"
backoff = ["fcw", "vcw"]
theta = [1e-6, 1e-5, 1e-4]

[stages.mean]
kind = "summary"
from = "theory"
by = ["backoff"]
columns = ["effective_capacity"]

[figures.capacity]
stage = "theory"
x = "theta"
y = "effective_capacity"
series = "backoff"

[claims.positive]
statement = "Capacity is <b>positive</b>."
stage = "theory"
column = "effective_capacity"
statistic = "min"
at_least = "1 bit/s"
"""


def command(*arguments: str, program: Path = BINARY) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run([program, *arguments], capture_output=True, timeout=PATIENCE_SECONDS)


def output_of(line: str, extension: str = "parquet") -> bytes:
    """What the binary writes for a command line."""
    file = Path(f"from-binary.{extension}")
    done = command(*line.split(), "--output", str(file))
    assert done.returncode == 0, done.stderr
    return file.read_bytes()


def complaint_of(line: str) -> str:
    """The binary's message for bad input."""
    done = command(*line.split())
    assert done.returncode == 2
    return done.stderr.decode().removeprefix("error: ").removesuffix("\n")


def in_new_python(code: str) -> str:
    """Runs code that could harm its interpreter, requires a clean exit, and returns what it prints."""
    arguments = [sys.executable, "-c", f"import effcap\n{textwrap.dedent(code)}"]
    done = subprocess.run(arguments, capture_output=True, text=True, timeout=PATIENCE_SECONDS)
    assert done.returncode == 0, done.stderr
    assert "panicked" not in done.stderr
    return done.stdout.strip()
