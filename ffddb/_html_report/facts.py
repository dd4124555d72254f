"""Select what the page shows. Of a large graph, that is only the highest scores."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffddb._engines.choice import has_compiled_core
from ffddb._model.attributes import EDGE, VERTEX, Owner, Row, display_name, edge_owner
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
_MOST_WORK_FOR_ONE_STEP = 1e10
_WORK_PER_VERTEX = 20
_SLOWNESS_OF_PYTHON = 2000


History = Callable[[list[Label], int], dict[int, dict[Label, float]]]
"""Given vertices and a number of steps, it returns their scores by step."""

Lookup = Callable[[int, Collection[Owner]], Mapping[Owner, Row]]
"""Given a kind of owner and some owners, it returns their attributes."""

Ends = tuple[Label, Label]


class Scores(NamedTuple):
    vertices: dict[Label, float]
    edges: dict[Ends, float]  # Those of the last step are in the order of the graph's columns.


class Comparison(NamedTuple):
    """The earlier step that the page compares with."""

    step: int
    scores: Scores | None  # None if it is the last step, or would take too long to score.


class Vertex(NamedTuple):
    label: Label
    name: str | None
    score: float
    normalized: float
    degree: int

    @property
    def caption(self) -> Label:
        return f"{self.name} ({self.label})" if self.name else self.label


class Edge(NamedTuple):
    source: Label
    target: Label
    weight: float
    score: float
    name: str | None = None


@dataclass(frozen=True)
class Facts:
    name: str
    info: Mapping[str, Any]
    vertices: list[Vertex]  # The highest scores first.
    edges: list[Edge]  # The highest scores first.
    central_edges: list[Edge]  # The edges between the drawn vertices, highest score first.
    earlier: Comparison
    history: dict[int, dict[Label, float]]  # Only the last step, if the others cost too much.
    log: Sequence[Mapping[str, Any]]


def gather(
    name: str,
    info: Mapping[str, Any],
    graph: Graph,
    scores: Scores,
    normalized: Mapping[Label, float],
    earlier: Comparison,
    attributes: Lookup,
    history: History,
    log: Sequence[Mapping[str, Any]],
) -> Facts:
    labels: list[Any] = graph.labels
    keys, weights = graph.columns()
    tails, heads = split(keys)
    degrees = np.bincount(np.concatenate([tails, heads]), minlength=len(labels))
    edge_scores = np.fromiter(scores.edges.values(), np.float64)

    def edges(among: NDArray[np.intp], most: int | None = None) -> list[Edge]:
        among = among[_near_the_top(edge_scores[among], most)]
        columns = (each[among].tolist() for each in (tails, heads, weights.floats, edge_scores))
        weight_of, score_of = {}, {}
        for tail, head, weight, score in zip(*columns, strict=True):
            ends = labels[tail], labels[head]
            weight_of[ends], score_of[ends] = weight, score
        return [Edge(*ends, weight_of[ends], score) for ends, score in rank(score_of, most)]

    def names(kind: int, owners: list[Owner]) -> list[str | None]:
        rows = attributes(kind, owners)
        return [display_name(rows.get(owner, {})) for owner in owners]

    ranked, vertices = rank(scores.vertices, LISTED_VERTICES), []
    for (label, score), own in zip(ranked, names(VERTEX, [row[:1] for row in ranked]), strict=True):
        shown, degree = None if own == str(label) else own, degrees.item(graph.slots[label])
        vertices.append(Vertex(label, shown, score, normalized[label], degree))
    busiest = edges(np.arange(len(keys)), LISTED_EDGES)
    edge_names = names(EDGE, [edge_owner(*edge[:2], graph.directed) for edge in busiest])
    drawn = [graph.slots[vertex.label] for vertex in vertices[:DRAWN_VERTICES]]
    return Facts(
        name,
        info,
        vertices,
        [edge._replace(name=own) for edge, own in zip(busiest, edge_names, strict=True)],
        edges(np.flatnonzero(np.isin(tails, drawn) & np.isin(heads, drawn))),
        earlier,
        _history(history, info, vertices[:LEADERS]),
        log,
    )


def is_quick_to_score(info: Mapping[str, Any]) -> bool:
    """Tell whether an earlier step may be recomputed without being asked for."""
    return _work(info) <= _MOST_WORK_FOR_ONE_STEP


def _near_the_top(scores: NDArray[np.float64], most: int | None) -> NDArray[np.bool_]:
    """Mark the highest scores and all that may tie with them, so that only those are ranked."""
    least = 0.0 if most is None or most >= len(scores) else np.partition(scores, -most)[-most]
    return scores >= least * (1 - TIE)


def _history(
    history: History, info: Mapping[str, Any], vertices: list[Vertex]
) -> dict[int, dict[Label, float]]:
    if not is_quick_to_score(info):
        return {info["step"]: {vertex.label: vertex.score for vertex in vertices}}
    points = min(_MOST_POINTS, 2 + int(_WORK_FOR_HISTORY / _work(info)))
    return history([vertex.label for vertex in vertices], points)


def _work(info: Mapping[str, Any]) -> int:
    sources = min(info["sample"] or info["sources"] or info["vertices"], info["vertices"])
    arcs = info["edges"] * (1 if info["directed"] else 2)
    work: int = 1 + sources * (arcs + _WORK_PER_VERTEX * info["vertices"])
    return work * (1 if has_compiled_core() else _SLOWNESS_OF_PYTHON)
