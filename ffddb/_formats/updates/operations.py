"""Files and streams of operations: the words of `ffddb update` on each line, or a table."""

import os
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from ffddb._callbacks import Notify, ignore
from ffddb._errors import InputError
from ffddb._formats import files, limits
from ffddb._formats.edges.decimals import with_points
from ffddb._formats.edges.labels import plain_twin
from ffddb._formats.options import check_encoding
from ffddb._formats.tables.delimiters import DELIMITERS, SEPARATOR_LINE
from ffddb._formats.tables.grid import Row
from ffddb._formats.tables.layout import MOST_TITLES
from ffddb._formats.tables.splitting import WHITESPACE, Splitter, UnclosedQuoteError, split_loosely
from ffddb._formats.text import decode
from ffddb._formats.updates.streams import arriving_lines
from ffddb._formats.updates.table import UNAMBIGUOUS, Columns, find_columns, read_rows
from ffddb._formats.updates.words import USAGE, operation_name, parse_operation, split_words
from ffddb._model.labels import Label
from ffddb._model.operations import Operation, SetEdge, SetVertex

Lines = Iterator[tuple[int, str]]
Placed = Iterator[tuple[str, Operation]]

_NOTHING = re.compile(r'[\s,;|"]*+$|\s*+(?:[#%]|//|```)')
_MOST_LINES_IN_A_ROW = 100
_SPACE_BETWEEN_TABS = re.compile(r"\S++\t[^\s\"']++ ++[^\s\"']++\t")
_COMMAND = re.compile(r"\s*+(?:\$\s++)?(?:ffddb\s++)?update\s++")


def read_operations(
    path: files.Location,
    *,
    encoding: str | None = None,
    stream: bool = False,
    notify: Notify = ignore,
) -> Placed:
    """Yield each operation after its place. With `stream`, a pipe is never read ahead."""
    check_encoding(encoding)
    return _with_doubts(_read_file(path, encoding, stream, notify), notify)


def _with_doubts(operations: Placed, notify: Notify) -> Placed:
    """Warn once of a label that may make a new vertex beside the one that was meant."""
    for place, operation in operations:
        labels: list[Label] = []
        if isinstance(operation, SetEdge):
            labels = [operation.source, operation.target]
        elif isinstance(operation, SetVertex):
            labels = [operation.vertex, *operation.incoming, *operation.outgoing]
        odd = next((text for text in map(str, labels) if plain_twin(text) != text), None)
        if odd is not None:
            notify(f"{place}: {odd[:60]!a} stays as typed, so it is not {plain_twin(odd)[:60]!a}.")
        yield place, operation
        if odd is not None:
            break
    yield from operations


def _read_file(path: files.Location, encoding: str | None, stream: bool, notify: Notify) -> Placed:
    name = files.name_of(path)
    if stream and (os.fspath(path) == "-" or not Path(path).is_file()):
        return _read_lines(arriving_lines(path, encoding), name, notify, live=True)
    file = files.load(path)
    if file.is_workbook:
        return _read_workbook(file, notify)
    text = decode(file, encoding)
    limits.check_line_lengths(name, text.content)
    for warning in text.warnings:
        notify(warning)
    return _read_lines(text.lines(), name, notify, live=False)


def _read_lines(lines: Lines, name: str, notify: Notify, *, live: bool) -> Placed:
    """Find out from the first line that says anything which form the rest has."""
    titles: list[tuple[int, str]] = []
    delimiters = DELIMITERS + WHITESPACE
    for number, line in lines:
        if declared := SEPARATOR_LINE.match(line):
            delimiters = declared[1]
            continue
        if _NOTHING.match(line):
            continue
        if _is_words(line):
            yield from _read_words(chain(titles, [(number, line)], lines), name)
            return
        for delimiter in delimiters:
            if columns := find_columns(split_loosely(line, delimiter), f"{name} line {number}"):
                if not columns.is_header:
                    yield from _read_words(titles, name)
                    lines = chain([(number, line)], lines)
                rows = _rows(lines, Splitter(delimiter, hashtags=True), columns, name, notify)
                yield from read_rows(rows, columns, f"{name} line", delimiter, notify, live=live)
                return
        titles.append((number, line))
        if live or len(titles) > MOST_TITLES:
            break
    try:
        yield from _read_words(titles, name)
    except InputError as error:
        raise InputError(f"{error}; a table needs the header op,source,target,weight") from None


def _is_words(line: str) -> bool:
    first = _without_command(line).split(maxsplit=1)[:1]
    padded_table = re.match(r"\s*+\S++\s++[,;|]\s", line)
    return bool(first) and not padded_table and operation_name(first[0].strip("\"'")) in USAGE


def _without_command(line: str) -> str:
    return line[command.end() :] if (command := _COMMAND.match(line)) else line


def _read_words(lines: Iterable[tuple[int, str]], name: str) -> Placed:
    for number, line in lines:
        if not _NOTHING.match(line):
            place = f"{name} line {number}"
            if _SPACE_BETWEEN_TABS.match(line):
                raise InputError(f"{place}: a label that has spaces needs quotes")
            try:
                operation = parse_operation(split_words(_without_command(line)), _respell)
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
            yield place, operation


def _respell(weight: str) -> str:
    return with_points([weight], lambda _: "the weight", way=UNAMBIGUOUS)[0]


def _rows(
    lines: Lines, splitter: Splitter, columns: Columns, name: str, notify: Notify
) -> Iterator[Row]:
    for number, line in lines:
        if _NOTHING.match(line):
            could_be_row = line[:1] == "#" and line[1:2].isalnum() and splitter.delimiter in line
            if could_be_row and columns.operation != 0:
                notify(f"Skipped {name} line {number} as a comment; a label with # needs quotes.")
            continue
        yield Row(number, _record(line, lines, splitter, f"{name} line {number}"))


def _record(line: str, lines: Lines, splitter: Splitter, place: str) -> list[str]:
    """Split a row, taking further lines only while a quote is open."""
    for _ in range(_MOST_LINES_IN_A_ROW):
        try:
            return splitter.record(line)[0]
        except UnclosedQuoteError:
            if (following := next(lines, None)) is None:
                break
            line += "\n" + following[1]
    raise InputError(f"{place}: a quote is opened and not closed")


def _read_workbook(file: files.File, notify: Notify) -> Placed:
    from ffddb._formats.tables.xlsx import read_grid

    grid = read_grid(file)
    for warning in grid.warnings:
        notify(warning.partition("; choose with")[0] + ".")
    for index, row in enumerate(grid.sample[:MOST_TITLES]):
        columns = find_columns(row.cells, grid.place(row.line))
        if columns and (columns.is_header or index == 0):
            rows = (row for block in grid.blocks(index + columns.is_header) for row in block.rows())
            return read_rows(rows, columns, f"{file.name} row", "", notify, live=False)
    raise InputError(f"{file.name}: a table needs the header op,source,target,weight")
