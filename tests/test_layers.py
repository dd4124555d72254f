"""Imports point one way."""

import ast
import graphlib
import re
from pathlib import Path

import ffddb

ROOT = Path(__file__).parents[1]

# A part may import those in earlier layers. Any other module is a plain value, below them all.
# So is the compiled core, which imports nothing.
LAYERS = [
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


def test_there_is_no_import_cycle_even_through_late_or_typing_only_imports():
    trees = {module.removesuffix(".__init__"): tree for module, tree in modules()}
    needs = {
        module.removesuffix(".__init__"): {
            name if name in trees or name == "ffddb._core" else name.rpartition(".")[0]
            for name in imported(module, ast.walk(tree))
        }
        for module, tree in modules()
    }
    assert "ffddb._database.recovery" in needs["ffddb._database.session"]  # A late import.
    assert set(graphlib.TopologicalSorter(needs).static_order()) >= trees.keys()


def test_the_model_imports_no_engine():
    needs = {
        name
        for module, tree in modules()
        if module.startswith("ffddb._model")
        for name in imported(module, ast.walk(tree))
    }
    assert needs and not [name for name in needs if name.startswith("ffddb._engines")]


def test_the_developers_page_names_files_that_exist():
    page = (ROOT / "docs/development.md").read_text("utf-8")
    paths = re.findall(r"`((?:cli|ffddb|tests|migrations)/[\w/.]*)`", page)
    assert len(paths) > 15
    assert [path for path in paths if not (ROOT / path).exists()] == []
