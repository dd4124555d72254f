"""Rules that a format or a tool has of its own, checked against that tool where it is at hand."""

import datetime
import io
import json
import random
import uuid
import xml.etree.ElementTree as ET
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest
import scipy.io
import scipy.sparse
from formats.results import edges, read_any, refusal

from ffddb._formats.writing import write_graph

GEXF = """<gexf><graph defaultedgetype="directed" mode="dynamic">
<attributes class="edge" mode="dynamic"><attribute id="{0}" title="{1}"/></attributes><edges>
<edge source="a" target="b" weight="1"><attvalues><attvalue for="{0}" value="5" start="1" end="2"/>
<attvalue for="{0}" value="7" start="3"/></attvalues></edge>
<edge source="b" target="c" weight="2"/></edges></graph></gexf>"""


def as_text(result):
    return {(str(u), str(v)): weight for (u, v), weight in result.edges.items()}


@pytest.mark.parametrize(
    ("content", "directed", "expected"),
    [
        ("u,v,is_directed\na,b,TRUE\nb,c,FALSE\n", True, "a b, b c, c b"),
        ("u,v,undirected\nb,a,yes\n", False, "a b"),
        ("u,v,oneway,length\na,b,1,2\nb,c,0,3\n", True, "a b 2, b c 3, c b 3"),
        ("u,v,oneway,length\na,b,False,2\nb,a,False,3\n", True, "a b 2, b a 3"),
        ("u,v,direction\na,b,north\n", True, "a b"),
        ("People,,Values\nboss,worker,cost\na,b,2\nb,c,3\n", True, "a b 2, b c 3"),
        ("4\n2\n0 1\n1 3\n", True, "0 1, 1 3"),
        ("3\n0 1 2\n1 0 3\n2 3 0\n", False, "0 1, 0 2 2, 1 2 3"),
        ("3\na 0 1 2\nb 1 0 3\nc 2 3 0\n", False, "a b, a c 2, b c 3"),
        (
            "#Pair ID\tOfficial Symbol Interactor A\tOfficial Symbol Interactor B\n7\ta\tb\n",
            True,
            "a b",
        ),
        ("# u,v,w,year\na,b,2,1999\n", True, "a b 2"),
        ("#regulator\tgene\tcost\na\tb\t2\n", True, "a b 2"),
        (
            "1\t2\t5\n2\t3\t6\n3\t4\t7\n" + "4\t5\t8\n" * 70 + "5 6\t9\n",
            True,
            "1 2 5, 2 3 6, 3 4 7, 4 5 8, 5 6 9",
        ),
        (",a,b,Total\na,0,1,1\nb,2,0,2\n", True, "a b, b a 2"),
        (",a,b,c,Sum\na,0,1,0,1\nb,2,0,3,5\nc,0,0,0,0\nTotal,2,1,3,6\n", True, "a b, b a 2, b c 3"),
        (",a,b,Total\na,0,1,0\nb,0,0,2\nTotal,3,0,0\n", True, "a b, b Total 2, Total a 3"),
        ("4 4 3\n2 1\n3 2\n4 2\n", True, "2 1, 3 2, 4 2"),
        ("% asym dynamic\n1 2 -1 7\n1 2 +1 5\n2 1 +1 6\n2 3 -1 1\n2 3 1 2\n", True, "2 1, 2 3"),
        ("% sym positive\n1 2 4\n2 3 1\n3 1 2\n", False, "1 2, 2 3, 1 3"),
        (
            "% bip posweighted\n% 2 2 2\n1 1 0.5 900000000\n2 2 2 900000001\n",
            False,
            "L1 R1 0.5, L2 R2 2",
        ),
        ("*Vector v\n*Vertices 2\n1\n2\n*Network n\n*Vertices 2\n*Arcs:1\n2 1\n", True, "2 1"),
        ("*Vertices 2\n*Partition p\n*Vertices 2\n1\n2\n*Arcs\n2 1\n", True, "2 1"),
        ('*Vertices 3\n*Arcs :2 "x"\n*Arcslist\n2: 1 2 3\n', True, "1 2, 1 3"),
    ],
)
def test_dialects(read, content, directed, expected):
    result = read(content)
    assert (result.edges, result.directed) == (edges(expected), directed)


def test_konect_multiplicities_add_up_as_strengths(read):
    result = read("% sym positive\n1 2 4\n2 1 1\n2 3 1\n", strength=True)
    assert (result.edges, result.warnings) == (edges("1 2 5, 2 3"), [])


@pytest.mark.parametrize("names", [("weight", "Weight"), ("0", "weight")])
def test_a_dynamic_weight_overrides_the_static_one(read, names):
    content = GEXF.format(*names)
    assert "all times" in read(content).warnings[0]
    assert read(content).edges == edges("a b 5, b c 2")
    last = read(content, duplicates="last")
    assert (last.edges, last.warnings) == (edges("a b 7, b c 2"), [])


@pytest.mark.parametrize("shape", ["general", "symmetric"])
def test_repeated_entries_add_up_as_in_scipy(read, shape):
    generator = random.Random(8)
    for _ in range(40):
        cells = [
            (*generator.choices("123", k=2), generator.choice(["1", "2", "0.5", "-1"]))
            for _ in range(8)
        ]
        content = f"%%MatrixMarket matrix coordinate real {shape}\n3 3 9\n1 2 20\n"
        content += "".join(" ".join(cell) + "\n" for cell in cells)
        matrix = scipy.io.mmread(io.StringIO(content)).toarray()
        expected = {
            (str(i + 1), str(j + 1)): matrix[i, j] for i, j in np.argwhere(matrix > 0) if i != j
        }
        assert read(content, directed=True, skip_invalid=True).edges == expected, content


def test_repeated_entries_add_up_exactly_unless_another_rule_is_given(read):
    content = "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 2 0.1\n1 2 0.2\n2 1 0.3\n"
    assert (read(content).edges, read(content).directed) == (edges("1 2 0.3"), False)
    assert read(content, duplicates="last").edges == edges("1 2 0.2, 2 1 0.3")


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("route", ["array", "frame", "sparse", "npy", "text"])
def test_a_matrix_of_correlations_is_undirected(tmp_path, route, dtype):
    matrix = np.abs(np.corrcoef(np.random.default_rng(1).random((12, 30)), dtype=dtype))
    assert (matrix != matrix.T).any()
    np.save(tmp_path / "m.npy", matrix)
    np.savetxt(tmp_path / "m.txt", matrix)
    graphs = {
        "array": matrix,
        "frame": pd.DataFrame(matrix),
        "sparse": scipy.sparse.csr_array(matrix),
    }
    result = read_any(
        (graphs | {"npy": tmp_path / "m.npy", "text": tmp_path / "m.txt"})[route], strength=True
    )
    if (route, dtype) == ("text", np.float32):  # Text does not show how precise its numbers were.
        assert "nearly symmetric" in result.warnings[0]
    else:
        assert (result.directed, len(result.edges), result.warnings) == (False, 66, [])


def test_whole_numbers_that_differ_are_never_symmetric():
    for big in (1e12, 10**12, 2**60):
        assert read_any(np.array([[0, big], [big + 1, 0]])).directed
        assert read_any(scipy.sparse.csr_array(np.array([[0, big], [big + 1, 0]]))).directed


def test_the_margins_of_a_cross_table_are_no_vertex(tmp_path):
    table = pd.crosstab(list("aabcc"), list("bbcab"), margins=True)
    table.to_csv(tmp_path / "t.csv")
    for graph in (table, tmp_path / "t.csv"):
        result = read_any(graph)
        assert (result.labels, result.edges) == (["a", "b", "c"], edges("a b 2, b c, c a, c b"))


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "dia", "bsr", "dense"])
@pytest.mark.parametrize("dtype", [np.float32, np.int64, bool])
def test_numpy_files_read_as_the_matrices_in_them(tmp_path, layout, dtype):
    dense = (np.random.default_rng(2).integers(-9, 9, (6, 6)).clip(0) * 1.1).astype(dtype)
    path = tmp_path / "m.npz"
    if layout == "dense":
        np.savez_compressed(path, names=np.arange(6), features=np.ones((6, 9)), adjacency=dense)
    else:
        sparse = scipy.sparse.csr_array(dense)
        scipy.sparse.save_npz(
            path, sparse.tobsr((2, 3)) if layout == "bsr" else sparse.asformat(layout)
        )
    np.save(tmp_path / "m.npy", np.asfortranarray(dense))
    for result in (read_any(path), read_any(tmp_path / "m.npy")):
        assert (result.labels, result.edges) == (list("012345"), as_text(read_any(dense)))


def test_other_things_in_numpy_files(tmp_path):
    path = tmp_path / "m.npz"
    scipy.sparse.save_npz(path, scipy.sparse.coo_array(([1, 2], ([0, 0], [1, 1])), (2, 2)))
    assert read_any(path).edges == edges("0 1 3")
    np.savez(path, one=np.ones((2, 2)), pairs=np.array([[0, 1], [1, 2], [2, 5]]))
    assert "not 'pairs'" in read_any(path).warnings[0]
    assert "m.npz: a matrix must be square" in refusal(read_any, path, sheet="pairs")
    assert read_any(path, sheet="pairs", input_format="edgelist").edges == edges("0 1, 1 2, 2 5")
    np.savez(path, pickled=np.array([[None]]))
    assert "Object arrays" in refusal(read_any, path)
    np.savez(path, shape=[10**9] * 2, data=[1], row=[0], col=[1])
    assert "over the limit" in refusal(read_any, path)
    np.savez(path, shape=[2, 2], data=[1], row=[0], col=[7])
    assert "not a readable NumPy file" in refusal(read_any, path)


def workbook(tmp_path, rows, *merges):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for merge in merges:
        book.active.merge_cells(merge)
    book.save(tmp_path / "g.xlsx")
    return tmp_path / "g.xlsx"


def test_a_merged_cell_counts_in_each_place_that_it_covers(tmp_path):
    rows = [["Trips"], [None, "a", "b", "c"], ["a", 0, 2], ["b", 3, 0, 0], ["c", None, 0, 0]]
    path = workbook(tmp_path, rows, "A1:D1", "C3:D3", "B4:B5")
    assert read_any(path).edges == edges("a b 2, a c 2, b a 3, c a 3")
    frame = pd.DataFrame({"from": list("aab"), "to": list("bcc"), "km": [1, 2, 3]})
    frame.set_index(["from", "to"]).to_excel(path)
    assert read_any(path).edges == edges("a b, a c 2, b c 3")


def test_durations_are_weights_in_seconds(tmp_path):
    spans = [datetime.timedelta(minutes=1.5), datetime.timedelta(hours=26)]
    frame = pd.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "duration": spans})
    frame.to_parquet(tmp_path / "g.parquet")
    frame.to_csv(tmp_path / "g.csv")
    rows = [["from", "to", "time"], ["a", "b", datetime.time(0, 1, 30)], ["b", "c", spans[1]]]
    tables = [frame, frame.astype(object), pa.table(frame), workbook(tmp_path, rows)]
    for graph in (*tables, tmp_path / "g.parquet", tmp_path / "g.csv"):
        assert read_any(graph).edges == edges("a b 90, b c 93600")
    frame["duration"] = pd.to_timedelta(["100ms", None])
    assert read_any(frame, skip_invalid=True).edges == {("a", "b"): Fraction(1, 10)}


IDS = [uuid.UUID(int=1), uuid.UUID(int=2**127)]


@pytest.mark.parametrize(
    ("ids", "labels"),
    [
        (pa.array([Decimal(7), Decimal(100)], pa.decimal128(20, 2)), ["7", "100"]),
        (pa.array([b"ash", "Zoë".encode()]), ["ash", "Zoë"]),
        (pa.array([each.bytes for each in IDS], pa.binary(16)), [each.hex for each in IDS]),
        (pa.array([each.bytes for each in IDS], pa.uuid()), list(map(str, IDS))),
        (pa.array([1, 2**64 - 1], pa.uint64()), ["1", str(2**64 - 1)]),
        (pa.array(["a", "b"], pa.string_view()), ["a", "b"]),
    ],
)
def test_parquet_ids_and_unused_columns_of_any_type(tmp_path, ids, labels):
    unused = {
        "tags": pa.array([["x"], None]),
        "point": pa.array([{"x": 1.0}, None]),
        "names": pa.array([[("en", "x")], None], pa.map_(pa.string(), pa.string())),
        "type": pa.array([[1, 2], [3, 4]], pa.list_(pa.int8(), 2)),
        "nothing": pa.nulls(2),
        "at": pa.array([1, None], pa.timestamp("ns", "UTC")),
        "until": pa.array([2**31 - 1, 0], pa.date32()),
        "clock": pa.array([1, None], pa.time64("ns")),
        "nested": pa.array([[1], None], pa.list_(pa.time64("ns"))),
        "half": pa.array(np.float16([1, 2])),
        "key": pa.array([IDS[0].bytes, None], pa.uuid()),
    }
    costs = pa.array([Decimal("0.10"), Decimal("2.00")])
    table = pa.table(
        {
            "from": ids,
            "to": ids[::-1] if ids.type != pa.string_view() else pa.array(["b", "a"]),
            "cost": costs,
            **unused,
        }
    )
    pyarrow.parquet.write_table(table, tmp_path / "g")
    one, other = labels
    assert read_any(tmp_path / "g").edges == edges(f"{one} {other} 0.1, {other} {one} 2")


def export(path, labels):
    graph = read_any([(label, labels[i - 1], 2) for i, label in enumerate(labels)]).graph
    write_graph(path, graph, np.ones(len(labels)), np.ones(len(labels)), notify=len)
    return graph.labels


def test_the_ids_of_a_graphml_export_are_name_tokens(tmp_path):
    path = tmp_path / "g.graphml"
    labels = export(path, ["New York", "New_x0020_York", "a&b", "", " ", "Zoë", "7", "×", "東京"])
    ids = [node.get("id") for node in ET.parse(path).iterfind(".//{*}node")]
    # A name token is what may follow the first letter of an element's name.
    assert [ET.fromstring(f"<a{each}/>").tag for each in ids] == [f"a{each}" for each in ids]
    assert len({*filter(None, ids)}) == len(labels)
    assert {"Zoë", "7", "東京"} < {*ids}
    assert read_any(path).labels == labels
    assert [label or "" for _, label in nx.read_graphml(path).nodes(data="label")] == labels
    export(path, ["a", "b"])
    assert dict(nx.read_graphml(path).nodes) == {"a": {"bc": 1}, "b": {"bc": 1}}


@pytest.mark.parametrize("default", ["links", "edges"])
def test_a_json_export_has_the_key_that_each_networkx_expects(tmp_path, default):
    export(tmp_path / "g.json", ["a", "b", "c"])
    graph = nx.node_link_graph(json.loads((tmp_path / "g.json").read_text()), edges=default)
    assert sorted(graph.edges(data="weight")) == [("a", "c", 2), ("b", "a", 2), ("c", "b", 2)]
    assert "not 'edges'" not in read_any(tmp_path / "g.json").notes
