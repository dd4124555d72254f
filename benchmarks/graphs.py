"""The graphs that are measured, and random updates to them."""

import os
import random
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import permutations, product
from pathlib import Path
from typing import Any

import numpy as np

import ffddb

Edge = tuple[int, int]
Update = Callable[[ffddb.Database], Any]


@dataclass
class Graph:
    """Vertices are numbered from 0. The update methods change `edges` to match."""

    name: str
    directed: bool
    edges: dict[Edge, float]
    decimals: int | None  # None when the graph is unweighted.
    redraw: Callable[[random.Random], float] | None = None
    removed: list[Edge] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.order = 1 + max(max(edge) for edge in self.edges)
        self._listed = list(self.edges)

    @property
    def weighted(self) -> bool:
        return self.decimals is not None

    @property
    def direction(self) -> str:
        return "--directed" if self.directed else "--undirected"

    def rows(self) -> list[tuple[Any, ...]]:
        """Return the graph as a user would hand it to `ffddb.create`."""
        if self.weighted:
            return [(u, v, weight) for (u, v), weight in self.edges.items()]
        return list(self.edges)

    def edge_update(self, draw: random.Random) -> Update:
        if self.weighted:
            edge = draw.choice(self._listed)
            weight = self.reweigh(edge, draw)
            return lambda db: db.set_edge(*edge, weight)
        if self.removed and draw.random() < 0.5:
            edge = self.removed.pop(draw.randrange(len(self.removed)))
            self.edges[edge] = 1
            return lambda db: db.set_edge(*edge)
        while (edge := draw.choice(self._listed)) not in self.edges:
            pass
        del self.edges[edge]
        self.removed.append(edge)
        return lambda db: db.remove_edge(*edge)

    def vertex_update(self, draw: random.Random) -> Update:
        v, others = draw.randrange(self.order), range(self.order)
        incoming = {u: self.reweigh((u, v), draw) for u in others if (u, v) in self.edges}
        outgoing = {u: self.reweigh((v, u), draw) for u in others if (v, u) in self.edges}
        return lambda db: db.set_vertex(v, incoming, outgoing)

    def reweigh(self, edge: Edge, draw: random.Random) -> float:
        if self.redraw:
            weight = self.redraw(draw)
        else:
            weight = round(self.edges[edge] * draw.uniform(0.5, 2), self.decimals)
        self.edges[edge] = max(weight, 10.0 ** -(self.decimals or 0))
        return self.edges[edge]


def complete(order: int = 1000) -> Graph:
    """A complete digraph, with weights uniform in (0, 1] to six decimals."""

    def weight(draw: random.Random) -> float:
        return draw.randint(1, 10**6) / 10**6

    draw = random.Random(order)
    edges = {edge: weight(draw) for edge in permutations(range(order), 2)}
    return Graph(f"complete, {order:,}", True, edges, 6, weight)


def clusters(count: int = 4, size: int = 100) -> Graph:
    """The paper's dense clusters: inside one, every edge is shorter than any two."""

    def weight(draw: random.Random) -> float:
        return float(draw.randint(1001, 2000))

    draw = random.Random(count * size)
    edges = {}
    for first in range(0, count * size, size):
        edges |= {edge: weight(draw) for edge in permutations(range(first, first + size), 2)}
    for (one, other), _ in product(permutations(range(count), 2), range(2)):
        edges[one * size + draw.randrange(size), other * size + draw.randrange(size)] = weight(draw)
    return Graph(f"{count} dense clusters, {count * size}", True, edges, 0, weight)


def data_file(name: str) -> Path | None:
    folder = os.environ.get("FFDDB_DATA")
    return Path(folder, name) if folder else None


def _from_rows(name: str, directed: bool, rows: Any, decimals: int | None) -> Graph:
    """Drop self-loops, keep the shortest of repeated edges, and number the vertices in order."""
    rows = [(int(u), int(v), float(weight)) for u, v, weight in rows if u != v]
    numbers = {label: n for n, label in enumerate(sorted({end for r in rows for end in r[:2]}))}
    edges: dict[Edge, float] = {}
    for u, v, weight in rows:
        edge = numbers[u], numbers[v]
        edges[edge] = min(weight, edges.get(edge, weight))
    return Graph(name, directed, edges, decimals)


def planetlab(name: str = "PlanetLabData_1") -> Graph:
    matrix = np.loadtxt(data_file(name))
    rows = ((u, v, matrix[u, v]) for u, v in zip(*np.triu_indices(len(matrix), 1), strict=True))
    return _from_rows("PlanetLab", False, rows, 3)


def rome() -> Graph:
    rows = np.loadtxt(data_file("rome99.gr"), comments=("c", "p"), usecols=(1, 2, 3))
    return _from_rows("Rome99", True, rows, 0)


def _unweighted(name: str, file: str, directed: bool) -> Graph:
    return _from_rows(name, directed, ((u, v, 1) for u, v in np.loadtxt(data_file(file))), None)


def pgp() -> Graph:
    lines = data_file("PGPgiantcompo.graph").read_text().splitlines()[1:]
    arcs = ((u, int(v)) for u, line in enumerate(lines, 1) for v in line.split())
    return _from_rows("PGP", False, ((u, v, 1) for u, v in arcs if u < v), None)


GENERATED = {"complete": complete, "clusters": clusters}
PUBLIC = {
    "planetlab": planetlab,
    "rome": rome,
    "facebook": lambda: _unweighted("Facebook", "facebook_combined.txt", False),
    "pgp": pgp,
    "email": lambda: _unweighted("email-Eu-core", "email-Eu-core.txt", True),
}


def available() -> dict[str, Callable[[], Graph]]:
    return GENERATED | PUBLIC if os.environ.get("FFDDB_DATA") else dict(GENERATED)
