"""The docstrings, the types and the manual describe the real API, and their examples run."""

import doctest
import inspect
import re
import subprocess
import sys
import typing
from pathlib import Path

import pytest

import ffddb

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
WITH_EXAMPLES = [page for page in sorted(ROOT.glob("docs/*.md")) if b">>>" in page.read_bytes()]

PUBLIC = {name: getattr(ffddb, name) for name in ffddb.__all__}
MEMBERS = {
    name: member
    for owner in (ffddb.Database, ffddb.Step)
    for name, member in inspect.getmembers(owner)
    if not name.startswith("_")
}
FUNCTIONS = {name: each for name, each in (PUBLIC | MEMBERS).items() if inspect.isfunction(each)}
CLASSES = {name: each for name, each in PUBLIC.items() if inspect.isclass(each)}


def section(item, title):
    found = re.search(rf"^{title}:\n((?:    .*\n?)+)", inspect.getdoc(item), re.MULTILINE)
    return found[1] if found else ""


def described(item, title):
    return re.findall(r"^    \**(\w+): \S", section(item, title), re.MULTILINE)


def parameters(function):
    return [each for each in inspect.signature(function).parameters.values() if each.name != "self"]


def test_only_what_is_listed_is_public():
    names = {name for name in vars(ffddb) if not name.startswith("_")}
    assert names - {"cli", "migrations"} == set(ffddb.__all__)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_documents_its_arguments_result_errors_and_cost(name):
    function = FUNCTIONS[name]
    names, hints = [each.name for each in parameters(function)], typing.get_type_hints(function)
    assert described(function, "Args") == names
    assert hints.keys() == {*names, "return"}
    assert bool(section(function, "Returns")) == (hints["return"] is not type(None))
    assert section(function, "Raises") and section(function, "Cost")
    if "read_options" in names:
        keywords = typing.get_type_hints(ffddb.ReadKeywords)
        assert all(f"`{keyword}`" in section(function, "Args") for keyword in keywords)


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_has_type_hints_that_resolve_and_describes_its_keys(name):
    kind = CLASSES[name]
    hints = typing.get_type_hints(kind)
    if typing.is_typeddict(kind):
        assert described(kind, "Attributes") == list(hints)
    for _, member in inspect.getmembers(kind, lambda member: isinstance(member, property)):
        assert member.__doc__ and typing.get_type_hints(member.fget)


@pytest.mark.parametrize("name", FUNCTIONS | CLASSES)
def test_the_example_in_a_docstring(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = section((FUNCTIONS | CLASSES)[name], "Example")
    example = doctest.DocTestParser().get_doctest(text, {"ffddb": ffddb}, name, None, None)
    failed, attempted = doctest.DocTestRunner(False, False, doctest.ELLIPSIS).run(example)
    assert attempted and not failed


def test_the_records_have_the_keys_that_their_types_declare():
    with ffddb.create(":memory:", [("x", "y")]) as db:
        held = db.tuples("x", "y")
        for kind, record in [
            (ffddb.Info, db.info()),
            (ffddb.LogEntry, db.log()[0]),
            (ffddb.CheckResult, db.check()),
            (ffddb.Tuples, held),
            (ffddb.DistanceEntry, held["dl"][0]),
            (ffddb.TripleEntry, held["triples"][0]),
        ]:
            assert type(record) is dict and list(record) == list(typing.get_type_hints(kind))
        assert db.info(statistics=False).keys() == ffddb.Info.__required_keys__


def test_the_typed_keywords_are_those_that_the_readers_take():
    from ffddb._formats.options import ReadOptions

    assert {"directed", *ffddb.ReadKeywords.__optional_keys__} == vars(ReadOptions()).keys()


def test_a_users_program_passes_strict_mypy():
    command = [sys.executable, "-m", "mypy", "--strict", "tests/database/typed_usage.py"]
    subprocess.run(command, cwd=ROOT, check=True)


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_the_examples_in_the_manual(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testfile(str(page), False, encoding="utf-8")
    assert attempted and not failed


def test_the_manual_names_all_that_is_public():
    keywords = [each.name for each in parameters(ffddb.create) + parameters(ffddb.open)]
    names = {*PUBLIC, *MEMBERS, *keywords, *ffddb.ReadKeywords.__optional_keys__}
    mentioned = re.findall(r"`(?:ffddb\.)?(\w+)|(\w+)=", PAGE)
    assert names - {"read_options"} - {"".join(each) for each in mentioned} == set()


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_manual_shows_the_real_signature(name):
    bare = [each.replace(annotation=each.empty) for each in parameters(FUNCTIONS[name])]
    real = str(inspect.Signature(bare))
    shown = re.findall(rf"`(?:ffddb\.)?{name}(\(.*?\))`", PAGE)
    assert shown
    for signature in shown:  # A final "..." stands for the remaining keywords.
        assert real.startswith(signature.removesuffix("...)"))


@pytest.mark.parametrize("script", sorted(Path(__file__).with_name("releases").glob("*.py")))
def test_a_program_written_for_an_earlier_release_still_runs(script, tmp_path):
    subprocess.run([sys.executable, script], cwd=tmp_path, check=True)
