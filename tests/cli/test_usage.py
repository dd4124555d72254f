from pathlib import Path

import pytest
from ffddb.cli.app import COMMANDS

import ffddb


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("quer bc", "Did you mean 'query'?"),
        ("update set-edeg a b", "Did you mean 'set-edge'"),
        ("query bc --tpo 3", "--top"),
        ("query bc --top", "--top"),
        ("query bc --top x", "--top"),
        ("query bc --top ²", "--top"),
        ("query bc --top -1", "--top"),
        ("query bc --top 1.5", "--top"),
        ("query bc --all=yes", "--all"),
        ("query bc --top 1 --all", "not both"),
        ("query bc --format xml", "'xml' is not one of"),
        ("query distance a", "missing argument 'T'"),
        ("query distance a b c", "extra argument"),
        ("update set-edge a b 2 --dryrun", "--dry-run"),
        ("update set-edge a b 2 --file f", "--file"),
        ("update --dry-run", "give an operation"),
        ("update --file a --to b", "not both"),
        ("update --stream", "--file"),
        ("update --file a --stream --dry-run", "not both"),
        ("update --file a --stream --format csv", "JSON"),
        ("update --file a --weight w", "--to"),
        ("load", "missing argument"),
        ("load a --directed --undirected", "not both"),
        ("load a --header --no-header", "not both"),
        ("load a --weight w --unweighted", "give --weight COL or --unweighted, not both"),
        ("load a --sample 2 --sources s", "not both"),
        ("load a --sample 0", "--sample"),
        ("load a --seed 2", "--sample"),
        ("load - --sources -", "standard input"),
        ("load a --memory lots", "300MB"),
        ("load a --threads 0", "--threads"),
        ("load a --duplicates first", "--duplicates"),
        ("load a --db :memory:", "name a file"),
        ("engine fast", "'rows'"),
    ],
)
def test_wrong_usage_is_one_line_and_status_2(sh, line, words):
    assert words in sh.error(2, line)
    assert not list(Path().iterdir())


@pytest.mark.parametrize("line", ["", "query", "update", "--db a.db", "query --db a.db"])
def test_no_command_shows_the_commands(sh, line):
    outcome = sh.run(line)
    assert outcome.status == 2
    assert "Commands:" in outcome.err


@pytest.mark.parametrize(
    "line",
    [
        "--db other.db --dry-run update set-edge b c",
        "update --db=other.db set-edge --dry-run b c",
        "update --dry-run set-edge b --db other.db c",
        "update set-edge b c --dry-run --db other.db",
        "--db other.db update --file - --dry-run",
    ],
)
def test_flags_may_stand_anywhere(sh, line):
    sh.load("a b\n", "--db other.db")
    assert "nothing stored: set-edge b c 1" in sh.ok(line, stdin="set-edge b c").out


def test_the_flag_beats_the_variable_which_beats_the_default(sh, monkeypatch):
    sh.load("default x\n")
    monkeypatch.setenv("FFDDB_DB", "query")
    sh.load("variable x\n")
    sh.load("flag x\n", "--db bc")
    assert "variable" in sh.scores()
    assert "flag" in sh.ok("--db bc query bc").out
    monkeypatch.setenv("FFDDB_DB", "")
    assert "default" in sh.scores()


def test_every_command_names_a_missing_database_and_makes_nothing(sh):
    arguments = {"set-edge": 2, "remove-edge": 2, "distance": 2, "paths": 2, "tuples": 2}
    arguments |= dict.fromkeys(
        ["set-vertex", "remove-vertex", "dag", "engine", "export", "report", "backup"], 1
    )
    for path in COMMANDS.keys() - {("load",), ("demo",)}:
        words = ["rows"] * arguments.get(path[-1], 0)
        assert "no database at none.db" in sh.error(1, "--db none.db", *path, *words)
    assert not list(Path().iterdir())


def test_labels_may_begin_with_dashes(sh):
    sh.load("a b\n")
    sh.ok("update set-edge -north -5 2")
    sh.ok("update set-edge --top 1 -- -5 --db")
    sh.ok("update set-vertex -- -h from:--db=3")
    assert sh.json("query paths -north -- -h") == [["-north", "-5", "--db", "-h"]]


@pytest.mark.parametrize("command", ["bc", "dag", "distance Ferry", "paths Ferry", "tuples Ferry"])
def test_an_unknown_vertex_gets_a_suggestion(town, command):
    assert town.error(1, f"query {command} Harbor").endswith("did you mean 'Harbour'?")
    assert "\\udcff" in town.error(1, f"query {command} \udcff")


@pytest.mark.parametrize(
    ("failure", "status", "words"),
    [
        (MemoryError(), 1, "not enough memory"),
        (KeyboardInterrupt(), 130, "interrupted"),
        (PermissionError(13, "Permission denied", "a.db"), 1, "Permission denied"),
        (ValueError("two\nlines"), 1, "unexpected ValueError: two\\nlines"),
    ],
)
def test_any_failure_is_one_line(town, monkeypatch, failure, status, words):
    def fail(*_, **__):
        raise failure

    monkeypatch.setattr(ffddb.Database, "betweenness", fail)
    Path("kept.csv").write_text("as it was")
    files = set(Path().iterdir())
    outcome = town.run("query bc --output kept.csv")
    assert (outcome.status, len(outcome.err.splitlines())) == (status, 1)
    assert words in outcome.err
    assert (Path("kept.csv").read_text(), set(Path().iterdir())) == ("as it was", files)


def test_debugging_lets_the_traceback_through(sh, monkeypatch):
    monkeypatch.setenv("FFDDB_DEBUG", "1")
    with pytest.raises(ffddb.StorageError):
        sh.run("info")


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("ch", ["check", "checkpoint"]),
        ("update rem", ["remove-edge", "remove-vertex"]),
        ("query bc --n", ["--normalized", "--no-scheduler"]),
        ("engine ffd", ["ffd", "ffd-python"]),
        ("load a --input-format g", ["geojson", "gexf", "gml", "graphml"]),
        ("query distance Castle F", ["Ferry", "Footbridge", "Foundry"]),
        ("--db none.db query dag F", []),
    ],
)
def test_shell_completion(town, monkeypatch, line, offered):
    monkeypatch.setenv("_FFDDB_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", f"ffddb {line}")
    monkeypatch.setenv("COMP_CWORD", str(len(line.split())))
    assert town.ok("").out.split() == offered
