"""The stubs, the manual and the example notebook."""

import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support import REPOSITORY, command

import effcap
from effcap._reference import stub


def test_the_stubs_are_current() -> None:
    assert Path(effcap.__file__).with_name("_stages.pyi").read_text(encoding="utf-8") == stub(), "run `just reference`"


def test_help_knows_every_key_of_the_command_line() -> None:
    page = command("params", "--format", "markdown").stdout.decode().split("## Result columns")[0]
    rows = [[cell.strip(" `") for cell in line.split("|")] for line in page.splitlines() if line.startswith("| `")]
    assert len(rows) > 40
    for function, kind in (
        (effcap.analyze, "analysis"),
        (effcap.simulate, "simulation"),
        (effcap.allocate, "allocation"),
    ):
        keys = [row[1] for row in rows if row[5] == "all" or kind in row[5]]
        assert list(inspect.signature(function).parameters) == [*keys, "together", "jobs", "progress"]
        assert all(f"\n{key} : " in str(function.__doc__) for key in keys)


def test_a_type_checker_accepts_good_calls_and_finds_mistakes() -> None:
    Path("use.py").write_text(
        "import effcap\n"
        'effcap.analyze(laa_nodes=range(1, 4), theta=[1e-5], backoff="fcw", laa_tx=([1, 2], "ms"))["theta"][0]\n'
        "effcap.analyze(thetta=1e-5)\n"
        "effcap.analyze(laa_tx=5)\n"
        "effcap.analyze(duration='1 s')\n"
    )
    checker = [sys.executable, "-m", "mypy", "--follow-imports=silent", "use.py"]
    printed = subprocess.run(checker, capture_output=True, text=True).stdout
    assert re.findall(r"^use.py:(\d): error", printed, re.MULTILINE) == ["3", "4", "5"], printed


@pytest.mark.filterwarnings("ignore::effcap.Note")
def test_the_examples_of_the_manual_run() -> None:
    page = (REPOSITORY / "docs/python.md").read_text(encoding="utf-8")
    scope: dict[str, object] = {}
    for path, text in re.findall(r'```toml title="(.*?)"\n(.*?)```', page, re.DOTALL):
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_text(text)
    for code in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(code, scope)
    assert isinstance(scope["run"], effcap.Run)
    [shown] = re.findall(r"```text\n(.*?)```", page, re.DOTALL)
    for line, printed in zip(shown.splitlines(), repr(scope["table"]).splitlines(), strict=False):
        assert printed.startswith(line.removesuffix("…").rstrip())
