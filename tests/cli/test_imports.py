"""The commands do their work through the public API, so a Python user can do all that they do."""

import ast
import graphlib
import re
from importlib.util import resolve_name
from pathlib import Path

FOLDER = Path(__file__).parents[2] / "cli"

# These parse, format or write text, or list choices. None of them touches a database.
HELPERS = (
    "ffddb._arguments.parse_cutoff",
    "ffddb._arguments.parse_size",
    "ffddb._formats.cells.csv_cell",
    "ffddb._formats.options.ReadOptions",
    "ffddb._formats.registry",
    "ffddb._formats.atomic_write.atomic_write",
    "ffddb._formats.updates.words.parse_operation",
    "ffddb._model.attributes.display_name",
    "ffddb._model.engine_names",
    "ffddb._model.labels",
    "ffddb._model.operations",
    "ffddb._wording",
)


def modules():
    """Yield each module's name, its package, and every node of its syntax tree."""
    for path in FOLDER.rglob("*.py"):
        *folders, stem = path.relative_to(FOLDER).with_suffix("").parts
        package = ".".join(["ffddb.cli", *folders])
        name = package if stem == "__init__" else f"{package}.{stem}"
        yield name, package, list(ast.walk(ast.parse(path.read_bytes())))


def imports(package, nodes):
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{source}.{alias.name}" for alias in node.names)


def test_nothing_private_is_imported_except_the_helpers():
    names = {name for _, package, nodes in modules() for name in imports(package, nodes)}
    private = {name for name in names if "._" in name}
    assert "ffddb._wording.counted" in private
    assert {name for name in private if not name.startswith(HELPERS)} == set()


def test_no_private_attribute_of_another_object_is_used():
    used = {
        (ast.unparse(node.value), node.attr)
        for _, _, nodes in modules()
        for node in nodes
        if isinstance(node, ast.Attribute)
    }
    assert ("db", "set_edge") in used
    private = {name for owner, name in used if owner != "self" and re.match("_[^_]", name)}
    assert private <= {"_asdict", "_replace"}  # These are public methods of a named tuple.


def test_no_modules_import_each_other_even_inside_functions():
    found = {name: set(imports(package, nodes)) for name, package, nodes in modules()}
    needs = {
        module: {name if name in found else name.rpartition(".")[0] for name in names}
        for module, names in found.items()
    }
    assert "ffddb.cli.app" in needs["ffddb.cli"]
    graphlib.TopologicalSorter(needs).prepare()  # This raises CycleError.
