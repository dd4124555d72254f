"""The edges and their scores as SQL sees them, and how much of them a step writes."""

import random
from itertools import permutations

import networkx as nx
import pytest
from store.children import sql

import ffddb
from ffddb._store import files


@pytest.mark.parametrize("compiled", [True, False])
def test_the_tables_follow_the_steps_across_blocks_of_sources(tmp_path, monkeypatch, compiled):
    if not compiled:
        monkeypatch.setattr("ffddb._model.edge_scores.compiled_core", lambda: None)
    path, rng = tmp_path / "net.db", random.Random(1)
    graph = nx.gnm_random_graph(100, 400, seed=1, directed=True)
    nx.set_edge_attributes(graph, {edge: rng.randint(1, 9) for edge in graph.edges}, "weight")
    with ffddb.create(path, graph) as db:
        for _ in range(20):
            removed, added = rng.choice(list(graph.edges)), rng.sample(range(100), 2)
            db.remove_edge(*removed)
            graph.remove_edge(*removed)
            db.set_edge(*added, weight := rng.randint(1, 9))
            graph.add_edge(*added, weight=weight)
        db.check()
    ends = "JOIN vertices s ON s.id = source JOIN vertices t ON t.id = target"
    weights = sql(path, f"SELECT s.label, t.label, weight FROM edges {ends}")
    assert sorted(weights) == sorted(graph.edges(data="weight"))
    expected = nx.edge_betweenness_centrality(graph, weight="weight", normalized=False)
    scores = sql(path, f"SELECT s.label, t.label, betweenness FROM edge_scores {ends}")
    assert {row[:2]: row[2] for row in scores} == pytest.approx(
        {edge: score for edge, score in expected.items() if score}
    )


def test_the_view_has_the_columns_of_format_1_and_finds_a_source_by_key(path):
    columns = [row[1] for row in sql(path, "PRAGMA table_info(edges)")]
    assert columns == ["source", "target", "weight", "exact"]
    ((*_, plan),) = sql(path, "EXPLAIN QUERY PLAN SELECT * FROM edges WHERE source = 40")
    assert "USING PRIMARY KEY" in plan


def test_a_vertex_of_a_dense_graph_has_its_edges_on_few_pages(tmp_path):
    path, order = tmp_path / "net.db", 320
    edges = ((u, v, 1.5) for u, v in permutations(range(order), 2))
    with ffddb.create(path, edges, engine="rows") as db:
        ends = dict.fromkeys(range(1, order), 1.75)
        db.set_vertex(0, ends, ends)
        pages = files.size(files.sidecar(path, "wal")) / files.PAGE_SIZE
    assert 0 < pages < order / 3  # Ordered by source alone, each edge into it would take a page.
