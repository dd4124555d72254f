"""The options that several commands share.

A command takes a whole group of them by having a parameter of the group's type.
"""

import sys
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from ffddb._arguments import parse_cutoff, parse_size
from ffddb._formats.registry import DUPLICATE_RULES, input_formats

from .errors import UsageError, as_usage_error
from .parameters import choice, either, flag, integer, option

TABLE_ROWS = 20

Top = Annotated[int | None, integer("--top", "K", "Print only the first K scores.", minimum=0)]
AllRows = Annotated[
    bool, flag("--all", f"Print every row of a table, not only the first {TABLE_ROWS}.")
]


class DatabaseOptions(NamedTuple):
    """Which database to open, and the resources that its engine may use."""

    path: Annotated[
        str,
        option(
            "--db",
            "PATH",
            "The database file. Default: $FFDDB_DB if it is set, otherwise ffddb.db.",
            envvar="FFDDB_DB",
            show_envvar=False,
        ),
    ] = "ffddb.db"
    memory: Annotated[
        str | None, option("--memory", "SIZE", "The engine's memory limit, such as 300MB or 2GiB.")
    ] = None
    threads: Annotated[
        int | None, integer("--threads", "N", "How many threads the engine uses.", minimum=1)
    ] = None
    scheduler: Annotated[
        str | None, option("--scheduler", "ADDRESS", "Run the rows engine on this Dask cluster.")
    ] = None
    no_scheduler: Annotated[
        bool, flag("--no-scheduler", "Run locally, even if the database names a cluster.")
    ] = False
    timeout: Annotated[
        int | None,
        integer(
            "--timeout", "SECONDS", "How long to wait for another writer. Default: 600.", minimum=0
        ),
    ] = None

    def resources(self) -> dict[str, Any]:
        """Return the library's `memory`, `threads` and `scheduler` keywords."""
        at_most_one(scheduler=self.scheduler, no_scheduler=self.no_scheduler)
        with as_usage_error():
            memory = None if self.memory is None else parse_size(self.memory)
        scheduler = False if self.no_scheduler else self.scheduler
        return {"memory": memory, "threads": self.threads, "scheduler": scheduler}


class OutputOptions(NamedTuple):
    """Where the results go, and in which format."""

    requested_format: Annotated[
        str | None,
        choice(
            "--format",
            "table|csv|json",
            "Default: table, unless --output ends in .csv or .json.",
            ("table", "csv", "json"),
        ),
    ] = None
    destination: Annotated[
        str | None, option("--output", "FILE", "Write to this file instead of standard output.")
    ] = None

    @property
    def format(self) -> str:
        suffix = Path((self.destination or "").lower().removesuffix(".gz")).suffix[1:]
        return self.requested_format or (suffix if suffix in ("csv", "json") else "table")

    @property
    def file(self) -> str | None:
        """The file to write, or None for standard output."""
        return None if self.destination == "-" else self.destination

    def row_limit(self, all_rows: bool, **limit: int | None) -> int | None:
        """Return how many rows to print, given `--all` and one option such as `top=5`."""
        at_most_one(**limit, all=all_rows)
        (asked,) = limit.values()
        if asked is not None:
            return min(asked, sys.maxsize)  # `islice` and the library refuse anything larger.
        return TABLE_ROWS if self.format == "table" and not all_rows else None


def _column(name: str, content: str) -> Any:
    return option(name, "COL", f"The column of {content}: a name, or a position from 1.")


class InputOptions(NamedTuple):
    """How a graph file is read, by `load` and `update --to`."""

    directed: Annotated[bool, flag("--directed", "Read the edges as directed.")] = False
    undirected: Annotated[bool, flag("--undirected", "Read the edges as undirected.")] = False
    source: Annotated[str | None, _column("--source", "source vertices")] = None
    target: Annotated[str | None, _column("--target", "target vertices")] = None
    weight: Annotated[str | None, _column("--weight", "weights")] = None
    unweighted: Annotated[bool, flag("--unweighted", "Give every edge length 1.")] = False
    strength: Annotated[bool, flag("--strength", "Use 1 / weight as an edge's length.")] = False
    no_strength: Annotated[
        bool, flag("--no-strength", "The weights are lengths, even if they look like counts.")
    ] = False
    duplicates: Annotated[
        str | None,
        choice(
            "--duplicates",
            "RULE",
            f"What to do with a repeated edge: {either(DUPLICATE_RULES)}. "
            f"Default: {DUPLICATE_RULES[0]}.",
            DUPLICATE_RULES,
        ),
    ] = None
    min_weight: Annotated[
        str | None, option("--min-weight", "W", "Replace weights below W, such as zeros, with W.")
    ] = None
    skip_invalid: Annotated[
        bool, flag("--skip-invalid", "Skip invalid edges instead of stopping with an error.")
    ] = False
    # This is not declared with `choice`, because the library also accepts aliases.
    input_format: Annotated[
        str | None,
        option(
            "--input-format",
            "F",
            f"The file's format: {either(input_formats())}. Default: detected from the content.",
            autocompletion=lambda: sorted(input_formats()),
        ),
    ] = None
    encoding: Annotated[
        str | None,
        option("--encoding", "E", "The text encoding, such as utf-8 or cp1252. Default: detected."),
    ] = None
    header: Annotated[bool, flag("--header", "The first row names the columns.")] = False
    no_header: Annotated[bool, flag("--no-header", "The first row is data.")] = False
    delimiter: Annotated[
        str | None, option("--delimiter", "CHAR", "The field delimiter: a character, or 'tab'.")
    ] = None
    decimal: Annotated[str | None, option("--decimal", "MARK", "The decimal mark: '.' or ','.")] = (
        None
    )
    sheet: Annotated[
        str | None, option("--sheet", "NAME", "The sheet, relation, network or array to read.")
    ] = None
    no_attributes: Annotated[
        bool, flag("--no-attributes", "Do not keep names, coordinates and other attributes.")
    ] = False

    def keywords(self) -> dict[str, Any]:
        """Return the library's keywords for the options that were given, and no others."""
        from ffddb._formats.options import ReadOptions

        at_most_one(directed=self.directed, undirected=self.undirected)
        at_most_one(header=self.header, no_header=self.no_header)
        at_most_one(strength=self.strength, no_strength=self.no_strength)
        given = {name: v for name, v in self._asdict().items() if v not in (None, False)}
        for negative in ("undirected", "no_header", "no_strength", "no_attributes"):
            if given.pop(negative, False):
                given[negative.removeprefix("no_").removeprefix("un")] = False
        with as_usage_error():
            ReadOptions(**given)
        return given


class PairOptions(NamedTuple):
    """Which pairs of vertices count towards the scores, and how much."""

    cutoff: Annotated[
        str | None, option("--cutoff", "D", "Count only pairs at a distance of at most D.")
    ] = None
    sources: Annotated[
        str | None,
        option("--sources", "FILE", "Count only paths from the vertices in FILE, one per line."),
    ] = None
    targets: Annotated[
        str | None, option("--targets", "FILE", "Count only paths to the vertices in FILE.")
    ] = None
    source_weights: Annotated[
        str | None,
        option(
            "--source-weights",
            "FILE",
            "Weigh each path by its source. FILE is a table of vertex and weight.",
        ),
    ] = None
    target_weights: Annotated[
        str | None, option("--target-weights", "FILE", "Weigh each path by its target.")
    ] = None
    terminals: Annotated[
        str | None,
        option("--terminals", "FILE", "Let no path cross the vertices in FILE, only start or end."),
    ] = None
    no_terminals: Annotated[
        bool, flag("--no-terminals", "Let paths cross the zones of a TNTP file.")
    ] = False

    def keywords(self, graph_file: str) -> dict[str, Any]:
        at_most_one(terminals=self.terminals, no_terminals=self.no_terminals)
        with as_usage_error():
            parse_cutoff(self.cutoff)
        given = self._asdict()
        piped = ["the graph"] * (graph_file == "-")
        piped += given_flags(**{name: value == "-" for name, value in given.items()})
        if len(piped) > 1:
            raise UsageError(f"standard input cannot hold both {piped[0]} and {piped[1]}")
        if given.pop("no_terminals"):
            given["terminals"] = False
        return given


def at_most_one(**values: object) -> None:
    """Raise a usage error if more than one of these options was given."""
    flags = given_flags(**values)
    if len(flags) > 1:
        raise UsageError(f"give {flags[0]} or {flags[1]}, not both")


def given_flags(**values: object) -> list[str]:
    """Return the options that were given, spelled as on the command line."""
    names = (name for name, value in values.items() if value is not None and value is not False)
    return [f"--{name.replace('_', '-')}" for name in names]
