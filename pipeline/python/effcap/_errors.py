"""Exceptions and warnings. Their messages are the command line's."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """The input is wrong, and the message says where and why. The command exits with 2 for this."""


class RunError(RuntimeError):
    """A computation broke, or a project's files are damaged. The command exits with 1 for this."""


class Note(UserWarning):
    """Something is valid but may not be what was meant, or a result is not reliable."""


class CheckWarning(Note):
    """A run met something that `check` would fail on, such as a claim with an unexpected outcome."""


@contextmanager
def blaming(key: str) -> Iterator[None]:
    """Makes a complaint about the value under `key` an `InputError` that names it."""
    try:
        yield
    except (ValueError, TypeError, OverflowError, NotImplementedError) as error:
        raise InputError(f"`{key}`: {error}") from None
