"""Print rows and records as CSV or JSON."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ffddb._formats.cells import csv_cell

from .terminal import Writer, unlimited_digits


def print_rows(
    out: Writer, format: str, header: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """Print rows as CSV, or as a JSON list of objects."""
    if format == "json":
        print_json_list(out, (dict(zip(header, row, strict=True)) for row in rows))
    else:
        print_csv(out, [header])
        print_csv(out, rows)


def print_record(out: Writer, format: str, record: Mapping[str, Any]) -> None:
    """Print one object on a line of JSON, or as a header and one row of CSV."""
    with unlimited_digits():
        if format == "json":
            out.write_raw(json.dumps(record) + "\n")
        else:
            print_csv(out, [list(record), list(record.values())])


def print_json_list(out: Writer, items: Iterable[object]) -> None:
    opening = "[\n"
    for item in items:
        out.write_raw(f"{opening}  {json.dumps(item)}")
        opening = ",\n"
    out.write_raw("\n]\n" if opening == ",\n" else "[]\n")


def print_csv(out: Writer, rows: Iterable[Sequence[Any]]) -> None:
    for row in rows:
        out.write(",".join(map(_cell, row)) + "\n")


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, str | tuple):
        return csv_cell(str(value))
    return csv_cell(json.dumps(value)) if isinstance(value, bool | list | dict) else str(value)
