import gzip
import io
import shlex
from fractions import Fraction
from types import SimpleNamespace

import openpyxl
import pytest
from formats.results import refusal

from ffddb._formats.updates.operations import read_operations
from ffddb._formats.updates.words import parse_operation
from ffddb._model.operations import RemoveEdge, RemoveVertex, SetEdge, SetVertex

WORDS = """# Monday
set-edge Zoë "New York" 1.5
remove-edge 007 NA  # closed
set-vertex v from:a=2 to:b=1/3
remove-vertex 7
"""
TABLE = """op,source,target,weight
set-edge,Zoë,New York,1.5
remove-edge,007,NA,
set-vertex,v,from:a=2 to:b=1/3,
remove-vertex,7,,
"""
EXPECTED = [
    SetEdge("Zoë", "New York", 1.5),
    RemoveEdge("007", "NA"),
    SetVertex("v", {"a": 2}, {"b": Fraction(1, 3)}),
    RemoveVertex("7"),
]


@pytest.fixture
def operations(tmp_path):
    def read(content, **options):
        path = tmp_path / "changes.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return [operation for _, operation in read_operations(path, **options)]

    return read


@pytest.mark.parametrize(
    "content",
    [
        *(WORDS, TABLE, WORDS.encode("utf-16"), TABLE.encode("cp1252"), TABLE.encode("utf-8-sig")),
        gzip.compress(WORDS.encode(), mtime=0),
        WORDS.replace("\n", "\r").replace("1.5", "1,5"),
        WORDS.replace("set-", "ffddb update Set_"),
        WORDS.replace('"New York"', "“New York”"),
        WORDS.replace("set-edge Zoë ", "set-edge\tZoë\t").replace('" 1.5', '"\t1.5'),
        WORDS.replace("set-edge ", "set-edge\t"),
        "Changes for May\n\n" + TABLE.replace(",", " ; ").replace(".", ","),
        TABLE.replace(",", "\t") + "\t\t\t\n",
        TABLE.partition("\n")[2],
        "\n".join(",".join(line.split(",")[::-1]) for line in TABLE.splitlines()),
    ],
)
def test_every_form_gives_the_same_operations(operations, content):
    assert operations(content) == EXPECTED


def test_a_table_without_op_sets_edges(operations):
    assert operations('To,From,Cost\nb,\'=a,2\n"c\nd",b,\n') == [
        SetEdge("=a", "b", 2),
        SetEdge("b", "c\nd", None),
    ]
    assert operations("source;target;weight\na;b;1.234\nb;c;2.000,5\n")[0].weight == 1234
    assert operations("# nothing yet\n") == []


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for line in TABLE.splitlines():
        book.active.append(line.split(","))
    book.save(tmp_path / "changes.xlsx")
    assert [operation for _, operation in read_operations(tmp_path / "changes.xlsx")] == EXPECTED


@pytest.mark.parametrize(
    "label",
    ["a=b", "a=5", "to:x", "C#", "#tag", "O'Brien", "'s", 'a"b', "a\\b", "a\\", "a b", "-1"],
)
def test_awkward_labels(operations, label):
    expected = [SetEdge(label, label + "2", 3), SetVertex(label, {}, {label + "2": 3})]
    commands = [["set-edge", label, label + "2", "3"], ["set-vertex", label, f"to:{label}2=3"]]
    assert list(map(parse_operation, commands)) == expected
    assert operations("\n".join(map(shlex.join, commands))) == expected


def test_what_needs_no_quotes_and_where_quotes_may_stand(operations):
    content = r"""set-edge O'Brien CORP\d'Arcy
set-vertex C# to:"New York"=2 from:"a=5" "to:say \"hi\"=3" to:plain"""
    assert operations(content) == [
        SetEdge("O'Brien", r"CORP\d'Arcy"),
        SetVertex("C#", {"a=5": 1}, {"New York": 2, 'say "hi"': 3, "plain": 1}),
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("set-edge a b\n\nset-edge mill dock -2", "line 3: edge 'mill' -> 'dock': the weight -2"),
        (
            "set-egde a b\nset-edge a b",
            "line 1: unknown operation 'set-egde'; did you mean set-edge",
        ),
        ("set-edge New York Boston 2", "needs quotes"),
        ("set-edge\tNew York\t5", "needs quotes"),
        ("remove-edge a b 2", "expected 'remove-edge U V'"),
        ('set-edge "a b', "not closed"),
        ("set-vertex v a=1", "from:U=W"),
        ("set-vertex v to:a=1 to:a=2", "twice"),
        ("set-edge a b 1,234", "thousands"),
        ("a,b,1\n", "header op,source,target,weight"),
        ("op,source,target,weight\nset-edge,a,b,1,5", "line 2: 5 cells"),
        ("op,source,target,weight\nset-edge,a,,1", "line 2: the target is missing"),
        ("op,source,target\nremove-vertex,a,b", "line 2: expected"),
        ('source,target\n"a,b\nc,d\n', "line 2: a quote"),
    ],
)
def test_refusals(operations, content, words):
    message = refusal(operations, content)
    assert "changes.txt line" in message
    assert words in message


class Pipe(io.RawIOBase):
    """Gives what has arrived, a few bytes at a time, and fails where a real pipe would wait."""

    def __init__(self, step):
        self.arrived, self.step = b"", step

    def read1(self, _):
        assert self.arrived, "read ahead"
        chunk, self.arrived = self.arrived[: self.step], self.arrived[self.step :]
        return chunk


@pytest.mark.parametrize("content", [WORDS, TABLE], ids=["words", "table"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le"])
@pytest.mark.parametrize("step", [1, 1000])
def test_a_stream_yields_each_line_as_it_arrives(monkeypatch, content, ending, encoding, step):
    pipe = Pipe(step)
    monkeypatch.setattr("sys.stdin", SimpleNamespace(buffer=pipe))
    stream = read_operations("-", stream=True)
    first, *lines = content.splitlines()
    pipe.arrived = f"\ufeff{first}{ending}".encode(encoding)
    for number, (line, expected) in enumerate(zip(lines, EXPECTED, strict=True), 2):
        pipe.arrived += (line + ending).encode(encoding)
        assert next(stream) == (f"standard input line {number}", expected)


def test_a_stream_keeps_the_lines_before_a_bad_byte(monkeypatch):
    content = b"remove-vertex a\nremove-vertex \xff\n"
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))
    stream = read_operations("-", stream=True)
    assert next(stream)[1] == RemoveVertex("a")
    assert "line 2: the text is not valid UTF-8" in refusal(next, stream)
