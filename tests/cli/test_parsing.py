"""A well-formed line skips typer's conversions, and must still mean what it would to typer."""

import shlex
from typing import get_args

import pytest
import typer
from ffddb.cli import parsing
from ffddb.cli.app import COMMANDS, GROUPS, build


def values(line):
    """Return the values that the line's command would be called with."""
    command, context, words = typer.main.get_command(build()), None, shlex.split(line)
    while words and words[0] in getattr(command, "commands", {}):
        context = typer.Context(command, context)
        command = command.commands[words.pop(0)]
    found = command.make_context("ffddb", words, context).params
    return {name: None if value == () else value for name, value in found.items()}


@pytest.mark.parametrize("variable", ["", "other.db"])
@pytest.mark.parametrize(
    "line",
    [
        "query bc",
        "query bc a --top 1 b --top=2 --at -1 --since 0 --normalized -- --all",
        "query bc --db --top --output= --format json",
        "query paths -1 '' --limit 3 --db=a=b",
        "update set-edge a b",
        "update set-edge a -b 1/3 --dry-run",
        "update set-vertex a from:b=2 to:c",
        "update --file - --stream --encoding ''",
        "update --to a.csv --duplicates sum --delimiter = --undirected",
        "load - --engine rows --sample 2 --seed=-3 --timeout 0",
        "engine ffd --threads 2",
        "export - --format gexf",
        "demo --db a.db",
    ],
)
def test_the_values_are_those_that_typer_would_give(line, variable, monkeypatch):
    monkeypatch.setenv("FFDDB_DB", variable)
    with monkeypatch.context() as patch:
        for base in typer.core.TyperCommand, typer.core.TyperGroup:
            patch.setattr(base, "parse_args", None)
        without_typer = values(line)
    monkeypatch.setattr(parsing, "_bind", lambda *_: False)
    assert without_typer == values(line)


def test_every_option_is_a_string_a_flag_or_has_its_own_conversion():
    """An `int` or a `Path` that is only annotated would reach its command as a string."""
    plain = (str, str | None, list[str] | None, bool)
    for function in *GROUPS.values(), *COMMANDS.values():
        for name, annotation in parsing.expand_option_groups(function).__annotations__.items():
            if annotation is not typer.Context:
                kind, declaration = get_args(annotation)
                assert kind in plain or declaration.callback, (function.__name__, name)


@pytest.mark.parametrize("text", ["3", "+3", " 3", "03", "3.0"])
def test_spellings_of_a_whole_number(text):
    assert values(f"query bc --top '{text}'")["top"] == 3
