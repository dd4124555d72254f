"""What only a real process shows: pipes, signals, terminals, encodings and imports."""

import json
import os
import re
import signal
import sys
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from subprocess import PIPE, Popen, run

import pytest

import ffddb

pty = pytest.importorskip("pty")

# Its work goes on until a line arrives, so that no test depends on how fast the machine is.
SLOW_CHECKPOINT = """
import sys, ffddb, ffddb.cli
def checkpoint(db):
    db._session.options.progress("Saving [pages]", 1, 4)
    sys.stdin.readline()
    db._session.options.notify("a note")
    return 0
ffddb.Database.checkpoint = checkpoint
ffddb.cli.main()
"""


class Terminal:
    """A process whose output and errors go to a pseudo-terminal."""

    def __init__(self, words, **variables):
        self._screen, other_end = pty.openpty()
        environment = os.environ | {"TERM": "xterm", "PYTHONIOENCODING": "utf-8"} | variables
        self.process = Popen(words, stdin=PIPE, stdout=other_end, stderr=other_end, env=environment)
        os.close(other_end)
        self._seen = b""

    def read_until(self, text):
        while text.encode() not in self._seen:
            self._seen += os.read(self._screen, 4096)

    def rest(self):
        self.process.stdin.close()
        with suppress(OSError):  # Linux reports the other end's closing as an error.
            while chunk := os.read(self._screen, 4096):
                self._seen += chunk
        os.close(self._screen)
        self.process.wait()
        return self._seen.decode()


def test_the_version(program):
    assert run([*program, "--version"], capture_output=True, text=True).stdout == (
        f"ffddb {version('ffddb')}\n"
    )


def test_a_plain_query_imports_nothing_heavy(town, program):
    words = [program[0], "-X", "importtime", *program[1:], "query", "bc", "--top", "10"]
    done = run([*words, "--format", "table", "--db", "ffddb.db"], capture_output=True, text=True)
    imported = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "Stone Bridge" in done.stdout
    assert "sqlalchemy" in imported
    assert not imported & {"numpy", "alembic", "rich", "pydantic", "networkx", "matplotlib"}


@pytest.mark.parametrize(
    "line",
    [
        "--threads 1 update set-edge Castle Ferry 2",
        "update --file roadworks.txt --top=3",
        "load town.csv --replace --engine rows",
    ],
)
def test_a_well_formed_line_does_not_import_pydantic(town, program, line):
    words = [program[0], "-X", "importtime", *program[1:], *line.split()]
    imports = run(words, capture_output=True, text=True, check=True).stderr
    assert " typer\n" in imports
    assert "pydantic" not in imports


def test_an_endless_listing_ends_quietly_when_its_reader_does(sh, diamonds, program):
    sh.load(diamonds(70))
    words = [*program, "query", "paths", "0", "210", "--format", "csv"]
    with Popen(words, stdout=PIPE, stderr=PIPE, text=True) as process:
        assert process.stdout.readline().startswith("0,1,3,")
        process.stdout.close()
        assert process.stderr.read().splitlines() == [
            f"There are {2**70:,} shortest paths; --limit K stops after K."
        ]
    assert process.returncode == 0


@pytest.mark.parametrize("line", ["query bc", "export -", "--help"])
def test_a_pipe_that_is_already_closed_is_no_error(town, program, line):
    reader, writer = os.pipe()
    os.close(reader)
    done = run([*program, *line.split()], stdout=writer, stderr=PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_fails_results_but_not_notes(town, program):
    with Path("/dev/full").open("w") as full:
        for line in "info", "--help":
            done = run([*program, line], stdout=full, stderr=PIPE, text=True)
            assert done.returncode == 1
            assert re.fullmatch(r"error: .*No space left on device\n", done.stderr)
        done = run([*program, "load", "town.csv", "--db", "new.db"], stdout=PIPE, stderr=full)
    assert (done.returncode, done.stdout[:6]) == (0, b"Loaded")


@pytest.mark.parametrize("ending", ["interrupt", "closed pipe"])
def test_a_stream_answers_each_line_once_it_is_stored(sh, program, ending):
    sh.load("0 1\n")
    words = [*program, "update", "--file", "-", "--stream"]
    with Popen(words, stdin=PIPE, stdout=PIPE, stderr=PIPE, text=True, bufsize=1) as process:
        for step in 1, 2, 3:
            process.stdin.write(f"set-edge {step} {step + 1}\n")
            assert json.loads(process.stdout.readline())["step"] == step
            assert sh.json("info --quick")["step"] == step
        if ending == "interrupt":
            process.send_signal(signal.SIGINT)
            expected = 130, "interrupted; the database is at its last completed step", 3
        else:
            process.stdout.close()
            process.stdin.write("set-edge 4 5\nset-edge 5 6\n")
            stored = "stopped after standard input line 4, which is stored as step 4"
            expected = 1, f"standard output was closed; {stored}", 4
        message = process.stderr.read().removeprefix("error: ").removesuffix("\n")
    assert (process.returncode, message, sh.json("check")["step"]) == expected


def test_an_ascii_locale_gets_plain_tables_and_whole_data(sh, program):
    sh.load("a Zoë\nZoë 東京\n")
    plain = {"env": os.environ | {"PYTHONIOENCODING": "ascii"}, "capture_output": True}
    table = run([*program, "query", "bc", "--top", "1"], **plain).stdout
    assert table.splitlines() == [b"vertex  bc", b"Zo\\xeb   1  " + b"#" * 24]
    data = run([*program, "query", "paths", "a", "東京", "--format", "csv"], **plain).stdout
    assert data.decode() == "a,Zoë,東京\n"


def test_a_terminal_gets_colour_and_a_table_that_fits(program):
    label = "\x1b]0;title\x07" + "long " * 30
    ffddb.create("ffddb.db", [("a", label), (label, "c")]).close()
    coloured = Terminal([*program, "query", "bc"], COLUMNS="50").rest()
    assert "\x1b[36m█" in coloured
    plain = Terminal([*program, "query", "bc"], COLUMNS="50", NO_COLOR="1").rest()
    table = plain[plain.index("vertex") :]
    assert "\x1b" not in table
    assert [len(line) < 50 for line in table.splitlines()] == [True] * 4
    data = Terminal([*program, "export", "-"]).rest()
    assert "\\x1b]0;title" in data
    assert "\x1b]" not in data + coloured


@pytest.mark.parametrize("command", ["query bc", "log", "query bc --output", "export"])
def test_csv_sends_no_escape_code_to_a_terminal_by_any_name(program, command):
    with ffddb.create("ffddb.db", [("a", "b")]) as db:
        db.set_edge("b", "\x1b]0;title\x07\x9b")
    target = ["/dev/stdout"] if command.endswith(("--output", "export")) else []
    shown = Terminal([*program, *command.split(), *target, "--format", "csv"]).rest()
    assert "]0;title" in shown
    assert not re.search("\x1b]|\x07|\x9b", shown)


def test_long_work_shows_progress_on_a_terminal_and_then_clears_it(town):
    terminal = Terminal([sys.executable, "-c", SLOW_CHECKPOINT, "checkpoint"])
    terminal.read_until("left")
    bar, _, after = terminal.rest().partition("a note\r\n")
    assert all(words in bar for words in ("Saving [pages]", "25%"))
    assert bar.endswith("\x1b[2K")
    assert "Wrote a checkpoint" in after


def test_a_stream_from_a_file_counts_its_lines_without_losing_any(town, program):
    Path("lines.txt").write_text("set-edge a b\nset-edge b c\nnonsense\n")
    words = [*program, "update", "--file", "lines.txt", "--stream", "--output", "steps.json"]
    assert "lines.txt line 3" in Terminal(words).rest()
    assert len(Path("steps.json").read_text().splitlines()) == town.json("info")["step"] == 2
