"""Where results go and in what form: the flags, and CSV and JSON."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from ffddb import InputError
from ffddb._formats.cells import csv_cell

from .parsing import at_most_one, flag, option
from .terminal import (
    ClosedPipeError,
    Sink,
    any_digits,
    note,
    send_data_as_utf8,
    standard_output,
    unwritable,
)

TABLE_ROWS = 20

Top = Annotated[int | None, option("--top", "K", "Print only the first K.", min=0)]
All = Annotated[bool, flag("--all", f"Print every row of a table, not only {TABLE_ROWS}.")]


class Printing(NamedTuple):
    format: Annotated[
        Literal["table", "csv", "json"] | None,
        option("--format", "table|csv|json", "A table, unless --output ends in .csv or .json."),
    ] = None
    output: Annotated[
        str | None, option("--output", "FILE", "Write here instead of to standard output.")
    ] = None

    @property
    def form(self) -> str:
        suffix = Path((self.output or "").lower().removesuffix(".gz")).suffix[1:]
        return self.format or (suffix if suffix in ("csv", "json") else "table")

    @property
    def to_file(self) -> bool:
        return self.output not in (None, "-")

    def most_rows(self, everything: bool, **limit: int | None) -> int | None:
        """Return how many rows to print, given `--all` and the command's own flag for it."""
        at_most_one(**limit, all=everything)
        (asked,) = limit.values()
        return TABLE_ROWS if asked is None and self.form == "table" and not everything else asked


@contextmanager
def printing_to(printing: Printing, database: str, atomic: bool = True) -> Iterator[Sink]:
    """Open the output. Do this before the work, so that a bad path changes nothing."""
    with ExitStack() as stack:
        if printing.output is None or not printing.to_file:
            if printing.form != "table":
                send_data_as_utf8()
            sink = standard_output()
        else:
            refuse_overwriting(printing.output, database)
            sink = stack.enter_context(_file(printing.output, atomic))
        yield sink
        sink.flush()


def refuse_overwriting(path: str, database: str) -> None:
    if not path:
        raise InputError("the name of the output file is empty")
    real = os.path.realpath(database)
    target, own = Path(os.path.realpath(path)), Path(real)
    linked = target.exists() and own.exists() and target.samefile(own)
    if linked or str(target) in (real + ending for ending in ("", "-wal", "-shm", "-journal")):
        raise InputError(f"{path} is the database itself; write to another file")


def print_rows(sink: Sink, form: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Print rows as CSV, or as a JSON list of objects."""
    if form == "json":
        print_json_list(sink, (dict(zip(header, row, strict=True)) for row in rows))
    else:
        print_csv(sink, [header])
        print_csv(sink, rows)


def print_record(sink: Sink, form: str, record: Mapping[str, Any]) -> None:
    """Print one object on a line of JSON, or as a header and one row of CSV."""
    with any_digits():
        if form == "json":
            sink.send(json.dumps(record) + "\n")
        else:
            print_csv(sink, [list(record), list(record.values())])


def print_json_list(sink: Sink, items: Iterable[object]) -> None:
    opening = "[\n"
    for item in items:
        sink.send(f"{opening}  {json.dumps(item)}")
        opening = ",\n"
    sink.send("\n]\n" if opening == ",\n" else "[]\n")


def print_csv(sink: Sink, rows: Iterable[Sequence[Any]]) -> None:
    for row in rows:
        sink.write(",".join(map(_cell, row)) + "\n")


def note_the_rest(sink: Sink, shown: int, total: int, what: str, limit_flag: str) -> None:
    """Say that a table was cut short, after it and on standard error."""
    if shown < total:
        sink.flush()
        with any_digits():
            note(f"Showing {shown:,} of {total:,} {what}; {limit_flag} K or --all shows more.")


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return csv_cell(value)
    return csv_cell(json.dumps(value)) if isinstance(value, bool | list | dict) else str(value)


@contextmanager
def _file(path: str, atomic: bool) -> Iterator[Sink]:
    from ffddb._formats.replacing import replacing

    try:
        with replacing(path) if atomic else Path(path).open("w", encoding="utf-8") as stream:
            yield Sink(stream, path)
    except BrokenPipeError:
        raise ClosedPipeError from None
    except OSError as error:
        raise unwritable(path, error) from None
