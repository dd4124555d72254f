"""Imports point one way, and only what is documented is public."""

import ast
import graphlib
import re
from pathlib import Path

import pytest

import ffddb

ROOT = Path(__file__).parents[1]

# A part may import those in earlier layers. Any other module is a plain value, below them all.
LAYERS = [
    {"_core"},
    {"_engines", "_store", "_formats"},
    {"_analysis", "_html_report"},
    {"_database"},
    {"cli"},
]
PLAIN_VALUES = "ffddb._engines.protocol"


def modules():
    for path in [*ROOT.glob("ffddb/**/*.py"), *ROOT.glob("cli/**/*.py")]:
        parts = path.relative_to(ROOT).with_suffix("").parts
        yield ".".join(["ffddb", *parts[parts[0] == "ffddb" :]]), ast.parse(path.read_bytes())


def imported(module, statements):
    """Yield dotted names, which may go on past the module to a name in it."""
    for node in statements:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = module.split(".")[: -node.level] if node.level else []
            source = ".".join(filter(None, [*package, node.module]))
            yield from (f"{source}.{alias.name}" for alias in node.names)


def place(name):
    part = [*name.split("."), "__init__"][1]
    if part in ("__init__", *ffddb.__all__):
        part = "_database"
    layer = next((height for height, parts in enumerate(LAYERS) if part in parts), None)
    return (-1, "values") if layer is None or name.startswith(PLAIN_VALUES) else (layer, part)


def test_no_part_imports_one_above_or_beside_it():
    crossings = {
        (module, name): (place(module), place(name))
        for module, tree in modules()
        for name in imported(module, ast.walk(tree))
        if name.split(".")[0] == "ffddb" and place(name) != place(module)
    }
    assert len(crossings) > 100
    assert [pair for pair, (own, other) in crossings.items() if other[0] >= own[0]] == []


def test_no_modules_import_each_other_as_they_load():
    trees = dict(modules())
    needs = {
        module: {
            name if name in trees else name.rpartition(".")[0]
            for name in imported(module, tree.body)
        }
        for module, tree in trees.items()
    }
    assert set(graphlib.TopologicalSorter(needs).static_order()) >= trees.keys()


@pytest.mark.parametrize("owner", [ffddb, ffddb.Database, ffddb.Step])
def test_every_public_name_is_documented(owner):
    documented = set(re.findall(r"[`.](\w+)", (ROOT / "docs/python.md").read_text("utf-8")))
    public = {name for name in vars(owner) if not name.startswith("_")}
    assert public - {"cli", "migrations"} <= documented
