import dataclasses
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest
from ffddb.cli.options import InputOptions

from ffddb._formats.options import ReadOptions
from ffddb._formats.registry import DUPLICATE_RULES, input_formats
from ffddb._model.engine_names import ENGINE_NAMES


def edges(sh):
    sh.ok("export graph.csv")
    return sorted(
        ",".join(line.split(",")[:4]) for line in Path("graph.csv").read_text().split()[1:]
    )


def test_every_reading_option_and_choice_has_a_flag(sh):
    fields = {field.name for field in dataclasses.fields(ReadOptions)}
    assert {name.removeprefix("no_") for name in InputOptions._fields} - {"undirected"} == fields
    assert f"is not one of {str(ENGINE_NAMES)[1:-1]} (" in sh.error(2, "load a --engine fast")
    words = sh.ok("load --help").out.replace(",", " ").replace(";", " ").replace(".", " ").split()
    assert {*DUPLICATE_RULES, *input_formats(), *ENGINE_NAMES} <= set(words)


@pytest.mark.parametrize(
    ("text", "flags", "expected"),
    [
        ("a b 2\n", "", ["a,b,Directed,2"]),
        ("a b 2\n", "--undirected", ["a,b,Undirected,2"]),
        ("0 1\n1 0\n", "--directed --input-format matrix", ["0,1,Directed,1", "1,0,Directed,1"]),
        ("p,q,r,s\na,b,2,3\n", "--source q --target p --weight s", ["b,a,Directed,3"]),
        ("a b 2 3\n", "--source 2 --target 1 --weight 4", ["b,a,Directed,3"]),
        ("a b 2\n", "--unweighted", ["a,b,Directed,1"]),
        ("a b 2\na b 3\n", "--strength", ["a,b,Directed,3"]),
        ("a b 2\na b 3\n", "--duplicates sum", ["a,b,Directed,5"]),
        ("a b 0\nb c 2\n", "--min-weight 0.5", ["a,b,Directed,0.5", "b,c,Directed,2"]),
        ("a b -1\nb c 2\n", "--skip-invalid", ["b,c,Directed,2"]),
        ("1 2\n3 4\n", "--input-format matrix", ["0,1,Directed,2", "1,0,Directed,3"]),
        ("x y\na b\n", "--header", ["a,b,Directed,1"]),
        ("source target\n", "--no-header", ["source,target,Directed,1"]),
        ("a:b:2\n", "--delimiter :", ["a,b,Directed,2"]),
        ("a;b;1,250\n", "--decimal ,", ["a,b,Directed,1.25"]),
        ("é b\n", "--encoding latin-1", ["Ã©,b,Directed,1"]),
    ],
)
def test_a_flag_settles_how_a_file_is_read(sh, text, flags, expected):
    assert "Read standard input" in sh.load(text, flags).err
    assert edges(sh) == expected


def test_a_sheet_is_chosen_by_name(sh):
    book = openpyxl.Workbook()
    book.active.append(["a", "b", 1])
    book.create_sheet("later").append(["c", "d", 2])
    book.save("book.xlsx")
    sh.ok("load book.xlsx --sheet later")
    assert edges(sh) == ["c,d,Directed,2"]


def test_load_keeps_an_existing_database_unless_told(town):
    line = town.error(1, "load town-next-year.csv")
    assert line == "error: ffddb.db already exists; give --replace to overwrite it"
    assert "Ferry" in town.scores()
    town.ok("load town-next-year.csv --replace")
    assert "Ferry" not in town.scores()


def test_load_and_engine_store_resources_and_others_only_use_them(town):
    def stored(flags=""):
        facts = town.json(f"info {flags}")
        return facts["engine"], facts["memory_budget"], facts["threads"]

    town.ok("load town.csv --undirected --replace --engine rows --memory 3MB --threads 1")
    scores = town.scores()
    assert stored("--memory 2MiB") == ("rows", 2 * 2**20, 1)
    assert stored() == ("rows", 3_000_000, 1)
    assert "ffd-python" in town.ok("engine ffd-python --memory 1GB --no-scheduler").out
    assert stored() == ("ffd-python", 10**9, 1)
    assert town.scores() == pytest.approx(scores)


@pytest.mark.parametrize(
    ("engine", "together"), [("ffd", False), ("rows", True), ("ffd-python", True)]
)
def test_the_cases(sh, cases, engine, together):
    for case in cases:
        if engine == "ffd-python" and len(case["edges"]) > 50:
            continue
        flags = f"--engine {engine} --db {len(list(Path().iterdir()))}.db"
        where = flags.split(maxsplit=2)[2]
        flags += " --directed" if case["directed"] else " --undirected"
        flags += " --strength" * case["strength"]
        text = "source,target,weight\n" + "".join(",".join(e) + "\n" for e in case["edges"])
        lines = [" ".join(words) for words in case["updates"]]
        updates = [(f"update {line} {where}", None) for line in lines]
        if together and lines:
            updates = [(f"update --file - {where}", "\n".join(lines))]
        *good, (last, stdin) = [(f"load - {flags}", text), *updates]
        for line, given in good:
            sh.ok(line, stdin=given)
        if "refused" in case:
            message = sh.error(1, last, stdin=stdin)
            assert all(word in message for word in case["refused"]), case["name"]
            if good:
                assert sh.json(f"info {where}")["step"] == 0
            else:
                assert not Path(where.split()[1]).exists()
            continue
        sh.ok(last, stdin=stdin)
        scores = sh.scores(where)
        expected = {vertex: float(Fraction(score)) for vertex, score in case["bc"].items()}
        assert {vertex: scores[vertex] for vertex in expected} == pytest.approx(expected, rel=1e-9)
        assert len(case["edges"]) > 50 or scores.keys() == expected.keys()


def test_no_strength_confirms_that_counts_are_lengths(sh):
    counts = "from,to,count\na,b,4\nb,a,2\n"
    assert "--no-strength" in sh.load(counts).err
    assert "warning:" not in sh.load(counts, "--no-strength --replace").err
    assert "--no-strength" in sh.error(2, "load a --strength --no-strength")
