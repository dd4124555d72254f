"""A graph kept the plainest way, with exact scores, to hold a database against."""

import copy
import random
from fractions import Fraction

import pytest
from oracle.brandes import brandes, close_to

import ffddb

ENGINES = ("ffd", "ffd-python", "rows")
WEIGHTS = (1, 1, 2, 2, 3, 0.5, 1.5, "1/3", "2/3")


class Model:
    """Has the update methods of a `Database`, and the weights as Fractions."""

    def __init__(self, edges=(), directed=True, strength=False):
        self.directed, self.strength = directed, strength
        self.vertices, self.edges = set(), {}
        for edge in edges:
            self.set_edge(*edge)

    def copy(self):
        return copy.deepcopy(self)

    def key(self, u, v):
        return (u, v) if self.directed else tuple(sorted((u, v), key=repr))

    def set_edge(self, u, v, weight=1):
        self.vertices |= {u, v}
        if u != v:
            self.edges[self.key(u, v)] = Fraction(str(weight))

    def remove_edge(self, u, v):
        del self.edges[self.key(u, v)]

    def remove_vertex(self, vertex):
        self.vertices.discard(vertex)
        self.edges = {edge: weight for edge, weight in self.edges.items() if vertex not in edge}

    def set_vertex(self, vertex, incoming, outgoing):
        self.remove_vertex(vertex)
        self.vertices.add(vertex)
        for u, weight in incoming.items():
            self.set_edge(u, vertex, weight)
        for v, weight in outgoing.items():
            other = self.edges.get(self.key(vertex, v))
            if other is not None:
                weight = (max if self.strength else min)(other, Fraction(str(weight)))
            self.set_edge(vertex, v, weight)

    def draw(self, rng, labels=range(8), weights=WEIGHTS):
        """Make a random update, and return it as a method's name and its arguments."""
        labels, kind = list(labels), rng.random()
        if kind < 0.25 and self.edges:
            operation = "remove_edge", *rng.choice(sorted(self.edges, key=repr))
        elif kind < 0.35 and self.vertices:
            operation = "remove_vertex", rng.choice(sorted(self.vertices, key=repr))
        elif kind < 0.55:
            sides = [rng.sample(labels, rng.randrange(5)) for _ in range(2)]
            sides = [{label: rng.choice(weights) for label in side} for side in sides]
            operation = "set_vertex", rng.choice(labels), *sides
        else:
            operation = "set_edge", rng.choice(labels), rng.choice(labels), rng.choice(weights)
        perform(self, operation)
        return operation

    def exact(self, sources=None):
        arcs = {edge: 1 / w if self.strength else w for edge, w in self.edges.items()}
        if not self.directed:
            arcs |= {(v, u): length for (u, v), length in arcs.items()}
        return brandes(arcs, self.vertices, sources)

    def scores(self, sources=None, times=1):
        share = Fraction(times) / (1 if self.directed else 2)
        return close_to({v: share * s for v, s in self.exact(sources).vertex_scores.items()})

    def edge_scores(self):
        arcs = self.exact().edge_scores
        both = {(u, v): arcs[u, v] + (0 if self.directed else arcs[v, u]) for u, v in self.edges}
        return close_to({edge: sum_ / (1 if self.directed else 2) for edge, sum_ in both.items()})

    def by_key(self, edge_scores):
        return {self.key(*edge): score for edge, score in edge_scores.items()}

    def pair_changes(self, after, sources=None):
        """The pairs of lasting vertices that only this model connects, and only `after` does."""
        lasting = self.vertices & after.vertices
        old, new = (
            {(s, t) for s in lasting & set(sources or lasting) for t in lasting & reached[s].keys()}
            for reached in (self.exact().distances, after.exact().distances)
        )
        return tuple(len(pairs) / (1 if self.directed else 2) for pairs in (old - new, new - old))

    def check(self, db):
        assert db.betweenness() == self.scores()
        assert self.by_key(db.edge_betweenness()) == self.edge_scores()
        edges = stored_edges(db)
        assert {self.key(*edge): weight for edge, weight in edges.items()} == self.edges


def stored_edges(db):
    """The exact weights, which no public call gives as Fractions."""
    with db._session.read_transaction():
        graph = db._session.graph().to_edge_list()
    ends = zip(graph.tails.tolist(), graph.heads.tolist(), strict=True)
    return {
        (graph.labels[tail], graph.labels[head]): Fraction(str(graph.weights[position]))
        for position, (tail, head) in enumerate(ends)
    }


def perform(target, operation, **keywords):
    return getattr(target, operation[0])(*operation[1:], **keywords)


def random_edges(seed, vertices=8, edges=16, weights=WEIGHTS):
    """Distinct even when read as undirected."""
    rng = random.Random(seed)
    pairs = [(u, v) for u in range(vertices) for v in range(u)]
    return [(*rng.sample(pair, 2), rng.choice(weights)) for pair in rng.sample(pairs, edges)]


def created(path, graph=0, directed=True, **options):
    """Return a small random database and its model."""
    edges = random_edges(graph)
    model = Model(edges, directed, options.get("strength", False))
    return ffddb.create(path, edges, directed=directed, **options), model


every_engine = pytest.mark.parametrize("engine", ENGINES)
both_directions = pytest.mark.parametrize("directed", [True, False], ids=["directed", "undirected"])
