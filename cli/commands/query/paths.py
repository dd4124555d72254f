"""`ffddb query distance`, `paths`, `dag` and `tuples`."""

import math
from collections.abc import Mapping
from itertools import islice
from typing import Annotated, Any

import ffddb

from ...options import AllRows, DatabaseOptions, OutputOptions
from ...output import tables
from ...output.formats import print_csv, print_json_list, print_record, print_rows
from ...output.scores import EDGE, label_columns
from ...output.terminal import Writer, print_note, unlimited_digits
from ...parameters import integer
from ..common import open_database, open_output, vertex_argument

_MANY_PATHS = 10**6  # Listing more than this many prints a warning first.
_MAX_PATHS_IN_A_FILE = 10**9  # More would fill the disk.
_TUPLE_HEADER = ("part", "weight", "horizon", "a", "b", "by_level", "selected", "beta")

Source = Annotated[str, vertex_argument("S")]
Target = Annotated[str, vertex_argument("T")]
Limit = Annotated[int | None, integer("--limit", "K", "Print only the first K.", minimum=0)]


def distance(
    source: Source, target: Target, output: OutputOptions, database: DatabaseOptions
) -> None:
    """Print the distance from S to T.

    The exact number of shortest paths is printed too.

    Example:
      ffddb query distance Castle Hospital
    """
    with open_output(output, database) as out, open_database(database) as db:
        with db.read_transaction():
            ends = db.find_vertex(source), db.find_vertex(target)
            length, count = db.distance(*ends), db.count_paths(*ends)
        if output.format != "table":
            record = {"distance": None if length == math.inf else length, "paths": count}
            print_record(out, output.format, record)
            return
        with unlimited_digits():
            shown = "unreachable" if length == math.inf else str(length)
            tables.print_properties(out, [("distance", shown), ("paths", str(count))])


def paths(
    source: Source,
    target: Target,
    *,
    limit: Limit = None,
    all_rows: AllRows = False,
    output: OutputOptions,
    database: DatabaseOptions,
) -> None:
    """List the shortest paths from S to T.

    The paths are sorted by their labels. Each is printed as it is found, so even a huge number of
    them needs little memory.

    Example:
      ffddb query paths Castle Hospital --limit 3
    """
    max_rows = output.row_limit(all_rows, limit=limit)
    with open_output(output, database) as out:
        # Close the database first, so that a long listing does not hold the engine's memory.
        with open_database(database) as db, db.read_transaction():
            ends = db.find_vertex(source), db.find_vertex(target)
            count, found = db.count_paths(*ends), db.shortest_paths(*ends)
        if max_rows is None:
            _check_path_count(count, output)
        else:
            found = islice(found, max_rows)
        if output.format == "json":
            print_json_list(out, found)
        elif output.format == "csv":
            print_csv(out, found)
        else:
            for path in found:
                out.write_raw(
                    out.styled(" -> ", "dim").join(out.escape(str(v)) for v in path) + "\n"
                )
            if not count:
                print_note(f"There is no path from {ends[0]!r} to {ends[1]!r}.")
        if limit is None and max_rows is not None:
            tables.note_truncation(out, max_rows, count, "shortest paths", "--limit")


def dag(
    source: Source,
    *,
    limit: Limit = None,
    all_rows: AllRows = False,
    output: OutputOptions,
    database: DatabaseOptions,
) -> None:
    """List the edges that lie on shortest paths from S.

    Each edge is printed with the distance from S to its target, nearest first.

    Example:
      ffddb query dag Harbour
    """
    max_rows = output.row_limit(all_rows, limit=limit)
    with open_output(output, database) as out, open_database(database) as db:
        with db.read_transaction():
            root = db.find_vertex(source)
            arcs, distances = db.dag(root), db.distances(root)
        rows = [(tail, head, distances[head]) for tail, head in arcs[:max_rows]]
        if output.format != "table":
            print_rows(out, output.format, ["source", "target", "distance"], rows)
            return
        columns = [
            *label_columns(db, EDGE, rows),
            tables.exact_column("distance", [row[2] for row in rows]),
        ]
        tables.print_table(out, columns)
        if limit is None:
            tables.note_truncation(out, len(rows), len(arcs), "arcs", "--limit")


def tuples(
    x: Annotated[str, vertex_argument("X")],
    y: Annotated[str, vertex_argument("Y")],
    output: OutputOptions,
    database: DatabaseOptions,
) -> None:
    """Show what the FFD algorithm stores for the pair X, Y.

    Each triple stands for the paths of one weight whose first hop is a and whose last hop is b,
    counted by level. The sets DL, LN and RN follow. docs/algorithm.md explains these terms.

    Example:
      ffddb query tuples Castle Hospital
    """
    with open_output(output, database) as out, open_database(database) as db:
        with db.read_transaction():
            stored = db.tuples(db.find_vertex(x), db.find_vertex(y))
        with unlimited_digits():
            if output.format == "json":
                print_record(out, "json", stored)
            elif output.format == "csv":
                rows = ([part.get(name) for name in _TUPLE_HEADER] for part in _tuple_rows(stored))
                print_rows(out, "csv", _TUPLE_HEADER, rows)
            else:
                _print_tuples(out, stored)


def _check_path_count(count: int, output: OutputOptions) -> None:
    with unlimited_digits():
        if output.file is not None and count > _MAX_PATHS_IN_A_FILE:
            raise ffddb.InputError(f"{count:,} paths are too many for a file; give --limit K")
        if count > _MANY_PATHS:
            print_note(f"There are {count:,} shortest paths; --limit K stops after K.")


def _tuple_rows(stored: Mapping[str, Any]) -> list[dict[str, Any]]:
    parts = [{"part": "dl", **entry} for entry in stored["dl"]]
    parts += ({"part": "triple", **triple} for triple in stored["triples"])
    for part, hop in ("ln", "a"), ("rn", "b"):
        for weight, labels in stored[part].items():
            parts += ({"part": part, "weight": weight, hop: label} for label in labels)
    return parts


def _print_tuples(out: Writer, stored: Mapping[str, Any]) -> None:
    triples = stored["triples"]
    if not triples and not stored["dl"]:
        out.print_line("FFD holds nothing for this pair.")
        return
    levels = (", ".join(f"{at}: {n}" for at, n in t["by_level"].items()) for t in triples)
    columns = [
        tables.text_column("a", [triple["a"] for triple in triples]),
        tables.text_column("b", [triple["b"] for triple in triples]),
        tables.exact_column("weight", [triple["weight"] for triple in triples]),
        tables.text_column("paths by level", list(levels)),
        tables.exact_column("selected", [triple["selected"] for triple in triples]),
        tables.text_column("beta", ["yes" if triple["beta"] else "no" for triple in triples]),
    ]
    tables.print_table(out, columns)
    properties = [
        ("DL", f"weight {each['weight']}, horizon {each['horizon']}") for each in stored["dl"]
    ]
    for part in "ln", "rn":
        for weight, labels in stored[part].items():
            properties.append((part.upper(), f"weight {weight}: {', '.join(map(str, labels))}"))
    if properties:
        out.print_line()
        tables.print_properties(out, properties)
