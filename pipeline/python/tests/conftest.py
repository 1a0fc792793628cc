from pathlib import Path

import pytest
from support import STUDY


@pytest.fixture(autouse=True)
def empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def study(tmp_path: Path) -> Path:
    """A project with the one experiment `it`, not yet run."""
    manifest = tmp_path / "study/experiments/it.toml"
    manifest.parent.mkdir(parents=True)
    manifest.write_text(STUDY)
    return tmp_path / "study"
