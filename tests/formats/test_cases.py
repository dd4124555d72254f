"""Small files in the likeness of real ones, each with the outcomes that are right for it."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from ffddb.cli.app import run

import ffddb

CASES = json.loads((Path(__file__).parents[1] / "cases" / "files.json").read_text("utf-8"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_file_is_read_right_or_the_message_leads_there(case, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path(case["file"]).write_text(case["content"], "utf-8")
    status = run(["load", case["file"], "--db", "g.db", *case["flags"]])
    messages = capsys.readouterr().err
    assert "unexpected" not in messages
    if "says" in case and all(word in messages for word in case["says"]):
        return
    if status:
        assert "refused" in case, messages
        assert [word for word in case["refused"] if word not in messages] == []
        return
    assert "bc" in case, messages
    expected = {label: float(Fraction(score)) for label, score in case["bc"].items()}
    with ffddb.open("g.db") as db:
        scores = db.betweenness()
    if case.get("partial"):
        scores = {label: scores[label] for label in expected}
    assert scores == pytest.approx(expected)
