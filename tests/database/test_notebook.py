"""What a notebook shows for a database and a step."""

from xml.etree import ElementTree

import pytest

import ffddb
from ffddb._database.session import Session

MARKUP = "<i>&amp;"
CUT = "2 pairs of vertices lost the last path between them."


def shown(item):
    """Return the lines above the table, and the table's rows."""
    root = ElementTree.fromstring(item._repr_html_().replace("<br>", ""))
    assert root.find(".//i") is None
    rows = [["".join(cell.itertext()) for cell in row] for row in root.iter("tr")]
    return list(root.find("p").itertext()), rows


def test_a_step_shows_what_moved():
    db = ffddb.create(":memory:", [("a", MARKUP), (MARKUP, "c")])
    lines, rows = shown(db.remove_edge("a", MARKUP))
    title = f"ffddb.Step 1: remove-edge a {MARKUP}"
    assert lines == [title, "1 edge changed", CUT]
    assert rows == [["vertex", "before", "after", "change"], [MARKUP, "1", "0", "-1"]]
    lines, rows = shown(db.set_edge(MARKUP, "c", 2))
    assert (lines[1:], rows) == (["1 edge changed, and no score moved"], [])


def test_a_pair_that_leaves_the_cutoff_has_not_lost_its_path():
    lines, _ = shown(ffddb.create(":memory:", [("a", "b")], cutoff=2).set_edge("a", "b", 3))
    assert lines[-1] == "1 pair of vertices went beyond the cutoff."


@pytest.mark.parametrize("path", ["<i>.db", ":memory:"])
def test_a_database_shows_its_highest_scores_without_an_engine(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    db = ffddb.create(path, [(i, MARKUP) for i in range(6)], directed=False, engine="rows")
    db.set_edge(0, MARKUP, 2)
    if path != ":memory:":
        db.close()
        db = ffddb.open(path)
    monkeypatch.setattr(Session, "state", lambda _: pytest.fail("it loaded an engine"))
    lines, rows = shown(db)
    assert lines == [
        f"ffddb.Database {path}",
        "7 vertices and 6 undirected edges, on the engine rows",
        f"Step 1: set-edge 0 {MARKUP} 2",
    ]
    assert rows == [["vertex", "bc"], [MARKUP, "15"], *([str(i), "0"] for i in range(4))]
    db.close()
    assert db._repr_html_() is None
    assert repr(db) == f"<ffddb.Database {path!r}>"


def test_estimates_are_marked(tmp_path):
    with ffddb.create(tmp_path / "net.db", [(i, (i + 1) % 9) for i in range(9)], sample=3) as db:
        lines, rows = shown(db)
        assert lines[-1] == "Scores are estimates, from a sample of 3 vertices"
        assert rows[1][1].startswith("≈") and shown(db.remove_edge(0, 1))[1][1][1].startswith("≈")
