"""Distances and shortest paths, in the user's labels and units."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from ffddb._database.queries.vertices import slot_of
from ffddb._database.session import Session
from ffddb._engines.protocol import Dag
from ffddb._model.labels import Label, label_order
from ffddb._model.scaling import Unit


class PathsFrom:
    """The shortest paths from one vertex. Later steps do not affect it."""

    def __init__(self, source: int, dag: Dag, labels: list[Any], unit: Unit) -> None:
        self._source, self._dag, self._labels, self._unit = source, dag, labels, unit

    def distances(self) -> dict[Label, int | float]:
        lengths, reached = self._lengths(), np.flatnonzero(self._dag.distances >= 0).tolist()
        reached.sort(key=lambda slot: (lengths[slot], label_order(self._labels[slot])))
        return {self._labels[slot]: self._unit.to_user(lengths[slot]) for slot in reached}

    def arcs(self) -> list[tuple[Label, Label]]:
        labels, lengths = self._labels, self._lengths()

        def order(arc: tuple[int, int]) -> tuple[object, ...]:
            return lengths[arc[1]], label_order(labels[arc[1]]), label_order(labels[arc[0]])

        arcs = zip(self._dag.tails.tolist(), self._dag.heads.tolist(), strict=True)
        return [(labels[tail], labels[head]) for tail, head in sorted(arcs, key=order)]

    def count(self, target: int) -> int:
        children = self._children_towards(target)
        counts = {target: 1}
        for vertex in sorted(children, key=self._dag.distances.item, reverse=True):
            counts[vertex] = sum(counts[child] for child in children[vertex])
        return counts.get(self._source, 0)

    def paths(self, target: int) -> Iterator[list[Label]]:
        """Yield the paths in order of their labels, holding only one at a time."""
        children = self._children_towards(target)
        for choices in children.values():
            choices.sort(key=lambda slot: label_order(self._labels[slot]))
        path: list[Label] = []
        pending = [iter([self._source])]
        while pending:
            vertex = next(pending[-1], None)
            del path[len(pending) - 1 :]
            if vertex is None:
                pending.pop()
            elif vertex == target:
                yield [*path, self._labels[vertex]]
            else:
                path.append(self._labels[vertex])
                pending.append(iter(children.get(vertex, ())))

    def _lengths(self) -> list[int]:
        return list(map(self._unit.settled, self._dag.distances.tolist()))

    def _children_towards(self, target: int) -> dict[int, list[int]]:
        """Return the part of the DAG that leads to the target, so that there are no dead ends."""
        order = self._dag.heads.argsort()
        tails = self._dag.tails[order]
        starts = self._dag.heads[order].searchsorted(np.arange(len(self._labels) + 1))
        children: dict[int, list[int]] = defaultdict(list)
        pending = [target]
        while pending:
            head = pending.pop()
            for tail in tails[starts[head] : starts[head + 1]].tolist():
                if tail not in children:
                    pending.append(tail)
                children[tail].append(head)
        return children


def paths_between(session: Session, source: object, target: object) -> tuple[PathsFrom, int]:
    """Open a read transaction, and return the paths from the source and the target's slot."""
    with session.read_transaction():
        state = session.graph_state()
        graph = state.graph
        start, end = slot_of(graph.slots, source), slot_of(graph.slots, target)
        dag, unit = state.dag(start)
        return PathsFrom(start, dag, graph.labels, unit), end


def distance(session: Session, source: object, target: object) -> int | float:
    with session.read_transaction():
        state = session.graph_state()
        slots = state.graph.slots
        return state.distance(slot_of(slots, source), slot_of(slots, target))
