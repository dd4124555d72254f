"""Count the pairs that a step cuts off from each other, and those that it joins.

Only pairs of vertices that exist both before and after the step are counted. The scores usually
give the answer, since they include how many vertices each source reaches.
"""

from typing import NamedTuple

import numpy as np

from ffddb._database.snapshot import ScoreSnapshot, scale_factor
from ffddb._engines.reachability import compare_reachability
from ffddb._model.graph import Change, Graph, Keys, Slots, split
from ffddb._model.network import Network, arcs_of_edges


class PairChanges(NamedTuple):
    cut: float = 0
    joined: float = 0


def count_pair_changes(
    graph: Graph, change: Change, sources: Slots | None, before: ScoreSnapshot, after: ScoreSnapshot
) -> PairChanges:
    """`graph` is the graph after the change, and `sources` are the sources before it."""
    old, new = change.old.floats, change.new.floats
    if old.all() and new.all():  # Only weights changed.
        return PairChanges()
    added, removed = change.keys[old == 0], change.keys[new == 0]
    temporary = [*change.added, *change.removed]
    if temporary and len(np.setdiff1d(split(np.concatenate([added, removed])), temporary)) < 2:
        return PairChanges()  # A new or lost path would need two lasting vertices at those edges.
    counts = None
    if not temporary or (sources is None and max(len(change.added), len(change.removed)) == 1):
        counts = _from_scores(change, bool(len(added)), bool(len(removed)), before, after)
    if counts is None:
        counts = _by_searching(graph, added, removed, sources, temporary)
    factor = scale_factor(before.settings, before.vertices, normalized=False, endpoints=True)
    return PairChanges(*(_as_count(count * factor, before.is_estimate) for count in counts))


def _from_scores(
    change: Change, adds: bool, removes: bool, before: ScoreSnapshot, after: ScoreSnapshot
) -> tuple[float, float] | None:
    """Return the ordered pairs cut and joined, unless the step may have done some of both."""

    def connected(snapshot: ScoreSnapshot, without: list[int]) -> float:
        _, reaches, reached_by = snapshot.scores
        return float(reaches.sum() - sum(reaches[slot] + reached_by[slot] for slot in without))

    old, new = connected(before, list(change.removed)), connected(after, list(change.added))
    lasting = after.vertices - len(change.added)
    if adds and removes and max(old, new) < lasting * (lasting - 1):
        return None
    return max(old - new, 0), max(new - old, 0)


def _by_searching(
    graph: Graph, added: Keys, removed: Keys, sources: Slots | None, temporary: list[int]
) -> tuple[float, float]:
    def network(keys: Keys) -> Network:
        arcs = arcs_of_edges(*split(keys), np.ones(len(keys), np.int64), graph.directed)
        return Network(len(graph.labels), arcs, sources, graph.directed)

    keys = graph.columns()[0]
    former_keys = np.concatenate([np.delete(keys, keys.searchsorted(added)), removed])
    changed = network(np.concatenate([added, removed])).arcs
    return compare_reachability(network(former_keys), network(keys), changed, temporary)


def _as_count(value: float, is_estimate: bool) -> float:
    """With chosen sources on an undirected graph, a pair with one source counts a half."""
    return round(value) if is_estimate or value.is_integer() else value
