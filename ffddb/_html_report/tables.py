"""The tables. `page.js` sorts a column by its cells' `data-value`, or else by their text."""

from collections.abc import Iterable, Mapping
from typing import Any

from ffddb._html_report import text
from ffddb._html_report.facts import Facts
from ffddb._model.ranking import compare
from ffddb._wording import counted

_ROWS_AT_FIRST = 100  # Laying out thousands would keep a browser busy for seconds.


def vertex_table(facts: Facts) -> str:
    estimate, highest = facts.info["estimate"], facts.vertices[0].score
    headings = ["#", "Vertex", _score_heading(facts), "Normalized", "Edges"]
    rows = [
        [
            _number(rank),
            _label(vertex.label),
            _bar(vertex.score, highest, estimate),
            _number(vertex.normalized, estimate),
            _number(vertex.degree),
        ]
        for rank, vertex in enumerate(facts.vertices, 1)
    ]
    if before := facts.earlier.scores:
        now = {vertex.label: vertex.score for vertex in facts.vertices}
        _add_changes(facts, headings, rows, before.vertices, now)
    _add_names(headings, rows, 2, [vertex.name for vertex in facts.vertices])
    return _table("vertices", headings, {"Vertex", "Name"}, rows, facts.info["vertices"])


def edge_table(facts: Facts) -> str:
    estimate, highest = facts.info["estimate"], facts.edges[0].score
    ends = ["From", "To"] if facts.info["directed"] else ["Between", "And"]
    headings = [
        "#",
        *ends,
        _score_heading(facts),
        "Strength" if facts.info["strength"] else "Length",
    ]
    rows = [
        [
            _number(rank),
            _label(edge.source),
            _label(edge.target),
            _bar(edge.score, highest, estimate),
            _number(edge.weight),
        ]
        for rank, edge in enumerate(facts.edges, 1)
    ]
    if before := facts.earlier.scores:
        _add_changes(facts, headings, rows, before.edges, {e[:2]: e.score for e in facts.edges})
    _add_names(headings, rows, 3, [edge.name for edge in facts.edges])
    return _table("edges", headings, {*ends, "Name"}, rows, facts.info["edges"])


def log_table(facts: Facts) -> str:
    rows = (
        f"<tr>{_number(entry['step'])}{_label(entry['summary'])}"
        f"<td>{counted(entry['changed_edges'], 'edge')}</td></tr>"
        for entry in reversed(facts.log)
    )
    headings = '<th>Step</th><th class="label">What was done</th><th>Changed</th>'
    return f'<table id="log"><thead><tr>{headings}</tr></thead><tbody>{"".join(rows)}</table>'


def _add_changes(
    facts: Facts,
    headings: list[str],
    rows: list[list[str]],
    before: Mapping[Any, float],
    now: Mapping[Any, float],
) -> None:
    """`now` has the score of each row, in order."""
    headings.append(f"Since step {facts.earlier.step:,}")
    moved = compare({key: before.get(key, 0.0) for key in now}, now)
    changes = {move.vertex: move.change for move in moved}
    for row, key in zip(rows, now, strict=True):
        row.append(_change(changes.get(key, 0), facts.info["estimate"]))


def _add_names(
    headings: list[str], rows: list[list[str]], position: int, names: list[str | None]
) -> None:
    if any(names):
        headings.insert(position, "Name")
        for row, name in zip(rows, names, strict=True):
            row.insert(position, _label(name[:400]) if name else '<td class="label"></td>')


def _table(
    things: str, headings: list[str], textual: set[str], rows: list[list[str]], total: int
) -> str:
    def heading(name: str) -> str:
        kind = ' class="label"' * (name in textual) + ' aria-sort="ascending"' * (name == "#")
        return f'<th scope="col"{kind}><button type="button">{name}</button></th>'

    def lines() -> Iterable[str]:
        for position, cells in enumerate(rows):
            yield f"<tr{' hidden' * (position >= _ROWS_AT_FIRST)}>{''.join(cells)}</tr>\n"

    scope = f"the top {len(rows):,} of {total:,} {things}" if len(rows) < total else things
    return (
        f'<div class="listing" id="{things}" data-rows-at-once="{_ROWS_AT_FIRST}">'
        f'<div class="tools"><input type="search" placeholder="Search {scope}" '
        f'aria-label="Search {scope}"><output aria-live="polite"></output></div>'
        f'<div class="scroll"><table><thead><tr>{"".join(map(heading, headings))}</tr></thead>'
        f"<tbody>\n{''.join(lines())}</tbody></table>"
        '<button type="button" class="more" hidden>Show more</button></div></div>'
    )


def _score_heading(facts: Facts) -> str:
    return "Estimated betweenness" if facts.info["estimate"] else "Betweenness"


def _label(label: object) -> str:
    title = f' title="{text.escaped(label, 400)}"' if len(str(label)) > 16 else ""
    return f'<td class="label"{title}><bdi>{text.escaped(label)}</bdi></td>'


def _number(value: float, estimate: bool = False) -> str:
    return f'<td data-value="{value!r}">{text.score(value, estimate)}</td>'


def _bar(value: float, highest: float, estimate: bool) -> str:
    share = f"--share:{value / (highest or 1):.1%}"
    return (
        f'<td class="bar" style="{share}" data-value="{value!r}">{text.score(value, estimate)}</td>'
    )


def _change(value: float, estimate: bool) -> str:
    kind, sign = ("up", "+") if value > 0 else ("down", "−") if value else ("", "")
    shown = "≈" * estimate + sign + text.number(abs(value))
    return f'<td class="{kind}" data-value="{value!r}">{shown}</td>'
