"""The manual, the help texts and the demo say only what is true."""

import doctest
import io
import os
import re
import shlex
import shutil
import subprocess
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest
import typer
from ffddb.cli.app import build, run
from ffddb.cli.commands.demo import EXAMPLES

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")


def commands(command, path=()):
    yield path, command
    for name, child in getattr(command, "commands", {}).items():
        yield from commands(child, (*path, name))


TREE = dict(commands(typer.main.get_command(build())))


def test_every_command_and_flag_is_in_the_manual_and_no_other_flag():
    assert len(TREE) > 20
    for path in TREE:
        assert re.search("`" + " ".join(["ffddb", *path]) + "[` ]", MANUAL), path
    names = {name for command in TREE.values() for each in command.params for name in each.opts}
    flags = {name for name in names if name.startswith("--")} | {"--help"}
    assert set(re.findall(r"--[a-z][a-z-]*", MANUAL)) == flags


@pytest.mark.parametrize("page", ["docs/commands.md", "docs/recipes.md", "README.md"])
def test_the_transcripts(page, monkeypatch):
    shutil.copytree(EXAMPLES, "cli/examples")  # The README's runs in a clone.
    text = (ROOT / page).read_text(encoding="utf-8")
    script = "".join(re.findall(r"```console\n(.*?)```", text, re.DOTALL))
    examples = re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", script, re.MULTILINE)
    assert len(examples) == text.count("\n$ ") > 0
    for line, shown in examples:
        command, _, source = line.partition(" < ")
        name, *words = shlex.split(command)
        if name == "cd":
            monkeypatch.chdir(*words)
            continue
        if source:
            monkeypatch.setattr("sys.stdin", io.StringIO(Path(source).read_text()))
        with redirect_stdout(io.StringIO()) as screen, redirect_stderr(screen):
            status = run(words)
        printed = screen.getvalue()
        assert (name, status) == ("ffddb", shown.startswith("error: ")), (line, printed)
        matches = doctest.OutputChecker().check_output(shown or "...", printed, doctest.ELLIPSIS)
        assert matches, f"$ {line}\n{printed}"


@pytest.mark.parametrize("path", TREE, ids=" ".join)
def test_the_examples_in_the_help(town, path, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    text = town.ok(" ".join([*path, "--help"])).out
    examples = re.findall(r"^ +ffddb (.*)$", text.partition("Example")[2], re.MULTILINE)
    assert any(example.startswith(" ".join(path)) for example in examples)
    for example in examples:
        town.ok(example)


def test_the_demo_leaves_the_users_database_alone_and_can_be_repeated(town, program, monkeypatch):
    own = Path("ffddb.db").absolute()
    before = own.read_bytes()
    monkeypatch.setenv("FFDDB_DB", str(own))
    environment = os.environ | {"TMPDIR": str(own.parent), "PYTHONIOENCODING": "utf-8"}
    story = subprocess.check_output([*program, "demo"], env=environment, encoding="utf-8")
    assert re.search(r"bc\nStone Bridge .*is the bottleneck.*Footbridge[ \d.]+\+", story, re.DOTALL)

    monkeypatch.chdir(shlex.split(story.splitlines()[0])[2])
    assert Path.cwd().name.startswith("ffddb-demo-")
    told = re.findall(r"^\$ ffddb (.*)\n((?:.+\n)*)", story, re.MULTILINE)
    assert [line.split()[0] for line, _ in told] == ["load", "query", "update", "query", "query"]
    for line, printed in told:
        assert town.ok(line).out == printed
    for line in re.findall(r"^#   ffddb (.*)", story, re.MULTILINE):
        town.ok(line)
    assert own.read_bytes() == before


def test_the_demo_refuses_a_folder_in_use(town):
    assert "not empty" in town.error(1, "demo --folder .")
    assert "cannot be written" in town.error(1, "demo --folder town.csv")


def test_the_python_in_the_readme():
    failed, attempted = doctest.testfile(str(ROOT / "README.md"), False, encoding="utf-8")
    assert attempted and not failed


def test_links_between_the_pages_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            linked = page.parent / target if target else page
            assert linked.is_file(), (page.name, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8").lower(), re.MULTILINE)
                assert anchor in [heading.replace(" ", "-") for heading in headings], page.name
