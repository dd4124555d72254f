import csv
import gzip
import io
import json
import os
from pathlib import Path

import pytest
from ffddb.cli.output.tables import decimals_for, rounded_column
from rich.cells import cell_len

import ffddb
from ffddb._formats.cells import unescape_formula

AWKWARD = [
    *("=1+1", "@cmd", "-x", "a;=2", 'say "hi", twice', "[bold]x[/bold]", ":smile:"),
    *("\x1b[31mred\x1b]0;title\x07", "two\nlines", "back\rward", "\u202eflip", "\x9b2J"),
    *("東京駅", "Zoe\u0308"),
]


@pytest.fixture
def awkward(sh):
    ring = zip(AWKWARD, AWKWARD[1:] + AWKWARD[:1], strict=True)
    ffddb.create("ffddb.db", list(ring)).close()
    return sh


def test_a_table_is_aligned_and_its_bars_are_in_proportion(sh):
    sh.load("a b\nb c\nc d\nd e\n")
    assert sh.ok("query bc").out.splitlines() == [
        "vertex  bc",
        "c        4  " + "█" * 24,
        "b        3  " + "█" * 18,
        "d        3  " + "█" * 18,
        "a        0",
        "e        0",
    ]


def test_a_small_score_is_not_shown_as_zero():
    scores = [0.25, 0.00001, 0]
    assert rounded_column("", scores, decimals_for(scores)).cells == ["0.2500", "1.0e-05", "0.0000"]


@pytest.mark.parametrize(
    ("line", "total", "flag"),
    [
        ("query bc", 31, "--top"),
        ("query bc --since 0", 29, "--top"),
        ("query edge-bc", 30, "--top"),
        ("query dag 0", 30, "--limit"),
        ("log", 30, "--last"),
    ],
)
def test_tables_stop_at_twenty_and_say_so_but_data_is_whole(sh, line, total, flag):
    sh.load("0 1\n")
    lines = "".join(f"set-edge {at} {at + 1}\n" for at in range(1, 30))
    sh.ok("update --file - --stream", stdin=lines)

    def rows(flags):
        outcome = sh.ok(f"{line} {flags}")
        return len(outcome.out.splitlines()) - 1, f"20 of {total}" in outcome.err

    assert rows("") == (20, True)
    assert rows(f"{flag} 25") == rows(f"{flag} 25 --format csv") == (25, False)
    assert rows("--all") == rows("--format csv") == (total, False)
    assert len(sh.json(line)) == total


def test_labels_stay_text_in_tables(awkward):
    table = awkward.ok("query bc").out
    assert all(label in table for label in ("[bold]x[/bold]", ":smile:", "two\\nlines", "東京駅"))
    assert len({cell_len(line) for line in table.splitlines()[1:]}) == 1
    ends = AWKWARD[0], AWKWARD[-1]
    printed = [
        awkward.ok("query edge-bc"),
        awkward.ok("query paths", *ends),
        awkward.ok("query dag", ends[0]),
        awkward.ok("query tuples", AWKWARD[6], AWKWARD[9]),
        awkward.ok("update set-edge", AWKWARD[7], AWKWARD[7]),
        awkward.ok("update remove-vertex", AWKWARD[7]),
        awkward.ok("log"),
        awkward.run("query bc", "\x1b[31mrod"),
    ]
    for text in table, *(outcome.out + outcome.err for outcome in printed):
        assert "\\x1b[31m" in text
        assert text.replace("\n", "").isprintable()


def test_labels_survive_csv_and_json_and_no_cell_is_a_formula(awkward):
    assert sorted(awkward.scores()) == sorted(AWKWARD)
    text = awkward.ok("query edge-bc --format csv").out
    cells = [row["source"] for row in csv.DictReader(io.StringIO(text, newline=""))]
    assert not any(cell[0] in "=+-@" for cell in cells)
    assert sorted(map(unescape_formula, cells)) == sorted(AWKWARD)
    awkward.load(text, "--unweighted")
    assert sorted(awkward.scores()) == sorted(AWKWARD)


def test_the_output_file_takes_its_form_from_its_name_unless_told(town):
    for flags in "a.json", "b.CSV", "c.txt", "d.csv --format json", "e.json.gz":
        assert town.ok(f"query bc --output {flags}").out == ""
    assert json.loads(Path("a.json").read_text()) == town.json("query bc")
    assert Path("b.CSV").read_text().startswith("vertex,bc\n")
    assert Path("c.txt").read_text("utf-8") == town.ok("query bc --output -").out
    assert Path("d.csv").read_bytes() == gzip.decompress(Path("e.json.gz").read_bytes())


@pytest.mark.parametrize("command", ["query bc --output", "export --format csv", "report"])
def test_no_output_overwrites_the_database(town, command):
    Path("soft").symlink_to("ffddb.db")
    os.link("ffddb.db", "hard")
    for name in "./ffddb.db", "soft", "hard", "ffddb.db-wal":
        assert "the database itself" in town.error(1, command, name)
    assert "cannot be written" in town.error(1, command, "no/folder.html")
    assert "empty" in town.error(1, command, "")
    town.ok("check")


def test_a_backup_is_a_database_and_replaces_one_only_if_asked(town):
    town.ok("backup copy.db")
    town.ok("update set-edge Castle Ferry")
    assert "give --replace to" in town.error(1, "backup copy.db")
    assert "at step 1" in town.ok("backup copy.db --replace").out
    assert town.scores("--db copy.db") == town.scores()
    assert "the database itself" in town.error(1, "backup ffddb.db-wal --replace")


@pytest.mark.parametrize("ending", ["csv", "graphml", "gexf", "json"])
@pytest.mark.parametrize("flags", ["", "--strength"])
def test_an_export_of_strengths_loads_back_with_its_scores(sh, ending, flags):
    sh.load("a,b,5\nb,c,5\na,c,1\n", "--strength")
    sh.ok(f"export g.{ending}")
    sh.ok(f"load g.{ending} --replace {flags}")
    assert sh.scores() == {"a": 0, "b": 1, "c": 0}
