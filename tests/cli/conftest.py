import io
import json
import shlex
import shutil
import sys
from typing import NamedTuple

import pytest
from ffddb.cli.app import run
from ffddb.cli.commands.demo import EXAMPLES


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


class Shell:
    """Runs command lines through the real app, in this process."""

    def __init__(self, capsys, monkeypatch):
        self._capsys, self._monkeypatch = capsys, monkeypatch

    def run(self, line, *more, stdin=None):
        if stdin is not None:
            self._monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        status = run([*shlex.split(line), *map(str, more)])
        return Outcome(status, *self._capsys.readouterr())

    def ok(self, line, *more, **keywords):
        outcome = self.run(line, *more, **keywords)
        assert outcome.status == 0, outcome.err
        return outcome

    def json(self, line, *more):
        return json.loads(self.ok(f"--format json {line}", *more).out)

    def scores(self, flags=""):
        return {row["vertex"]: row["bc"] for row in self.json(f"query bc {flags}")}

    def load(self, text, flags=""):
        return self.ok(f"load - --replace {flags}", stdin=text)

    def error(self, status, line, *more, **keywords):
        """Return the one line of a failure that printed no result."""
        outcome = self.run(line, *more, **keywords)
        *notes, last = outcome.err.splitlines()
        assert (outcome.status, outcome.out) == (status, "")
        assert last.startswith("error: ")
        assert "unexpected " not in last[:18]
        assert all(note.startswith("Read ") for note in notes)
        return last


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "FFDDB_DB", "FFDDB_DEBUG", "NO_COLOR", "PYTHONUNBUFFERED", "COLUMNS":
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def sh(capsys, monkeypatch):
    return Shell(capsys, monkeypatch)


@pytest.fixture
def town(sh, tmp_path):
    """The shipped example, loaded into ffddb.db."""
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    sh.ok("load town.csv --undirected")
    return sh


@pytest.fixture(scope="session")
def program():
    """The words that start ffddb as a process of its own."""
    return [sys.executable, "-m", "ffddb.cli"]


@pytest.fixture(scope="session")
def diamonds():
    """Return a chain with 2**count shortest paths from 0 to 3 * count, as an edge list."""

    def chain(count):
        sides = ((at, at + side) for at in range(0, 3 * count, 3) for side in (1, 2))
        return "".join(f"{at} {middle}\n{middle} {at + 3}\n" for at, middle in sides)

    return chain
