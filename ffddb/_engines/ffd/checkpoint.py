"""Write the tuple system as the pages that `docs/checkpoint.md` describes."""

from collections.abc import Iterable, Iterator
from operator import attrgetter

from ffddb._engines.ffd.levels import Arc, LevelGraphs
from ffddb._engines.ffd.records import CURRENT
from ffddb._engines.ffd.tuples import Tuples
from ffddb._engines.protocol import Page
from ffddb._model.columns import PAGE_BYTES, pack

SECTIONS = {"levels": 2, "history": 4, "tuples": 4}
"""The sections in their order, and how many columns each has."""

_USUAL_COLUMN_BYTES = 3

_Rows = list[tuple[int, ...]]


def numbered(arcs: Iterable[Arc]) -> list[Arc]:
    """Return the arcs in the order of their arc numbers."""
    return sorted(arcs, key=attrgetter("tail", "head"))


def save(tuples: Tuples, graph: LevelGraphs) -> Iterator[Page]:
    numbers = {arc: number for number, arc in enumerate(numbered(graph))}
    positions = {level: position for position, level in enumerate(reversed(graph.active()))}

    def levels() -> Iterator[_Rows]:
        for arc, number in numbers.items():
            if arc.level != graph.base:
                yield [(number, positions[arc.level])]

    def history() -> Iterator[_Rows]:
        for row in tuples.entries:
            yield [
                (entry.x, entry.y, entry.weight, positions[graph.horizon(entry.last_step)])
                for entry in row.values()
                if entry.last_step != CURRENT
            ]

    def triples() -> Iterator[_Rows]:
        for row in tuples.buckets:
            yield [
                fields
                for bucket in row.values()
                for fields in sorted(
                    (numbers[t.first], numbers[t.last], bucket.weight, positions[min(t.counts)])
                    for t in bucket
                )
            ]

    for section, runs in zip(SECTIONS, (levels(), history(), triples()), strict=True):
        yield from _paged(section, runs)


def _paged(section: str, runs: Iterable[_Rows]) -> Iterator[Page]:
    """Pack groups of rows into one or more pages, never splitting a group."""
    width = SECTIONS[section]
    rows: _Rows = []

    def page() -> Page:
        return Page(section, pack(*([row[column] for row in rows] for column in range(width))))

    for run in runs:
        if run and len(rows) * width * _USUAL_COLUMN_BYTES >= PAGE_BYTES:
            yield page()
            rows.clear()
        rows += run
    yield page()
