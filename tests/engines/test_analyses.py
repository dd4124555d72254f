"""The core's closeness and closures, with a cutoff, weights, terminals and wide lengths."""

import random
from fractions import Fraction
from itertools import combinations, permutations

import numpy as np
import pytest
from oracle.distances import Pairs

from ffddb import _core
from ffddb._callbacks import ignore

WIDE_UNIT = 2**150


def core_of(pairs, directed, wide=False, threads=2, progress=ignore):
    def words(lengths):
        unit, size = (WIDE_UNIT, 32) if wide else (3, 8)
        packed = b"".join(round(each * unit).to_bytes(size, "little") for each in lengths)
        return np.frombuffer(packed, "<i8").copy()

    slots = pairs.vertices
    selection = (
        np.array([pairs.source_weights.get(v, 1) for v in slots], float),
        np.array([pairs.target_weights.get(v, 1) for v in slots], float),
        np.array([v in pairs.terminals for v in slots], np.uint8),
    )
    ends = (np.array([arc[end] for arc in pairs.arcs], np.int32) for end in (0, 1))
    cutoff = None if pairs.cutoff is None else words([pairs.cutoff])
    make = (_core.WidePairScores if wide else _core.PairScores).make
    lengths = words(pairs.arcs.values())
    return make(len(slots), *ends, lengths, directed, selection, cutoff, threads, progress)


def random_pairs(rng, directed, order, edges):
    """Lengths are in thirds, which wide lengths round, so that their ties need the tolerance."""
    vertices, longest = list(range(order)), rng.choice([1, 3, 6])
    possible = list((permutations if directed else combinations)(vertices, 2))
    arcs = {arc: Fraction(rng.randint(1, longest), 3) for arc in rng.sample(possible, edges)}
    if not directed:
        arcs |= {(v, u): length for (u, v), length in arcs.items()}

    def sometimes(value, otherwise):
        return value if rng.random() < 0.5 else otherwise

    return Pairs(
        vertices,
        arcs,
        *(sometimes({v: rng.choice([0, 0.1, 1, 7]) for v in vertices}, {}) for _ in range(2)),
        sometimes(frozenset(rng.sample(vertices, 2)), frozenset()),
        sometimes(Fraction(rng.randint(2, 3 * longest), 3), None),
    )


def close(values):
    return pytest.approx(list(map(float, values)), rel=1e-12, abs=0)


@pytest.mark.parametrize("seed", range(60))
def test_against_the_definitions(seed):
    rng, directed, wide = random.Random(seed), seed % 2 == 0, seed % 3 == 0
    pairs = random_pairs(rng, directed, 9, rng.randint(8, 24 if directed else 16))
    core, unit = core_of(pairs, directed, wide), WIDE_UNIT if wide else 3
    edges = sorted(arc for arc in pairs.arcs if directed or arc[0] < arc[1])
    for of_vertices, losses in [
        (True, map(pairs.without_vertex, pairs.vertices)),
        (False, (pairs.without_edge(edge, directed) for edge in edges)),
    ]:
        cut, extra, lost = _core.closures(core, of_vertices)
        found = [cut.tolist(), (extra / float(unit)).tolist(), lost.tolist()]
        assert found == [close(column) for column in zip(*losses, strict=True)]

    vertices = np.array(pairs.vertices, np.int32)
    for harmonic in False, True:
        expected = list(pairs.closeness(harmonic).values())
        for count in 2, 9:  # Few targets are searched from backward, even if sources are few too.
            found = _core.closeness(core, vertices, vertices[:count], harmonic) * float(unit)
            assert found.tolist() == close(expected[:count])


def test_the_number_of_threads_changes_no_bit():
    pairs = random_pairs(random.Random(1), False, 300, 500)
    pairs.cutoff, pairs.source_weights = None, {v: v % 3 / 7 for v in pairs.vertices}
    vertices = np.array(pairs.vertices, np.int32)
    one, many = (
        np.concatenate(
            [
                *_core.closures(core, True),
                *_core.closures(core, False),
                _core.closeness(core, vertices, vertices, True),
            ]
        )
        for core in (core_of(pairs, False, threads=threads) for threads in (1, 5))
    )
    assert one.any() and one.tobytes() == many.tobytes()


def test_closures_stop_within_a_source_when_progress_raises():
    def interrupt(task, done, total):
        reports.append((task, done, total))
        raise KeyboardInterrupt

    # On a ring, one source takes time in the square of its length: here, many seconds.
    reports, vertices = [], list(range(100_000))
    arcs = {(v, (v + 1) % len(vertices)): 1 for v in vertices}
    arcs |= {(v, u): 1 for u, v in arcs}
    core = core_of(Pairs(vertices, arcs, dict.fromkeys(vertices[1:], 0)), False, progress=interrupt)
    with pytest.raises(KeyboardInterrupt):
        _core.closures(core, False)
    assert reports == [("Closing each edge", 0, 1)]


@pytest.mark.parametrize("directed", [True, False])
def test_closeness_in_lanes(directed):
    rng = random.Random(2)
    pairs = random_pairs(rng, directed, 60, 150)
    pairs.arcs = {(u, v): Fraction(1 + (u + v) % 5, 3) for u, v in pairs.arcs}
    pairs.terminals, pairs.source_weights, vertices = frozenset(), {}, np.arange(60, dtype=np.int32)
    for pairs.cutoff in None, 2:
        found = _core.closeness(core_of(pairs, directed), vertices, vertices, True) * 3
        assert found.tolist() == close(pairs.closeness(True).values())
