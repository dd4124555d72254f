"""A table of vertices and their attributes, such as Gephi's list of nodes."""

import os
from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from ffddb._callbacks import Notify
from ffddb._errors import InputError
from ffddb._formats import detection, files
from ffddb._formats.edges.column_names import name_words
from ffddb._formats.edges.raw_graph import Values
from ffddb._formats.tables import frames
from ffddb._formats.tables.attribute_columns import distinct_names, from_text, rows_of
from ffddb._formats.tables.grid import trimmed
from ffddb._formats.vertex_files import find_label, names_vertices, read_grid
from ffddb._model.attributes import Row, plain_row, without_missing
from ffddb._model.labels import Label, parse_label
from ffddb._wording import WARNING, counted, show, show_all


class _Table(NamedTuple):
    name: str
    names: list[str]
    columns: list[Values]
    place: Callable[[int], str]
    delimiter: str | None = None  # None if the columns have types already.


def read_vertex_table(
    given: Any, known: Collection[Label], encoding: str | None, notify: Notify
) -> dict[Label, Row]:
    """Return the attributes of the known vertices that a file or a frame lists."""
    if isinstance(given, str | os.PathLike):
        table = _from_file(files.load(given), known, encoding, notify)
    else:
        table = _from_frame(given, "the vertex table")
    key, labels = _key_column(table, known)
    names = distinct_names(table.names)
    # A row of units or totals is left out first, so that it does not turn numbers into text.
    kept = {position: label for position, label in enumerate(labels) if label is not None}
    columns = {
        name: [column[position] for position in kept]
        for index, (name, column) in enumerate(zip(names, table.columns, strict=True))
        if index != key and table.names[index]
    }
    if table.delimiter is not None:
        columns = {name: from_text(cells, table.delimiter) for name, cells in columns.items()}
    if not columns:
        raise InputError(f"{table.name} has no column of attributes beside the vertices")
    found: dict[Label, Row] = {}
    unknown = [value for i, value in enumerate(table.columns[key]) if i not in kept]
    for (position, label), given_row in zip(kept.items(), rows_of(columns), strict=True):
        row = without_missing(plain_row(given_row))
        if found.setdefault(label, row) != row:
            cause = f"the vertex {show(label)} is listed again, with other values"
            raise InputError(f"{table.place(position)}: {cause}")
    of_vertices = f"{len(found):,} of {counted(len(known), 'vertex', 'vertices')}"
    notify(
        f"Read {table.name}: {show_all(columns)} for {of_vertices}, "
        f"named by {show(names[key]) if names[key] else f'column {key + 1}'}."
    )
    if unknown:
        skipped = f"Skipped {counted(len(unknown), 'row')} whose vertex is not in the graph"
        notify(f"{WARNING * (len(found) < len(known))}{skipped}: {show_all(map(str, unknown))}.")
    return found


def _key_column(table: _Table, known: Collection[Label]) -> tuple[int, list[Label | None]]:
    """Of the first column and those named like ids, take the one that has the most vertices."""
    named = [i for i, name in enumerate(table.names) if _is_key_name(name)]
    candidates = {
        position: [_find(value, known) for value in frames.as_labels(table.columns[position])]
        for position in dict.fromkeys([*named, 0])
    }
    key = max(candidates, key=lambda position: len(set(candidates[position]) - {None}))
    if all(label is None for label in candidates[key]):
        example = f", such as {show(next(iter(known)))}" if known else ""
        raise InputError(
            f"{table.name}: no vertex of the graph{example} was found; put the vertices in the "
            f"first column, or in one named 'id' or 'vertex'; there are {show_all(table.names)}"
        )
    return key, candidates[key]


def _is_key_name(name: str) -> bool:
    return names_vertices(name) or name_words(name)[-1:] in (["id"], ["osmid"])


def _find(value: object, known: Collection[Label]) -> Label | None:
    """A graph from a file has the label "7" where a frame has 7, and the reverse."""
    try:
        label = parse_label(value)
    except InputError:
        return None
    label = label if label in known else find_label(str(label), known)
    return label if label in known else None


def _from_file(
    file: files.File, known: Collection[Label], encoding: str | None, notify: Notify
) -> _Table:
    if (binary := detection.binary_format(file, None)) and binary.name == "parquet":
        from ffddb._formats.tables.parquet import read_table

        with files.parsing(file.name, "Parquet"):
            return _from_frame(read_table(file), file.name)
    grid = read_grid(file, encoding, notify)
    listed = [row for block in grid.blocks(0) for row in block.rows()]
    listed += (row for row in grid.row_like_comments if _find(row.cells[0], known) is not None)
    rows = [(line, trimmed(cells)) for line, cells in sorted(listed)]
    top = next((i for i, (_, cells) in enumerate(rows) if sum(map(bool, cells)) > 1), 0)
    if rows[top + 1 :] and "" in rows[top][1][1:] and any(map(_is_key_name, rows[top + 1][1])):
        top += 1  # The upper row only groups the columns.
    if len(rows) < top + 2:
        raise InputError(f"{grid.name} needs a header and a row for each vertex")
    (line, names), *body = rows[top:]
    if _find(names[0], known) is not None and not _is_key_name(names[0]):
        raise InputError(f"{grid.place(line)}: expected the names of the columns, not a vertex")
    for line, cells in body:
        if len(cells) > len(names):
            raise InputError(
                f"{grid.place(line)}: {len(cells)} cells, but the header has {len(names)}; "
                "a cell that holds the delimiter needs quotes"
            )
    columns: list[Values] = [
        ["".join(cells[i : i + 1]) for _, cells in body] for i in range(len(names))
    ]
    return _Table(grid.name, names, columns, lambda i: grid.place(body[i][0]), grid.delimiter)


def _from_frame(frame: Any, name: str) -> _Table:
    found = frames.all_columns(frame)
    if found is None:
        raise InputError(f"vertex_table is a path or a DataFrame, not a {type(frame).__name__}")
    names, columns = found
    if not names:
        raise InputError(f"{name} has no columns")
    return _Table(name, names, list(columns), lambda i: f"{name} row {i + 1}")
