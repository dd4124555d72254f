import bz2
import codecs
import csv
import gzip
import io
import lzma
import random
import zipfile
from fractions import Fraction

import openpyxl
import pytest
from formats.results import edges, read_any, refusal

from ffddb._formats.tables import splitting

CLEAN = "source,target,weight\nZoë,007,1.5\n007,NA,2\nNA,7,1200.25\n"
EXPECTED = edges("Zoë 007 1.5, 007 NA 2, NA 7 1200.25")
BODY = CLEAN.partition("\n")[2]
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-32", "utf-16-be")},
    **{module.__name__: module.compress(CLEAN.encode()) for module in (gzip, bz2, lzma)},
    "zip": zipped(edges=CLEAN),
    "cp1252": CLEAN.encode("cp1252"),
    "unicode text": codecs.BOM_UTF16_LE + CLEAN.replace(",", "\t").encode("utf-16-le"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "mixed ends": CLEAN.replace("\n", "\r\n", 2).rstrip(),
    "semicolons": SEMICOLONS,
    "thousands points": SEMICOLONS.replace("1200", "1.200"),
    "thousands spaces": SEMICOLONS.replace("1200", "1\u00a0200"),
    "thousands commas": CLEAN.replace("1200.25", '"1,200.25"'),
    "spaces": CLEAN.replace(",", "   "),
    "spaces and decimal commas": BODY.replace(",", " ").replace(".", ","),
    "aligning tabs": BODY.replace(",", "\t\t", 2).replace(",", "\t"),
    "double tabs": BODY.replace(",", "\t\t"),
    "pipes": CLEAN.replace(",", " | "),
    "padding": CLEAN.replace(",", " , "),
    "comma and tab": CLEAN.replace(",", ",\t"),
    "quotes": "".join(f'"{line}"\n'.replace(",", '", "') for line in CLEAN.split()),
    "empty rows": CLEAN.replace("\n", "\n\n  \n,,\n"),
    "empty column": CLEAN.replace("\n", ",\n"),
    "empty first column": "".join(f",{line}\n" for line in BODY.split()),
    "comments": "# a, b, c\n% x\n" + CLEAN.replace(",2\n", ",2 # sure\n# it's \"gone\n"),
    "title": "Roads, as of May\n\n" + CLEAN,
    "padded title": "Roads,,\nExported,2024-05-01,\n" + CLEAN,
    "title without header": "Roads of the north and the south\n" + BODY.replace(",", " "),
    "separator line": "sep=;\n" + SEMICOLONS,
    "code fence": f"```csv\n{CLEAN}```\n",
    "reversed": "\n".join(",".join(line.split(",")[::-1]) for line in CLEAN.split()),
    "other names": "From Stop,To Stop,Length (km)\n" + BODY,
    "unknown names": "boss,worker,cost\n" + BODY,
    "row numbers": "".join(f"{i or ''},{line}\n" for i, line in enumerate(CLEAN.split())),
    "hash for row numbers": "".join(f"{i or '#'},{x}\n" for i, x in enumerate(CLEAN.split())),
    "R": "".join(f"{i or ''} {x}\n".replace(",", " ") for i, x in enumerate(CLEAN.split())),
    "header in a comment": "# weight,source,target\n1.5,Zoë,007\n2,007,NA\n1200.25,NA,7\n",
    "joined": CLEAN.replace("NA,7", "\ufeffsource,target,weight\nNA,7"),
    "no header": BODY,
    "units": CLEAN.replace("weight\n", "weight\n-,-,km\n"),
    "networkx": "Zoë 007 {'weight': 1.5}\n007 NA {'weight': 2}\nNA 7 {'weight': 1200.25}\n",
}


@pytest.mark.parametrize("name", SAVED)
def test_a_file_as_people_save_it_reads_as_a_clean_one(read, name):
    result = read(SAVED[name])
    assert (result.edges, result.directed) == (EXPECTED, True)
    assert result.labels == ["Zoë", "007", "NA", "7"]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("s u\nu v\nv t\n", "s u, u v, v t"),
        ("u v\nv w\n", "u v, v w"),
        ("u,v\n1,2\n", "1 2"),
        ("a,b\n", "a b"),
        ("<b>a</b>,b\nb,<b>c</b>\n", "<b>a</b> b, b <b>c</b>"),
        ("node1,node2\nann,bob\n", "ann bob"),
        ("n1 n2\nn3 n4\n", "n1 n2, n3 n4"),
        ("start end 4\nstart mid 1\n", "start end 4, start mid 1"),
        ("source sink 3\nsource a 1\n", "source sink 3, source a 1"),
        ("source target 3\nsource a 1\n", "source target 3, source a 1"),
        ("a b\nb c 2\nc d 3\n", "a b, b c 2, c d 3"),
        ("x y\nb c 2\nc d 3\nd e 4\ne f\n", "x y, b c 2, c d 3, d e 4, e f"),
        ("Our roads\nb c 2\nc d 3\n", "b c 2, c d 3"),
        ("x y 5\nb c\nc d\n", "x y 5, b c, c d"),
        ("1 2 3\n2 3 4\n3 4 5\n", "1 2 3, 2 3 4, 3 4 5"),
        ("0 1 1\n1 2 1\n2 0 1\n", "0 1, 1 2, 2 0"),
        ("0 1\n1 2\n", "0 1, 1 2"),
        ("a,1,2\nb,2,3\n", "a 1 2, b 2 3"),
        ("a b 2 # note\nb c # other\n", "a b 2, b c"),
        ("source,target\n#ai,#ml\n# gone\n#ml,C#\n", "#ai #ml, #ml C#"),
        ("#ai,#ml\n#ml,#go\n", "#ai #ml, #ml #go"),
        ("#ai #ml 2\n#ml #go 3\n", "#ai #ml 2, #ml #go 3"),
        ("source,target\n'=1+1,'tis\n", "=1+1 'tis"),
        ("a;b;1,250\nb;c;2\n", "a b 1.25, b c 2"),
        ("a\tb\t1,250\nb\tc\t2,5\n", "a b 1.25, b c 2.5"),
        ("a\tb\t1,250\nb\tc\t2.5\n", "a b 1250, b c 2.5"),
        ("time,line,station2,station1\n2,9,b,a\n", "a b 2"),
        ("source,target,time\na,b,12:30\n", "a b"),
        ("source_name,source,target_name,target\nA,a,B,b\n", "a b"),
        ("% bip unweighted\n1 1\n1 2\n", "L1 R1, L1 R2"),
    ],
)
def test_tables_that_are_easy_to_misread(read, content, expected):
    assert read(content).edges == edges(expected)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("source,target,weight\na,b,1\n\nb,c,1,5\n", ["line 4", "4 cells"]),
        ("source,target,weight\na,b,1\nTotal,,1\n", ["line 3", "target is missing"]),
        ("source,target,weight\na,b,1\nb,c,\n", ["line 3", "weight is missing"]),
        ("source,target,distance\na,b,1 km\n", ["line 2", "'1 km' is not a number"]),
        ("a,b,x\nb,c,1\n", ["line 1", "'x' is not a number"]),
        ("a,b,nan\nc,d,1\n", ["line 1", "NaN"]),
        ("a b 1\nb c 2\nNew York c 2\n", ["line 3", "quotes"]),
        ("a b\nb c\nd\n", ["line 3", "missing"]),
        ("0 1 1\n1 2 0\n2 3 -1\n", ["line 2", "'1' -> '2'", "zero", "2 invalid", "--min-weight"]),
        ('a,b,1\n"b,c,1\nc,d,1\n', ["line 2", "quote"]),
        ('a,b,"1,234"\n', ["line 1", "--decimal"]),
        ("a;b;1,5\nb;c;1.234\n", ["line 2", "--decimal"]),
        ("target,weight\na,1\n", ["line 1", "--source"]),
        ("source,target,weight,weight\na,b,1,2\n", ["two columns", "--weight"]),
        ("source,target\n", ["no edge"]),
        ("# nothing\n", ["no edges"]),
        ("", ["is empty"]),
        ("a,b\nb\0,c\n", ["line 2", "NUL"]),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", ["not text"]),
        ("a,b\nЮлия,Щиц\n".encode("cp1251"), ["line 2", "--encoding"]),
        ("Zoë,b\n".encode() + "René,c\n".encode("cp1252"), ["line 2", "--encoding"]),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], ["gzip"]),
        (zipped(one="", two=""), ["'one', 'two'"]),
        ("<!DOCTYPE html>\n<html></html>", ["web page"]),
        ("0 1 2 3\n1 0 2 3\n1 2 0 3\n", ["line 1", "matrix of 3 rows"]),
        (",a,b,c\na,0,1,x\nb,1,0,2\nc,2,2,0\n", ["line 2", "'a' -> 'c'", "'x'"]),
        (",a,b,c\na,0,1,1\nb,1,0,2\n", ["square"]),
        (",x,y,z\na,1,1,0\nb,1,0,1\nc,0,1,1\n", ["not the same vertices"]),
        (",5,7\n5,,3\n7,3,\n", ["line 1", "--no-header"]),
        (",a,a,c\na,0,1,1\na,1,0,2\nc,2,2,0\n", ["line 3", "twice"]),
    ],
)
def test_a_refusal_names_the_file_the_place_and_the_cause(read, content, words):
    message = refusal(read, content)
    assert [word for word in ["graph.txt", *words] if word not in message] == []


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ('a,b,"1,234"\n', {"decimal": "."}, "a b 1234"),
        ("a;b;1.234\n", {"decimal": ","}, "a b 1234"),
        ("boss,worker\nann,bob\n", {"header": True}, "ann bob"),
        ("from,to\nann,bob\n", {"header": False}, "from to, ann bob"),
        (",5,7\n5,,3\n7,3,\n", {"header": True}, "5 7 3"),
        (",5,7\n5,,3\n7,3,\n", {"header": False}, "0 1 5, 0 2 7, 1 2 3"),
        ("a:b:2\n", {"delimiter": ":"}, "a b 2"),
        ("Юлия,b\n".encode("cp1251"), {"encoding": "cp1251"}, "Юлия b"),
        ("x,p,q\n2,a,b\n", {"source": "Q", "target": "p", "weight": "x"}, "b a 2"),
        ("2,a,b\n", {"weight": "1"}, "a b 2"),
        ("a,b,friend\n", {"unweighted": True}, "a b"),
        ("a,b,1\nb\nb,c,0\nc,d,2\n", {"skip_invalid": True}, "a b, c d 2"),
        ("1 2 3\n4 5 0\n0 0 9\n", {"input_format": "matrix"}, "0 1 2, 0 2 3, 1 0 4"),
        (
            "0 1 2\n1 0 3\n2 1 0\n",
            {"input_format": "edgelist", "min_weight": 1},
            "0 1 2, 1 0 3, 2 1",
        ),
    ],
)
def test_a_flag_settles_what_the_file_does_not(read, content, options, expected):
    assert read(content, **options).edges == edges(expected)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("source,target,year\na,b,1999\n", "Not used as the weight: 'year'"),
        ("a b 1700000000\nb c 1700000500\n", "timestamps"),
        ("source,target,count\na,b,1\nb,c,7\n", "--strength"),
        ("boss,worker\nann,bob\nbob,cy\n", "--header"),
        ("a,b,1\n#b,c,2\n", "could be a row (first: line 2)"),
        ('a,b\n"c,d\ne",f\n', "spans lines"),
        ("1,2.0\n2,3.0\n3,1.0\n", "'2.0' and '2' look alike"),
        ("a,b\n#N/A,b\n", "spreadsheet error"),
        ("source,target,weight\na,b,\n", "'weight' is empty"),
        ("Zo\u00eb,Zoe\u0308\n", "look alike"),
        (CLEAN.encode("cp1252"), "cp1252; if 'Zoë' looks wrong"),
        ("0 1 2\n0 0 3\n0 0 0\n", "--undirected"),
    ],
)
def test_a_doubt_is_said(read, content, words):
    assert words in read(content).notes


def test_a_clean_file_gets_one_line(read):
    assert read(CLEAN + "7,NA,3\n").notes.endswith(
        "graph.txt: CSV, edges from 'source' to 'target', directed, weights from 'weight'; "
        "4 vertices, 4 edges."
    )


@pytest.mark.parametrize(
    ("content", "directed", "expected"),
    [
        ("Source,Target,Type\nb,a,Undirected\n", False, "a b"),
        ("Source,Target,Type\na,b,Undirected\nb,c,Directed\n", True, "a b, b a, b c"),
        ("source,target,type\na,b,rail\n", True, "a b"),
        ("% sym unweighted\n2 1\n", False, "1 2"),
        ("# Undirected graph: x\n# FromNodeId\tToNodeId\n2\t1\n", False, "1 2"),
        ("0 1.5 0\n1.50 0 2\n0.0 2 0\n", False, "0 1 1.5, 1 2 2"),
        ("0 1 0\n0 0 1/3\n4 0 0\n", True, "0 1, 1 2 1/3, 2 0 4"),
        ("0 3\n3 0\n", False, "0 1 3"),
        (",1,\n1,,2\n,2,\n", False, "0 1, 1 2 2"),
        ("0\n1 0\n2 3 0\n", False, "0 1, 0 2 2, 1 2 3"),
        ("1 1 0\n1 1 1\n0 1 1\n", False, "0 1, 1 2"),
        ("Miles\n;a;b;c\na;;1,5;\nb;1,5;;2\nc;;2;\n", False, "a b 1.5, b c 2"),
        ("x,c,a,b\na,0,0,1\nb,2,0,0\nc,0,0,0\n", True, "a b, b c 2"),
        ("a b c\na 0 1 0\nb 0 0 2\nc 3 0 0\n", True, "a b, b c 2, c a 3"),
        ("a,b,c\n0,1,0\n0,0,2\n3,0,0\n", True, "a b, b c 2, c a 3"),
        ("a,0,1,0\nb,0,0,2\nc,3,0,0\n", True, "a b, b c 2, c a 3"),
        (",1,2,3\n1,0,1,0\n2,0,0,2\n3,3,0,0\n", True, "1 2, 2 3 2, 3 1 3"),
        (",,a,b,c\n,a,0,1,0\n,b,0,0,2\n,c,3,0,0\n", True, "a b, b c 2, c a 3"),
        (",,,a,b,c\n,,a,0,1,0\n,,b,0,0,2\n,,c,3,0,0\n", True, "a b, b c 2, c a 3"),
        ("c,b,a,\n0,1,0,a\n2,0,0,b\n0,0,3,c\n", True, "a b, b c 2, c a 3"),
        (",a,b,c,note\na,0,1,0,x\nb,0,0,2,y\nc,3,0,0,z\n", True, "a b, b c 2, c a 3"),
        ("#REF! 1.5 4\n1.5 0 2\n4 2 0\n", False, "0 1 1.5, 0 2 4, 1 2 2"),
        ("NaN 1.5 4\n1.5 0 2\n4 2 0\n", False, "0 1 1.5, 0 2 4, 1 2 2"),
        (",from,to\nfrom,0,1\nto,2,0\n", True, "from to, to from 2"),
    ],
)
def test_direction_and_matrices(read, content, directed, expected):
    result = read(content)
    assert (result.edges, result.directed) == (edges(expected), directed)


def test_random_tables_from_the_csv_module_read_back(read, monkeypatch):
    monkeypatch.setattr(splitting, "_BLOCK_CHARACTERS", 40)
    generator = random.Random(1)
    names = ["a", "007", "1.5", "NA", "New York", "Smith, J", 'say "hi"', "x;y", "é", "a\nb", "C#"]
    for _ in range(300):
        labels = generator.sample(names, generator.randint(2, 6))
        pairs = [tuple(generator.sample(labels, 2)) for _ in range(generator.randint(1, 12))]
        expected = {pair: Fraction(generator.randint(1, 400), 4) for pair in pairs}
        buffer = io.StringIO()
        writer = csv.writer(
            buffer,
            delimiter=generator.choice(",;\t|"),
            quoting=generator.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC]),
            lineterminator="\n",
        )
        order = generator.sample(range(3), 3)
        rows = [("source", "target", "weight"), *((*p, float(w)) for p, w in expected.items())]
        writer.writerows([row[i] for i in order] for row in rows)
        assert read(buffer.getvalue()).edges == expected, buffer.getvalue()


def test_random_matrices_read_back(read):
    generator = random.Random(2)
    for _ in range(400):
        size = generator.choice([3, 4, 5, 9, 12])
        cells = [[generator.choice([0, 1, 1, 2, 3, 2.5]) for _ in range(size)] for _ in range(size)]
        symmetric = generator.random() < 0.5
        for i in range(size):
            cells[i][i], cells[i][i - 1] = 0, 7
        if symmetric:
            cells = [[max(cells[i][j], cells[j][i]) for j in range(size)] for i in range(size)]
        style = generator.choice(["bare", "both", "columns", "rows", "no corner"])
        labels = [str(i) if style == "bare" else f"v{i}" for i in range(size)]
        rows = [list(map(str, row)) for row in cells]
        if style in ("both", "rows", "no corner"):
            rows = [[label, *row] for label, row in zip(labels, rows, strict=True)]
        if style in ("both", "columns", "no corner"):
            rows.insert(0, ["name"] * (style == "both") + labels)
        content = "\n".join(map(generator.choice(",; \t").join, rows))
        expected = {(labels[i], labels[j]): cells[i][j] for i, j in _pairs(size) if cells[i][j]}
        assert read(content, directed=True).edges == expected, content


def _pairs(size):
    return [(i, j) for i in range(size) for j in range(size)]


def test_line_numbers_hold_deep_in_a_large_file(read):
    rows = [f"{i},{i + 1},1" for i in range(60_000)]
    rows[10], rows[30_000], rows[55_000] = "# gone", '"two\nlines",x,1', "p,q,0"
    assert "line 55002: edge 'p' -> 'q'" in refusal(read, "\n".join(rows))


def test_the_path_for_large_files_reads_the_same(read, monkeypatch):
    generator = random.Random(6)
    weights = [repr(generator.random()) for _ in range(200)] + ["0.10000000000000001", "2.50"]
    labels = ["007", "7", "Zoë", "a b", *map(str, range(40))]
    content = "".join("{},{},{}\n".format(*generator.sample(labels, 2), w) for w in weights[::-1])
    small = read(content)
    monkeypatch.setattr(splitting, "_BLOCK_CHARACTERS", 200)
    monkeypatch.setattr("ffddb._formats.edges.raw_graph.BULK_THRESHOLD", 50)
    monkeypatch.setattr("ffddb._formats.edges.numbers.BULK_THRESHOLD", 50)
    large = read(content)
    assert (large.labels, large.edges) == (small.labels, small.edges)
    assert Fraction("0.10000000000000001") in large.edges.values()
    late = read(content.replace("0.10000000000000001", "1") + "x,y,0.10000000000000001\n")
    assert late.edges["x", "y"] == Fraction("0.10000000000000001")


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(SAVED["gzip"])))
    result = read_any("-")
    assert result.edges == EXPECTED
    assert result.notes.startswith("Read standard input")


def test_a_path_that_cannot_be_read(tmp_path):
    assert "no such file" in refusal(read_any, tmp_path / "none.csv")
    assert "cannot be read" in refusal(read_any, tmp_path)


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["id", "label"])
    sheet = book.create_sheet("Roads")
    for row in (["Roads"], [], ["Weight", "From", "To"], [1.5, "Zoë ", 7], [2.0, "007", "NA"]):
        sheet.append(row)
    sheet.append(["1200,25", "NA", 7.0])
    sheet["C4"].number_format = "000"
    square = book.create_sheet("Square")
    for row in ([None, "a", "b", "c"], ["a", None, 2], ["b", 2], ["c"]):
        square.append(row)
    path = tmp_path / "book.csv"
    book.save(path)
    assert read_any(path).edges == EXPECTED
    matrix = read_any(path, sheet="square")
    assert (matrix.edges, matrix.labels) == (edges("a b 2"), ["a", "b", "c"])
    assert "'Roads'" in refusal(read_any, path, sheet="Rails")
