"""Excel workbooks."""

import io
import re
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

import openpyxl

from ffddb._errors import InputError
from ffddb._formats.edges.columns import match_column, named_ends
from ffddb._formats.files import File, parsing
from ffddb._formats.options import flag
from ffddb._formats.tables.grid import Grid, Row, blocks_of, trimmed
from ffddb._formats.tables.layout import MOST_TITLES
from ffddb._formats.wording import show, show_all

_LAST_ROW = 2**20
_ZERO_PADDED = re.compile(r"0{2,30}")


def read_grid(file: File, wanted: str | None = None) -> Grid:
    # openpyxl warns of styles and extensions that it drops, none of which matter here.
    with parsing(file.name, "xlsx"), warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=True)
        sheets = [sheet for sheet in book.worksheets if any(islice(_rows(sheet), 1))]
        if not sheets:
            raise InputError(f"{file.name}: the workbook is empty")
        sheet = _choose(sheets, wanted, file.name)
        blocks = list(blocks_of(_rows(sheet)))
    grid = Grid(file.name, f"xlsx sheet {show(sheet.title)}", blocks, unit="row")
    if wanted is None and len(sheets) > 1:
        others = show_all(other.title for other in sheets if other is not sheet)
        grid.warnings.append(f"Sheets not read: {others}; choose with {flag('sheet', 'NAME')}.")
    return grid


def _choose(sheets: list[Any], wanted: str | None, name: str) -> Any:
    if wanted is None:
        return max(sheets, key=_promise)
    titles = [sheet.title for sheet in sheets]
    position = match_column(titles, wanted)
    if position is None:
        raise InputError(f"{name}: no sheet {show(wanted)} with data; there are {show_all(titles)}")
    return sheets[position]


def _promise(sheet: Any) -> tuple[bool, ...]:
    rows = list(islice(_rows(sheet), MOST_TITLES))
    return (
        sheet.sheet_state == "visible",
        any(named_ends(row.cells) for row in rows),
        bool(re.search("edge|link|matrix", sheet.title, re.IGNORECASE)),
        any(len(row.cells) > 1 for row in rows),
    )


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some writers state a wrong size, and rows past it would be lost.
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > _LAST_ROW:
            raise ValueError(f"it has more than {_LAST_ROW:,} rows")
        cells = trimmed(list(map(_text, row)))
        if cells and not (len(cells) == 1 and cells[0].startswith(("#", "%"))):
            yield Row(number, cells)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, float):
        value = int(value) if value.is_integer() and abs(value) < 1e15 else value
    if type(value) is int and _ZERO_PADDED.fullmatch(cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    return str(value).strip()
