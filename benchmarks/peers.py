"""The tools that recompute from scratch. Only their computation is timed, not building graphs."""

import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import igraph
import networkit
import numpy as np
import rustworkx
from graphs import Graph

REPEATS = 3
PEERS = ("igraph", "NetworKit", "rustworkx", "graph-tool")
# Debian's python3-graph-tool is installed for the system's Python.
GRAPH_TOOL_PYTHON = os.environ.get("GRAPH_TOOL_PYTHON", "/usr/bin/python3")
GRAPH_TOOL = GRAPH_TOOL_PYTHON, Path(__file__).with_name("graph_tool_script.py")


def timed(function: Callable[[], Any]) -> float:
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


def _whole_weights(graph: Graph) -> list[int] | None:
    """Whole numbers tie exactly in floating point, so the peers find the same ties."""
    if graph.decimals is None:
        return None
    return [round(weight * 10**graph.decimals) for weight in graph.edges.values()]


def igraph_run(graph: Graph) -> Callable[[], list[float]]:
    built = igraph.Graph(graph.order, list(graph.edges), directed=graph.directed)
    weights = _whole_weights(graph)
    if weights is None:
        return built.betweenness
    built.es["weight"] = weights
    return lambda: built.betweenness(weights="weight")


def networkit_graph(graph: Graph) -> networkit.Graph:
    built = networkit.Graph(graph.order, weighted=graph.weighted, directed=graph.directed)
    weights = _whole_weights(graph) or [1] * len(graph.edges)
    for (u, v), weight in zip(graph.edges, weights, strict=True):
        built.addEdge(u, v, weight)
    return built


def networkit_run(graph: Graph) -> Callable[[], Any]:
    built = networkit_graph(graph)
    return lambda: networkit.centrality.Betweenness(built).run().scores()


def rustworkx_run(graph: Graph) -> Callable[[], Any]:
    built = rustworkx.PyDiGraph() if graph.directed else rustworkx.PyGraph()
    built.extend_from_edge_list(list(graph.edges))
    return lambda: rustworkx.betweenness_centrality(built, normalized=False)


@cache
def graph_tool_version() -> str | None:
    """Return None if graph-tool is not installed."""
    command = [GRAPH_TOOL_PYTHON, "-c", "import graph_tool; print(graph_tool.__version__)"]
    try:
        return subprocess.check_output(command, stderr=subprocess.DEVNULL, text=True).split()[0]
    except (OSError, subprocess.CalledProcessError):
        return None


def _graph_tool_seconds(graph: Graph) -> float:
    rows = np.array(list(graph.edges))
    if weights := _whole_weights(graph):
        rows = np.column_stack([rows, weights])
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(path := Path(folder, "edges.txt"), rows, "%d")
        return float(subprocess.check_output([*GRAPH_TOOL, path, graph.direction, str(REPEATS)]))


def peer_seconds(graph: Graph) -> dict[str, float]:
    """Time each peer at its best of three. rustworkx has no weighted betweenness."""
    runs = {"igraph": igraph_run(graph), "NetworKit": networkit_run(graph)}
    if not graph.weighted:
        runs["rustworkx"] = rustworkx_run(graph)
    seconds = {name: min(timed(run) for _ in range(REPEATS)) for name, run in runs.items()}
    if graph_tool_version():
        seconds["graph-tool"] = _graph_tool_seconds(graph)
    return seconds


def check_scores(graph: Graph, scores: dict[Any, float]) -> None:
    """Stop the benchmark unless these are the graph's scores according to igraph."""
    found = np.zeros(graph.order)
    found[[int(label) for label in scores]] = list(scores.values())
    np.testing.assert_allclose(found, igraph_run(graph)(), rtol=1e-9, atol=1e-9)
