"""The flags that say how a graph file is read, for `load` and `update --to`."""

import sys
from typing import Annotated, Any, Literal, NamedTuple

from .access import as_wrong_usage
from .parsing import at_most_one, flag, option

_COLUMN = "a name, or a position from 1"


def _complete_format(incomplete: str) -> list[str]:
    from ffddb._formats.registry import input_formats

    return [name for name in input_formats() if name.startswith(incomplete)]


class Reading(NamedTuple):
    directed: Annotated[bool, flag("--directed", "Edges go one way, whatever the file says.")] = (
        False
    )
    undirected: Annotated[bool, flag("--undirected", "Edges go both ways.")] = False
    source: Annotated[str | None, option("--source", "COL", f"The tails: {_COLUMN}.")] = None
    target: Annotated[str | None, option("--target", "COL", f"The heads: {_COLUMN}.")] = None
    weight: Annotated[str | None, option("--weight", "COL", f"The weights: {_COLUMN}.")] = None
    unweighted: Annotated[bool, flag("--unweighted", "Every edge has length 1.")] = False
    strength: Annotated[bool, flag("--strength", "An edge's length is 1 / weight.")] = False
    duplicates: Annotated[
        Literal["shortest", "sum", "count", "last", "error"] | None,
        option(
            "--duplicates",
            "RULE",
            "For a repeated edge: shortest (the default), sum, count, last or error.",
        ),
    ] = None
    min_weight: Annotated[
        str | None, option("--min-weight", "W", "Raise smaller weights, such as zeros, to W.")
    ] = None
    skip_invalid: Annotated[
        bool, flag("--skip-invalid", "Leave out edges that would be refused.")
    ] = False
    input_format: Annotated[
        str | None,
        option(
            "--input-format",
            "F",
            "csv, tsv, edgelist, matrix, xlsx, parquet, graphml, gml, gexf, pajek, mtx, dimacs, "
            "metis, tntp or json; else found from the content.",
            autocompletion=_complete_format,
        ),
    ] = None
    encoding: Annotated[
        str | None, option("--encoding", "E", "Such as utf-8 or cp1252; else detected.")
    ] = None
    header: Annotated[bool, flag("--header", "The first row names the columns.")] = False
    no_header: Annotated[bool, flag("--no-header", "The first row is data.")] = False
    delimiter: Annotated[
        str | None, option("--delimiter", "CHAR", "What parts the cells: a character, or tab.")
    ] = None
    decimal: Annotated[str | None, option("--decimal", "MARK", "The decimal mark: . or ,")] = None
    sheet: Annotated[str | None, option("--sheet", "NAME", "The sheet of a workbook.")] = None

    def keywords(self) -> dict[str, Any]:
        """Return the library's options for the flags that were given, and no others."""
        from ffddb._formats.options import ReadOptions

        at_most_one(directed=self.directed, undirected=self.undirected)
        at_most_one(header=self.header, no_header=self.no_header)
        given = {name: v for name, v in self._asdict().items() if v not in (None, False)}
        if given.pop("undirected", False):
            given["directed"] = False
        if given.pop("no_header", False):
            given["header"] = False
        with as_wrong_usage():
            ReadOptions(**given)
        return given


def unless_typed(file: str, doing: str) -> str | None:
    """Return what to show during the work, but nothing over a person who is typing the file."""
    return None if file == "-" and sys.stdin is not None and sys.stdin.isatty() else doing
