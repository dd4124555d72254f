"""Validate a checkpoint and read it back into a tuple system, without any search."""

from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from ffddb._callbacks import Progress
from ffddb._engines.ffd.checkpoint import SECTIONS, numbered
from ffddb._engines.ffd.counts import Counts, extended, within
from ffddb._engines.ffd.levels import Arc, LevelGraphs, arcs_at
from ffddb._engines.ffd.records import CURRENT, Entry, Triple, selected_paths
from ffddb._engines.ffd.tuples import Tuples
from ffddb._engines.protocol import Network, Page
from ffddb._model.columns import DamagedCheckpointError, unpack
from ffddb._model.levels import active_levels

_ROWS_PER_REPORT = 8192
_TASK = "Reading the checkpoint"

_Table = NDArray[np.uint64]  # The rows of a section, as a two-dimensional array.
_History = dict[tuple[int, int, int], int]  # The horizon of each (x, y, weight).


def restore(
    network: Network, step: int, base: int, pages: Iterable[Page], progress: Progress
) -> tuple[Tuples, LevelGraphs]:
    _require(0 <= base <= step, "its base level is after its step")
    levels = active_levels(step, base)[::-1]
    arcs = numbered(arcs_at(base, network.arcs))
    sections = _read(pages)
    _center(arcs, levels, np.concatenate(sections["levels"]))
    graph = LevelGraphs(step, base, arcs)
    history = _history(levels, np.concatenate(sections["history"]))
    rows = _triple_rows(arcs, levels, sections.pop("tuples"))

    reader = _Reader(Tuples(network.slots), history)
    for first, last, weight, position in _lightest_first(rows, progress):
        reader.add(arcs[first], arcs[last], weight, levels[position])
    _require(not history, "a historical entry has no triple")
    _require(len(rows) == len(arcs) + reader.count_overlaps(graph), "a triple is missing")
    reader.check_history()
    return reader.tuples, graph


def _require(condition: object, fault: str) -> None:
    if not condition:
        raise DamagedCheckpointError(f"the FFD checkpoint is inconsistent: {fault}")


def _read(pages: Iterable[Page]) -> dict[str, list[_Table]]:
    sections: dict[str, list[_Table]] = {}
    expected = iter(SECTIONS)
    for section, run in groupby(pages, attrgetter("section")):
        _require(section == next(expected, None), "a section is unknown or out of order")
        sections[section] = []
        for page in run:
            columns = unpack(page.data, SECTIONS[section])
            _require(len(set(map(len, columns))) == 1, "a page's columns differ in length")
            sections[section].append(np.stack(columns, axis=1, dtype=np.uint64))
    _require(len(sections) == len(SECTIONS), "a section is missing")
    return sections


def _center(arcs: list[Arc], levels: list[int], table: _Table) -> None:
    previous = -1
    for number, position in table.tolist():
        _require(previous < number < len(arcs), "an arc number is out of range or order")
        _require(0 < position < len(levels), "an arc's level is not active")
        arcs[number].level = levels[position]
        previous = number


def _history(levels: list[int], table: _Table) -> _History:
    rows = table.tolist()
    _require(all(a[:3] < b[:3] for a, b in pairwise(rows)), "the history is out of order")
    _require((table[:, 3] < len(levels) - 1).all(), "a horizon is not an earlier active level")
    return {(x, y, weight): levels[position] for x, y, weight, position in rows}


def _triple_rows(arcs: list[Arc], levels: list[int], pages: list[_Table]) -> _Table:
    rows = np.concatenate(pages)
    _require((rows[:, :2] < len(arcs)).all(), "a triple's arc does not exist")
    _require((rows[:, 3] < len(levels)).all(), "a triple's level is not active")
    tails = np.array([arc.tail for arc in arcs], np.int64)
    heads = np.array([arc.head for arc in arcs], np.int64)
    pairs = tails[rows[:, 0]] << 32 | heads[rows[:, 1]]
    _require((np.diff(pairs) >= 0).all(), "the triples are out of order")
    ends = [tails[page[[0, -1], 0]] for page in pages if len(page)]
    _require(all(a[1] < b[0] for a, b in pairwise(ends)), "a source is split over pages")
    return rows


def _lightest_first(rows: _Table, progress: Progress) -> Iterator[list[int]]:
    """Order the triples so that the entries of each one's subpaths are complete before it."""
    order = np.argsort(rows[:, 2], kind="stable")
    for start in range(0, len(rows), _ROWS_PER_REPORT):
        progress(_TASK, start, len(rows))
        yield from rows[order[start : start + _ROWS_PER_REPORT]].tolist()
    progress(_TASK, len(rows), len(rows))


class _Reader:
    """Derives the counts, P* and the indexes, and checks the invariants on the way."""

    def __init__(self, tuples: Tuples, history: _History) -> None:
        self.tuples = tuples
        self.history = history  # The entries not yet met.
        self._paths: dict[Entry, Counts] = {}

    def add(self, first: Arc, last: Arc, weight: int, oldest: int) -> None:
        x, y = first.tail, last.head
        bucket = self.tuples.buckets[x].get((y, weight))
        siblings = bucket.first_hops.get(first.head, ()) if bucket else ()
        _require(all(other.last is not last for other in siblings), "a triple is repeated")
        if first is last:
            _require(weight == first.length, "an arc's triple has another weight")
            triple = self.tuples.add_arc(first)
        else:
            triple = self._overlap(first, last, weight)
        _require(min(triple.counts) == oldest, "a triple's oldest path is at another level")

        entry = self.tuples.entries[x].get((y, weight))
        if entry is None and y not in self.tuples.current[x]:
            entry = self.tuples.add_entry(x, y, weight)
        elif entry is None and (x, y, weight) in self.history:
            entry = self.tuples.add_entry(x, y, weight, self.history.pop((x, y, weight)))
        if entry is not None and oldest <= entry.last_step:
            outlived = min(triple.prefix.last_step, triple.suffix.last_step) < entry.last_step
            _require(not outlived, "an entry is younger than one of its subpaths")
            self.tuples.select(triple, entry, within(triple.counts, entry.last_step))

    def count_overlaps(self, graph: LevelGraphs) -> int:
        """Count the triples of two or more arcs that the selected paths call for (invariant 2)."""
        entries = self.tuples.entries
        count = 0
        for inner in self.tuples.all_entries():
            if not (inner.left.shortest and inner.right.shortest):
                continue
            lasts = [graph.out[inner.y][y] for y in inner.right.at_any_level()]
            suffixes = [entries[inner.x][arc.head, inner.weight + arc.length] for arc in lasts]
            oldest = min(inner.selected, default=graph.base)
            for x in inner.left.at_any_level():
                first = graph.out[x][inner.x]
                prefix = entries[x][inner.y, first.length + inner.weight]
                count += sum(
                    max(oldest, first.level, last.level) <= min(prefix.last_step, suffix.last_step)
                    for last, suffix in zip(lasts, suffixes, strict=True)
                    if last.head != x
                )
        return count

    def check_history(self) -> None:
        """Check that each historical entry has paths, and none lighter within its horizon."""
        for entry in self.tuples.all_entries():
            if entry.last_step == CURRENT:
                continue
            _require(entry.selected, "a historical entry selects no path")
            buckets = self.tuples.buckets_of(entry.x, entry.y)
            lighter = (t for bucket in buckets if bucket.weight < entry.weight for t in bucket)
            has_lighter = any(min(triple.counts) <= entry.last_step for triple in lighter)
            _require(not has_lighter, "a historical entry is not the distance at its horizon")

    def _overlap(self, first: Arc, last: Arc, weight: int) -> Triple:
        x, a, b, y = first.tail, first.head, last.tail, last.head
        entries = self.tuples.entries
        inner = entries[a].get((b, weight - first.length - last.length))
        _require(x != y and inner is not None, "a triple has no interior")
        selected = x in inner.left.at_any_level() and y in inner.right.at_any_level()
        _require(selected, "a triple's subpaths are not selected")
        prefix, suffix = entries[x][b, weight - last.length], entries[a][y, weight - first.length]
        level = max(first.level, last.level)
        paths = {level: 1} if a == b else extended(self._paths_of(inner), level)
        counts = within(paths, min(prefix.last_step, suffix.last_step))
        _require(counts, "a triple has no path within its horizons")
        return self.tuples.add(first, last, prefix, suffix, counts)

    def _paths_of(self, entry: Entry) -> Counts:
        if entry not in self._paths:
            self._paths[entry] = selected_paths(set().union(*entry.selected.values()))
        return self._paths[entry]
