"""Closeness, closures, attacks and communities, against NetworkX, igraph and brute force."""

import random
import threading
import typing
from fractions import Fraction
from itertools import chain, permutations

import igraph
import networkx as nx
import pandas
import pytest
from database.model import ENGINES, Model, both_directions, created, perform
from oracle.distances import Pairs

import ffddb

CALLS = {
    "closeness": lambda db: db.closeness(),
    "closures": lambda db: db.closures(),
    "attack": lambda db: db.attack(),
    "communities": lambda db: db.communities(),
}


@pytest.fixture(params=range(12))
def updated(request, tmp_path):
    """A database with many ties after random updates, and its model. Some slots are unused."""
    seed = request.param
    rng, place = random.Random(seed), tmp_path / "net.db" if seed % 5 == 0 else ":memory:"
    options = {"engine": ENGINES[seed % 3], "strength": seed % 4 == 3}
    if options["engine"] == "rows" and seed % 2:
        options["memory"] = 0
    db, model = created(place, seed, directed=seed % 4 in (0, 1), **options)
    with db:
        for _ in range(12):
            perform(db, model.draw(rng, [*range(9), 10, "7", "a"], (1, 1, 1, 2, "1/2")))
        removal = ("remove_vertex", min(model.vertices, key=repr))
        for target in db, model:
            perform(target, removal)
        yield db, model


def lengths_of(model):
    return {edge: 1 / w if model.strength else w for edge, w in model.edges.items()}


def pairs_of(model, **selection):
    arcs = lengths_of(model)
    if not model.directed:
        arcs |= {(v, u): length for (u, v), length in arcs.items()}
    return Pairs(list(model.vertices), arcs, **selection)


def networkx_of(model):
    graph = nx.DiGraph() if model.directed else nx.Graph()
    graph.add_nodes_from(model.vertices)
    for edge, length in lengths_of(model).items():
        graph.add_edge(*edge, length=float(length), strength=float(1 / length))
    return graph


def weak_components(model):
    return list(nx.connected_components(networkx_of(model).to_undirected()))


def by_label(key):
    return [(str(label), isinstance(label, str)) for label in key]


def close(expected):
    return pytest.approx(expected, rel=1e-11, abs=1e-15)


def figures(row):
    return [row["pairs_cut"], row["extra_distance"], row["efficiency_loss"]]


def removals(db, model, of):
    """Yield each key and its exact score, after removing it from the model."""
    names = list(db.edge_betweenness())  # These say which end of an edge comes first.
    while model.vertices if of == "vertices" else model.edges:
        exact = model.exact()
        if of == "vertices":
            scores = {(v,): Fraction(score) for v, score in exact.vertex_scores.items()}
        else:
            arcs = exact.edge_scores
            scores = {
                (u, v): Fraction(arcs[u, v] + (0 if model.directed else arcs[v, u]))
                for u, v in names
                if model.key(u, v) in model.edges
            }
        top = min(scores, key=lambda key: (-scores[key], by_label(key)))
        (model.remove_vertex if of == "vertices" else model.remove_edge)(*top)
        yield top, scores[top] / (1 if model.directed else 2)


def test_closeness_is_that_of_networkx(updated):
    db, model = updated
    graph, some = networkx_of(model), list(model.vertices)[:2]
    assert db.closeness() == close(nx.closeness_centrality(graph, distance="length"))
    harmonic = nx.harmonic_centrality(graph, distance="length")
    assert db.closeness(harmonic=True) == close(harmonic)
    assert db.closeness(True, vertices=iter(some * 2)) == close({v: harmonic[v] for v in some})


@pytest.mark.parametrize("of", ["edges", "vertices"])
def test_closures_are_those_of_brute_force(updated, of):
    db, model = updated
    pairs, share = pairs_of(model), Fraction(1, 1 if model.directed else 2)
    if of == "edges":
        losses = {edge: pairs.without_edge(edge, model.directed) for edge in db.edge_betweenness()}
    else:
        losses = {(vertex,): pairs.without_vertex(vertex) for vertex in model.vertices}
    rows = db.closures(of)
    order = sorted(losses, key=lambda key: (-losses[key][2], by_label(key)))
    assert [tuple(row.values())[:-3] for row in rows] == order
    for row, (cut, extra, lost) in zip(rows, map(losses.get, order), strict=True):
        assert figures(row) == close([float(cut * share), float(extra * share), float(lost)])


@pytest.mark.parametrize("of", ["edges", "vertices"])
def test_an_attack_is_that_of_brute_force(updated, of):
    db, model = updated
    rows = db.attack(of)
    for row, (key, score) in zip(rows, removals(db, model, of), strict=True):
        sizes = list(map(len, weak_components(model)))
        connected = sum(size * (size - 1) // 2 for size in sizes)
        assert list(row.values()) == [*key, close(float(score)), max(sizes, default=0), connected]
    for steps in 0, 3, 1000:
        assert db.attack(of, steps) == rows[:steps]


def test_communities_are_those_of_brute_force(updated):
    db, model = updated
    graph, divisions = networkx_of(model), {}
    for _ in chain([None], removals(db, model, "edges")):
        division = weak_components(model)
        divisions[len(division)] = sorted(
            division, key=lambda members: (-len(members), min(by_label(members)))
        )
    weight, quality = "strength" if model.strength else None, {}
    for count, division in divisions.items():
        quality[count] = nx.community.modularity(graph, division, weight)
        found = db.communities(count)
        assert (found, found.modularity) == (division, close(quality[count]))
    assert db.communities() == divisions[max(quality, key=lambda count: round(quality[count], 11))]


def test_the_communities_of_the_karate_club_are_those_of_igraph_and_networkx():
    edges = list(nx.karate_club_graph().edges)
    expected = igraph.Graph(edges).community_edge_betweenness().as_clustering()
    with ffddb.create(":memory:", edges, directed=False) as db:
        found = db.communities()
        assert sorted(map(sorted, found)) == sorted(expected)
        assert found.modularity == close(expected.modularity)
        halves = next(nx.community.girvan_newman(nx.Graph(edges)))
        assert db.communities(2) == sorted(halves, key=len, reverse=True)


@both_directions
def test_closures_of_a_larger_grid_agree_with_igraph(directed):
    rng = random.Random(3)
    grid = igraph.Graph.Lattice([9, 9], circular=False, directed=directed, mutual=True)
    grid.delete_edges(rng.sample(range(grid.ecount()), grid.ecount() // 4))
    grid.es["weight"] = [rng.randint(1, 3) for _ in grid.es]

    def efficiency(graph):
        return sum(graph.harmonic_centrality(mode="out", weights="weight", normalized=False))

    edges = [(*edge.tuple, edge["weight"]) for edge in grid.es]
    with ffddb.create(":memory:", edges, directed=directed) as db:
        for row in db.closures():
            left = efficiency(grid - (row["source"], row["target"]))
            assert row["efficiency_loss"] == pytest.approx(1 - left / efficiency(grid), abs=1e-13)


def test_closeness_of_a_dense_graph_is_the_same_after_pruning():
    rng = random.Random(4)
    model = Model([(*arc, rng.randint(1, 30)) for arc in permutations(range(50), 2)])
    with ffddb.create(":memory:", [(*edge, w) for edge, w in model.edges.items()]) as db:
        assert db.closeness() == close(nx.closeness_centrality(networkx_of(model), None, "length"))


@pytest.mark.parametrize("sources", [None, range(60)])
def test_closeness_is_right_when_pruning_leaves_arcs_of_one_length(sources):
    rng = random.Random(4)
    arcs = [(*arc, 1 if rng.random() < 0.1 else 100) for arc in permutations(range(80), 2)]
    model = Model(arcs)
    weights = {v: int(sources is None or v in sources) for v in model.vertices}
    distances = dict(nx.all_pairs_dijkstra_path_length(networkx_of(model), weight="length"))
    expected = {
        target: sum(weights[v] / float(distances[v][target]) for v in weights if v != target)
        for target in weights
    }
    with ffddb.create(":memory:", arcs, sources=sources) as db:
        assert db.closeness(True) == close(expected)


def test_a_vertex_whose_own_pairs_have_nearly_all_the_efficiency():
    edges = [("a", "b", Fraction(1, 10**9)), ("b", "c", 10**7), ("c", "d", 10**7)]
    pairs = pairs_of(Model(edges, directed=False))
    with ffddb.create(":memory:", edges, directed=False) as db:
        found = {row["vertex"]: row["efficiency_loss"] for row in db.closures("vertices")}
    assert found == pytest.approx({v: float(pairs.without_vertex(v)[2]) for v in "abcd"}, rel=1e-12)


@both_directions
def test_a_sample_gives_marked_estimates_and_chosen_sources_give_exact_sums(directed):
    sampled, model = created(":memory:", 5, directed, sample=2)
    with sampled._session.read_transaction():
        state = sampled._session.graph_state()
        sources = [state.graph.labels[slot] for slot in state.selection.sources]
    chosen, _ = created(":memory:", 5, directed, sources=sources)
    pairs = pairs_of(model, source_weights={v: int(v in sources) for v in model.vertices})
    for db, scale in (chosen, 1), (sampled, 4):
        marked, share = db is sampled, scale / (1 if directed else 2)
        for harmonic, factor in (False, 1), (True, scale):
            found = db.closeness(harmonic)
            assert found == close(
                {v: factor * float(c) for v, c in pairs.closeness(harmonic).items()}
            )
            assert isinstance(found, ffddb.Estimate) == marked
        for row in db.closures("vertices"):
            cut, extra, lost = pairs.without_vertex(row["vertex"])
            assert figures(row) == close([cut * share, extra * share, float(lost)])
            assert row.get("estimate", False) == marked
        first = db.attack()[0]
        assert (first["vertex"], close(first["bc"])) == ffddb.rank(db.betweenness())[0]
        assert db.attack("edges")[0]["bc"] == close(max(db.edge_betweenness().values()))
        assert first.get("estimate", False) == db.communities().estimate == marked


@both_directions
def test_the_analyses_obey_the_rules_on_which_pairs_count(directed):
    homes, jobs = {v: v % 3 / 2 for v in range(8)}, {v: v % 4 for v in range(8)}
    rules = {"source_weights": homes, "target_weights": jobs, "terminals": {2, 5}, "cutoff": 2.5}
    db, model = created(":memory:", 5, directed, **rules)
    pairs, share = pairs_of(model, **rules), 1 if directed else 0.5
    for harmonic in False, True:
        expected = {v: float(value) for v, value in pairs.closeness(harmonic).items()}
        assert db.closeness(harmonic) == close(expected)
    for row in db.closures("vertices"):
        cut, extra, lost = pairs.without_vertex(row["vertex"])
        assert figures(row) == close([cut * share, extra * share, float(lost)])
    for row in db.attack():
        assert (row["vertex"], close(row["bc"])) == ffddb.rank(db.betweenness())[0]
        db.remove_vertex(row["vertex"])


def test_the_records_have_the_keys_of_their_types_and_make_frames():
    db, _ = created(":memory:", sample=3)
    for kind, rows in [
        (ffddb.EdgeClosure, db.closures()),
        (ffddb.VertexClosure, db.closures("vertices")),
        (ffddb.VertexRemoval, db.attack()),
        (ffddb.EdgeRemoval, db.attack("edges")),
    ]:
        keys = list(typing.get_type_hints(kind))
        assert list(pandas.DataFrame(rows).columns) == list(dict(rows[0])) == keys


def test_graphs_with_no_edges():
    with ffddb.create(":memory:") as db:
        assert [call(db) for call in CALLS.values()] == [{}, [], [], []]
        db.set_vertex("b")
        db.set_vertex("a")
        assert db.closeness() == {"a": 0, "b": 0}
        assert db.closures() == db.attack("edges") == []
        assert [figures(row) for row in db.closures("vertices")] == [[0, 0, 0]] * 2
        assert [list(row.values()) for row in db.attack()] == [["a", 0, 1, 0], ["b", 0, 0, 0]]
        assert (db.communities(), db.communities().modularity) == ([{"a"}, {"b"}], 0)


def test_weights_at_the_ends_of_the_range_of_floats():
    def triangle(weight):
        edges = [(1, 2, weight), (2, 3, weight), (1, 3, weight)]
        return ffddb.create(":memory:", edges, directed=False)

    for weight in 1e-300, 1e300:
        assert triangle(weight).closeness()[1] * weight == close(1)
        assert triangle(weight).closures()[0]["extra_distance"] / weight == close(1)
    star = ffddb.create(":memory:", [(leaf, 0, 3e-308) for leaf in range(1, 9)])
    with pytest.raises(ffddb.ResourceError, match="a closeness is too large for a float"):
        star.closeness(harmonic=True)


@pytest.mark.parametrize("name", ["attack", "communities"])
def test_writers_go_on_during_an_analysis_and_it_does_not_see_them(name, tmp_path):
    def write_from_another_thread(task, done, total):
        if task.startswith("Removing") and not writers:
            writers.append(threading.Thread(target=db.remove_vertex, args=[3]))
            writers[0].start()
            writers[0].join(60)
            assert db.step == 1

    writers, (untouched, _) = [], created(":memory:")
    db, model = created(tmp_path / "net.db", progress=write_from_another_thread)
    with db:
        assert CALLS[name](db) == CALLS[name](untouched)
        model.remove_vertex(3)
        model.check(db)


@pytest.mark.parametrize("name", CALLS)
def test_the_file_is_left_as_it_was(name, tmp_path):
    path = tmp_path / "net.db"
    created(path)[0].close()
    before = path.read_bytes()
    with ffddb.open(path) as db:
        assert CALLS[name](db)
    assert path.read_bytes() == before


def test_an_interrupted_attack_leaves_no_plot_and_a_usable_database(tmp_path):
    def interrupt(task, done, total):
        if task == "Removing vertices" and (done, total) == (2, 8):
            raise KeyboardInterrupt

    db, model = created(":memory:", progress=interrupt)
    with pytest.raises(KeyboardInterrupt):
        db.attack(plot=tmp_path / "attack.png")
    assert list(tmp_path.iterdir()) == []
    model.check(db)


@pytest.mark.parametrize("name", CALLS)
def test_without_the_core_the_error_says_so(name, monkeypatch):
    db, _ = created(":memory:", engine="ffd-python")
    monkeypatch.setattr("ffddb._engines.choice.has_compiled_core", lambda: False)
    with pytest.raises(ffddb.ResourceError, match="without its compiled core"):
        CALLS[name](db)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda db: db.closeness("yes"), "harmonic is True or False"),
        (lambda db: db.closeness(vertices="ab"), "vertices is a collection"),
        (lambda db: db.closeness(vertices=["e"]), "there is no vertex 'e'"),
        (lambda db: db.closures("nodes"), "of is 'edges' or 'vertices', not 'nodes'"),
        (lambda db: db.attack(3), "of is 'edges' or 'vertices', not 3"),
        (lambda db: db.attack(steps=-1), "steps is a whole number from 0 up"),
        (lambda db: db.attack(plot="edges.csv"), "must end in .png, .pdf or .svg"),
        (lambda db: db.attack(plot="net.svg"), "is the database itself"),
        (lambda db: db.attack(plot="missing/a.png"), "missing/a.png: cannot be written"),
        (lambda db: db.communities(0), "count is a whole number from 1 up"),
        (lambda db: db.communities(1), "in 2 components already"),
        (lambda db: db.communities(5), "cannot be 5 communities of 4 vertices"),
    ],
)
def test_a_bad_argument(call, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with (
        ffddb.create("net.svg", [("a", "b"), ("c", "d")]) as db,
        pytest.raises(ffddb.InputError, match=message),
    ):
        call(db)


def test_tuples_as_labels_tie_as_they_do_in_the_scores():
    ring = [((0, v), (0, (v + 1) % 12)) for v in range(12)]
    with ffddb.create(":memory:", ring, directed=False) as db:
        vertices = [vertex for vertex, _ in ffddb.rank(db.betweenness())]
        edges = [edge for edge, _ in ffddb.rank(db.edge_betweenness())]
        assert [row["vertex"] for row in db.closures("vertices")] == vertices
        assert [(row["source"], row["target"]) for row in db.closures()] == edges
        assert db.attack()[0]["vertex"] == vertices[0]
        assert tuple(db.attack("edges")[0].values())[:2] == edges[0]
        assert db.closeness(vertices=[(0, 1)]) == close({(0, 1): 11 / 36})
        assert db.communities(1) == [set(vertices)]
