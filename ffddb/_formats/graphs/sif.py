"""Cytoscape's SIF: each line has a vertex, a relation, and the vertices that it relates to."""

from itertools import islice

from ffddb._formats.edges.columns import named_ends
from ffddb._formats.edges.numbers import is_fractional
from ffddb._formats.edges.parts import choose_relation
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.graphs.adjacency_list import Lists, filled_lines, from_lists, split_labels
from ffddb._formats.options import ReadOptions
from ffddb._formats.tables.splitting import WHITESPACE
from ffddb._formats.text import Text
from ffddb._wording import show

_USUAL_RELATIONS = {"pp", "pd", "interacts with", "interacts-with", "interacts_with"}


def read(text: Text, options: ReadOptions) -> RawGraph:
    rows = list(_rows(text, options.delimiter))
    if bool(rows and _is_header(rows[0][1])) if options.header is None else options.header:
        del rows[:1]
    for line, row in rows:
        if len(row) == 2:
            cause = f"expected a source, a relation and targets, not {show(' '.join(row))}"
            raise text.error(line, cause)
    raw = from_lists("SIF", text, ((line, [row[0], *row[2:]]) for line, row in rows))
    relations = [row[1] for _, row in rows for _ in row[2:]]
    return choose_relation(raw, relations, text.name, options, can_choose=True)


def resembles(text: Text) -> bool:
    """Tell SIF by its name or its relations. Lists of edges are also saved with that name."""
    if text.suffix != ".sif" and not any(word in text.content[:4096] for word in _USUAL_RELATIONS):
        return False
    if text.suffix != ".sif" and '"' in text.head:
        return False
    rows = [row for _, row in islice(_rows(text, None), 200) if len(row) > 1]
    if not rows or max(map(len, rows)) == 2 or _is_header(rows[0]) or named_ends(rows[0]):
        return False
    if any(is_fractional(row[-1]) for row in rows) > any(is_fractional(row[0]) for row in rows):
        return False  # SIF has no weights.
    relations = [row[1] for row in rows]
    if text.suffix != ".sif":
        return len(rows) > 1 and {*relations} <= _USUAL_RELATIONS and min(map(len, rows)) > 2
    vertices = {row[0] for row in rows} - {"1", "-1"}
    return 2 * sum(relation in vertices for relation in relations) < len(rows)


def _rows(text: Text, delimiter: str | None) -> Lists:
    # By the format's rule, one tab anywhere makes spaces a part of the names.
    # Commas count only if there is neither, as when a spreadsheet saved the file.
    marks = (
        x for x in "\t ,;" if x in text.content and any(x in line for _, line in filled_lines(text))
    )
    return split_labels(text, filled_lines(text), delimiter or next(marks, WHITESPACE))


def _is_header(row: list[str]) -> bool:
    """Recognise names such as source, interaction and target, which some tools add."""
    about_relation = row[1:2] and any(word in row[1].lower() for word in ("interaction", "type"))
    return named_ends(row, weak=bool(about_relation)) == (0, 2)
