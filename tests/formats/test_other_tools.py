"""What pandas, R, NumPy, NetworkX and openpyxl write when they are given no names or options."""

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from formats.results import edges, read_any, refusal

from ffddb._formats.updates.operations import read_operations

WRITERS = {
    "csv": lambda frame, path: frame.to_csv(path),
    "bare.csv": lambda frame, path: frame.to_csv(path, index=False),
    "xlsx": lambda frame, path: frame.to_excel(path),
    "parquet": lambda frame, path: frame.to_parquet(path),
}


def written(tmp_path, frame, ending):
    path = tmp_path / f"g.{ending}"
    WRITERS[ending](frame, path)
    return read_any(path)


def ring(size):
    """Return a directed cycle with distinct weights, as a matrix and as edges."""
    matrix = np.roll(np.diag(np.arange(2, size + 2)), 1, axis=1)
    return matrix, [(i, (i + 1) % size, i + 2) for i in range(size)]


@pytest.mark.parametrize("ending", WRITERS)
@pytest.mark.parametrize("size", [3, 4, 9, 230])
@pytest.mark.parametrize("prefix", ["", "town "])
def test_a_frame_of_a_matrix(tmp_path, ending, size, prefix):
    matrix, arcs = ring(size)
    frame = pd.DataFrame(matrix)
    frame = frame.add_prefix(prefix) if prefix else frame
    expected = {(f"{prefix}{u}", f"{prefix}{v}"): weight for u, v, weight in arcs}
    assert written(tmp_path, frame, ending).edges == expected
    assert {(str(u), str(v)): w for (u, v), w in read_any(frame).edges.items()} == expected


@pytest.mark.parametrize("ending", WRITERS)
@pytest.mark.parametrize("size", [3, 4, 230])
@pytest.mark.parametrize("prefix", ["", "v"])
def test_a_frame_of_edges_with_unnamed_columns(tmp_path, ending, size, prefix):
    arcs = [(f"{prefix}{u}", f"{prefix}{v}", weight) for u, v, weight in ring(size)[1]]
    result = written(tmp_path, pd.DataFrame(arcs), ending)
    assert result.edges == {(u, v): weight for u, v, weight in arcs}
    # Only here could the header be an edge.
    assert ("if that is a header" in result.notes) == (ending == "bare.csv" and not prefix)


@pytest.mark.parametrize("index", [["source"], ["source", "target"], ["target"]])
def test_a_frame_indexed_by_its_ends(index):
    frame = pd.DataFrame(
        {"source": ["a", "b"], "target": ["b", "c"], "weight": [2, 3], "x": [8, 9]}
    )
    assert read_any(frame.set_index(index)).edges == edges("a b 2, b c 3")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            '"","V1","V2","V3"\n"1",0,1,2\n"2",0,0,3\n"3",0,4,0\n',
            "V1 V2, V1 V3 2, V2 V3 3, V3 V2 4",
        ),
        ("0,1.5\n2.5,0\n", "0 1 1.5, 1 0 2.5"),
        ("0,1,2\n1,0,1\n2,1,0\n", "0 1, 0 2 2, 1 2"),
        (",2,,\n,,3,\n,,,4\n,,,\n", "0 1 2, 1 2 3, 2 3 4"),
        ("0,,5\n,,\n7,,0\n", "0 2 5, 2 0 7"),
        ("1,2,5\n2,3,7\n,,\n", "1 2 5, 2 3 7"),
        ("0.0 1.0 1.5\n1.0 2.0 2.0\n2.0 0.0 3.0\n", "0.0 1.0 1.5, 1.0 2.0 2, 2.0 0.0 3"),
        ("1.0 1.0 0.0\n0.0 0.0 1.0\n1.0 0.0 0.0\n", "0 1, 1 2, 2 0"),
        ("NA;Zoë;3\n007;NA;2\n007;Zoë;3\nNA;007;2\n", "NA Zoë 3, 007 NA 2, 007 Zoë 3, NA 007 2"),
        ("7,b,1\nx,b,1\n007,7,1\nNA,b,1\n7,NA,1\n", "7 b, x b, 007 7, NA b, 7 NA"),
        (",007,NA\n007,,2\nNA,3,\n", "007 NA 2, NA 007 3"),
        (",1.5,2.5\n1.5,0,2\n2.5,3,0\n", "1.5 2.5 2, 2.5 1.5 3"),
        (
            "c,007,NA,b,\n0,2,0,0,c\n0,0,3,0,007\n0,0,0,4,NA\n0,0,0,0,b\n",
            "c 007 2, 007 NA 3, NA b 4",
        ),
        ("u,v\nann,bob\nbob,cy\n", "ann bob, bob cy"),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", "1 2, 2 3, 3 4, 1 4"),
        (
            '<graphml><key id="k" for="edge" attr.name="weight"/><key id="k" for="node" '
            'attr.name="x"/><graph><edge source="a" target="b"><data key="k">3</data></edge>'
            "</graph></graphml>",
            "a b 3",
        ),
    ],
)
def test_small_doubtful_files(read, content, expected):
    assert read(content).edges == edges(expected)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("0,2\n3,0\n", "--input-format matrix"),
        ("from to\n1 a b\n2 b c\n", "column 1 was read as row numbers"),
        ("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 0\n2 3 1\n", "1 entry of 0"),
        ("a b,c\nc,a\u00a0b\n", "look alike"),
    ],
)
def test_a_guess_is_told(read, content, note):
    assert note in read(content).notes


def test_a_quoted_return_stays_in_a_file_from_windows(read):
    assert read(b'source,target\r\n"a\rb",c\r\n').edges == {("a\rb", "c"): 1}


@pytest.mark.parametrize("delimiter", " \t,;")
@pytest.mark.parametrize("input_format", [None, "edgelist"])
def test_networkx_edge_lists_with_numpy_weights(tmp_path, delimiter, input_format):
    town = "York" if delimiter == " " else "New York"
    graph = nx.DiGraph(
        [(town, "b", {"weight": np.float64(1.5)}), ("b", "c", {"weight": np.int8(2)})]
    )
    nx.write_edgelist(graph, tmp_path / "g", delimiter=delimiter)
    result = read_any(tmp_path / "g", input_format=input_format)
    assert result.edges == {(town, "b"): 1.5, ("b", "c"): 2}


@pytest.mark.parametrize("write", [nx.write_adjlist, nx.write_multiline_adjlist])
def test_an_adjacency_list_is_not_taken_for_weighted_edges(tmp_path, write):
    write(nx.complete_graph([1, 2, 3], nx.DiGraph), tmp_path / "g")
    assert read_any(tmp_path / "g").edges == edges("1 2, 1 3, 2 1, 2 3, 3 1, 3 2")


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_a_view_of_edges(kind):
    assert read_any(kind([("a", "b"), ("b", "c")]).edges).edges == edges("a b, b c")


def test_an_entity_is_named_whatever_the_doctype_is_called(read):
    content = '<?xml version="1.0"?><!DOCTYPE x [<!ENTITY a "b">]><graphml/>'
    assert "entities" in refusal(read, content)


def test_a_formula_with_no_result_is_not_an_empty_cell(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["=1+1", "b", "=2*3"])
    book.save(tmp_path / "g.xlsx")
    assert "'=2*3' is not a number" in refusal(read_any, tmp_path / "g.xlsx")
    assert read_any(tmp_path / "g.xlsx", unweighted=True).edges == {("=1+1", "b"): 1}


@pytest.mark.parametrize("label", ["7.0", "Zoe\u0308", "New\u00a0York"])
def test_an_update_warns_once_of_a_label_that_looks_like_another(tmp_path, label):
    path, notes = tmp_path / "u", []
    path.write_text(f"set-edge a b\nset-vertex a to:{label}\nset-edge {label} b\n", "utf-8")
    assert len(list(read_operations(path, notify=notes.append))) == 3
    assert len(notes) == 1
    assert f"line 2: {label!a} stays as typed" in notes[0]


def test_a_space_escaped_as_for_a_shell_does_not_split_a_label(tmp_path):
    (tmp_path / "u").write_text("set-edge New\\ York 5\n")
    assert "needs quotes" in refusal(list, read_operations(tmp_path / "u"))
