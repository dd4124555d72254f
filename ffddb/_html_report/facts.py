"""Collect what the page shows, all from one step, and no more of a large graph than it needs."""

import heapq
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffddb._database.database import Database
from ffddb._database.paths import edge_column
from ffddb._database.results import label_order
from ffddb._engines.choice import has_compiled_core
from ffddb._model.graph import split
from ffddb._model.labels import Label

LISTED_VERTICES = 20_000
LISTED_EDGES = 500
DRAWN_VERTICES = 150
LEADERS = 6

_MOST_POINTS = 25
# Earlier steps are scored afresh. Work is counted in arcs scanned, some 5e8 a second.
_WORK_FOR_HISTORY = 3e9
_MOST_WORK_FOR_ONE_STEP = 3e10
_WORK_PER_VERTEX = 20
_SLOWNESS_OF_PYTHON = 2000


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
    info: dict[str, Any]
    vertices: list[Vertex]  # The highest scores first.
    edges: list[Edge]  # Likewise.
    central_edges: list[Edge]  # Likewise, between the vertices that are drawn.
    history: dict[int, dict[Label, float]]  # Only the last step, if the others cost too much.
    log: list[dict[str, Any]]


def gather(db: Database) -> Facts:
    session = db._session
    with session.reading():
        info, state = db.info(), session.state()
        labels: list[Any] = state.graph.labels
        keys, weights = state.graph.columns()
        tails, heads = split(keys)
        scores, normalized = state.standing.column(), state.standing.column(normalized=True)
        degrees = np.bincount(np.concatenate([tails, heads]), minlength=len(labels))
        edge_scores = edge_column(state, normalized=False)

        def edges(among: NDArray[np.intp], most: int | None = None) -> list[Edge]:
            chosen = among[np.argsort(-edge_scores[among], kind="stable")[:most]]
            columns = (
                each[chosen].tolist() for each in (tails, heads, weights.floats, edge_scores)
            )
            return [Edge(labels[u], labels[v], *rest) for u, v, *rest in zip(*columns, strict=True)]

        ranked = _ranked(state.graph.slots, scores.tolist())
        vertices = [
            Vertex(labels[slot], scores.item(slot), normalized.item(slot), degrees.item(slot))
            for slot in ranked
        ]
        drawn = ranked[:DRAWN_VERTICES]
        return Facts(
            Path(session.store.name).name,
            info,
            vertices,
            edges(np.arange(len(keys)), LISTED_EDGES),
            edges(np.flatnonzero(np.isin(tails, drawn) & np.isin(heads, drawn))),
            _history(db, info, vertices),
            db.log(last=8),
        )


def _ranked(slots: dict[Label, int], scores: list[float]) -> list[int]:
    def order(label: Label) -> tuple[float, tuple[str, bool]]:
        return -scores[slots[label]], label_order(label)

    return [slots[label] for label in heapq.nsmallest(LISTED_VERTICES, slots, key=order)]


def _history(
    db: Database, info: dict[str, Any], vertices: list[Vertex]
) -> dict[int, dict[Label, float]]:
    sources = min(info["sample"] or info["sources"] or info["vertices"], info["vertices"])
    arcs = info["edges"] * (1 if info["directed"] else 2)
    work = 1 + sources * (arcs + _WORK_PER_VERTEX * info["vertices"])
    work *= 1 if has_compiled_core() else _SLOWNESS_OF_PYTHON
    if work > _MOST_WORK_FOR_ONE_STEP:
        return {info["step"]: {vertex.label: vertex.score for vertex in vertices}}
    points = min(_MOST_POINTS, 2 + int(_WORK_FOR_HISTORY / work))
    return db.history([vertex.label for vertex in vertices], points)
