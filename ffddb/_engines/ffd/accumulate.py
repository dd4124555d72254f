"""Betweenness from the tuple system (Section 2): build-dag, then Brandes's accumulation."""

from collections.abc import Iterable
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffddb._engines.ffd.levels import LevelGraphs
from ffddb._engines.ffd.tuples import Tuples
from ffddb._engines.protocol import ArcScores, Scores, Vertices

Children = dict[int, list[int]]
"""A source's DAG: the children of each vertex, in order of distance from the source."""


class Dependencies(NamedTuple):
    """What the paths from one source add to the scores."""

    targets: Vertices
    on_targets: NDArray[np.float64]
    tails: Vertices
    heads: Vertices
    on_arcs: NDArray[np.float64]


def build_dag(tuples: Tuples, graph: LevelGraphs, source: int) -> Children:
    """Algorithm 1. R* also holds historical extensions, which the test of distances drops."""
    current = tuples.current[source]
    return {
        entry.y: [
            child
            for child in sorted(entry.right.at_any_level())
            if entry.weight + graph.out[entry.y][child].length == current[child].weight
        ]
        for entry in sorted(current.values(), key=attrgetter("weight", "y"))
    }


def accumulate(dag: Children) -> Dependencies:
    """Brandes's second phase. σ stays an exact integer, and only ratios of at most 1 are floats."""
    source, *targets = dag
    paths = dict.fromkeys(dag, 0)  # σ
    paths[source] = 1
    for vertex, children in dag.items():
        for child in children:
            paths[child] += paths[vertex]

    dependency = dict.fromkeys(dag, 0.0)  # δ
    tails, heads, contributions = [], [], []
    for vertex, children in reversed(dag.items()):
        for child in children:
            contribution = paths[vertex] / paths[child] * (1 + dependency[child])
            dependency[vertex] += contribution
            tails.append(vertex)
            heads.append(child)
            contributions.append(contribution)
    return Dependencies(
        np.array(targets, np.int32),
        np.array([dependency[target] for target in targets], np.float64),
        np.array(tails, np.int32),
        np.array(heads, np.int32),
        np.array(contributions, np.float64),
    )


def vertex_scores(by_source: list[Dependencies]) -> Scores:
    """Sum over all the sources. Nothing is subtracted, so rounding errors do not build up."""
    slots = len(by_source)
    betweenness = np.zeros(slots)
    reached_by = np.zeros(slots)
    for row in by_source:
        betweenness[row.targets] += row.on_targets
        reached_by[row.targets] += 1
    reaches = np.array([len(row.targets) for row in by_source], np.float64)
    return Scores(betweenness, reaches, reached_by)


def arc_scores(by_source: list[Dependencies]) -> ArcScores:
    """Sum over the sources, for just the arcs that lie on a shortest path."""
    tails = _joined((row.tails for row in by_source), np.int64)
    heads = _joined((row.heads for row in by_source), np.int64)
    contributions = _joined((row.on_arcs for row in by_source), np.float64)
    _, firsts, arcs = np.unique(tails << 32 | heads, return_index=True, return_inverse=True)
    return ArcScores(
        tails[firsts].astype(np.int32),
        heads[firsts].astype(np.int32),
        np.bincount(arcs, contributions).astype(np.float64),
    )


def _joined(columns: Iterable[NDArray[Any]], dtype: type) -> NDArray[Any]:
    return np.concatenate([np.empty(0, dtype), *columns])
