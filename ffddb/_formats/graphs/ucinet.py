"""UCINET's DL: a header of keywords and labels, then matrices or lists of neighbours or edges."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, islice

import numpy as np

from ffddb._formats.edges.decimals import normalize_decimals
from ffddb._formats.edges.matrix import asymmetry
from ffddb._formats.edges.numbers import read_numbers
from ffddb._formats.edges.parts import choose_relation
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.graphs.numbered import is_whole, parse_size
from ffddb._formats.options import ReadOptions
from ffddb._formats.text import Text
from ffddb._model.labels import Label
from ffddb._wording import show

Rows = list[tuple[int, list[str]]]
Entry = tuple[int, int, int, int, str]
"""A value's line, matrix, row and column, and its text, which is empty if it was left out."""

_WORD = re.compile(r'"([^"\n]*+)"|([^\s,;=]++)')
_KEYWORD = re.compile(
    r"(?P<data>data[ \t]*+(?::|$))"
    r"|(?:(?P<side>row|col|level|matrix)(?:umn)?[ \t]++)?labels?\s*+"
    r"(?:(?P<embedded>=?\s*+embedded\s*+:?)|(?P<list>:))"
    r"|(?P<key>n[rcm]?(?=\s*+=|[ \t]++\d)|(?:format|diagonal)(?=[\s=]))[\s=]++(?P<value>\w++)"
    rf"|{_WORD.pattern}",
    re.IGNORECASE | re.MULTILINE,
)
_LAYOUTS = {
    **{"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"},
    **{"nl1": "nodelist1", "nl2": "nodelist2", "el1": "edgelist1", "el2": "edgelist2"},
}


@dataclass
class _Header:
    settings: dict[str, str] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)
    """The labels that are listed for "row", "col" and "level"."""
    embedded: set[str] = field(default_factory=set)
    """The sides whose labels stand among the data."""
    end: int = 0


class _Side:
    """The vertices of the rows or of the columns."""

    def __init__(self, text: Text, size: int, labels: list[str], embedded: bool) -> None:
        if labels and len(labels) != size:
            raise text.error(1, f"the header has {len(labels):,} labels for {size:,} vertices")
        self.text, self.size, self.embedded = text, size, embedded
        self.labels = list(labels)
        self._positions = {label: position for position, label in enumerate(labels)}

    @property
    def names(self) -> list[str]:
        return self.labels or [str(number) for number in range(1, self.size + 1)]

    def position(self, line: int, word: str) -> int:
        """Return the position of the vertex that has this label or number."""
        if is_whole(word) and not self.embedded:
            if 1 <= int(word) <= self.size:
                return int(word) - 1
        elif word in self._positions:
            return self._positions[word]
        elif self.embedded and len(self.labels) < self.size:
            self.labels.append(word)
            return self._positions.setdefault(word, len(self.labels) - 1)
        cause = f"{show(word)} is not among the {self.size:,} vertices that the header declares"
        hint = "; names in the data need the line 'labels embedded'" * (
            not is_whole(word) and not self.embedded
        )
        raise self.text.error(line, cause + hint)


def read(text: Text, options: ReadOptions) -> RawGraph:
    header = _read_header(text)
    layout = _layout(text, header)
    rows, columns = _sides(text, header, layout)
    first = text.line_at(header.end)
    lines = enumerate(text.content[header.end :].split("\n"), first)
    uncommented = ((n, line) for n, line in lines if not line.startswith(("% ", "# ")))
    data = [(number, words) for number, line in uncommented if (words := _words(line))]
    if "list" in layout:
        entries = list(_read_lists(data, rows, columns, layout))
    else:
        entries = list(_read_matrices(data, header, rows, columns, layout))
    raw, levels = _build(text, entries, rows, columns, layout, options)
    names = dict(enumerate(header.labels.get("level", [])))
    relations = [names.get(level, str(level + 1)) for level in levels]
    return choose_relation(raw, relations, text.name, options, can_choose=True)


def _words(line: str) -> list[str]:
    return [quoted.strip() or bare for quoted, bare in _WORD.findall(line)]


def _read_header(text: Text) -> _Header:
    header = _Header()
    listed: list[str] | None = None
    start = re.match(r"(?i)(?:\s*+[#%].*+)*\s*+(?:dl\b)?(?:\s*+title\b.*+)?", text.content)
    assert start
    for found in _KEYWORD.finditer(text.content, start.end()):
        if found["data"]:
            header.end = found.end()
            return header
        side = (found["side"] or "").lower().replace("matrix", "level")
        sides = [side] if side else ["row", "col"]
        if found["key"]:
            header.settings[found["key"].lower()] = found["value"].lower()
        elif found["embedded"]:
            header.embedded.update(sides)
        elif found["list"]:
            listed = []
            header.labels.update(dict.fromkeys(sides, listed))
        elif listed is not None:
            listed += _words(found[0])
        else:
            raise text.error(text.line_at(found.start()), f"unknown keyword {show(found[0])}")
    raise text.error(1, "UCINET's DL needs a line 'data:'")


def _layout(text: Text, header: _Header) -> str:
    wanted = header.settings.get("format", "fullmatrix")
    layouts = [
        name for short, name in _LAYOUTS.items() if wanted == short or name.startswith(wanted)
    ]
    if not layouts:
        cause = (
            f"the DL format {show(wanted)} is not read; export it as {', '.join(_LAYOUTS.values())}"
        )
        raise text.error(1, cause)
    return layouts[0]


def _sides(text: Text, header: _Header, layout: str) -> tuple[_Side, _Side]:
    """Return the rows and the columns, which are the same object unless there are two modes."""
    settings, labels = header.settings, header.labels
    if "n" not in settings and not {"nr", "nc"} <= settings.keys():
        raise text.error(1, "UCINET's DL needs the number of vertices, as in 'dl n=5'")
    sizes = [parse_size(text, 1, settings.get(key) or settings["n"]) for key in ("nr", "nc")]
    row_labels, column_labels = labels.get("row", []), labels.get("col", [])
    unrelated = row_labels and column_labels and {*row_labels}.isdisjoint(column_labels)
    if layout.endswith("2") or sizes[0] != sizes[1] or ("n" not in settings and unrelated):
        return (
            _Side(text, sizes[0], row_labels, "row" in header.embedded),
            _Side(text, sizes[1], column_labels, "col" in header.embedded),
        )
    if sorted(row_labels) == sorted(column_labels) and row_labels != column_labels:
        raise text.error(1, "the labels of the rows and of the columns are in different orders")
    side = _Side(text, sizes[0], row_labels or column_labels, bool(header.embedded - {"level"}))
    return side, side


def _read_lists(data: Rows, rows: _Side, columns: _Side, layout: str) -> Iterator[Entry]:
    level = 0
    for line, words in data:
        if words in (["!"], ["|"]):  # It ends one relation and begins the next.
            level += 1
            continue
        row = rows.position(line, words[0])
        if layout.startswith("node"):
            yield from ((line, level, row, columns.position(line, word), "") for word in words[1:])
        elif len(words) > 3:
            cause = f"expected two vertices and a value, not {show(' '.join(words))}"
            raise rows.text.error(line, cause)
        elif len(words) > 1:
            yield line, level, row, columns.position(line, words[1]), "".join(words[2:])


def _read_matrices(
    data: Rows, header: _Header, rows: _Side, columns: _Side, layout: str
) -> Iterator[Entry]:
    """A row may be spread over several lines, so only the order of the words counts."""
    text = rows.text
    words = ((line, word) for line, row in data for word in row)

    def take(count: int) -> list[tuple[int, str]]:
        if len(taken := list(islice(words, count))) < count:
            raise text.error(text.line_at(len(text.content) - 1), "the matrix ends too early")
        return taken

    gap = int(header.settings.get("diagonal") == "absent")
    for level in range(parse_size(text, 1, header.settings.get("nm", "1"))):
        order: list[int] | range = range(columns.size)
        if "col" in header.embedded:
            order = [columns.position(*label) for label in take(columns.size)]
        for index in range(rows.size):
            row = rows.position(*take(1)[0]) if "row" in header.embedded else index
            before = () if layout == "upperhalf" else order[: index + 1 - gap]
            after = () if layout == "lowerhalf" else order[index + (layout != "upperhalf" or gap) :]
            cells = zip([*before, *after], take(len(before) + len(after)), strict=True)
            yield from ((line, level, row, j, word) for j, (line, word) in cells if word != "0")
    if extra := next(words, None):
        raise text.error(extra[0], "more values than the header's matrices have cells")


def _build(
    text: Text, entries: list[Entry], rows: _Side, columns: _Side, layout: str, options: ReadOptions
) -> tuple[RawGraph, list[int]]:
    """Return the graph, and the matrix that each of its edges came from."""
    labels = rows.names
    if columns is not rows:
        distinct = {*labels}.isdisjoint(columns.names)
        labels = [f"{'L' * (not distinct)}{name}" for name in labels]
        labels += [f"{'R' * (not distinct)}{name}" for name in columns.names]
    lines, levels, tails, heads = np.array([e[:4] for e in entries], np.int32).reshape(-1, 4).T
    heads = heads + np.int32(len(labels) - len(columns.names))
    raw = RawGraph("UCINET DL", list[Label](labels), tails, heads, lambda i: text.place(lines[i]))
    if len({*labels}) < len(labels):
        raw.labels = [str(number) for number in range(1, len(labels) + 1)]
        raw.details.append("vertices named by number, as their labels are not unique")
    raw.is_matrix = "list" not in layout
    kept = np.ones(len(entries), np.bool_)
    if any(entry[4] for entry in entries):
        texts = [entry[4] or "1" for entry in entries]
        raw.weights = normalize_decimals(texts, raw.place, mark=options.decimal)
        raw.weight_name = "the file"
        kept = read_numbers(raw.weights).floats != 0
    undirected = np.full(len(entries), columns is not rows or layout.endswith("half"))
    for _, run in groupby(np.flatnonzero(kept & ~undirected), levels.__getitem__):
        positions = np.array(list(run))
        level = raw.subset(positions)
        if not options.directed and asymmetry(level.tails, level.heads, level.weights) == 0:
            undirected[positions] = True
            kept[positions] = level.tails <= level.heads
    raw.undirected = undirected if raw.is_matrix or undirected.any() else None
    return raw.subset(np.flatnonzero(kept)), levels[kept].tolist()
