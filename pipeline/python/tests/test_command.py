"""The command that the wheel installs behaves as the binary does."""

import os
import signal
import subprocess
from pathlib import Path

import pytest
from support import BINARY, INSTALLED_COMMAND, PATIENCE_SECONDS, command

import effcap


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("--version", 0),
        ("analyze --help", 0),
        ("analyze laa_nodes=1..3", 0),
        ("--jobs 1 allocate --format parquet", 0),
        ("-C study check", 1),
        ("analyze slot=9", 2),
        ("analyse-it", 2),
        ("show \udcff", 2),
        ("", 2),
    ],
)
def test_output_and_exit_code_are_the_binarys(line: str, code: int, study: Path) -> None:
    ours, theirs = command(*line.split(), program=INSTALLED_COMMAND), command(*line.split())
    assert (ours.returncode, ours.stdout, ours.stderr) == (code, theirs.stdout, theirs.stderr)
    assert theirs.returncode == code


def test_the_version_is_the_binarys() -> None:
    assert command("--version").stdout.decode().split() == ["effcap", effcap.__version__]


def hearing_ctrl_c() -> None:
    """A shell starts a background job with this signal ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.mark.parametrize("program", [BINARY, INSTALLED_COMMAND])
def test_ctrl_c_ends_it_and_a_reader_that_leaves_is_no_error(program: Path) -> None:
    # Its rows do not fit in a pipe, so it cannot end by itself.
    line = [str(program), "analyze", "theta=1e-8..1e-2:20000:log", "--format", "csv"]
    for is_interrupted, code in ((True, -signal.SIGINT), (False, 0)):
        pipe = subprocess.PIPE
        with subprocess.Popen(line, stdout=pipe, stderr=pipe, preexec_fn=hearing_ctrl_c) as process:
            assert process.stdout and process.stderr and process.stdout.readline()
            if is_interrupted:
                process.send_signal(signal.SIGINT)
            else:
                process.stdout.close()
            assert (process.wait(PATIENCE_SECONDS), process.stderr.read()) == (code, b"")


def test_a_slurm_job_starts_the_installed_command(study: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    refusing = Path("bin/sbatch")
    refusing.parent.mkdir()
    refusing.write_text("#!/bin/sh\nexit 1\n")
    refusing.chmod(0o755)
    monkeypatch.setenv("PATH", f"{refusing.parent.absolute()}{os.pathsep}{os.environ['PATH']}")
    (study / "experiments/it.toml").write_text('format = 1\n[stages.it]\nkind = "allocation"\n')
    submission = command("-C", "study", "run", "--executor", "slurm", "--shards", "1", program=INSTALLED_COMMAND)
    assert b"sbatch" in submission.stderr
    task = {**os.environ, "SLURM_ARRAY_JOB_ID": "1", "SLURM_ARRAY_TASK_ID": "1"}
    subprocess.run(["sh", study / ".effcap/slurm/job.sh"], env=task, check=True, timeout=PATIENCE_SECONDS)
    assert "shard 1/1: computed" in (study / ".effcap/slurm/1_1.log").read_text()
