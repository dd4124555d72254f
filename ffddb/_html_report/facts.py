"""Select what the page shows. Of a large graph, that is only the highest scores."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffddb._engines.choice import has_compiled_core
from ffddb._model.graph import Graph, split
from ffddb._model.labels import Label
from ffddb._model.ranking import TIE, rank

LISTED_VERTICES = 20_000
LISTED_EDGES = 500
DRAWN_VERTICES = 150
LEADERS = 6
LISTED_STEPS = 8

_MOST_POINTS = 25
# Earlier steps have to be recomputed. Work is counted in arcs scanned, about 5e8 a second.
_WORK_FOR_HISTORY = 3e9
_MOST_WORK_FOR_ONE_STEP = 3e10
_WORK_PER_VERTEX = 20
_SLOWNESS_OF_PYTHON = 2000


History = Callable[[list[Label], int], dict[int, dict[Label, float]]]
"""Given vertices and a number of steps, it returns their scores by step."""


class ScoreColumns(NamedTuple):
    vertices: NDArray[np.float64]  # By slot.
    normalized: NDArray[np.float64]  # By slot.
    edges: NDArray[np.float64]  # In the order of the graph's columns.


class Vertex(NamedTuple):
    label: Label
    score: float
    normalized: float
    degree: int


class Edge(NamedTuple):
    source: Label
    target: Label
    weight: float
    score: float


@dataclass(frozen=True)
class Facts:
    name: str
    info: Mapping[str, Any]
    vertices: list[Vertex]  # The highest scores first.
    edges: list[Edge]  # The highest scores first.
    central_edges: list[Edge]  # The edges between the drawn vertices, highest score first.
    history: dict[int, dict[Label, float]]  # Only the last step, if the others cost too much.
    log: Sequence[Mapping[str, Any]]


def gather(
    name: str,
    info: Mapping[str, Any],
    graph: Graph,
    scores: ScoreColumns,
    history: History,
    log: Sequence[Mapping[str, Any]],
) -> Facts:
    labels: list[Any] = graph.labels
    keys, weights = graph.columns()
    tails, heads = split(keys)
    degrees = np.bincount(np.concatenate([tails, heads]), minlength=len(labels))

    def edges(among: NDArray[np.intp], most: int | None = None) -> list[Edge]:
        among = among[_near_the_top(scores.edges[among], most)]
        columns = (each[among].tolist() for each in (tails, heads, weights.floats, scores.edges))
        weight_of, score_of = {}, {}
        for tail, head, weight, score in zip(*columns, strict=True):
            ends = labels[tail], labels[head]
            weight_of[ends], score_of[ends] = weight, score
        return [Edge(*ends, weight_of[ends], score) for ends, score in rank(score_of, most)]

    by_label = {label: scores.vertices.item(slot) for label, slot in graph.slots.items()}
    vertices = []
    for label, score in rank(by_label, LISTED_VERTICES):
        slot = graph.slots[label]
        vertices.append(Vertex(label, score, scores.normalized.item(slot), degrees.item(slot)))
    drawn = [graph.slots[vertex.label] for vertex in vertices[:DRAWN_VERTICES]]
    return Facts(
        name,
        info,
        vertices,
        edges(np.arange(len(keys)), LISTED_EDGES),
        edges(np.flatnonzero(np.isin(tails, drawn) & np.isin(heads, drawn))),
        _history(history, info, vertices),
        log,
    )


def _near_the_top(scores: NDArray[np.float64], most: int | None) -> NDArray[np.bool_]:
    """Mark the highest scores and all that may tie with them, so that only those are ranked."""
    least = 0.0 if most is None or most >= len(scores) else np.partition(scores, -most)[-most]
    return scores >= least * (1 - TIE)


def _history(
    history: History, info: Mapping[str, Any], vertices: list[Vertex]
) -> dict[int, dict[Label, float]]:
    sources = min(info["sample"] or info["sources"] or info["vertices"], info["vertices"])
    arcs = info["edges"] * (1 if info["directed"] else 2)
    work = 1 + sources * (arcs + _WORK_PER_VERTEX * info["vertices"])
    work *= 1 if has_compiled_core() else _SLOWNESS_OF_PYTHON
    if work > _MOST_WORK_FOR_ONE_STEP:
        return {info["step"]: {vertex.label: vertex.score for vertex in vertices}}
    points = min(_MOST_POINTS, 2 + int(_WORK_FOR_HISTORY / work))
    return history([vertex.label for vertex in vertices], points)
