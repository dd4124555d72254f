"""Scores under any rules on which pairs count, by listing every shortest path."""

from collections import defaultdict
from fractions import Fraction
from itertools import pairwise, permutations

import pytest
from database.model import perform

import ffddb

VERTEX_WEIGHTS = (0, 1, 1, 2, 7, 0.1, 0.3, 1e-3, 2500)
RULES = ("cutoff", "sources", "targets", "source_weights", "target_weights", "terminals")


def random_rules(rng, labels, names):
    labels = sorted(labels)

    def weights():
        chosen = {label: rng.choice(VERTEX_WEIGHTS) for label in rng.sample(labels, 5)}
        return chosen | {rng.choice(labels): 3}

    rules = {
        "cutoff": rng.choice([1, 2, 2.5, 3, "7/3", "19/7"]),
        "sources": rng.sample(labels, 5),
        "targets": rng.sample(labels, 5),
        "source_weights": weights(),
        "target_weights": weights(),
        "terminals": rng.sample(labels, 2),
    }
    return {name: rules[name] for name in names}


class Listed:
    """The paths of a `Model` at one step."""

    def __init__(self, model, rules):
        self.model, self.rules = model.copy(), rules
        self.orders = 1 if model.directed else 2
        self._arcs = defaultdict(dict)
        for (u, v), weight in model.edges.items():
            self._arcs[u][v] = 1 / weight if model.strength else weight
            if not model.directed:
                self._arcs[v][u] = self._arcs[u][v]
        self.distances, self.paths = {}, {}
        for source in model.vertices:
            self._extend([source], 0)
        cutoff = Fraction(str(rules.get("cutoff", 10**400)))
        self.counted = {
            (s, t): self._weight(s, t)
            for (s, t), distance in self.distances.items()
            if s != t and distance <= cutoff
            if s in rules.get("sources", [s]) and t in rules.get("targets", [t])
        }

    def _extend(self, path, length):
        pair = path[0], path[-1]
        if length > self.distances.get(pair, length):
            return
        if length != self.distances.get(pair):
            self.distances[pair], self.paths[pair] = length, []
        self.paths[pair].append(path)
        if len(path) == 1 or path[-1] not in self.rules.get("terminals", ()):
            for head, step in self._arcs[path[-1]].items():
                self._extend([*path, head], length + step)

    def _weight(self, s, t):
        a = self.rules.get("source_weights", {s: 1}).get(s, 0)
        b = self.rules.get("target_weights", {t: 1}).get(t, 0)
        return Fraction(str(a)) * Fraction(str(b))

    def _scores(self, items, items_on, normalized, left_out=lambda _: None):
        sums = dict.fromkeys(items, Fraction(0))
        for pair, weight in self.counted.items():
            for path in self.paths[pair]:
                for item in items_on(path):
                    sums[item] += weight / len(self.paths[pair])
        for item in items:
            ends = self.model.vertices - {left_out(item)}
            divisor = self.orders
            if normalized and sums[item]:
                divisor = sum(self._weight(*pair) for pair in permutations(ends, 2))
            sums[item] = float(sums[item] / divisor)
        return pytest.approx(sums, rel=1e-9, abs=1e-18)

    def scores(self, normalized=False, endpoints=False):
        if endpoints:
            return self._scores(self.model.vertices, lambda path: path, normalized)
        return self._scores(self.model.vertices, lambda path: path[1:-1], normalized, lambda v: v)

    def edge_scores(self, normalized=False):
        def edges_on(path):
            return [self.model.key(*arc) for arc in pairwise(path)]

        return self._scores(self.model.edges, edges_on, normalized)

    def pair_changes(self, after):
        lasting = self.model.vertices & after.model.vertices
        cut, joined = (
            sum(w for pair, w in one.items() if pair not in other and lasting.issuperset(pair))
            for one, other in permutations([self.counted, after.counted])
        )
        return pytest.approx((cut / self.orders, joined / self.orders), rel=1e-9, abs=0)

    def check(self, db, at=None):
        for normalized in False, True:
            for endpoints in False, True:
                found = db.betweenness(normalized, endpoints, at=at)
                assert found == self.scores(normalized, endpoints)
            found = self.model.by_key(db.edge_betweenness(normalized, at=at))
            assert found == self.edge_scores(normalized)


def follow_random_steps(path, model, rules, rng, steps, weights=None, **options):
    """Check each step, its dry run and its pairs, with undos and reopening. Then check history."""
    edges = [(*edge, weight) for edge, weight in model.edges.items()]
    options |= {"directed": model.directed, "strength": model.strength}
    db, history = ffddb.create(path, edges, **rules, **options), [Listed(model, rules)]
    history[0].check(db)
    draw = {} if weights is None else {"weights": weights}
    for _ in range(steps):
        operation = model.draw(rng, range(9), **draw)
        before, after = history[-1], Listed(model, rules)
        dry, step = perform(db, operation, dry_run=True), perform(db, operation)
        history.append(after)
        for each in dry, step:
            assert (each.pairs_cut, each.pairs_joined) == before.pair_changes(after)
        moves = [{move.vertex: move.after for move in each.moved()} for each in (dry, step)]
        assert moves[0] == pytest.approx(moves[1], rel=1e-9, abs=0)
        if rng.random() < 0.2:
            step, model = db.undo(), before.model.copy()
            history.append(before)
            assert (step.pairs_cut, step.pairs_joined) == after.pair_changes(before)
        if path != ":memory:" and rng.random() < 0.3:
            db.close()
            db = ffddb.open(path)
        history[-1].check(db)
    with db:
        for step in rng.sample(range(len(history)), 2):
            history[step].check(db, at=step)
        for step, scores in db.history(range(9), points=4).items():
            assert scores == history[step].scores()
        assert db.check()["step"] == len(history) - 1
