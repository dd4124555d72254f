"""The queries about paths: `distance`, `paths`, `dag` and `tuples`."""

import math
import sys
from itertools import islice
from typing import Annotated, Any

import ffddb

from . import tables
from .access import Access, at_one_step, complete_vertex, find_vertex, opened
from .output import (
    All,
    Printing,
    note_the_rest,
    print_csv,
    print_json_list,
    print_record,
    print_rows,
    printing_to,
)
from .parsing import argument, option
from .terminal import Sink, any_digits, note

# More paths than these deserve a warning in a pipe, and would fill a disk.
_MANY_PATHS = 10**6
_MOST_PATHS_IN_A_FILE = 10**9
_TUPLE_HEADER = ("part", "weight", "horizon", "a", "b", "by_level", "selected", "beta")

Source = Annotated[str, argument("S", autocompletion=complete_vertex)]
Target = Annotated[str, argument("T", autocompletion=complete_vertex)]
Limit = Annotated[int | None, option("--limit", "K", "Print only the first K.", min=0)]


def distance(source: Source, target: Target, printing: Printing, access: Access) -> None:
    """Print the distance from S to T.

    With it comes the exact number of shortest paths.

    Example:
      ffddb query distance Castle Hospital
    """
    with printing_to(printing, access.db) as sink, opened(access) as db:
        with at_one_step(db):
            ends = find_vertex(db, source), find_vertex(db, target)
            length, count = db.distance(*ends), db.count_paths(*ends)
        if printing.form != "table":
            record = {"distance": None if length == math.inf else length, "paths": count}
            print_record(sink, printing.form, record)
            return
        with any_digits():
            shown = "unreachable" if length == math.inf else str(length)
            tables.print_facts(sink, [("distance", shown), ("paths", str(count))])


def paths(
    source: Source,
    target: Target,
    *,
    limit: Limit = None,
    everything: All = False,
    printing: Printing,
    access: Access,
) -> None:
    """List the shortest paths from S to T.

    They come one at a time, in order of their labels, so there may be any number of them.

    Example:
      ffddb query paths Castle Hospital --limit 3
    """
    most = printing.most_rows(everything, limit=limit)
    with printing_to(printing, access.db) as sink:
        # The engine is freed before the listing, which may go on for as long as it is read.
        with opened(access) as db, at_one_step(db):
            ends = find_vertex(db, source), find_vertex(db, target)
            count, found = db.count_paths(*ends), db.shortest_paths(*ends)
        if most is None:
            _mind_the_number(count, printing)
        else:
            found = islice(found, min(most, sys.maxsize))
        if printing.form == "json":
            print_json_list(sink, found)
        elif printing.form == "csv":
            print_csv(sink, found)
        else:
            for path in found:
                sink.send(sink.styled(" -> ", "dim").join(sink.shown(str(v)) for v in path) + "\n")
            if not count:
                note(f"There is no path from {ends[0]!r} to {ends[1]!r}.")
        if limit is None and most is not None:
            note_the_rest(sink, most, count, "shortest paths", "--limit")


def dag(
    source: Source,
    *,
    limit: Limit = None,
    everything: All = False,
    printing: Printing,
    access: Access,
) -> None:
    """List the arcs on shortest paths from S.

    Each comes with the distance from S to its target, nearest first.

    Example:
      ffddb query dag Harbour
    """
    most = printing.most_rows(everything, limit=limit)
    with printing_to(printing, access.db) as sink, opened(access) as db:
        with at_one_step(db):
            root = find_vertex(db, source)
            arcs, distances = db.dag(root), db.distances(root)
        rows = [(tail, head, distances[head]) for tail, head in arcs[:most]]
        if printing.form != "table":
            print_rows(sink, printing.form, ["source", "target", "distance"], rows)
            return
        columns = [
            tables.texts("source", [row[0] for row in rows]),
            tables.texts("target", [row[1] for row in rows]),
            tables.exact("distance", [row[2] for row in rows]),
        ]
        tables.print_table(sink, columns)
        if limit is None:
            note_the_rest(sink, len(rows), len(arcs), "arcs", "--limit")


def tuples(
    x: Annotated[str, argument("X", autocompletion=complete_vertex)],
    y: Annotated[str, argument("Y", autocompletion=complete_vertex)],
    printing: Printing,
    access: Access,
) -> None:
    """Show what the FFD algorithm holds for the pair X, Y.

    These are its triples, with first hop a, last hop b and paths by level, and DL, LN and RN.

    Example:
      ffddb query tuples Castle Hospital
    """
    with printing_to(printing, access.db) as sink, opened(access) as db:
        with at_one_step(db):
            held = db.tuples(find_vertex(db, x), find_vertex(db, y))
        with any_digits():
            if printing.form == "json":
                print_record(sink, "json", held)
            elif printing.form == "csv":
                rows = ([part.get(name) for name in _TUPLE_HEADER] for part in _parts(held))
                print_rows(sink, "csv", _TUPLE_HEADER, rows)
            else:
                _show_tuples(sink, held)


def _mind_the_number(count: int, printing: Printing) -> None:
    with any_digits():
        if printing.to_file and count > _MOST_PATHS_IN_A_FILE:
            raise ffddb.InputError(f"{count:,} paths are too many for a file; give --limit K")
        if count > _MANY_PATHS:
            note(f"There are {count:,} shortest paths; --limit K stops after K.")


def _parts(held: dict[str, Any]) -> list[dict[str, Any]]:
    parts = [{"part": "dl", **entry} for entry in held["dl"]]
    parts += ({"part": "triple", **triple} for triple in held["triples"])
    for part, hop in ("ln", "a"), ("rn", "b"):
        for weight, labels in held[part].items():
            parts += ({"part": part, "weight": weight, hop: label} for label in labels)
    return parts


def _show_tuples(sink: Sink, held: dict[str, Any]) -> None:
    triples = held["triples"]
    if not triples and not held["dl"]:
        sink.say("FFD holds nothing for this pair.")
        return
    levels = (", ".join(f"{at}: {n}" for at, n in t["by_level"].items()) for t in triples)
    columns = [
        tables.texts("a", [triple["a"] for triple in triples]),
        tables.texts("b", [triple["b"] for triple in triples]),
        tables.exact("weight", [triple["weight"] for triple in triples]),
        tables.texts("paths by level", list(levels)),
        tables.exact("selected", [triple["selected"] for triple in triples]),
        tables.texts("beta", ["yes" if triple["beta"] else "no" for triple in triples]),
    ]
    tables.print_table(sink, columns)
    facts = [("DL", f"weight {each['weight']}, horizon {each['horizon']}") for each in held["dl"]]
    for part in "ln", "rn":
        for weight, labels in held[part].items():
            facts.append((part.upper(), f"weight {weight}: {', '.join(map(str, labels))}"))
    if facts:
        sink.say()
        tables.print_facts(sink, facts)
