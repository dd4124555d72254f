"""One self-contained HTML page about a database."""

import os
from pathlib import Path

from ffddb._database.database import Database
from ffddb._errors import InputError
from ffddb._formats.replacing import replacing
from ffddb._html_report.facts import gather
from ffddb._html_report.page import render
from ffddb._wording import one_line

__all__ = ["write_report"]


def write_report(db: Database, path: str | os.PathLike[str]) -> None:
    """Write the page whole or not at all; "-" is standard output."""
    name = os.fsdecode(path)
    # A slip such as `report edges.csv` must not cost the user a file.
    if name != "-" and Path(name).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{one_line(name)}: a report's name must end in .html")
    if db._session.store.is_at(Path(name)):
        raise InputError(f"{one_line(name)} is the database itself; report to another file")
    with replacing(name) as stream:
        stream.write(render(gather(db)))
