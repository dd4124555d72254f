"""The two figures of the paper's Section 6. Every arc has length 1.

The steps are chosen so that each picture keeps a level of its own until the end.
"""

from itertools import pairwise

import pytest
from oracle.invariants import canonical
from oracle.trial import Trial

from ffddb._engines.protocol import TripleInfo

X, A, B, C, Y, V, A1, B1, X1, X2, Z, M1, M2, M3, N1, N2 = range(16)


class Figure:
    """A figure as printed, or with every arc reversed, which tries the other side of the code."""

    def __init__(self, engine_class, mirrored, *paths):
        self.order = -1 if mirrored else 1
        self.trial = Trial.of(engine_class, 16, self._arcs(paths, 1))

    def add(self, step, *paths):
        self.trial.change_at(step, self._arcs(paths, 1))
        self.trial.check()

    def remove(self, step, *paths):
        self.trial.change_at(step, self._arcs(paths, 0))
        self.trial.check()

    def entries(self, x, y):
        return self._pair(x, y).entries

    def triples(self, x, y):
        return [
            TripleInfo(*triple[:2][:: self.order], *triple[2:]) for triple in self._pair(x, y)[1]
        ]

    def _pair(self, *ends):
        return canonical(self.trial.engine.tuples(*ends[:: self.order]))

    def _arcs(self, paths, length):
        return {arc: length for path in paths for arc in pairwise(path[:: self.order])}


@pytest.fixture(params=[False, True], ids=["printed", "mirrored"])
def draw(request, ffd_engine):
    return lambda *paths: Figure(ffd_engine, request.param, *paths)


def test_figure_1_the_beta_bit(draw):
    # (a) γ = (xa, by) holds three paths of four arcs. The arc (y, z) will show what is extended.
    figure = draw((X, A, M1, B, Y, Z), (A, M2, B), (A, M3, B))
    gamma = TripleInfo(A, B, 4, {0: 3}, 3, True)
    assert figure.triples(X, Y) == [gamma]

    # (b) γ' through v weighs 2. Weight 4 was last the distance at step 3, and the youngest active
    # level not after that is 0. γ stays in P*, as history.
    figure.add(4, (X, V, Y))
    shortcut = TripleInfo(V, V, 2, {4: 1}, 1, True)
    assert figure.entries(X, Y) == [(2, 4), (4, 0)]
    assert figure.triples(X, Y) == [shortcut, gamma]

    # (c) γ'' brings two more paths of weight 4. They lie beyond the horizon 0, so they are in P
    # alone, with β = 0, and do not extend to z.
    figure.add(6, (X, A1, N1, B1, Y), (A1, N2, B1))
    assert figure.triples(X, Y) == [shortcut, gamma, TripleInfo(A1, B1, 4, {6: 2}, 0, False)]
    assert [triple.a for triple in figure.triples(X, Z)] == [V, A]

    # Without v, γ is restored as it was, and γ'' is selected and extended: 3 + 2 paths reach z.
    figure.remove(7, (X, V, Y))
    assert figure.entries(X, Y) == [(4, 7)]
    assert figure.triples(X, Y) == [gamma, TripleInfo(A1, B1, 4, {6: 2}, 2, True)]
    assert figure.triples(X, Z) == [
        TripleInfo(A, Y, 5, {0: 3}, 3, True),
        TripleInfo(A1, Y, 5, {6: 2}, 2, True),
    ]


def test_beta_is_0_while_p_and_p_star_differ_in_count(draw):
    figure = draw((X, A, M1, B, Y, Z), (A, M2, B))
    figure.add(4, (X, V, Y))
    # A third way from a to b joins the historical γ in P, but not in P*.
    figure.add(6, (A, M3, B))
    assert figure.triples(X, Y)[1] == TripleInfo(A, B, 4, {0: 2, 6: 1}, 2, False)
    # Its extension to z must end with 3 paths, and not with the old 2 plus these 3.
    figure.remove(7, (X, V, Y))
    assert figure.triples(X, Z) == [TripleInfo(A, Y, 5, {0: 2, 6: 1}, 3, True)]


def test_figure_2_the_partial_extension_problem(draw):
    # (a) γ = (xa, by) has two paths, and its sibling (xa, cy) has one. All weigh 4.
    figure = draw((X, A, M1, B, Y), (A, M2, B), (A, N1, C, Y))
    old = [TripleInfo(A, B, 4, {0: 2}, 2, True), TripleInfo(A, C, 4, {0: 1}, 1, True)]

    # (b) Both extend to x', at the level of that arc.
    figure.add(8, (X1, X))
    extended = [TripleInfo(X, B, 5, {8: 2}, 2, True), TripleInfo(X, C, 5, {8: 1}, 1, True)]
    assert figure.triples(X1, Y) == extended

    # (c) The way through v makes all four historical. They were shortest until step 11: horizon 8.
    figure.add(12, (X, V, Y))
    assert figure.entries(X, Y) == [(2, 12), (4, 8)]
    assert figure.entries(X1, Y) == [(3, 12), (5, 8)]

    # (d) x'' is in LC*(x, b), but level 14 is beyond γ's horizon, so (x''x, by) is not formed.
    figure.add(14, (X2, X), (X2, C))
    direct = TripleInfo(C, C, 2, {14: 1}, 1, True)
    assert figure.triples(X2, Y) == [direct, TripleInfo(X, V, 3, {14: 1}, 0, False)]

    # Without v, both come back with β = 1. Only γ extends to x'', because x'' → x ⇝ c is no
    # shortest path. The extensions to x' come back too, and are not counted twice.
    figure.remove(15, (X, V, Y))
    assert figure.triples(X, Y) == old
    assert figure.triples(X2, Y) == [direct, TripleInfo(X, B, 5, {14: 2}, 0, False)]
    assert figure.triples(X1, Y) == extended
    assert figure.entries(X1, Y) == [(5, 15)]
