"""Answer questions about paths and edges from the live state, in the user's labels and units."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from ffddb._database.results import as_result, scale_factor
from ffddb._database.state import State
from ffddb._engines.protocol import TupleSystem
from ffddb._errors import InputError
from ffddb._model.graph import join, split
from ffddb._model.labels import Label, label_order, parse_label, unknown_vertex


class PathsFrom:
    """The shortest paths from one vertex. Later steps do not disturb it."""

    def __init__(self, state: State, source: object) -> None:
        self._source = slot_of(state, source)
        self._labels: list[Any] = state.graph.labels
        self._unit = state.ruler.unit
        self._dag = state.engine.dag(self._source)

    def distance(self, target: int) -> int | float:
        length = int(self._dag.distances[target])
        return math.inf if length < 0 else self._unit.to_user(length)

    def distances(self) -> dict[Label, int | float]:
        lengths = self._dag.distances.tolist()
        reached = [slot for slot, length in enumerate(lengths) if length >= 0]
        reached.sort(key=lambda slot: (lengths[slot], label_order(self._labels[slot])))
        return {self._labels[slot]: self._unit.to_user(lengths[slot]) for slot in reached}

    def arcs(self) -> list[tuple[Label, Label]]:
        labels, lengths = self._labels, self._dag.distances.tolist()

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

    def _children_towards(self, target: int) -> dict[int, list[int]]:
        """Return the part of the DAG that leads to the target, so that no walk is in vain."""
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


def slot_of(state: State, vertex: object) -> int:
    label, slots = parse_label(vertex), state.graph.slots
    if label not in slots:
        raise unknown_vertex(label, slots)
    return slots[label]


def edge_column(state: State, normalized: bool) -> Any:
    """Return the score of each edge, in the order of the graph's columns."""
    graph, arcs = state.graph, state.engine.arc_scores()
    keys = graph.columns()[0]
    positions = keys.searchsorted(join(arcs.tails, arcs.heads, graph.directed))
    sums = np.bincount(positions, weights=arcs.betweenness, minlength=len(keys))
    return sums * scale_factor(state.settings, len(graph.slots), normalized, endpoints=True)


def edge_scores(state: State, normalized: bool) -> dict[tuple[Label, Label], float]:
    graph = state.graph
    ends = (map(graph.labels.__getitem__, end.tolist()) for end in split(graph.columns()[0]))
    pairs = zip(zip(*ends, strict=True), edge_column(state, normalized).tolist(), strict=True)
    return as_result(state.settings, len(graph.slots), pairs)


def tuples(state: State, x: object, y: object) -> dict[str, Any]:
    engine, labels, to_user = state.engine, state.graph.labels, state.ruler.unit.to_user
    if not isinstance(engine, TupleSystem):
        raise InputError(
            f"only the FFD engines hold tuples, and this database runs on {engine.name}"
        )
    held = engine.tuples(slot_of(state, x), slot_of(state, y))

    def hops(by_weight: dict[int, list[int]]) -> dict[str, list[Label | None]]:
        named: dict[str, set[Label | None]] = defaultdict(set)
        for weight, slots in sorted(by_weight.items()):  # Two weights may have one nearest float.
            named[str(to_user(weight))].update(labels[slot] for slot in slots)
        return {weight: sorted(found, key=label_order) for weight, found in named.items()}

    triples = sorted(
        held.triples, key=lambda t: (t.weight, label_order(labels[t.a]), label_order(labels[t.b]))
    )
    return {
        "dl": [{"weight": to_user(w), "horizon": horizon} for w, horizon in sorted(held.entries)],
        "triples": [
            {
                "a": labels[triple.a],
                "b": labels[triple.b],
                "weight": to_user(triple.weight),
                "by_level": {str(level): n for level, n in sorted(triple.by_level.items())},
                "selected": triple.selected,
                "beta": bool(triple.beta),
            }
            for triple in triples
        ],
        "ln": hops(held.first_hops),
        "rn": hops(held.last_hops),
    }
