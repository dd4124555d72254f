"""The flags that say which pairs count, and their files."""

import gzip
from fractions import Fraction
from pathlib import Path

import networkx as nx
import openpyxl
import pytest

import ffddb

STREET = "from,to\nZoë,Old Town\nOld Town,#c\n#c,-d\n"
TNTP = """<NUMBER OF NODES> 4
<FIRST THRU NODE> {}
2 1 0 0 1;
1 4 0 0 1;
2 3 0 0 5;
3 4 0 0 5;
"""


def write(name, content):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())


@pytest.mark.parametrize(
    "content",
    [
        "Zoë,1000\nOld Town,2.5\n#c,4\n",
        '\ufeffvertex,weight\r\n"Zoë",1e3\r\n"Old Town",2.5\r\n"#c",4\r\n\'-d,0\r\n',
        "Ort;Einwohner\nZoë;1.000,0\nOld Town;2,5\n#c;4\n;\n",
        "# people\nZoë\t1000\nOld Town\t5/2\n#c\t4".encode("utf-16"),
        'Zoë 1000\n"Old Town"   2.5\n#c 4\n',
        ",0\nZoë,1000\nOld Town,2.5\n#c,4\n",
        ",zone,people\n0,Zoë,1000\n1,Old Town,2.5\n2,#c,4\n",
        ",Census,\n,,\n,place,people\n,Zoë,1000\n,Old Town,2.5\n,#c,4\n",
        "people,id\n1000,Zoë\n2.5,Old Town\n4,#c\n",
        "x,weight,vertex,y\n1,1000,Zoë,\n2,2.5,Old Town,3\n3,4,#c,3\n",
        gzip.compress(b"Zo\xc3\xab|1000\nOld Town|2.5\n#c|4\n", mtime=0),
    ],
)
def test_a_table_of_weights_is_read_as_people_save_it(sh, content):
    write("weights.csv", content)
    sh.load(STREET, "--source-weights weights.csv")
    expected = {"Zoë": 3000, "Old Town": 3005, "#c": 2009, "-d": 1006.5}
    assert sh.scores("--endpoints") == expected


def test_weights_may_be_in_a_workbook(sh):
    book = openpyxl.Workbook()
    for row in ("place", "jobs"), (3, 2.5), (2, 1):
        book.active.append(row)
    book.save("jobs.xlsx")
    sh.load("1 2\n2 3\n", "--target-weights jobs.xlsx")
    assert sh.scores() == {"1": 0, "2": 2.5, "3": 0}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Zoë,1\nOld Twon,2\n", "w.csv line 2: there is no vertex 'Old Twon'; did you mean"),
        ("Zoe,1\n", "w.csv line 1: there is no vertex 'Zoe'"),
        ("v,w\n\nZoë,-1\n", "w.csv line 3, vertex 'Zoë': the weight -1 is negative"),
        ("Zoë,many\n-d,1\n", "w.csv line 1, vertex 'Zoë': the weight 'many' is not a number"),
        ("Zoë,1\n-d,2\nZoë,1\n", "w.csv line 3: the vertex 'Zoë' has a weight already"),
        ("Zoë,1\n-d,\n", "w.csv line 2: expected a vertex and its weight, not 1 value"),
        ("Zoë,1,5\n", "w.csv line 1: expected a vertex and its weight, not 3 values"),
        ("Zoë\t1,500\n", "w.csv line 1: '1,500' may have a decimal mark or a thousands"),
        ("id,homes,jobs\nZoë,1,2\n", "w.csv line 1: cannot tell which of 'id', 'homes', 'jobs'"),
        ("vertex,weight\n", "gives no vertex a weight above 0"),
        ("", "w.csv is empty"),
    ],
)
def test_a_bad_table_of_weights_gets_one_line(sh, content, message):
    write("w.csv", content)
    assert message in sh.error(1, "load - --directed --target-weights w.csv", stdin=STREET)
    assert not Path("ffddb.db").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--cutoff -1", "the cutoff -1 is negative"),
        ("--cutoff near", "the cutoff 'near' is not a number"),
        ("--terminals t --no-terminals", "give --terminals or --no-terminals, not both"),
        ("--targets - --terminals -", "cannot hold both --targets and --terminals"),
    ],
)
def test_a_bad_option_is_a_usage_error(sh, flags, message):
    assert message in sh.error(2, f"load g.csv {flags}")


def test_the_rules_are_named_wherever_scores_are_shown(sh):
    write("list.txt", 'vertex\n"#c"\n\n-d\n')
    write("w.csv", "Zoë,2\n")
    flags = "--cutoff 2.5 --targets list.txt --terminals list.txt --source-weights w.csv"
    note = (
        "Only the pairs at a distance of at most 2.5 count. Only the paths to 2 chosen targets "
        "count. The pairs are weighted, by 1 source weight. The graph has 2 terminals, which no "
        "path may cross."
    )
    assert note in sh.load(STREET, flags).err
    for command in "query bc", "query edge-bc", "export out.csv":
        assert note in sh.ok(command).err
    sh.ok("report out.html")
    assert note in Path("out.html").read_text("utf-8")
    rules = {"cutoff": 2.5, "targets": 2, "terminals": 2, "source_weights": 1}
    assert sh.json("info").items() >= (rules | {"target_weights": None}).items()
    step = sh.ok("update set-edge Zoë 'Old Town' 2")
    assert "2 pairs of vertices went beyond the cutoff." in step.out
    assert note in step.err


def test_a_cutoff_below_every_edge_gets_a_note(sh):
    assert "No pair counts" in sh.load("a b 500\nb c 700\n", "--cutoff 3").err


def test_tntp_zones_are_terminals(sh):
    write("g.tntp", TNTP.format(2))
    assert "No path may cross a zone, and the file has 1;" in sh.ok("load g.tntp").err
    assert sh.scores() == {"1": 0, "2": 0, "3": 1, "4": 0}
    assert ffddb.betweenness_centrality("g.tntp", normalized=False, weight="weight") == sh.scores()
    assert "warning:" not in sh.ok("update --to g.tntp").err
    write("more.tntp", TNTP.format(4))
    assert "warning: Paths may cross 2 zones" in sh.ok("update --to more.tntp").err
    forced = sh.ok("load g.tntp --replace --engine ffd")
    assert "warning: Paths may cross this file's 1 zone" in forced.err
    assert sh.scores() == {"1": 1, "2": 0, "3": 0, "4": 0}

    assert "zone" not in sh.ok("load g.tntp --replace --no-terminals --engine ffd").err
    assert sh.scores() == {"1": 1, "2": 0, "3": 0, "4": 0}
    sh.ok("load g.tntp --replace --terminals -", stdin="3\n")
    assert not any(sh.scores().values())


def test_anaheim_equals_networkx_with_each_zone_split_in_two(sh, data):
    def leaving(node):
        return node if int(node) >= 39 else f"from {node}"

    graph = nx.DiGraph()
    for words in map(str.split, (data / "Anaheim_net.tntp").read_text().splitlines()):
        if words and words[0].isdigit():
            graph.add_edge(leaving(words[0]), words[1], weight=int(Fraction(words[4]) * 10**12))
    nodes = list(map(str, range(1, 417)))
    expected = dict.fromkeys(nodes, 0)
    for node in nodes:
        others = set(nodes) - {node}
        part = nx.betweenness_centrality_subset(graph, [leaving(node)], others, weight="weight")
        expected = {v: score + part.get(v, 0) for v, score in expected.items()}
    sh.ok("load", data / "Anaheim_net.tntp")
    assert sh.scores() == pytest.approx(expected, rel=1e-9)
