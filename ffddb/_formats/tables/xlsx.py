"""Excel workbooks."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import islice
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import range_boundaries
from openpyxl.utils.datetime import to_excel

from ffddb._errors import InputError
from ffddb._formats.edges.columns import named_ends
from ffddb._formats.edges.numbers import in_seconds, is_numeric
from ffddb._formats.edges.parts import find_part
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.files import File, parsing
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.tables import table_kind
from ffddb._formats.tables.grid import Grid, Row, blocks_of, trimmed
from ffddb._formats.tables.header import MAX_TITLE_ROWS
from ffddb._wording import show, show_all

Merges = dict[int, list[tuple[int, int, int]]]
"""For a row in which merged cells begin, the first column, last column and last row of each."""

_LAST_ROW = 2**20
_NO_RESULT = re.compile(rb'(?<!t="str")><f[^<]*+</f>(?:<v ?/>|<v></v>|</c>)')
_MERGE = re.compile(rb"""mergeCell ref=["']([A-Z]++\d++:[A-Z]++\d++)""")
_ZERO_PADDED = re.compile(r"0{2,30}")


def read(file: File, options: ReadOptions) -> RawGraph:
    return table_kind.read(read_grid(file, options.sheet), options)


def read_grid(file: File, wanted: str | None = None) -> Grid:
    # openpyxl warns of styles and extensions that it drops, none of which matter here.
    with parsing(file.name, "xlsx"), warnings.catch_warnings(action="ignore"):
        reader = _open(file, results=True)
        sheets = [sheet for sheet in reader.wb.worksheets if any(islice(_rows(sheet), 1))]
        if not sheets:
            raise InputError(f"{file.name}: the workbook is empty")
        titles, likelihoods = [sheet.title for sheet in sheets], list(map(_likelihood, sheets))
        chosen = likelihoods.index(max(likelihoods))
        if wanted is not None:
            chosen = find_part(titles, wanted, "sheet with data named", file.name)
        source, formulas = _source(reader, titles[chosen]), None
        # A formula that was saved with no result would be read as an empty cell.
        if b"</f>" in source and _NO_RESULT.search(source):
            formulas = _open(file, results=False).wb[titles[chosen]]
        blocks = list(blocks_of(_fill_merges(_rows(sheets[chosen], formulas), _merges(source))))
    grid = Grid(file.name, f"xlsx sheet {show(titles[chosen])}", blocks, unit="row")
    if formulas is not None:
        grid.notes.append("Formulas that were saved with no result were read as text.")
    if wanted is None and len(sheets) > 1:
        others = show_all(title for title in titles if title != titles[chosen])
        # Only a sheet that alone names its ends is surely the one with the graph.
        with_ends = [
            title for title, (_, ends, *_) in zip(titles, likelihoods, strict=True) if ends
        ]
        remarks = grid.notes if with_ends == [titles[chosen]] else grid.warnings
        remarks.append(f"Sheets not read: {others}; choose with {flag('sheet', 'NAME')}.")
    return grid


def _open(file: File, *, results: bool) -> Any:
    reader = ExcelReader(io.BytesIO(file.content), read_only=True, data_only=results)
    reader.read()
    return reader


def _source(reader: Any, title: str) -> bytes:
    """Return a sheet's XML, for what openpyxl leaves out when it reads row by row."""
    paths = {sheet.name: relation.target for sheet, relation in reader.parser.find_sheets()}
    return bytes(reader.archive.read(paths[title]))


def _merges(source: bytes) -> Merges:
    merges: Merges = {}
    for reference in _MERGE.findall(source):
        left, top, right, bottom = range_boundaries(reference.decode())
        merges.setdefault(top, []).append((left - 1, right - 1, bottom))
    return merges


def _fill_merges(rows: Iterator[Row], merges: Merges) -> Iterator[Row]:
    """Repeat a merged cell's value in each cell that it covers, unless it is a heading."""
    active: list[tuple[int, int, int, str]] = []
    for line, cells in rows:
        active = [merge for merge in active if merge[2] >= line]
        is_title = len(cells) - cells.count("") == 1
        for left, right, bottom in () if is_title else merges.get(line, ()):
            value = "".join(cells[left : left + 1])
            if value and (left == right or is_numeric(value)):
                active.append((left, right, bottom, value))
        for left, right, _, value in active:
            cells += [""] * (right + 1 - len(cells))
            cells[left : right + 1] = [value] * (right + 1 - left)
        yield Row(line, cells)


def _likelihood(sheet: Any) -> tuple[bool, ...]:
    """Return a sort key that is greatest for the sheet most likely to hold the graph."""
    rows = list(islice(_rows(sheet), MAX_TITLE_ROWS))
    return (
        sheet.sheet_state == "visible",
        any(named_ends(row.cells) for row in rows),
        bool(re.search("edge|link|matrix", sheet.title, re.IGNORECASE)),
        any(len(row.cells) > 1 for row in rows),
    )


def _cells(sheet: Any) -> Iterator[Sequence[Any]]:
    sheet.reset_dimensions()  # Some writers state a wrong size, and rows past it would be lost.
    yield from sheet.iter_rows()


def _rows(sheet: Any, formulas: Any = None) -> Iterator[Row]:
    """Yield the rows that are not empty. `formulas` is the same sheet, opened for its formulas."""
    rows = _cells(sheet)
    if formulas is not None:
        rows = (
            list(map(_result_or_formula, *pair))
            for pair in zip(rows, _cells(formulas), strict=True)
        )
    for number, row in enumerate(rows, 1):
        if number > _LAST_ROW:
            raise ValueError(f"it has more than {_LAST_ROW:,} rows")
        cells = trimmed(list(map(_text, row)))
        if cells and not (len(cells) == 1 and cells[0].startswith(("#", "%"))):
            yield Row(number, cells)


def _result_or_formula(result: Any, formula: Any) -> Any:
    return formula if result.value is None and result.data_type == "n" else result


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime) and not re.search("[dy]", cell.number_format.lower()):
        value = round(to_excel(value) * 86_400, 3)  # A time of 24 hours or more comes as a date.
    value = in_seconds(value)
    if isinstance(value, float):
        value = int(value) if value.is_integer() and abs(value) < 1e15 else value
    if type(value) is int and _ZERO_PADDED.fullmatch(cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    return str(value).strip()
