"""Tables show a name beside the labels. CSV and JSON keep their columns."""

import re

import networkx

import ffddb


def cells(text):
    return [re.split(r"  +", line) for line in text.splitlines()]


def test_names_are_in_tables_only(sh):
    sh.load("a b\nb c\nc d\n", "--undirected")
    plain = {each: sh.ok(f"query edge-bc --format {each}").out for each in ("csv", "json")}
    with ffddb.open("ffddb.db") as db:
        db.set_attributes(
            vertices={"b": {"name": "Mill\x1b[2J\nPond"}, "c": {"name": "c"}},
            edges={("c", "b"): {"name": ["Quay", "Ford"]}},
        )
    assert {each: sh.ok(f"query edge-bc --format {each}").out for each in plain} == plain
    header, first = cells(sh.ok("query edge-bc --top 1").out)
    assert (header, first[:4]) == (
        ["source", "target", "name", "bc"],
        ["b", "c", "Quay / Ford", "4"],
    )
    assert "Quay / Ford" in sh.ok("query dag a").out
    assert "name" not in sh.ok("query bc c d").out
    # What has been removed is still named.
    assert cells(sh.ok("update remove-vertex b").out)[-2][:2] == ["b", r"Mill\x1b[2J\nPond"]
    assert cells(sh.ok("query edge-bc --since 0").out)[1][2] == "Quay / Ford"


def test_a_report_takes_a_step_to_compare_with(town):
    town.ok("update remove-vertex Ferry")
    town.ok("undo")
    assert "Since step 1" in town.ok("report - --since 1").out
    assert "there is no step 3" in town.error(1, "report town.html --since 3")


def test_no_attributes_holds_for_later_snapshots(sh):
    sh.load("a b\n", "--no-attributes")
    with ffddb.open("ffddb.db") as db:
        db.update_to(networkx.DiGraph([("a", "b", {"name": "Quay"})]))
        assert db.edge_attributes() == {}
