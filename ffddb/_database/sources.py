"""The vertices whose paths count, when that is not all of them.

A sample is the vertices whose labels have the smallest seeded hashes. It is therefore uniform at
every step, and is the sample that a new load of that step's graph would choose.

With source weights, it is drawn from the labels that have one, whether or not they are still in the
graph. So no search is spent on a source that weighs nothing, and the sample never changes.
"""

import hashlib
import heapq
from collections.abc import Iterable

import numpy as np

from ffddb._model.graph import Change, Graph, Slots
from ffddb._model.labels import Label, label_to_json
from ffddb._model.roles import Roles
from ffddb._store.protocol import Settings


def choose_sources(settings: Settings, roles: Roles, graph: Graph) -> Slots | None:
    if settings.sources is not None:
        return _slots(graph, settings.sources)
    if settings.sample is None:
        return None
    return _sample(settings, graph, roles.source_weights or graph.slots)


def follow_sources(
    settings: Settings, roles: Roles, graph: Graph, change: Change, sources: Slots | None
) -> Slots | None:
    """Return the sources after a change that was just made to the graph."""
    if sources is None or not (change.added or change.removed):
        return sources
    if settings.sample is None or not change.removed.keys().isdisjoint(sources.tolist()):
        return choose_sources(settings, roles, graph)
    if weights := roles.source_weights:
        may_be_drawn = not weights.keys().isdisjoint(change.added.values())
        return choose_sources(settings, roles, graph) if may_be_drawn else sources
    kept = [label for slot in sources.tolist() if (label := graph.labels[slot]) is not None]
    return _sample(settings, graph, [*kept, *change.added.values()])


def _sample(settings: Settings, graph: Graph, labels: Iterable[Label]) -> Slots:
    def rank(label: Label) -> bytes:
        # Not repr, whose escapes change with Python's version of Unicode.
        if isinstance(label, tuple):
            text = f"{settings.seed} t{label_to_json(label)}"
        else:
            text = f"{settings.seed} {'s' if isinstance(label, str) else 'i'}{label}"
        return hashlib.blake2b(text.encode(), digest_size=16).digest()

    return _slots(graph, heapq.nsmallest(settings.sample or 0, labels, key=rank))


def _slots(graph: Graph, labels: Iterable[Label]) -> Slots:
    return np.array(
        sorted(graph.slots[label] for label in labels if label in graph.slots), np.int32
    )
