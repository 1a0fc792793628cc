"""Writes the type stubs of the Python package, from the table of parameters of the installed one."""

from pathlib import Path

from effcap._reference import stub

(Path(__file__).resolve().parent.parent / "pipeline/python/effcap/_stages.pyi").write_text(stub(), encoding="utf-8")
