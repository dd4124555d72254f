"""A guess is a warning, a refusal gives advice, and the options that either names work."""

import ast
import io
import logging
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from ffddb.cli.app import run
from formats.results import edges, read_any, refusal

import ffddb

DIRECTED = {"directed": True}
UNWEIGHTED = {"unweighted": True}
SHORTEST = {"duplicates": "shortest"}
RELATIONS = '*Vertices 3\n*Arcs :1 "kin"\n1 2\n*Arcs :2 "trade"\n2 3\n1: 3 1\n'
LOG = "1 2 5\n2 1 800\n2 3 900\n1 2 7000\n"
TWO_LISTS = '{"directed": true, "links": [["a", "b"]], "edges": [["b", "c"]]}'


def named_options(message):
    """Return the Python keywords that a message names. A value is `...` if it is left open."""
    found = re.findall(r"--[a-z-]+(?: \S+)? \((\w+)=([^()\s]+)\)", message)
    return [(keyword, ast.literal_eval(value)) for keyword, value in found]


def check_advice(read, content, message, ways):
    """Check that the message names just these options, and that each way gives its graph."""
    named = named_options(message)
    assert {keyword for keyword, _ in named} == {key for way, _ in ways for key in way}, message
    for keyword, value in named:
        assert value is ... or any(way.get(keyword, ...) == value for way, _ in ways), message
    results = [read(content, **way) for way, _ in ways]
    assert [result.edges for result in results] == [edges(expected) for _, expected in ways]
    return results


@pytest.mark.parametrize(
    ("content", "words", "ways"),
    [
        (
            "b,a\nb,c\n",
            "no pairs are listed both",
            [(DIRECTED, "b a, b c"), ({"directed": False}, "a b, b c")],
        ),
        (
            '{"nodes": ["a", "b"], "links": [{"source": "b", "target": "a"}]}',
            "read as undirected",
            [(DIRECTED, "b a"), ({"directed": False}, "a b")],
        ),
        (
            ",a,b\na,0,0.3\nb,0.30000001,0\n",
            "nearly symmetric",
            [(DIRECTED, "a b 0.3, b a 0.30000001"), ({"directed": False}, "a b 0.3")],
        ),
        (
            "line,here,there,km\nred,a,b,1\nblue,b,a,1\nred,b,c,1\n",
            "Guessed edges from 'line' to 'here'",
            [({"source": 2, "target": 3}, "a b, b a, b c")],
        ),
        (
            "src_port,dst_port,src_host,dst_host\nssh,ftp,a,b\nftp,ssh,b,a\n",
            "not 'src_host', 'dst_host'",
            [({"source": "src_host", "target": "dst_host"}, "a b, b a")],
        ),
        (
            "0 5 6 1.5\n1 6 5 2.5\n2 1 5 4\n",
            "Guessed edges from column 1",
            [({"source": 2, "target": 3}, "5 6 1.5, 6 5 2.5, 1 5 4")],
        ),
        (
            "source,target,rating\na,b,4\nb,a,2\n",
            "Not used as the weight: 'rating'",
            [({"weight": "rating"}, "a b 4, b a 2"), (UNWEIGHTED, "a b, b a")],
        ),
        (
            "u,v,length,travel_time\na,b,4,9\nb,a,2,8\n",
            "Not used as the weight: 'travel_time'",
            [({"weight": "travel_time"}, "a b 9, b a 8"), ({"weight": "length"}, "a b 4, b a 2")],
        ),
        (
            "from,to,ride_time\na,b,0:01:30\nb,a,1:00:00\n",
            "Not used as the weight: 'ride_time'",
            [({"weight": "ride_time"}, "a b 90, b a 3600"), (UNWEIGHTED, "a b, b a")],
        ),
        (
            "from,to,count\na,b,4\nb,a,2\n",
            "counts",
            [({"strength": meaning}, "a b 4, b a 2") for meaning in (True, False)],
        ),
        (
            ",a,b,c\na,1,.2,.5\nb,.2,1,0\nc,.5,0,1\n",
            "similarities",
            [({"strength": meaning}, "a b .2, a c .5") for meaning in (True, False)],
        ),
        (
            LOG,
            "timestamps",
            [
                (UNWEIGHTED, "1 2, 2 1, 2 3"),
                ({"duplicates": "count", "strength": True}, "1 2 2, 2 1, 2 3"),
            ],
        ),
        ("from,to,year\na,b,2001\na,b,2002\nb,a,2002\n", "all times", [(SHORTEST, "a b, b a")]),
        ("*Vertices 2\n*Arcs\n1 2 3 [1-4]\n2 1 [2-*]\n", "all times", [(SHORTEST, "1 2 3, 2 1")]),
        (
            RELATIONS,
            "'kin', 'trade'",
            [({"sheet": "kin"}, "1 2, 3 1"), (SHORTEST, "1 2, 2 3, 3 1")],
        ),
        (
            "source,target,layer\na,b,bus\nb,a,bus\nb,c,rail\n",
            "'bus', 'rail'",
            [({"sheet": "bus"}, "a b, b a"), (SHORTEST, "a b, b a, b c")],
        ),
        (
            "*Network one\n*Vertices 2\n*Arcs\n1 2\n*Network two\n*Vertices 3\n*Arcs\n3 2\n",
            "not 'two'",
            [({"sheet": "two"}, "3 2"), ({"sheet": "1"}, "1 2")],
        ),
        (TWO_LISTS, "not 'edges'", [({"sheet": "edges"}, "b c")]),
        (
            "4 3\n1 2\n2 1\n2 4\n",
            "numbers of vertices and edges",
            [({"header": True}, "1 2, 2 1, 2 4"), ({"header": False}, "4 3, 1 2, 2 1, 2 4")],
        ),
        (
            "1 2\n2 1 3\n",
            "Gave weight 1",
            [
                ({"input_format": "adjlist"}, "1 2, 2 1, 2 3"),
                ({"input_format": "edgelist"}, "1 2, 2 1 3"),
            ],
        ),
        (
            "a b c d\nb a\nc d a\nd\n",
            "differ in length",
            [({"input_format": "adjlist"}, "a b, a c, a d, b a, c d, c a")],
        ),
        (
            '[{"from": "a", "to": "b", "km": 7}, {"from": "b", "to": "a"}]',
            "Gave weight 1",
            [({"weight": "km"}, "a b 7, b a"), (UNWEIGHTED, "a b, b a")],
        ),
    ],
)
def test_a_guess_is_a_warning_that_its_options_settle(read, content, words, ways):
    (warning,) = [line for line in read(content).warnings if words in line]
    for result in check_advice(read, content, warning, ways):
        assert result.warnings == []


@pytest.mark.parametrize(
    ("content", "ways"),
    [
        (
            "a b 1\nb c 0\nc d 2\n",
            [
                ({"min_weight": "0.5"}, "a b, b c 0.5, c d 2"),
                ({"skip_invalid": True}, "a b, c d 2"),
                (UNWEIGHTED, "a b, b c, c d"),
            ],
        ),
        (
            "a b 1\nb c x\nc d 2\n",
            [({"skip_invalid": True}, "a b, c d 2"), (UNWEIGHTED, "a b, b c, c d")],
        ),
        ("a b -1\nb c -2\nc d 2\n", [(UNWEIGHTED, "a b, b c, c d")]),
        (
            "from,to,cost,km\na,b,,1\nb,c,x,2\n",
            [({"weight": "km"}, "a b, b c 2"), (UNWEIGHTED, "a b, b c")],
        ),
        (
            "a likes b\nb likes c\n",
            [({"source": 1, "target": 3}, "a b, b c")],
        ),
        (
            LOG.replace("5", "0"),
            [
                (UNWEIGHTED, "1 2, 2 1, 2 3"),
                ({"duplicates": "count", "strength": True}, "1 2 2, 2 1, 2 3"),
            ],
        ),
        (",a,b,c\na,0,inf,NA\nb,2,0,inf\nc,inf,inf,0\n", [({"skip_invalid": True}, "b a 2")]),
        ("a,b,1\nb\nb,c,2\n", [({"skip_invalid": True}, "a b, b c 2")]),
        ("0.5 a b\n1.5 b c\n", [({"source": 2, "target": 3}, "a b 0.5, b c 1.5")]),
        ("name,group\nann,x\nbob,y\n", [({"source": "name", "target": "group"}, "ann x, bob y")]),
    ],
)
def test_a_refusal_names_only_options_that_work(read, content, ways):
    check_advice(read, content, refusal(read, content), ways)


@pytest.mark.parametrize(
    "content",
    [
        "source,target,weight\na,b,1.5\nb,a,2\nb,c,3\n",
        "boss,worker,cost\na,b,1.5\nb,a,2\n",
        "a b\nb a\nb c\n",
        "#my roads\n0 1 4\n1 0 4\n1 2 3\n",
        "n1 n2\nn3 n4\nn4 n3\n",
        "# Directed graph\n1\t2\n2\t3\n",
        "Source,Target,Type,Id,Label,Weight\na,b,Undirected,0,,1\nb,c,Undirected,1,,2\n",
        "from,to,length,lanes,way_id\na,b,1.5,2,77\nb,a,2,1,78\n",
        "source,target,date\na,b,2020-01-01\nb,a,2020-01-02\n",
        "origin,destination,origin_city,destination_city\na,b,A,B\nb,a,B,A\n",
        "#gene_a\tgene_b\tdistance\na\tb\t1.5\nb\ta\t2\n",
        "Roads of the north\nsource,target\na,b\nb,a\n",
        "% sym unweighted\n% 2 3 3\n1 2\n2 3\n",
        ",a,b,c\na,0,1,0\nb,0,0,2\nc,3,0,0\n",
        "graph [ node [ id 1 ] node [ id 2 ] edge [ source 2 target 1 ] ]",
        '<gexf><graph mode="dynamic"><edges><edge source="a" target="b"/></edges></graph></gexf>',
        '{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b"}]}}',
    ],
)
def test_a_clean_file_has_no_warning(read, content):
    assert read(content).warnings == []


@pytest.mark.parametrize("size", [300, 110_000])
def test_one_pair_both_ways_among_hundreds_does_not_show_a_direction(size):
    def warnings_with(reversed_count):
        tails = np.r_[np.arange(size), np.arange(reversed_count) + 1]
        heads = np.r_[np.arange(size) + 1, np.arange(reversed_count)]
        return read_any(pd.DataFrame({"from": tails, "to": heads})).warnings

    assert "--undirected" in warnings_with(size // 300)[0]
    assert warnings_with(size // 20) == []


@pytest.mark.parametrize(
    "content",
    [
        "Id,Label\nash,ash\nbirch,birch\n",
        "Id,Label\n1,ash\n2,birch\n",
        "id,label,group\n1,ash,2\n2,birch,1\n",
        "node,community\n1,1\n2,1\n3,2\n",
        "name,age,city\nann,31,Oslo\nbob,45,Rome\n",
        "stop_id,stop_name,stop_lat,stop_lon\n1,High St,51.5,0.1\n2,High St,51.6,0.2\n",
        "city,lat,lng,population\nOslo,60,11,700000\nRome,42,12,2800000\n",
        "id,x,y\n1,2,3\n2,3,1\n3,5,5\n",
        "1 10.5 20.5\n2 10.7 20.1\n3 11.2 20.9\n4 9.5 19.5\n",
        "1,Ash Field,Ash,-6.1,145.3\n2,Birch Field,Birch,-5.2,145.7\n",
        "ash\nbirch\ncedar\n",
    ],
)
def test_a_list_of_vertices_is_no_graph(read, content):
    assert "list of vertices" in refusal(read, content)
    if content[0].isalpha() and "," in content:
        assert "--source" in refusal(read_any, pd.read_csv(io.StringIO(content)))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("id,parent_id\n2,1\n3,1\n4,3\n", "2 1, 3 1, 4 3"),
        ("id,parent\n2,1\n3,1\n", "2 1, 3 1"),
        ("name,manager\nann,bob\nbob,cy\n", "ann bob, bob cy"),
        ("person,film\nann,Up\nann,Jaws\nbob,Up\n", "person film, ann Up, ann Jaws, bob Up"),
        ("user_id,item_id\nu1,i1\nu2,i1\n", "u1 i1, u2 i1"),
        ("x,y,weight\n1,2,3\n2,4,5\n", "1 2 3, 2 4 5"),
        ("start_date,end_date,start_stop,end_stop\n2020-01-01,2020-01-02,a,b\n", "a b"),
        ("x1,y1,x2,y2,node1,node2\n0,0,1,1,a,b\n", "a b"),
    ],
)
def test_a_list_of_edges_may_look_like_one_of_vertices(read, content, expected):
    assert read(content).edges == edges(expected)


@pytest.mark.parametrize(
    "content",
    ["a b x\nb c y\n", "a b 0\nb c -1\n", "from,to\na,\nb,\n", "a a\nb b\n", "p sp 3 2\n"],
)
@pytest.mark.parametrize("skip_invalid", [False, True])
def test_a_load_that_would_drop_every_edge_is_refused(read, content, skip_invalid):
    assert "--skip-invalid" not in refusal(read, content, skip_invalid=skip_invalid)


def test_skipping_most_edges_is_a_warning(read):
    result = read("a b x\nb c y\nc d 2\n", skip_invalid=True, directed=True)
    assert result.warnings[0].startswith("warning: Most edges were skipped")


def test_times_before_the_ends_are_neither_an_end_nor_the_weight(read):
    content = "500 1 2\n520 2 1\n540 2 3\n560 3 1\n"
    assert named_options(read(content).warnings[0]) == [("source", 2), ("target", 3)]
    assert read(content, source=2, target=3).edges == edges("1 2, 2 1, 2 3, 3 1")


@pytest.mark.parametrize(
    "content",
    [
        "e1,e2,e3,e4\n1,0,1,0\n0,1,1,0\n1,1,0,1\n",
        "1 0 3 0\n0 2 1 0\n0 0 1 4\n1 0 0 0\n2 2 0 0\n",
        ",e1,e2,e3\nann,1,0,1\nbob,0,1,1\n",
    ],
)
def test_a_matrix_that_is_not_square_is_not_offered_as_edges(read, content):
    message = refusal(read, content)
    assert "matrix" in message
    assert named_options(message) == []


def test_tuples_that_python_printed_are_not_read_silently(read):
    assert "'(1' has an open bracket" in read("(1, 2)\n(2, 1)\n", directed=True).warnings[0]


def test_raising_weights_says_that_it_can_change_ties(read):
    assert "change ties" in refusal(read, "a b 0\nb c 1\n")
    assert "change ties" in read("a b 0\nb c 1\n", min_weight=1).notes


def test_repeated_strengths_may_be_meant_to_add_up(read):
    options = {"strength": True, "directed": False}
    assert "--duplicates sum" in read("a b 2\na b 2\n", **options).warnings[0]
    assert read("a b 2\nb a 2\n", **options).warnings == []
    assert read("a b 2\na b 2\n", duplicates="sum", **options).warnings == []


def test_in_python_a_warning_points_at_the_users_line(tmp_path, caplog):
    (tmp_path / "g.csv").write_text("from,to,count\na,b,1\nb,a,5\n")
    (tmp_path / "changes").write_text("set-edge 7.0 a\n")
    with pytest.warns(ffddb.InputWarning) as caught, caplog.at_level(logging.INFO, "ffddb"):
        db = ffddb.create(":memory:", tmp_path / "g.csv")
        db.update_to(io.StringIO("a b 1700000000\n"))
        db.apply_file(tmp_path / "changes")
    assert [each.filename for each in caught] == [__file__] * 3
    assert str(caught[0].message).startswith("The weights from 'count'")
    assert "look like counts" in caplog.text


def test_notify_gets_a_warning_instead_and_a_list_of_edges_gives_none():
    notes = []
    with warnings.catch_warnings(action="error"):
        ffddb.create(":memory:", io.StringIO("a,b\nb,c\n"), notify=notes.append)
        ffddb.create(":memory:", [("a", "b"), ("b", "c")])
        ffddb.create(":memory:", np.ones((3, 3)))
    assert notes[1].startswith("warning: The edges were read as directed")


def test_a_warning_that_is_an_error_leaves_no_file(tmp_path):
    with warnings.catch_warnings(action="error"), pytest.raises(ffddb.InputWarning):
        ffddb.create(tmp_path / "g.db", pd.DataFrame({"from": ["a"], "to": ["b"]}))
    assert list(tmp_path.iterdir()) == []


def test_the_command_prints_a_warning_once_with_its_flag(tmp_path, capsys):
    (tmp_path / "g.csv").write_text("a,b\nb,c\n")
    assert run(["load", str(tmp_path / "g.csv"), "--db", str(tmp_path / "g.db")]) == 0
    (line,) = [x for x in capsys.readouterr().err.splitlines() if x.startswith("warning: ")]
    assert line.endswith("use --undirected, and if not, --directed.")
