"""`analyze` and `query closeness` print what the library returns."""

import csv
from pathlib import Path

import pytest

import ffddb

CHAIN = "".join(f"{v} {v + 1}\n" for v in range(30))


@pytest.mark.parametrize("flags", ["", "--sample 5"])
def test_json_and_csv_hold_the_librarys_records(town, flags):
    town.ok(f"load town.csv --undirected --replace {flags}")
    marker = {"estimate": True} if flags else {}
    with ffddb.open("ffddb.db") as db:
        expected = {
            "analyze closures": db.closures(),
            "analyze closures --of vertices --top 2": db.closures("vertices")[:2],
            "analyze attack": db.attack(),
            "analyze attack --of edges --steps 4": db.attack("edges", 4),
            "analyze attack --steps 4 --top 2": db.attack(steps=2),
            "analyze communities --count 3": [
                {"vertex": vertex, "community": number, **marker}
                for number, members in enumerate(db.communities(3), 1)
                for vertex in sorted(members)
            ],
            "query closeness --harmonic": [
                {"vertex": vertex, "closeness": value, **marker}
                for vertex, value in ffddb.rank(db.closeness(harmonic=True))
            ],
        }
    for line, records in expected.items():
        assert town.json(line) == records
        assert list(csv.DictReader(town.ok(f"{line} --format csv").out.splitlines())) == [
            {key: "true" if value is True else str(value) for key, value in record.items()}
            for record in records
        ]
        table = town.ok(line)
        assert ("(estimate)" in table.out) == ("are estimates" in table.err) == bool(flags)


@pytest.mark.parametrize(
    ("line", "rows", "what"),
    [
        ("analyze closures", 30, "edges"),
        ("analyze attack", 31, "removals"),
        ("analyze communities", 31, "vertices"),
        ("query closeness", 31, "vertices"),
    ],
)
def test_a_table_stops_at_twenty_rows_and_says_so(sh, line, rows, what):
    sh.load(CHAIN)
    short, whole = sh.ok(line), sh.ok(f"{line} --all")
    assert (short.out.count("\n"), whole.out.count("\n")) == (21, rows + 1)
    assert f"Showing 20 of {rows} {what}" in short.err
    assert "Showing" not in whole.err
    assert sh.ok(f"{line} --top 0").out.count("\n") == 1


def test_rows_that_were_asked_for_are_all_printed(sh):
    sh.load(CHAIN)
    assert sh.ok("analyze attack --steps 25").out.count("\n") == 26
    assert sh.ok("query closeness", *range(25)).out.count("\n") == 26


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF"), ("a.svg", b"<?xml")]
)
def test_the_plot_is_the_curve_of_every_removal(sh, name, start, monkeypatch):
    from matplotlib.figure import Figure

    def save(figure, *arguments, **keywords):
        curves.append(figure.axes[0].lines[0].get_xydata().tolist())
        original(figure, *arguments, **keywords)

    curves, original = [], Figure.savefig
    monkeypatch.setattr(Figure, "savefig", save)
    sh.load(CHAIN)
    assert sh.ok("analyze attack --plot", name).out == sh.ok("analyze attack").out
    sizes = [31, *(row["largest_component"] for row in sh.json("analyze attack"))]
    assert curves == [[[removed, size] for removed, size in enumerate(sizes)]]
    assert Path(name).read_bytes().startswith(start)


def test_mistakes_get_one_line(town):
    assert "'nodes' is not one of" in town.error(2, "analyze closures --of nodes")
    assert "at least 0" in town.error(2, "analyze attack --steps -1")
    assert "at least 1" in town.error(2, "analyze communities --count 0")
    assert "same file" in town.error(2, "analyze attack --plot a.svg --output a.svg")
    assert "must end in .png" in town.error(1, "analyze attack --plot town.csv")
    assert "16 communities of 15 vertices" in town.error(1, "analyze communities --count 16")
    assert "did you mean 'Castle'?" in town.error(1, "query closeness Casle")
