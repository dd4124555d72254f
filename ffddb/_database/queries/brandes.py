"""Brandes's algorithm with exact path counts, for `check`. It shares no code with the engines."""

import heapq
import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffddb._callbacks import Progress
from ffddb._engines.protocol import ArcScores, Network, Scores
from ffddb._model.weights import Weights, as_fraction


def exact_lengths(
    weights: Weights, strength: bool, most_bits: float
) -> tuple[NDArray[Any], Fraction] | None:
    """Return the lengths as Python's integers, and their scale, unless they need too many bits."""
    distinct, which = np.unique(weights.floats, return_inverse=True)
    which[list(weights.fractions)] = len(distinct) + np.arange(len(weights.fractions))
    lengths, scale = [], 1
    for weight in *distinct.tolist(), *weights.fractions.values():
        lengths.append(1 / as_fraction(weight) if strength else as_fraction(weight))
        scale = math.lcm(scale, lengths[-1].denominator)
        if scale.bit_length() > max(most_bits, 64):
            return None
    integers = [length.numerator * (scale // length.denominator) for length in lengths]
    return np.array(integers, object)[which], Fraction(scale)


def brandes(network: Network, progress: Progress) -> tuple[Scores, ArcScores]:
    arcs: list[list[tuple[int, int]]] = [[] for _ in range(network.slots)]
    for tail, head, length in zip(*(column.tolist() for column in network.arcs), strict=True):
        arcs[tail].append((head, length))
    chosen = range(network.slots) if network.sources is None else network.sources.tolist()
    source_weights, target_weights = (
        [1.0] * network.slots if weights is None else weights.tolist()
        for weights in (network.source_weights, network.target_weights)
    )
    terminals = set() if network.terminals is None else set(network.terminals.nonzero()[0].tolist())
    radius = math.inf if network.cutoff is None else math.floor(network.cutoff)
    sources = [source for source in chosen if arcs[source] and source_weights[source]]
    sums, reaches, reached_by = ([0.0] * len(arcs) for _ in range(3))
    on_arcs = [dict.fromkeys((head for head, _ in out), 0.0) for out in arcs]
    for done, source in enumerate(sources, 1):
        order, parents, paths = _search(arcs, source, terminals, radius)
        dependency = dict.fromkeys(order, 0.0)
        for vertex in reversed(order[1:]):
            weight = source_weights[source] * target_weights[vertex]
            for parent in parents[vertex]:
                share = paths[parent] / paths[vertex] * (weight + dependency[vertex])
                dependency[parent] += share
                on_arcs[parent][vertex] += share
            sums[vertex] += dependency[vertex]
            reached_by[vertex] += weight
            reaches[source] += weight
        progress("Recomputing the scores", done, len(sources))
    tails, heads, _ = network.arcs
    arc_sums = [
        on_arcs[tail][head] for tail, head in zip(tails.tolist(), heads.tolist(), strict=True)
    ]
    scores = Scores(*np.array([sums, reaches, reached_by], np.float64))
    return scores, ArcScores(tails, heads, np.array(arc_sums, np.float64))


def _search(
    arcs: list[list[tuple[int, int]]], source: int, terminals: set[int], radius: float
) -> tuple[list[int], dict[int, list[int]], dict[int, int]]:
    """Return the vertices by distance, their parents, and their numbers of shortest paths."""
    order, distances, heap = [], {source: 0}, [(0, source)]
    paths: dict[int, int] = {}
    parents: dict[int, list[int]] = {source: []}
    while heap:
        distance, vertex = heapq.heappop(heap)
        if distance > radius:
            break
        if distance > distances[vertex]:
            continue
        order.append(vertex)
        paths[vertex] = sum(paths[parent] for parent in parents[vertex]) or 1
        if vertex in terminals and vertex != source:
            continue
        for head, length in arcs[vertex]:
            if (through := distance + length) < (known := distances.get(head, math.inf)):
                distances[head], parents[head] = through, [vertex]
                heapq.heappush(heap, (through, head))
            elif through == known:
                parents[head].append(vertex)
    return order, parents, paths
