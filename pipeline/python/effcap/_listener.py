"""Notes become warnings, and progress a line on standard error. The engine calls these on the caller's thread."""

import contextlib
import operator
import sys
import time
import warnings
from types import FrameType

from ._errors import CheckWarning, InputError, Note
from ._types import Progress

MOST_JOBS = 4096
QUIET_SECONDS = 0.5
SECONDS_BETWEEN_DRAWINGS = 0.2
BAR_WIDTH = 30


def _warn_the_caller(message: str, category: type[Note]) -> None:
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("effcap._"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def _is_watched() -> bool:
    """Whether standard error is a terminal or a notebook."""
    try:
        return type(sys.stderr).__module__.startswith("ipykernel") or sys.stderr.isatty()
    except (AttributeError, ValueError):
        return False


def _write(text: str) -> None:
    """A closed standard error must not stop the work."""
    with contextlib.suppress(AttributeError, OSError, ValueError):
        sys.stderr.write(text)
        sys.stderr.flush()


def _threads(jobs: int | None) -> int:
    if jobs is None:
        return 0
    with contextlib.suppress(TypeError):
        if not isinstance(jobs, bool) and 1 <= operator.index(jobs) <= MOST_JOBS:
            return operator.index(jobs)
    raise InputError(f"`jobs`: expected a whole number from 1 to {MOST_JOBS}")


class Listener:
    """Follows one call. As a context, it takes its bar off the screen at the end."""

    def __init__(self, jobs: int | None = None, progress: Progress | None = None) -> None:
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise InputError("`progress`: expected True, False or a function of a label, the steps done and all steps")
        self.jobs = _threads(jobs)
        self.notes: list[str] = []
        self.account: list[str] = []
        self._progress = progress
        self._start = time.monotonic()
        self._next_drawing = self._start + (0 if progress else QUIET_SECONDS)
        self._drawn_width = 0

    def __enter__(self) -> "Listener":
        return self

    def __exit__(self, *exception: object) -> None:
        self._clear()

    def note(self, message: str, category: type[Note] = Note) -> None:
        self._clear()
        self.notes.append(message)
        _warn_the_caller(message, category)

    def warn(self, message: str) -> None:
        self.note(message, CheckWarning)

    def inform(self, message: str) -> None:
        if self._progress is not False:
            self._clear()
            _write(f"{message}\n")

    def announce(self, line: str) -> None:
        self.account.append(line)

    def progress(self, label: str, done: int, steps: int) -> None:
        if callable(self._progress):
            self._progress(label, done, steps)
            return
        now = time.monotonic()
        if now < self._next_drawing or not (_is_watched() if self._progress is None else self._progress):
            return
        self._next_drawing = now + SECONDS_BETWEEN_DRAWINGS
        share = done / steps if steps else 0.0
        line = f"{label} [{'=' * int(share * BAR_WIDTH):<{BAR_WIDTH}}] {int(100 * share):>3}% {now - self._start:.0f}s"
        self._drawn_width = max(len(line), self._drawn_width)
        _write(f"\r{line:<{self._drawn_width}}")

    def _clear(self) -> None:
        if self._drawn_width:
            _write(f"\r{'':<{self._drawn_width}}\r")
            self._drawn_width = 0
