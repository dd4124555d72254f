"""Real graphs from load to query, each command a process of its own, against igraph."""

import json
import os
import random
import subprocess
import sys
from pathlib import Path

import igraph
import numpy as np
import pytest

# A child's peak starts at its parent's size, so a small process stands between it and pytest.
MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
PEAK_UNIT = 1 if sys.platform == "darwin" else 1024


class Processes:
    def __init__(self, program):
        self._words = [sys.executable, "-c", MEASURE, *program]
        self.peak_bytes = 0

    def run(self, *words):
        output = subprocess.check_output([*self._words, *map(os.fspath, words)], text=True)
        *lines, peak = output.splitlines()
        self.peak_bytes = max(self.peak_bytes, int(peak) * PEAK_UNIT)
        return lines

    def json(self, *words):
        return json.loads("".join(self.run(*words, "--format", "json")))

    def scores(self, *words):
        return {row["vertex"]: row["bc"] for row in self.json("query", "bc", *words)}


@pytest.fixture
def ffddb(program):
    return Processes(program)


def by_igraph(edges, weights=None):
    graph = igraph.Graph.TupleList(edges)
    return dict(zip(graph.vs["name"], graph.betweenness(weights=weights), strict=True))


@pytest.mark.slow
def test_planetlab(ffddb, data):
    ffddb.run("load", data / "PlanetLabData_1")
    # igraph compares floats, so it gets whole nanoseconds.
    times = np.loadtxt(data / "PlanetLabData_1") * 10**6
    assert np.allclose(times, times.round(), rtol=0, atol=1e-4)
    times = times.round().astype(int)
    times[7] = times[:, 7] = np.random.default_rng(0).integers(10**6, 10**8, len(times))
    edges = (f"to:{other}={time / 10**6}" for other, time in enumerate(times[7]) if other != 7)
    ffddb.run("update", "set-vertex", "7", *edges)

    tails, heads = np.triu_indices(len(times), 1)
    truth = by_igraph(
        zip(map(str, tails), map(str, heads), strict=True), times[tails, heads].tolist()
    )
    leaders = sorted(truth, key=truth.get, reverse=True)[:10]
    assert list(ffddb.scores("--top", "10")) == leaders
    assert ffddb.scores() == pytest.approx(truth, rel=1e-9)
    assert ffddb.json("info", "--quick")["engine"] == "ffd"


def read_edges(path):
    rows = [line.split() for line in path.read_text().splitlines()]
    if path.suffix == ".graph":
        rows = [(str(vertex), other) for vertex, row in enumerate(rows[1:], 1) for other in row]
    return {tuple(sorted(row)) for row in rows if row}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "flags", "most_bytes"),
    [
        ("facebook_combined.txt", ["--undirected"], None),
        ("PGPgiantcompo.graph", [], None),
        ("PGPgiantcompo.graph", ["--memory", "300MB"], 550e6),
    ],
)
def test_large_graphs_with_no_engine_flag(ffddb, data, name, flags, most_bytes):
    ffddb.run("load", data / name, *flags)
    edges = read_edges(data / name)
    chance, vertices = random.Random(0), sorted({vertex for edge in edges for vertex in edge})
    removed = chance.sample(sorted(edges), 3)
    added = [tuple(sorted(chance.sample(vertices, 2))) for _ in range(3)]
    lines = [f"remove-edge {u} {v}\n" for u, v in removed] + [
        f"set-edge {u} {v}\n" for u, v in added
    ]
    Path("lines.txt").write_text("".join(lines))
    assert len(ffddb.run("update", "--file", "lines.txt", "--stream")) == 6
    neighbours = chance.sample(vertices, 3)
    ffddb.run("update", "set-vertex", "new", *(f"to:{vertex}" for vertex in neighbours))

    edges = edges - set(removed) | set(added) | {("new", vertex) for vertex in neighbours}
    truth = dict.fromkeys(vertices, 0) | by_igraph(edges)
    assert ffddb.scores() == pytest.approx(truth, rel=1e-9)
    assert ffddb.json("info", "--quick")["engine"] == "rows"
    print(f"peak memory {ffddb.peak_bytes / 1e6:.0f} MB")
    assert most_bytes is None or ffddb.peak_bytes < most_bytes


@pytest.mark.slow
def test_a_replayed_stream_ends_equal_to_a_fresh_load(ffddb, data):
    first, *rest = (line.split()[:2] for line in (data / "CollegeMsg.txt").read_text().splitlines())
    Path("first.txt").write_text(" ".join(first))
    Path("rest.txt").write_text("".join(f"set-edge {u} {v}\n" for u, v in rest))
    ffddb.run("load", "first.txt")
    answers = ffddb.run("update", "--file", "rest.txt", "--stream", "--top", "0")
    assert [json.loads(line)["step"] for line in answers] == list(range(1, len(rest) + 1))
    ffddb.run("load", data / "CollegeMsg.txt", "--unweighted", "--db", "fresh.db")
    assert ffddb.scores() == pytest.approx(ffddb.scores("--db", "fresh.db"), rel=1e-12)
