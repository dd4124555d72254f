import networkx as nx
import pytest
from formats.results import read_any, refusal

from ffddb._formats.objects.networkx_graphs import to_networkx

UNDIRECTED = {"directed": False}
# The edges are the records in the file, less repeats and self-loops.
GRAPHS = {
    "PlanetLabData_1": (490, 119_805, False, {}),
    "PlanetLabData_2": (490, 119_805, False, {}),
    "rome99.gr": (3353, 8870 - 11, True, {}),
    "out.opsahl-usairport": (1574, 28_236, True, {}),
    "flights-airport.csv": (305, 5366, True, {}),
    "email-Eu-core.txt": (1005, 25_571 - 642, True, {}),
    "facebook_combined.txt": (4039, 88_234, False, UNDIRECTED),
    "CollegeMsg.txt": (1899, 59_835 - 39_539, True, {}),
    "soc-sign-bitcoinalpha.csv.gz": (3783, 24_186 - 1536, True, {"skip_invalid": True}),
    "PGPgiantcompo.graph": (10_680, 24_316, False, {}),
    "lesmis.graph": (77, 254, False, {}),
    "Anaheim_net.tntp": (416, 914, True, {}),
    "ChicagoSketch_net.tntp": (933, 2950, True, {"min_weight": "0.01"}),
    "london.connections.csv": (302, 406 - 57, False, UNDIRECTED),
    "got-edges.csv": (107, 352, False, UNDIRECTED),
    "asoiaf-all-edges.csv": (796, 2823, False, {}),
    "got-network.graphml": (107, 352, False, {}),
    "maisons_laffitte.gml": (974, 2256 - 16, True, {}),
    "karate.gml": (34, 78, False, {}),
    "celegansneural.gml": (297, 2359 - 14, True, {}),
    "Les Miserables.gexf": (77, 254, False, {}),
    "USAir97.net": (332, 2126, False, {}),
    "TinaList.net": (11, 23 + 2 * 9, True, {}),
    "karate.mtx": (34, 78, False, {}),
    "florentine.csv": (16, 20, False, {}),
    "13_AdjacencyUndirecterWeighted.csv": (28, 378, False, {}),
    "miserables.json": (77, 254, False, {}),
    "airlines.gml": (235, 1297, False, {}),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_counts(data, name):
    *expected, options = GRAPHS[name]
    graph = read_any(data / name, **options).graph
    assert [len(graph.labels), len(graph.tails), graph.directed] == expected


@pytest.mark.parametrize(
    ("name", "words"),
    [("ChicagoSketch_net.tntp", "774 invalid"), ("soc-sign-bitcoinalpha.csv.gz", "1,536 invalid")],
)
def test_weights_that_are_not_lengths_are_refused(data, name, words):
    assert words in refusal(read_any, data / name)


@pytest.mark.parametrize(
    ("one", "other"),
    [("got-edges.csv", "got-network.graphml"), ("karate.gml", "karate.mtx")],
)
def test_two_formats_of_one_graph_agree(data, one, other):
    assert read_any(data / one, directed=False).edges == read_any(data / other).edges


def test_advice(data):
    assert "timestamps" in read_any(data / "CollegeMsg.txt").notes
    assert "--strength" in read_any(data / "asoiaf-all-edges.csv").notes
    assert "--strength" not in read_any(data / "rome99.gr").notes


def test_the_airlines_have_the_scores_published_with_them(data):
    published = nx.read_gml(data / "airlines.gml").nodes(data="BetweennessCentrality")
    graph = to_networkx(read_any(data / "airlines.gml", unweighted=True).graph)
    scores = nx.betweenness_centrality(graph, normalized=False)
    assert scores == pytest.approx({label: float(score) for label, score in published})
