"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import openpyxl

from ffddb._errors import InputError
from ffddb._formats.edges.columns import match_column, named_ends
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.files import File, parsing
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.tables import table_kind
from ffddb._formats.tables.grid import Grid, Row, blocks_of, trimmed
from ffddb._formats.tables.header import MAX_TITLE_ROWS
from ffddb._wording import show, show_all

_LAST_ROW = 2**20
_NO_RESULT = re.compile(rb'(?<!t="str")><f[^<]*+</f>(?:<v ?/>|<v></v>|</c>)')
_ZERO_PADDED = re.compile(r"0{2,30}")


def read(file: File, options: ReadOptions) -> RawGraph:
    return table_kind.read(read_grid(file, options.sheet), options)


def read_grid(file: File, wanted: str | None = None) -> Grid:
    # openpyxl warns of styles and extensions that it drops, none of which matter here.
    with parsing(file.name, "xlsx"), warnings.catch_warnings(action="ignore"):
        book = _open(file, results=True)
        sheets = [sheet for sheet in book.worksheets if any(islice(_rows(sheet), 1))]
        if not sheets:
            raise InputError(f"{file.name}: the workbook is empty")
        sheet = _choose(sheets, wanted, file.name)
        formulas = _open(file, results=False)[sheet.title] if _lacks_results(file) else None
        blocks = list(blocks_of(_rows(sheet, formulas)))
    grid = Grid(file.name, f"xlsx sheet {show(sheet.title)}", blocks, unit="row")
    if formulas is not None:
        grid.warnings.append("Formulas that were saved with no result were read as text.")
    if wanted is None and len(sheets) > 1:
        others = show_all(other.title for other in sheets if other is not sheet)
        grid.warnings.append(f"Sheets not read: {others}; choose with {flag('sheet', 'NAME')}.")
    return grid


def _open(file: File, *, results: bool) -> Any:
    return openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=results)


def _lacks_results(file: File) -> bool:
    """Tell whether a formula was saved with no result, which would be read as an empty cell."""
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        return any(b"</f>" in part and _NO_RESULT.search(part) for part in parts)


def _choose(sheets: list[Any], wanted: str | None, name: str) -> Any:
    if wanted is None:
        return max(sheets, key=_likelihood)
    titles = [sheet.title for sheet in sheets]
    position = match_column(titles, wanted)
    if position is None:
        raise InputError(f"{name}: no sheet {show(wanted)} with data; there are {show_all(titles)}")
    return sheets[position]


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
    if isinstance(value, float):
        value = int(value) if value.is_integer() and abs(value) < 1e15 else value
    if type(value) is int and _ZERO_PADDED.fullmatch(cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    return str(value).strip()
