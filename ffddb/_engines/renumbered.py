"""Run an FFD engine on only the vertices that have arcs."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from ffddb._engines.numbering import Numbering
from ffddb._engines.protocol import (
    ArcScores,
    Dag,
    Engine,
    GaveUpError,
    Network,
    Page,
    PairTuples,
    Scores,
    Statistics,
    TupleSystem,
    Update,
)
from ffddb._model.columns import DamagedCheckpointError, pack, unpack

_SECTION = "numbering"


class RenumberedFfd:
    """An `Engine` and a `TupleSystem` by slot, over one that works by the numbers of a `Numbering`.

    It gives up once most of the numbers are unused, so that it is rebuilt smaller. The journal
    records that, and a replay therefore arrives at the same numbers.
    """

    def __init__(self, inner: Engine, numbering: Numbering) -> None:
        self.name, self.inner, self._numbering = inner.name, inner, numbering

    def apply(self, step: Update) -> None:
        inner, numbering = self.inner, self._numbering
        inner.apply(numbering.update(step, inner.scores))
        if step.may_give_up and numbering.is_mostly_unused(inner.scores):
            raise GaveUpError("most of its vertices have lost their edges")

    def rescale(self, factor: int) -> None:
        self.inner.rescale(factor)

    def scores(self) -> Scores:
        return self._numbering.scores(self.inner.scores())

    def arc_scores(self) -> ArcScores:
        return self._numbering.arc_scores(self.inner.arc_scores())

    def distance(self, source: int, target: int) -> int | None:
        return self._numbering.distance(source, target, self.inner.distance)

    def dag(self, source: int) -> Dag:
        if self._numbering.is_identity:
            return self.inner.dag(source)
        slot_of, start = self._numbering.slot_of, self._numbering.number(source)
        distances = np.full(self._numbering.slots, -1, np.int64)
        distances[source] = 0
        if start is None:
            return Dag(distances, np.empty(0, np.int32), np.empty(0, np.int32))
        dag = self.inner.dag(start)
        distances[slot_of] = dag.distances
        return Dag(distances, slot_of[dag.tails], slot_of[dag.heads])

    def tuples(self, x: int, y: int) -> PairTuples:
        assert isinstance(self.inner, TupleSystem)
        start, end = self._numbering.number(x), self._numbering.number(y)
        if start is None or end is None:
            return PairTuples([], [], {}, {})
        held, slot = self.inner.tuples(start, end), self._numbering.slot_of.item
        first_hops, last_hops = (
            {weight: list(map(slot, numbers)) for weight, numbers in hops.items()}
            for hops in (held.first_hops, held.last_hops)
        )
        triples = [triple._replace(a=slot(triple.a), b=slot(triple.b)) for triple in held.triples]
        return PairTuples(held.entries, triples, first_hops, last_hops)

    def found_near_tie(self) -> bool:
        assert isinstance(self.inner, TupleSystem)
        return self.inner.found_near_tie()

    def statistics(self) -> Statistics:
        return self.inner.statistics()

    def save(self) -> Iterator[Page]:
        if not self._numbering.is_identity:
            yield Page(_SECTION, pack(self._numbering.slot_of))
        yield from self.inner.save()

    def close(self) -> None:
        self.inner.close()


def read_numbering(network: Network, pages: Iterator[Page]) -> tuple[Numbering, Iterator[Page]]:
    """Return the numbering that FFD's pages use, and those pages."""
    first = next(pages, None)
    if first is None or first.section != _SECTION:
        each_its_own = Numbering(network.slots, np.arange(network.slots, dtype=np.int32))
        return each_its_own, chain([first] if first else [], pages)
    (slots,) = unpack(first.data, 1)
    if (slots < network.slots).all() and len(np.unique(slots)) == len(slots):
        numbering = Numbering(network.slots, slots.astype(np.int32))
        if numbering.covers(network.arcs):
            return numbering, pages
    raise DamagedCheckpointError("its numbering of the vertices is malformed")
