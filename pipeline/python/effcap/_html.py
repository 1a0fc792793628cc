"""HTML for notebooks. Every text is escaped, and marked so that a `$` in it starts no formula."""

from collections.abc import Iterable, Sequence
from html import escape


def _row(tag: str, cells: Sequence[str], is_numeric: Sequence[bool]) -> str:
    sides = ["right" if numeric else "left" for numeric in is_numeric] or ["left"] * len(cells)
    parts = (
        f'<{tag} style="text-align: {side}">{escape(cell)}</{tag}>' for cell, side in zip(cells, sides, strict=True)
    )
    return f"<tr>{''.join(parts)}</tr>"


def table(names: Sequence[str], rows: Iterable[Sequence[str]], is_numeric: Sequence[bool] = ()) -> str:
    body = "".join(_row("td", row, is_numeric) for row in rows)
    return f"<table><thead>{_row('th', names, is_numeric)}</thead><tbody>{body}</tbody></table>"


def paragraph(text: str) -> str:
    return f'<p style="white-space: pre-wrap">{escape(text)}</p>'


def block(parts: Iterable[str]) -> str:
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
