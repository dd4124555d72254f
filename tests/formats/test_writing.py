import csv
import json
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest
from formats.results import edges, read_any, refusal
from hypothesis import given, settings
from hypothesis import strategies as st

from ffddb._formats.cells import escape_formula, unescape_formula
from ffddb._formats.writing import write_graph

FORMATS = ["csv", "graphml", "gexf", "json"]
AWKWARD = [
    *("=1+1", "'=1+1", "-5", "@x", "'tis", "007", "7", "NA", "Zoë", "#tag", "% x", "a,b", "a;b"),
    *(" a", "a", "a ", 'say "hi"', "<b>&amp;", "a\nb", "a\rb", "\ta", "source", "target", "a\\"),
]


def write(path, graph, **options):
    notes = []
    scores = np.arange(len(graph.labels)) / 2, np.arange(len(graph.tails)) + 0.25
    write_graph(path, graph, *scores, notify=notes.append, **options)
    return notes


@pytest.mark.parametrize("suffix", [*FORMATS, "CSV.gz"])
@pytest.mark.parametrize("directed", [True, False])
def test_an_export_loads_back(tmp_path, suffix, directed):
    weights = ["1/3", "0.1", "1e-17", 2**60 + 1, "0.12345678901234567891", "1.234"]
    listed = [(u, AWKWARD[i - 1], weights[i % 6]) for i, u in enumerate(AWKWARD)]
    original = read_any([*listed, ("alone", "alone", 1)], directed=directed)
    notes = write(tmp_path / f"out.{suffix}", original.graph)
    back = read_any(tmp_path / f"out.{suffix}")
    assert (back.edges, back.directed) == (original.edges, directed)
    if "csv" in suffix.lower():
        assert "Left out 1 isolated vertex" in notes[0]
    else:
        assert (back.labels, notes) == (original.labels, [])


@pytest.mark.parametrize("suffix", FORMATS)
@settings(derandomize=True, deadline=None, max_examples=80, database=None)
@given(
    st.lists(st.text("a1 ,;\t\n\r\"'#%=|\\<&é/`{", min_size=1), min_size=2, max_size=4, unique=True)
)
def test_any_labels_load_back(tmp_path_factory, suffix, labels):
    path = tmp_path_factory.getbasetemp() / f"labels.{suffix}"
    original = read_any([(label, labels[i - 1], 2) for i, label in enumerate(labels)])
    write(path, original.graph)
    assert read_any(path).edges == original.edges


@pytest.mark.parametrize("suffix", FORMATS[1:])
@pytest.mark.parametrize("directed", [True, False])
def test_networkx_opens_an_export(tmp_path, suffix, directed):
    path = tmp_path / f"out.{suffix}"
    write(path, read_any([("a&", "b", "1/3"), ("b", "c", 2)], directed=directed).graph)
    if suffix == "json":
        graph = nx.node_link_graph(json.loads(path.read_text()))
    else:
        graph = getattr(nx, f"read_{suffix}")(path)
    if suffix == "graphml":
        graph = nx.relabel_nodes(graph, dict(graph.nodes(data="label")))
    assert graph.is_directed() == directed
    assert dict(graph.nodes(data="bc")) == {"a&": 0, "b": 0.5, "c": 1}
    assert [(d["weight"], d["bc"]) for *_, d in graph.edges(data=True)] == [
        (1 / 3, 0.25),
        (2, 1.25),
    ]
    if suffix == "graphml":
        assert igraph.Graph.Read_GraphML(str(path)).es["weight"] == [1 / 3, 2]


def test_csv_keeps_formulas_as_text_and_marks_estimates(tmp_path):
    write(tmp_path / "out", read_any([("=1+1", 7)]).graph, output_format="csv", estimate=True)
    (row,) = csv.DictReader((tmp_path / "out").read_text().splitlines())
    assert (row["source"], row["type"], row["bc_estimate"]) == ("'=1+1", "Directed", "0.25")


def test_an_edited_weight_wins_over_the_exact_one(tmp_path):
    path = tmp_path / "out.csv"
    write(path, read_any([("a", "b", Fraction(1, 3)), ("b", "c", "2/3")]).graph)
    path.write_text(path.read_text().replace(repr(1 / 3), "5"))
    assert read_any(path).edges == edges("a b 5, b c 2/3")


def test_a_failed_export_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "out.gexf"
    path.write_text("old")
    assert "JSON" in refusal(write, path, read_any([("a\x01", "b")]).graph)
    assert "would be the same" in refusal(write, path, read_any([(7, "7")]).graph)
    graph = read_any([("a", "b")]).graph
    assert "unknown extension" in refusal(write, tmp_path / "out.png", graph)

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    assert "No space" in refusal(write, path, graph)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


@settings(derandomize=True, deadline=None, database=None)
@given(st.text("'=+-@\t\r a"))
def test_guarding_is_undone_exactly(text):
    assert unescape_formula(escape_formula(text)) == text
    assert not escape_formula(text).lstrip(" ").startswith(tuple("=+-@"))


@pytest.mark.parametrize("ending", ["csv", "graphml", "gexf", "json"])
@pytest.mark.parametrize("weight", [2, "1/3"])
def test_an_export_of_strengths_says_so(tmp_path, ending, weight):
    original, path = read_any([("a", "b", 3), ("b", "c", weight)], strength=True), tmp_path / "g"
    write_graph(path, original.graph, np.ones(3), np.ones(2), output_format=ending, notify=len)
    back = read_any(path)
    assert (back.edges, back.graph.strength) == (original.edges, True)
    assert "Not used" not in back.notes
    for options in {"strength": False}, {"weight": "bc"}, {"unweighted": True}:
        assert not read_any(path, **options).graph.strength
