"""One module and one row of the registry are enough to add a format."""

import subprocess
import sys
from importlib import import_module

import pytest

from ffddb._formats import registry

MODULE = '''
"""A made-up format: the line ARROWS, then lines such as `a => b 2`."""

from ffddb._formats.graphs.attributed import GraphBuilder


def read(text, options):
    builder = GraphBuilder("arrows", text.name, text.place)
    for line, content in list(text.lines())[1:]:
        source, _, target, weight = content.split()
        builder.add_edge({"source": source, "target": target}, {"weight": weight}, line)
    return builder.finish(options, False)


def write(export):
    labels = export.graph.labels
    yield "ARROWS\\n"
    for tail, head, weight, _, _ in export.edges():
        yield f"{labels[tail]} => {labels[head]} {weight}\\n"
'''
COMMAND_WITH_THE_ROW = """
from ffddb._formats.registry import FORMATS, Format

FORMATS.append(Format("arrows", "arrows", writes=True, suffixes=(".arr",), signature="ARROWS"))

from ffddb.cli import main

main()
"""


def test_a_module_and_a_row_add_a_format(tmp_path):
    def ffddb(words):
        command = [sys.executable, "-c", COMMAND_WITH_THE_ROW, *words.split()]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout + done.stderr

    (tmp_path / "arrows.py").write_text(MODULE)
    (tmp_path / "marked.txt").write_text("ARROWS\na => b 2\nb => c 3\nb => c 5\n")
    (tmp_path / "unmarked.txt").write_text("\nx => y 4\n")

    assert "merged 1 repeated edge" in ffddb("load marked.txt").lower()
    ffddb("export out.arr")
    assert (tmp_path / "out.arr").read_text() == "ARROWS\na => b 2\nb => c 3\n"
    ffddb("load unmarked.txt --input-format arrows --db other.db")
    assert "x,y,Directed,4," in ffddb("export - --db other.db")


@pytest.mark.parametrize("row", registry.FORMATS, ids=lambda row: row.name)
def test_each_module_has_what_its_row_promises(row):
    module = import_module(row.module, "ffddb._formats")
    promised = {"read": row.reads, "write": row.writes, "resembles": row.has_heuristic}
    assert {name for name in promised if promised[name]} <= vars(module).keys()


def test_no_name_or_extension_belongs_to_two_formats():
    names = [name for row in registry.FORMATS for name in (row.name, *row.aliases, *row.suffixes)]
    assert len(set(names)) == len(names)
