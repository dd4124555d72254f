"""Read a file or stream of operations: a table, or the arguments of `ffddb update` per line."""

import os
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from ffddb._callbacks import Notify, ignore
from ffddb._errors import InputError
from ffddb._formats import files, limits
from ffddb._formats.edges.decimals import normalize_decimals
from ffddb._formats.edges.label_warnings import normalize_label
from ffddb._formats.options import check_encoding
from ffddb._formats.tables.delimiters import DELIMITERS, SEPARATOR_LINE
from ffddb._formats.tables.grid import Row
from ffddb._formats.tables.header import MAX_TITLE_ROWS
from ffddb._formats.tables.splitting import WHITESPACE, Splitter, UnclosedQuoteError, split_loosely
from ffddb._formats.text import decode
from ffddb._formats.updates.streams import arriving_lines
from ffddb._formats.updates.table import DECIMAL_ADVICE, Columns, find_columns, read_rows
from ffddb._formats.updates.words import USAGE, operation_name, parse_operation, split_words
from ffddb._model.labels import Label
from ffddb._model.operations import Operation, SetEdge, SetVertex
from ffddb._wording import WARNING

Lines = Iterator[tuple[int, str]]
OperationsWithPlaces = Iterator[tuple[str, Operation]]

_BLANK_OR_COMMENT = re.compile(r'[\s,;|"]*+$|\s*+(?:[#%]|//|```)')
_MAX_LINES_PER_ROW = 100
_SPACE_BETWEEN_TABS = re.compile(r"\S++\t[^\s\"']++ ++[^\s\"']++\t")
_COMMAND_PREFIX = re.compile(r"\s*+(?:\$\s++)?(?:ffddb\s++)?update\s++")


def read_operations(
    path: files.FilePath,
    *,
    encoding: str | None = None,
    stream: bool = False,
    notify: Notify = ignore,
) -> OperationsWithPlaces:
    """Yield pairs such as ("changes.txt line 3", operation).

    With `stream`, each operation from a pipe is yielded as soon as its line arrives.
    """
    check_encoding(encoding)
    return _with_label_warning(_read_file(path, encoding, stream, notify), notify)


def _with_label_warning(operations: OperationsWithPlaces, notify: Notify) -> OperationsWithPlaces:
    """Warn of the first label such as "7.0", which may add a vertex where "7" was meant."""
    for place, operation in operations:
        labels: list[Label] = []
        if isinstance(operation, SetEdge):
            labels = [operation.source, operation.target]
        elif isinstance(operation, SetVertex):
            labels = [operation.vertex, *operation.incoming, *operation.outgoing]
        odd = next((text for text in map(str, labels) if normalize_label(text) != text), None)
        if odd is not None:
            other = normalize_label(odd)
            notify(f"{WARNING}{place}: {odd[:60]!a} stays as typed, so it is not {other[:60]!a}.")
        yield place, operation
        if odd is not None:
            break
    yield from operations


def _read_file(
    path: files.FilePath, encoding: str | None, stream: bool, notify: Notify
) -> OperationsWithPlaces:
    name = files.name_of(path)
    if stream and (os.fspath(path) == "-" or not Path(path).is_file()):
        return _read_lines(arriving_lines(path, encoding), name, notify, streaming=True)
    file = files.load(path)
    if file.is_workbook:
        return _read_workbook(file, notify)
    text = decode(file, encoding)
    limits.check_line_lengths(name, text.content)
    for warning in text.warnings:
        notify(WARNING + warning)
    return _read_lines(text.lines(), name, notify, streaming=False)


def _read_lines(
    lines: Lines, name: str, notify: Notify, *, streaming: bool
) -> OperationsWithPlaces:
    """Decide from the first line with content whether the lines are commands or a table."""
    titles: list[tuple[int, str]] = []
    delimiters = DELIMITERS + WHITESPACE
    for number, line in lines:
        if declared := SEPARATOR_LINE.match(line):
            delimiters = declared[1]
            continue
        if _BLANK_OR_COMMENT.match(line):
            continue
        if _is_command(line):
            yield from _read_commands(chain(titles, [(number, line)], lines), name)
            return
        for delimiter in delimiters:
            if columns := find_columns(split_loosely(line, delimiter), f"{name} line {number}"):
                if not columns.is_header:
                    yield from _read_commands(titles, name)
                    lines = chain([(number, line)], lines)
                rows = _rows(lines, Splitter(delimiter, hashtags=True), columns, name, notify)
                yield from read_rows(
                    rows, columns, f"{name} line", delimiter, notify, streaming=streaming
                )
                return
        titles.append((number, line))
        if streaming or len(titles) > MAX_TITLE_ROWS:
            break
    try:
        yield from _read_commands(titles, name)
    except InputError as error:
        raise InputError(f"{error}; a table needs the header op,source,target,weight") from None


def _is_command(line: str) -> bool:
    first = _without_prefix(line).split(maxsplit=1)[:1]
    padded_table = re.match(r"\s*+\S++\s++[,;|]\s", line)
    return bool(first) and not padded_table and operation_name(first[0].strip("\"'")) in USAGE


def _without_prefix(line: str) -> str:
    return line[command.end() :] if (command := _COMMAND_PREFIX.match(line)) else line


def _read_commands(lines: Iterable[tuple[int, str]], name: str) -> OperationsWithPlaces:
    for number, line in lines:
        if not _BLANK_OR_COMMENT.match(line):
            place = f"{name} line {number}"
            if _SPACE_BETWEEN_TABS.match(line):
                raise InputError(f"{place}: a label that has spaces needs quotes")
            try:
                operation = parse_operation(split_words(_without_prefix(line)), _normalize_weight)
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
            yield place, operation


def _normalize_weight(weight: str) -> str:
    return normalize_decimals([weight], lambda _: "the weight", advice=DECIMAL_ADVICE)[0]


def _rows(
    lines: Lines, splitter: Splitter, columns: Columns, name: str, notify: Notify
) -> Iterator[Row]:
    for number, line in lines:
        if _BLANK_OR_COMMENT.match(line):
            could_be_row = line[:1] == "#" and line[1:2].isalnum() and splitter.delimiter in line
            if could_be_row and columns.operation != 0:
                skipped = f"Skipped {name} line {number} as a comment"
                notify(f"{WARNING}{skipped}; a label with # needs quotes.")
            continue
        yield Row(number, _record(line, lines, splitter, f"{name} line {number}"))


def _record(line: str, lines: Lines, splitter: Splitter, place: str) -> list[str]:
    """Split a row, taking further lines only while a quote is open."""
    for _ in range(_MAX_LINES_PER_ROW):
        try:
            return splitter.record(line)[0]
        except UnclosedQuoteError:
            if (following := next(lines, None)) is None:
                break
            line += "\n" + following[1]
    raise InputError(f"{place}: a quote is opened and not closed")


def _read_workbook(file: files.File, notify: Notify) -> OperationsWithPlaces:
    from ffddb._formats.tables.xlsx import read_grid

    grid = read_grid(file)
    for note in (*grid.notes, *(WARNING + warning for warning in grid.warnings)):
        notify(note.partition("; choose with")[0].removesuffix(".") + ".")
    for index, row in enumerate(grid.sample[:MAX_TITLE_ROWS]):
        columns = find_columns(row.cells, grid.place(row.line))
        if columns and (columns.is_header or index == 0):
            rows = (row for block in grid.blocks(index + columns.is_header) for row in block.rows())
            return read_rows(rows, columns, f"{file.name} row", "", notify, streaming=False)
    raise InputError(f"{file.name}: a table needs the header op,source,target,weight")
