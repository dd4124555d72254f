"""Algorithm FFD (Section 5) behind the engine protocol."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from typing import Self

import numpy as np

from ffddb._callbacks import Progress, ignore
from ffddb._engines.ffd import accumulate, checkpoint, measure
from ffddb._engines.ffd.cleanup import cleanup
from ffddb._engines.ffd.fixup import fixup
from ffddb._engines.ffd.levels import Arc, LevelGraphs, arcs_at
from ffddb._engines.ffd.restore import restore
from ffddb._engines.ffd.tuples import Tuples
from ffddb._engines.protocol import (
    ArcScores,
    Dag,
    Network,
    Page,
    PairTuples,
    Scores,
    Statistics,
    TripleInfo,
    Update,
)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause the garbage collector, which would rescan the records many times during a step."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class PythonFfd:
    """An `Engine` and a `TupleSystem`. It scores from every vertex, and never gives up."""

    name = "ffd-python"

    def __init__(self, tuples: Tuples, graph: LevelGraphs) -> None:
        tuples.touched = 0
        self._tuples = tuples
        self._graph = graph
        # By source, made when first asked for, and dropped when its DAG changes.
        self._dependencies: dict[int, accumulate.Dependencies] = {}
        self._found_near_tie = False

    @classmethod
    @_collector_paused()
    def build(cls, network: Network, step: int, progress: Progress) -> Self:
        """Load the graph in one pass, with `step` as its base level."""
        engine = cls(*_load(network.slots, arcs_at(step, network.arcs), step, progress))
        if network.rounded:
            engine._watch_all_pairs()
        return engine

    @classmethod
    @_collector_paused()
    def restore(
        cls, network: Network, step: int, base: int, pages: Iterable[Page], progress: Progress
    ) -> Self:
        """Resume from the pages saved at `step`, or raise `DamagedCheckpointError`."""
        engine = cls(*restore(network, step, base, pages, progress))
        if network.rounded:
            engine._tuples.changed_pairs = set()
        return engine

    @_collector_paused()
    def apply(self, step: Update) -> None:
        """Algorithm 2."""
        graph = self._graph
        self._tuples.grow(step.slots)
        folded = graph.advance()  # Step 1: activate the new level.
        changes = arcs_at(graph.step, step.arcs)
        old, new = graph.present(changes), [arc for arc in changes if arc.length]
        if step.reset:
            graph.replace(old, new)
            self._reset()
            return
        for source in self._update(old, new):  # Step 2.
            self._dependencies.pop(source, None)
        # Steps 3 to 6: the dummy updates change no DAG, and leave the folded levels empty.
        for level in folded:
            arcs = graph.centered_in(level)
            self._update(arcs, [replace(arc, level=graph.step) for arc in arcs])

    def rescale(self, factor: int) -> None:
        for arc in self._graph:
            arc.length *= factor
        self._tuples.rescale(factor)

    def scores(self) -> Scores:
        return accumulate.vertex_scores(self._by_source())

    def arc_scores(self) -> ArcScores:
        return accumulate.arc_scores(self._by_source())

    def distance(self, source: int, target: int) -> int:
        entry = self._tuples.current[source].get(target)
        return -1 if entry is None else entry.weight

    def dag(self, source: int) -> Dag:
        distances = np.full(len(self._tuples.current), -1, np.int64)
        for target, entry in self._tuples.current[source].items():
            distances[target] = entry.weight
        row = self._dependencies_of(source)
        return Dag(distances, row.tails.copy(), row.heads.copy())

    def tuples(self, x: int, y: int) -> PairTuples:
        buckets = list(self._tuples.buckets_of(x, y))
        entries = self._tuples.entries_of(x, y)
        return PairTuples(
            [(entry.weight, self._graph.horizon(entry.last_step)) for entry in entries],
            [
                TripleInfo(
                    triple.first.head,
                    triple.last.tail,
                    bucket.weight,
                    dict(triple.counts),
                    sum(triple.selected.values()),
                    triple.beta,
                )
                for bucket in buckets
                for triple in bucket
            ],
            {bucket.weight: list(bucket.first_hops) for bucket in buckets},
            {bucket.weight: list(bucket.last_hops) for bucket in buckets},
        )

    def found_near_tie(self) -> bool:
        if changed := self._tuples.changed_pairs:
            self._found_near_tie = any(self._has_near_tie(*pair) for pair in changed)
            self._tuples.changed_pairs = None if self._found_near_tie else set()
        return self._found_near_tie

    def statistics(self) -> Statistics:
        return Statistics(
            memory_bytes=measure.memory_bytes(self._tuples),
            nu_star=max((len(row.tails) for row in self._by_source()), default=0),
            m_star=sum(self._is_shortest(arc) for arc in self._graph),
            triples_by_level=measure.triples_by_level(self._tuples),
            historical_entries=measure.historical_entries(self._tuples),
            triples_touched=self._tuples.touched,
        )

    def save(self) -> Iterator[Page]:
        return checkpoint.save(self._tuples, self._graph)

    def close(self) -> None:
        self._tuples.clear()
        self._dependencies.clear()

    def _update(self, old: list[Arc], new: list[Arc]) -> set[int]:
        """FF-UPDATE (Algorithm 3). Return the sources whose shortest paths it touched."""
        removed = cleanup(self._tuples, old)
        self._graph.replace(old, new)
        return removed.sources | fixup(self._tuples, self._graph, new, removed.orphans)

    def _reset(self) -> None:
        """The reset of Section 4.1: all arcs go to a new base level, and history is dropped."""
        slots, step = len(self._tuples.current), self._graph.step
        touched = self._tuples.touched + sum(measure.triples_by_level(self._tuples).values())
        arcs = [replace(arc, level=step) for arc in self._graph]
        is_watching = self._tuples.changed_pairs is not None
        self.close()
        self._tuples, self._graph = _load(slots, arcs, step, ignore)
        self._tuples.touched += touched
        if is_watching:
            self._watch_all_pairs()

    def _watch_all_pairs(self) -> None:
        self._tuples.changed_pairs = {(each.x, each.y) for each in self._tuples.all_buckets()}

    def _has_near_tie(self, x: int, y: int) -> bool:
        """Allow for the rounding of two paths that each go through every vertex."""
        weights = (bucket.weight for bucket in self._tuples.buckets_of(x, y) for _ in bucket)
        if len(lightest := list(islice(weights, 2))) < 2:
            return False
        return lightest[1] - lightest[0] <= 2 * len(self._tuples.current) + (lightest[1] >> 48)

    def _is_shortest(self, arc: Arc) -> bool:
        return arc.length == self._tuples.current[arc.tail][arc.head].weight

    def _by_source(self) -> list[accumulate.Dependencies]:
        return [self._dependencies_of(source) for source in range(len(self._tuples.current))]

    def _dependencies_of(self, source: int) -> accumulate.Dependencies:
        if source not in self._dependencies:
            dag = accumulate.build_dag(self._tuples, self._graph, source)
            self._dependencies[source] = accumulate.accumulate(dag)
        return self._dependencies[source]


def _load(slots: int, arcs: list[Arc], base: int, progress: Progress) -> tuple[Tuples, LevelGraphs]:
    """One fixup with every arc new, in place of the paper's n insertions."""
    tuples, graph = Tuples(slots), LevelGraphs(base, base, arcs)
    fixup(tuples, graph, arcs, progress=progress)
    return tuples, graph
