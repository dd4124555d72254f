import json
import random

import igraph
import networkx as nx
import pytest
import scipy.io
from formats.results import edges, read_any, refusal

from ffddb._errors import InputError

# Each is the path a - b - c with weights 0.1 and 2 and the isolated vertex d.
SAMPLES = {
    "graphml": """<?xml version="1.0"?>
<!DOCTYPE graphml SYSTEM "graphml.dtd">
<graphml><key id="k" for="edge" attr.name="length"><default>2</default></key>
<key id="n" for="node" attr.name="name"/><graph edgedefault="directed">
<edge source="1" target="2"><data key="k"> 0.1 </data></edge><edge source="2" target="3"/>
<node id="1"><data key="n">a</data></node><node id="2"><data key="n">b</data></node>
<node id="3"><data key="n">c</data></node><node id="d"/></graph></graphml>""",
    "gexf": """<gexf><graph defaultedgetype="directed">
<attributes class="edge"><attribute id="0" title="cost"><default>2</default></attribute>
</attributes><nodes><node id="1" label="a"/><node id="2" label="b"/><node id="c"/><node id="d"/>
</nodes><edges><edge source="1" target="2"><attvalues><attvalue for="0" value="0.1"/></attvalues>
</edge><edge source="2" target="c"/></edges></graph></gexf>""",
    "gml": """Creator "me"
graph [ directed 1 # arcs
node [ id 1 label "a" graphics [ x 1 ] ] node [ id 2 label "&#98;" ]
node [ id 3 label "c" ] node [ id 4 label "d" ]
edge [ source 1 target 2 value 0.1 ] edge [ source 2 target 3 value 2 ] ]""",
    "json": """{"directed": true, "nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"},
{"name": "d"}], "links": [{"source": 0, "target": 1, "value": 0.1},
{"source": 1, "target": 2, "value": 2}]}""",
    "pajek": '% x\n*Vertices 4\n1 "a" 0.1 0.2\n2 b\n3 "c"\n4 "d"\n*Arcs\n1 2 0.1 c Red\n2 3 2\n',
    "mtx": "%%MatrixMarket matrix coordinate real general\n% x\n4 4 3\n1 2 0.1\n2 3 2\n3 1 0\n",
    "dimacs": "c roads\np sp 4 2\na 1 2 0.1\na 2 3 2\n",
    "metis": "% x\n4 2 1\n2 0.1\n1 0.1 3 2\n2 2\n\n",
    "tntp": "<NUMBER OF NODES> 4\n<NUMBER OF LINKS> 2\n~ a\n1 2 9 9 0.1 ;\n2 3 9 9 2;\n",
}


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_content_tells_the_format(read, name, encoding):
    content = SAMPLES[name].replace("\n", "\r\n").encode(encoding)
    a, b, c, d = "1234" if name in ("mtx", "dimacs", "metis", "tntp") else "abcd"
    for result in (read(content, "lie.csv"), read(content, input_format=name)):
        assert result.labels == [a, b, c, d]
        assert result.edges == edges(f"{a} {b} 0.1, {b} {c} 2")
        assert result.directed == (name != "metis")


@pytest.mark.parametrize("name", SAMPLES)
def test_a_bad_weight_is_named_with_its_place(read, name):
    content = SAMPLES[name]
    line = content[: content.rindex("0.1") if name == "pajek" else content.index("0.1")].count("\n")
    message = refusal(read, content.replace("0.1", "-1"))
    assert ("links[0]" if name == "json" else f"line {line + 1}: edge") in message
    assert "negative" in message


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(read, name):
    generator = random.Random(name)
    refused = 0
    for _ in range(200):
        content = SAMPLES[name]
        start = generator.randrange(len(content))
        junk = generator.choice(["", "\n", " ", '"', "[", "]", "0", "-1", "x", "null", "{}", "9"])
        try:
            result = read(content[:start] + junk + content[start + generator.choice([0, 1, 9]) :])
        except InputError as error:
            assert str(error).isprintable()
            refused += 1
        else:
            assert all(weight > 0 for weight in result.edges.values())
    assert refused


def write_json(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph)))


def write_cytoscape(graph, path):
    path.write_text(json.dumps(nx.cytoscape_data(graph)))


def with_igraph(kind):
    def write(graph, path):
        converted = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
        converted.write(str(path), format=kind)

    return write


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize(
    "write",
    [
        *(nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek),
        *(write_json, write_cytoscape, *map(with_igraph, ("graphml", "gml", "pajek"))),
    ],
)
def test_what_other_tools_write(tmp_path, write, directed):
    graph = nx.gnm_random_graph(12, 14, seed=3, directed=directed)
    graph = nx.relabel_nodes(graph, lambda node: f"stop {node} & co")
    for number, edge in enumerate(graph.edges):
        graph.edges[edge]["weight"] = (number + 1) / 4
    write(graph, tmp_path / "graph")
    result = read_any(tmp_path / "graph")
    assert (sorted(result.labels), result.directed) == (sorted(graph), directed)
    assert result.edges == {
        (u, v) if directed or u < v else (v, u): weight
        for u, v, weight in graph.edges(data="weight")
    }


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("dense", [True, False])
def test_what_scipy_writes(tmp_path, directed, dense):
    graph = nx.gnm_random_graph(7, 9, seed=4, directed=directed)
    matrix = nx.to_scipy_sparse_array(graph) * 0.1
    scipy.io.mmwrite(tmp_path / "m.mtx", matrix.toarray() if dense else matrix)
    result = read_any(tmp_path / "m.mtx")
    assert result.edges == edges(",".join(f"{u + 1} {v + 1} 0.1" for u, v in graph.edges))
    assert result.directed == directed


@pytest.mark.parametrize(
    ("content", "name", "directed", "expected"),
    [
        ("*Vertices 3\n*Arcslist\n1 2 3\n*Edges\n2 3 5\n", "g", True, "1 2, 1 3, 2 3 5, 3 2 5"),
        ("*Vertices 2\n1 x\n2 x\n*Matrix\n0 4\n4 0\n", "g", False, "1 2 4"),
        ("*Vertices 2\n*Edges\n1 2\n*Partition p\n*Vertices 2\n1\n1\n", "g", False, "1 2"),
        ("p edge 3 2\ne 1 2\ne 3 2\n", "g", False, "1 2, 2 3"),
        ("3 3\n2 3\n1 3\n1 2\n", "g.graph", False, "1 2, 1 3, 2 3"),
        ("3 2 10\n7 2\n7 1 3\n7 2\n", "g.graph", False, "1 2, 2 3"),
        ("3 2\n2\n1 3\n2\n", "g", False, "1 2, 2 3"),
        ("1 2\n2 3\n3 4\n", "g.graph", True, "1 2, 2 3, 3 4"),
        ("a,b\nb,c\n", "g.graphml", True, "a b, b c"),
        ("graph [ node [ id 1 ] node [ id 2 ] edge [ source 2 target 1 ] ]", "g", False, "1 2"),
        ('[{"from": "a", "to": "b", "cost": 2}]', "g", True, "a b 2"),
        ('{"nodes":["a","b"],"links":[{"source":"0","target":1.0}]}', "g", False, "a b"),
        ('[["a", "b", "1/3"]]', "g", True, "a b 1/3"),
        (
            '{"nodes":[{"id":1},{"id":0},{"id":2}],"links":[{"source":0,"target":2}]}',
            "g",
            False,
            "0 2",
        ),
        ('{"nodes":[{"id":"a"},{"id":"b"}],"links":[{"source":0,"target":1}]}', "g", False, "a b"),
    ],
)
def test_dialects(read, content, name, directed, expected):
    result = read(content, name)
    assert (result.edges, result.directed) == (edges(expected), directed)


def test_names_that_repeat_give_way_to_ids(read):
    result = read(SAMPLES["gexf"].replace('label="b"', 'label="a"'))
    assert result.labels == ["1", "2", "c", "d"]
    assert "not unique" in result.notes


def test_a_declared_encoding(read):
    content = SAMPLES["graphml"].replace('"1.0"', '"1.0" encoding="koi8-r"').replace(">a<", ">Щ<")
    assert read(content.encode("koi8-r")).labels[0] == read(content).labels[0] == "Щ"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("p sp 3 2\na 1 2 1\n", "line 1: the header declares 2 edges, but the file has 1"),
        ("p sp 3 1\na 1 4 1\n", "line 2: there is no vertex 4"),
        (
            "%%MatrixMarket matrix coordinate real general\n2 3 0\n",
            "line 2: a matrix must be square",
        ),
        ("%%MatrixMarket matrix coordinate complex general\n", "complex"),
        ("\n\n<graphml>\n<graph>\n<node", "line 5: not valid XML"),
        ("<graphml><graph/>\n<graph/></graphml>", "line 2: a second graph"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "hyperedge"),
        ("graph [\nnode [ id 1", "line 2: the file ends"),
        ("graph [\nedge [ source 1 ] ]", "line 2: an edge has no target"),
        ('{"nodes": [],\n"links": [}', "line 2: not valid JSON"),
        ('{"a": 1}', "no list of 'links'"),
        ("digraph G {\na -> b\n}", "DOT"),
    ],
)
def test_refusals(read, content, words):
    assert words in refusal(read, content)
