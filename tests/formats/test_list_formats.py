"""SIF, UCINET's DL, adjacency lists and JSON's layouts, and the formats that are refused."""

import io
import json
import pickle
import random
import tarfile

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.io
from formats.results import edges, read_any, refusal

from ffddb._errors import InputError

FORK = "a b, b c, b d"
LABELS = "labels:\na, b, c\n"

READABLE = [
    ("g.sif", "a pp b\nb pp c d\ne\n", True, FORK),
    ("g.sif", "# mine\n\na\tbinds to\tb\nb\tbinds to\tc\td\t\n", True, FORK),
    ("g.sif", 'a 1 b\nb -1 c\n"b" 1 "d"\n', True, FORK),
    ("g.sif", "source\tinteraction\ttarget\na\tpp\tb\nb\tpp\tc\nb\tpp\td\n", True, FORK),
    ("g.sif", "a,pp,b\nb,pp,c,d\n", True, FORK),
    ("g.txt", "1 pp 2\n2 pd 3\n", True, "1 2, 2 3"),
    ("g.sif", "a b 0.5\nb c 2\n", True, "a b 0.5, b c 2"),
    ("g.sif", "a b\nb c\n", True, "a b, b c"),
    ("g.adjlist", "a b\nb c d # leaves\nc\n", True, FORK),
    ("g.adjlist", "a,b\nb,c,d\n", True, FORK),
    ("g.adjlist", "a;b;\nb;c;d\n", True, FORK),
    ("g.adjlist", "a\tb\nb\tc\td\t\n", True, FORK),
    ("g.adjlist", "a\tb\nb\tc,d\n", True, FORK),
    ("g.adjlist", "a -> b\nb -> c,d\n", True, FORK),
    ("g.adjlist", "node,neighbours\na,b\nb,c,d\n", True, FORK),
    ("g.adjlist", "1\t2\n2\t3 4\n", True, "1 2, 2 3, 2 4"),
    ("g.adjlist", "1:2\n2:3,4\n", True, "1 2, 2 3, 2 4"),
    ("g.adjlist", "GO:1 GO:2\nGO:2 GO:3 GO:4\n", True, "GO:1 GO:2, GO:2 GO:3, GO:2 GO:4"),
    ("g.txt", "a: b\nb: c d\nc:\n", True, FORK),
    ("g.txt", "a : b\nb : c, d\n", True, FORK),
    ("g.txt", "a: ['b']\nb: ['c', 'd']\nc: []\n", True, FORK),
    ("g.txt", "1 2 3 4\n2 1\n3 1 4\n", True, "1 2, 1 3, 1 4, 2 1, 3 1, 3 4"),
    ("g", "DL n=3\ndata:\n0 1 0 0 0\n2 0 0 0\n", True, "1 2, 2 3 2"),
    (
        "g",
        f"dl n = 3, format = fullmatrix\n{LABELS}data:\n0 1 0\n1 0 2\n0 2 0\n",
        False,
        "a b, b c 2",
    ),
    ("g", f"dl n 3\n{LABELS}diagonal absent\ndata:\n1 0\n0 2\n3 0\n", True, "a b, b c 2, c a 3"),
    ("g", "dl n=3 labels embedded\ndata:\na b c\nb 0 0 2\na 0 1 0\nc 0 0 0\n", True, "a b, b c 2"),
    ("g", "dl n=3 format=lowerhalf\ndata:\n0\n1 0\n0 2 0\n", False, "1 2, 2 3 2"),
    ("g", "dl n=3 format=upperhalf\ndata:\n0 1 0\n0 2\n0\n", False, "1 2, 2 3 2"),
    ("g", "dl n=3 format=lh diagonal=absent\ndata:\n1\n0 2\n", False, "1 2, 2 3 2"),
    ("g", "dl n=3 format=uh diagonal=absent\ndata:\n1 0\n2\n", False, "1 2, 2 3 2"),
    (
        "g",
        'DL\nN=2\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nROW LABELS:\n"n"\n"data"\nCOLUMN LABELS:\n'
        '"n"\n"data"\nLEVEL LABELS:\n"Page 1"\nDATA:\n 0 1.5\n 0 0\n',
        True,
        "n data 1.5",
    ),
    ("g", f"dl\nformat=edgelist1\nn=3\n{LABELS}data:\n1 2 1.5\n2 3\n3 1 0\n", True, "a b 1.5, b c"),
    ("g", "dl n=9 format=el1\nlabels embedded:\ndata:\n7,5\n5,7\n", False, "5 7"),
    ("g", "dl n=4 format=nodelist1\nlabels embedded\ndata:\na b\nb c d\n", True, FORK),
    ("g", "dl nr=2, nc=3\ndata:\n1 1 0\n0 0 2\n", False, "L1 R1, L1 R2, L2 R3 2"),
    (
        "g",
        "dl nr=2 nc=2 format=edgelist2\nlabels embedded\ndata:\na x\nb x 2\n",
        False,
        "a x, b x 2",
    ),
    (
        "g",
        "dl nr=2 nc=2\nrow labels:\na b\ncol labels:\nx y\ndata:\n1 0\n1 1\n",
        False,
        "a x, b x, b y",
    ),
    ("g", "dl n=2 nm=2\ndata:\n0 2\n2 0\n0 1\n0 0\n", True, "1 2, 2 1 2"),
    ("g", "dl n=3 nm=2 format=el1\ndata:\n1 2\n!\n2 3\n", True, "1 2, 2 3"),
    ("g", "dl\nlabels embedded\nformat=el1\nn=2\ndata:\n% mine\na b\n", True, "a b"),
    ("g", "dl n\nn b\n", True, "dl n, n b"),
    ("g", '{"from": "a", "to": "b", "cost": 0.1}', True, "a b 0.1"),
    ("g", '{"u": 1, "v": 2}\n\n{"v": 3, "u": 2, "weight": 2}\n', True, "1 2, 2 3 2"),
    (
        "g",
        '{\n "source": "a",\n "target": "b"\n}\n{\n "source": "b",\n "target": "c"\n}',
        True,
        "a b, b c",
    ),
    ("g", '// mine\n{"u": 1, "v": 2}\n# later\n{"u": 2, "v": 3}\n', True, "1 2, 2 3"),
    ("g", '["a", "b", 2]\n["b", "c", 3]\n', True, "a b 2, b c 3"),
    ("g", '{"source": "b", "target": "a", "type": "Undirected"}\n', False, "a b"),
    (
        "g",
        '{"id": "0", "properties": {"name": "a"}}\n{"id": "1", "properties": {"name": "b"}}\n'
        '{"id": "0", "start": {"id": "1"}, "end": {"id": "0"}, "properties": {"cost": 2}}\n',
        True,
        "b a 2",
    ),
    ("g", '{"a": ["b"], "b": ["c", "d"]}', True, FORK),
    ("g", '{"a": {"b": 2}, "b": {"c": {"weight": 3}}}', True, "a b 2, b c 3"),
    ("g", '{"source": ["a"], "a": [["target", 1]], "target": []}', True, "source a, a target"),
    ("g", '{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [["b", "a"]]}}', True, "b a"),
    ("g", '{"graphs": [{"directed": false, "edges": [["b", "a"]]}]}', False, "a b"),
    (
        "g",
        '{"graph": {"edges": [{"source": "a", "target": "b", "directed": false}, ["b", "c"]]}}',
        True,
        "a b, b a, b c",
    ),
    (
        "g",
        '{"nodes": [{"key": "a"}, {"key": "b"}], "edges": [{"source": "b", "target": "a"}]}',
        True,
        "b a",
    ),
]


@pytest.mark.parametrize(("name", "content", "directed", "expected"), READABLE)
def test_dialects(read, name, content, directed, expected):
    windows = content.replace("\n", "\r\n").encode("utf-16")
    for result in (read(content, name), read(windows, name)):
        assert (result.edges, result.directed) == (edges(expected), directed)


def test_a_damaged_file_is_read_or_refused_but_never_crashes(read):
    generator, refused = random.Random(7), 0
    for name, content, _, _ in READABLE * 12:
        start = generator.randrange(len(content))
        junk = generator.choice(["", "\n", " ", '"', "[", "]", "0", ":", "x", "null", "{}", "9"])
        try:
            read(content[:start] + junk + content[start + generator.choice([0, 1, 5]) :], name)
        except InputError as error:
            assert str(error).isprintable()
            refused += 1
    assert refused


def test_names_may_have_spaces_and_a_vertex_may_be_alone(read):
    for name, content in [
        ("g.sif", "New York\tnear\tSan Jose\nLone Pine\n"),
        ("g.adjlist", "New York\tSan Jose\nLone Pine\n"),
        ("g.adjlist", '"New York" "San Jose"\n"Lone Pine"\n'),
        ("g.adjlist", "New York: San Jose,\nLone Pine:\n"),
        ("g", 'dl n=3 format=nl1 labels:\n"New York" "San Jose" "Lone Pine"\ndata:\n1 2\n'),
    ]:
        result = read(content, name)
        assert result.labels == ["New York", "San Jose", "Lone Pine"]
        assert result.edges == {("New York", "San Jose"): 1}


def test_one_relation_is_read_with_its_own_direction(read):
    content = "dl n=2 nm=2\nmatrix labels:\nkin, debt\ndata:\n0 2\n2 0\n0 0\n1 0\n"
    kin, debt = read(content, sheet="kin"), read(content, sheet="debt")
    assert (kin.edges, kin.directed) == (edges("1 2 2"), False)
    assert (debt.edges, debt.directed) == (edges("2 1"), True)
    assert "there are 'kin', 'debt'" in refusal(read, content, sheet="trade")
    assert read("a pp b\nb pd c\n", sheet="pd").edges == edges("b c")


def test_a_record_with_one_end_can_be_skipped(read):
    result = read('{"u": "a", "v": "b"}\n{"u": "b"}\n', skip_invalid=True)
    assert result.edges == edges("a b")
    assert "graph.txt line 2" in result.notes


def write_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


def write_lines(graph, path):
    nx.to_pandas_edgelist(graph).to_json(path, orient="records", lines=True)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize(
    ("write", "weighted"),
    [
        (nx.write_adjlist, False),
        (lambda graph, path: nx.write_adjlist(graph, path, delimiter=","), False),
        (nx.write_multiline_adjlist, True),
        (write_json(nx.to_dict_of_lists), False),
        (write_json(nx.to_dict_of_dicts), True),
        (write_json(nx.adjacency_data), True),
        (write_lines, True),
    ],
)
def test_what_networkx_and_pandas_write(tmp_path, write, weighted, directed):
    graph = nx.relabel_nodes(nx.gnm_random_graph(9, 16, seed=3, directed=directed), str)
    for number, edge in enumerate(graph.edges):
        graph.edges[edge]["weight"] = (number + 1) / 4 if weighted else 1
    write(graph, tmp_path / "graph")
    assert read_any(tmp_path / "graph", directed=directed).edges == {
        (u, v) if directed or u < v else (v, u): w for u, v, w in graph.edges(data="weight")
    }


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("g.sif", "a pp b\nb c\n", "line 2: expected a source, a relation and targets"),
        ("g.adjlist", "1\t2,40\t3,15\n2\t3,7\n", "line 1: '2,40' has a weight"),
        ("g", "dl n=2\ndata:\n0 1\n1\n", "line 4: the matrix ends too early"),
        ("g", "dl n=2\ndata:\n0 1\n1 0\n1\n", "line 5: more values"),
        ("g", "dl n=2\ndata:\n0 x\n1 0\n", "line 3: edge '1' -> '2'"),
        ("g", "dl n=2 format=el1\ndata:\n1 3\n", "line 3: '3' is not among the 2 vertices"),
        ("g", "dl n=2 format=el1\ndata:\na b\n", "'labels embedded'"),
        ("g", "dl n=2 format=blockmatrix\ndata:\n", "'blockmatrix' is not read"),
        ("g", "dl n=3\nlabels:\na b\ndata:\n", "2 labels for 3 vertices"),
        ("g", '{"from": "a", "to": "b"}\n{"from": "", "to": "b"}', "line 2: an edge has no source"),
        ("g.sif", "a\tpp\tb\t0.5\nb\tpp\tc\t2\n", "--target 3"),
        ("g", "[[0, 1, 0], [1, 0, 2], [0, 2, 0]]", "a matrix in JSON"),
        ("g", "dl n=2000000000\ndata:\n", "over the limit"),
        ("g", '{"from": "a", "to": "b"}\n{"from": "b"}\n', "line 2: an edge has no target"),
        ("g", '{"from": "a", "to": "b"}\n{"from": "b",\n', "not valid JSON"),
        ("g", '{"id": 1, "name": "a"}\n{"id": 2, "name": "b"}\n', "--source"),
    ],
)
def test_refusals(read, name, content, words):
    assert words in refusal(read, content, name)


def saved(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def write_tar(buffer):
    with tarfile.open(fileobj=buffer, mode="w:bz2") as archive:
        archive.addfile(tarfile.TarInfo("out.graph"))


OTHER_FORMATS = [
    ("DOT", '/* roads\n of May */\nstrict graph "my town"\n{\na -- b\n}\n'),
    ("DOT", "# made by me\nDiGraph{a->b}"),
    ("LGL", "# a\nb\nc\n# b\nc\n"),
    ("LGL", "# 0\n1 2.5\n# 1\n2 1\n"),
    ("TGF", "1\n2\n3\n#\n1 2\n2 3\n"),
    ("TGF", "1 First, of all\n2 Second\n\n#\n1 2 label\n"),
    ("GDF", "nodedef> name,label\na,b\nedgedef> node1,node2\na,a\n"),
    ("TSPLIB", "NAME : t\nCOMMENT : mine\nTYPE : TSP\nDIMENSION : 2\nNODE_COORD_SECTION\n1 1 2\n"),
    ("CX", '[ {"numberVerification": [{"longNumber": 1}]}, {"edges": [{"s": 1, "t": 2}]}]'),
    ("CX", '[{"CXVersion": "2.0"}]'),
    ("XGMML", '<?xml version="1.0"?>\n<graph label="g"\n xmlns="http://example.org/XGMML"/>'),
    ("XGMML", '<graph label="a, b"><node id="1"/></graph>'),
    ("VNA", "*Node data\nID\na\n*Tie data\nfrom to\na b\n"),
    ("TLP", '(tlp "2.3"\n(nodes 0..1)\n(edge 0 0 1)\n)'),
    ("LEDA", "#header\nLEDA.GRAPH\nstring\nint\n-1\n"),
    ("STP", "33D32945 STP File\nSECTION Graph\nE 1 2 3\n"),
    ("graph6", ">>graph6<<Bw\n"),
    ("Mermaid", "graph TD\n a --> b\n"),
    ("RDF", "<urn:a> <urn:knows> <urn:b> .\n"),
    (".mat", saved(lambda buffer: scipy.io.savemat(buffer, {"A": np.eye(2)}))),
    (".mat", saved(lambda buffer: scipy.io.savemat(buffer, {"A": np.eye(2)}, format="4"))),
    (".mat", "# Created by Octave 8\n# name: A\n 0 1\n 1 0\n"),
    ("pickle", pickle.dumps([(1, 2)])),
    ("tar archive", saved(write_tar)),
]


@pytest.mark.parametrize(
    ("name", "content"), OTHER_FORMATS, ids=[name for name, _ in OTHER_FORMATS]
)
def test_another_format_is_refused_by_name_whatever_the_file_is_called(read, name, content):
    cause, _, way_on = refusal(read, content).partition("; ")
    assert name in cause
    assert way_on


@pytest.mark.parametrize(("kind", "name"), [("lgl", "LGL"), ("dot", "DOT"), ("leda", "LEDA")])
def test_what_igraph_writes_is_refused_by_name(tmp_path, kind, name):
    graph = igraph.Graph.Ring(5)
    graph.vs["name"], graph.es["weight"] = list("abcde"), [2] * 5
    graph.write(str(tmp_path / "g"), format=kind)
    assert name in refusal(read_any, tmp_path / "g")


def test_the_name_of_a_file_tells_a_format_that_its_content_does_not(read):
    assert "LGL" in refusal(read, "# a\nb 2\n", "g.lgl")
    assert read("a b 2\n", "g.lgl", input_format="edgelist").edges == edges("a b 2")


@pytest.mark.parametrize(
    "content",
    [
        "# north\na b\n# south\nb c\n",
        "#\n# roads\n#\na b\nb c\n",
        "a b\n#\n# south\n#\nb c\n",
        "a,b\n#\nb,c\n",
        "graph of roads\na b 1\nb c 1\n",
        "NAME: roads\nDATE: today\nsource,target\na,b\nb,c\n",
    ],
)
def test_comments_and_titles_are_not_taken_for_another_format(read, content):
    assert read(content).edges == edges("a b, b c")
