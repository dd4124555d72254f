"""Count the pairs that a step cuts off from each other, and those that it joins.

Pairs count as they do in the scores, so one that leaves the cutoff is cut. Only pairs of vertices
that exist both before and after the step are counted. The scores usually give the answer, since
they include the weight of the pairs that start at each vertex.
"""

from typing import NamedTuple

import numpy as np

from ffddb._database.snapshot import ScoreSnapshot, is_weighted, scale_factor
from ffddb._engines.reachability import compare_reachability
from ffddb._model.graph import Change, Graph, Keys, split
from ffddb._model.network import Network, arcs_of_edges
from ffddb._model.scaling import Unit
from ffddb._model.selection import Selection
from ffddb._model.weights import Weights
from ffddb._store.protocol import Settings

# A difference of sums of weights keeps about ten digits if it is at least this share of them.
_LEAST_SHARE = 2.0**-20
_DIGITS = 10


class PairChanges(NamedTuple):
    cut: float = 0
    joined: float = 0


class GraphVersion(NamedTuple):
    """What is known of a graph before a step, or after it."""

    snapshot: ScoreSnapshot
    selection: Selection
    unit: Unit


def count_pair_changes(
    graph: Graph, change: Change, former: GraphVersion, latter: GraphVersion
) -> PairChanges:
    """`graph` is the graph after the change."""
    before, after = former.snapshot, latter.snapshot
    may_join, may_cut = _edges_that_matter(before.settings, change)
    if not (len(may_join) or len(may_cut)):
        return PairChanges()
    keys, temporary = np.concatenate([may_join, may_cut]), [*change.added, *change.removed]
    if temporary and len(np.setdiff1d(split(keys), temporary)) < 2:
        return PairChanges()  # A new or lost path would need two lasting vertices at those edges.
    counts, is_mixed = None, bool(len(may_join) and len(may_cut))
    one_vertex = (
        former.selection.sources is None and max(len(change.added), len(change.removed)) == 1
    )
    if is_weighted(before.settings):
        if not (temporary or is_mixed):
            counts = _from_weights(before, after)
    elif one_vertex or not temporary:
        counts = _from_counts(change, is_mixed, before, after)
    if counts is None:
        counts = _by_searching(graph, change, former, latter, keys)
    factor = scale_factor(before.settings, before.vertices, normalized=False, endpoints=True)
    return PairChanges(*(_as_count(count * factor, before) for count in counts))


def _edges_that_matter(settings: Settings, change: Change) -> tuple[Keys, Keys]:
    """Return the changed edges that could join a pair, and those that could cut one."""
    old, new = change.old.floats, change.new.floats
    may_join, may_cut = old == 0, new == 0
    if settings.cutoff is not None:
        kept = ~(may_join | may_cut)
        if settings.strength:
            old, new = new, old
        may_join |= kept & (new <= old)  # Different weights may have the same nearest float.
        may_cut |= kept & (new >= old)
    return change.keys[may_join], change.keys[may_cut]


def _from_counts(
    change: Change, is_mixed: bool, before: ScoreSnapshot, after: ScoreSnapshot
) -> tuple[float, float] | None:
    """Return the ordered pairs cut and joined, unless the step may have done some of both."""

    def connected(snapshot: ScoreSnapshot, without: list[int]) -> float:
        _, reaches, reached_by = snapshot.scores
        return float(reaches.sum() - sum(reaches[slot] + reached_by[slot] for slot in without))

    old, new = connected(before, list(change.removed)), connected(after, list(change.added))
    lasting = after.vertices - len(change.added)
    if is_mixed and max(old, new) < lasting * (lasting - 1):
        return None
    return max(old - new, 0), max(new - old, 0)


def _from_weights(before: ScoreSnapshot, after: ScoreSnapshot) -> tuple[float, float] | None:
    """Do the same for a step that only cuts or only joins, unless rounding blurs the answer."""
    old, new = before.scores.reaches, after.scores.reaches
    changed = old != new
    gain = float((new[changed] - old[changed]).sum())
    if abs(gain) < _LEAST_SHARE * old[changed].sum():
        return None
    return max(-gain, 0), max(gain, 0)


def _by_searching(
    graph: Graph, change: Change, former: GraphVersion, latter: GraphVersion, changed: Keys
) -> tuple[float, float]:
    slots, directed = len(graph.labels), graph.directed
    unchanged = np.setdiff1d(graph.columns()[0], change.keys, assume_unique=True)

    def network(version: GraphVersion, weights: Weights) -> Network:
        unit, exists = version.unit, weights.floats > 0
        keys = np.concatenate([unchanged, change.keys[exists]])
        lengths = np.ones(len(keys), np.int64)
        if version.selection.cutoff is not None:
            parts = unit.lengths(graph.weights(unchanged)), unit.lengths(weights)[exists]
            lengths = np.concatenate(parts)
        arcs = arcs_of_edges(*split(keys), lengths, directed)
        return version.selection.widened(slots).network(slots, arcs, directed, unit.scale)

    return compare_reachability(
        network(former, change.old),
        network(latter, change.new),
        arcs_of_edges(*split(changed), np.ones(len(changed), np.int64), directed),
        [*change.added, *change.removed],
    )


def _as_count(value: float, before: ScoreSnapshot) -> float:
    """With chosen sources on an undirected graph, a pair with one source counts a half."""
    if is_weighted(before.settings):
        value = value if value % 0.5 == 0 else float(f"{value:.{_DIGITS}g}")
    elif before.is_estimate:
        return round(value)
    return round(value) if value.is_integer() and value < 2**53 else value
