"""Adapt typer to these commands: labels may start with a dash, and options may come anywhere."""

import inspect
import os
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from typer.core import TyperCommand, TyperGroup, TyperOption


class Command(TyperCommand):
    """Only `-h` and words with two dashes are options, so `-2` and `-north` are arguments."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        line = _split(self, args)
        return [] if _bind(self, ctx, line) else super().parse_args(ctx, line.words())

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = (each for each in self.params if not isinstance(each, TyperOption))
        return [*(each.metavar or "" for each in arguments), "[OPTIONS]"]


class Group(TyperGroup):
    """Options that come before a subcommand's name are passed on to the subcommand."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        takes_value = set(_options_with_values(self))
        at = 0
        while at < len(args) and _is_option(args[at]) and args[at] != "--":
            at += 2 if args[at] in takes_value else 1
        if at < len(args) and args[at] != "--":
            args = [args[at], *args[:at], *args[at + 1 :]]
            # No option is left for the group. Checking its defaults would import pydantic.
            self.params, self.add_help_option = [], False
        elif self.invoke_without_command:
            if args and _bind(self, ctx, _split(self, args)):
                return []
        elif takes_value.intersection(args):  # Such as `ffddb --db x.db`, which shows the help.
            args = [word for word in args if word in ("-h", "--help", "--version")]
        return super().parse_args(ctx, args)

    def list_commands(self, ctx: Any) -> list[str]:
        """List the groups right after the first command, `load`. Typer would list them last."""
        first, *others = self.commands
        return [first, *sorted(others, key=lambda name: not isinstance(self.commands[name], Group))]


def expand_option_groups(function: Callable[..., None]) -> Callable[..., None]:
    """Wrap a command so that each field of a named-tuple parameter is an option of its own."""
    parameters: list[inspect.Parameter] = []
    groups = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if inspect.isclass(parameter.annotation) and issubclass(parameter.annotation, tuple):
            groups[name] = inspect.signature(parameter.annotation).parameters, parameter.annotation
            parameters += groups[name][0].values()
        else:
            parameters.append(parameter)

    def command(**values: Any) -> None:
        for name, (fields, group) in groups.items():
            values[name] = group(*map(values.pop, fields))
        function(**values)

    keywords = [each.replace(kind=inspect.Parameter.KEYWORD_ONLY) for each in parameters]
    vars(command)["__signature__"] = inspect.Signature(keywords)
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    return command


def help_text(function: Callable[..., None]) -> str:
    """Return a command's docstring, with the mark that keeps typer from wrapping its examples."""
    return (inspect.getdoc(function) or "").replace("\nExample", "\n\b\nExample")


class _Line(NamedTuple):
    options: list[tuple[str, str | None]]  # Each name with its value, if it was given one.
    arguments: list[str]
    lacks_value: bool  # Whether the line ends in an option that needs a value.

    def words(self) -> list[str]:
        """Return the line in an order that typer cannot misread."""
        options = [name if value is None else f"{name}={value}" for name, value in self.options]
        return options if self.lacks_value else [*options, "--", *self.arguments]


def _split(command: Command | Group, args: list[str]) -> _Line:
    takes_value = set(_options_with_values(command))
    options: list[tuple[str, str | None]] = []
    arguments: list[str] = []
    words = iter(args)
    for word in words:
        if word == "--":
            arguments += words
        elif not _is_option(word):
            arguments.append(word)
        elif word in takes_value:
            options.append((word, next(words, None)))
            if options[-1][1] is None:
                return _Line(options, arguments, lacks_value=True)
        else:
            name, equals, value = word.partition("=")
            options.append((name, value if equals else None))
    return _Line(options, arguments, lacks_value=False)


def _bind(command: Command | Group, ctx: Any, line: _Line) -> bool:
    """Put the values of a well-formed line into the context, or return False to leave it to typer.

    Typer imports pydantic to convert any value, even a string, and that adds a fifth to the time
    of a short command. Here the values stay strings unless their callbacks convert them. Typer
    still handles help, completion, unknown options and a wrong number of arguments.
    """
    if ctx.resilient_parsing:  # The shell is asking for completions.
        return False
    options = {each.opts[0]: each for each in command.params if isinstance(each, TyperOption)}
    given: dict[str, Any] = {}
    for name, value in line.options:
        if name not in options or options[name].is_flag != (value is None):
            return False
        given[options[name].name] = True if value is None else value
    rest = line.arguments
    for each in command.params:
        if rest and not isinstance(each, TyperOption):
            given[each.name], rest = (rest, []) if each.nargs == -1 else (rest[0], rest[1:])
    if rest or any(each.required and each.name not in given for each in command.params):
        return False
    for each in command.params:
        variable = os.environ.get(each.envvar) if isinstance(each.envvar, str) else None
        found = given.get(each.name, variable or each.default)
        ctx.params[each.name] = each.callback(ctx, each, found) if each.callback else found
    return True


def _is_option(word: str) -> bool:
    return word.startswith("--") or word == "-h"


def _options_with_values(command: Any) -> Iterator[str]:
    """Yield the options that take a value, of a command and all its subcommands."""
    for parameter in command.params:
        if isinstance(parameter, TyperOption) and not parameter.is_flag:
            yield from parameter.opts
    for child in getattr(command, "commands", {}).values():
        yield from _options_with_values(child)
