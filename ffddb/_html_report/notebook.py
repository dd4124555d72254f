"""The HTML that a notebook shows for a database or a step."""

from collections.abc import Iterable, Sequence
from typing import Any

from ffddb._html_report.text import escaped, score
from ffddb._model.ranking import Move
from ffddb._wording import counted

SHOWN_ROWS = 5
_LONGEST_TEXT = 120


def database_html(name: str, facts: list[str], top: list[tuple[Any, float]], estimate: bool) -> str:
    rows = [(label, score(value, estimate)) for label, value in top]
    return _summary(f"ffddb.Database {name}", facts, _table(["vertex", "bc"], rows))


def step_html(
    title: str, changed_edges: int, pairs: list[str], moves: list[Move], estimate: bool
) -> str:
    changed = f"{counted(changed_edges, 'edge')} changed" + ", and no score moved" * (not moves)
    rows = [
        (move.vertex, *(score(x, estimate) for x in (move.before, move.after, move.change)))
        for move in moves
    ]
    return _summary(title, [changed, *pairs], _table(["vertex", "before", "after", "change"], rows))


def _summary(title: str, facts: Iterable[str], table: str) -> str:
    """The title and the facts are plain text. The table is HTML."""
    lines = "<br>".join([f"<strong>{_text(title)}</strong>", *map(_text, facts)])
    # Without these classes, a notebook typesets the text between two dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{lines}</p>{table}</div>'


def _table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    def row(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{_text(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(row("td", cells) for cells in rows)
    return f"<table><thead>{row('th', header)}</thead><tbody>{body}</tbody></table>" if rows else ""


def _text(value: object) -> str:
    return f"<bdi>{escaped(value, _LONGEST_TEXT)}</bdi>"
