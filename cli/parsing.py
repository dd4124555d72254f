"""How typer is fitted to these commands: dashes in labels, options anywhere, shared flags."""

import inspect
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup, TyperOption

from .failures import UsageError


class Command(TyperCommand):
    """Only `-h` and words with two dashes are options, so `-2` and `-north` are arguments."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _spare_validation(self, ctx)
        valued = set(_valued_options(self))
        options: list[str] = []
        arguments: list[str] = []
        words = iter(args)
        for word in words:
            if word == "--":
                arguments += words
            elif not _is_option(word):
                arguments.append(word)
            elif word not in valued:
                options.append(word)
            elif (value := next(words, None)) is None:
                return super().parse_args(ctx, [*options, word])  # Typer words the complaint.
            else:
                options += word, value
        return super().parse_args(ctx, [*options, "--", *arguments])

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = (each for each in self.params if not isinstance(each, TyperOption))
        return [*(each.metavar or "" for each in arguments), "[OPTIONS]"]


class Group(TyperGroup):
    """Options before a subcommand's name are handed on to it."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _spare_validation(self, ctx)
        valued = set(_valued_options(self))
        at = 0
        while at < len(args) and _is_option(args[at]) and args[at] != "--":
            at += 2 if args[at] in valued else 1
        if at < len(args) and args[at] != "--":
            args = [args[at], *args[:at], *args[at + 1 :]]
        elif valued.intersection(args) and not self.invoke_without_command:
            args = [word for word in args if word in ("-h", "--help", "--version")]
        return super().parse_args(ctx, args)

    def list_commands(self, ctx: Any) -> list[str]:
        """Put the groups, which typer lists last, after `load`, in the order of their use."""
        first, *others = self.commands
        return [first, *sorted(others, key=lambda name: not isinstance(self.commands[name], Group))]


def with_shared_flags(function: Callable[..., None]) -> Callable[..., None]:
    """Spread each parameter that is a named tuple into one flag for each of its fields."""
    parameters: list[inspect.Parameter] = []
    bundles = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if hasattr(parameter.annotation, "_fields"):
            bundles[name] = parameter.annotation
            parameters += inspect.signature(parameter.annotation).parameters.values()
        else:
            parameters.append(parameter)

    def command(**values: Any) -> None:
        for name, bundle in bundles.items():
            values[name] = bundle(*map(values.pop, bundle._fields))
        function(**values)

    keywords = [each.replace(kind=inspect.Parameter.KEYWORD_ONLY) for each in parameters]
    vars(command)["__signature__"] = inspect.Signature(keywords)
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    return command


def help_of(function: Callable[..., None]) -> str:
    """Return a docstring as help, with its examples kept from being wrapped."""
    return (inspect.getdoc(function) or "").replace("\nExample", "\n\b\nExample")


def at_most_one(**given: object) -> None:
    """Refuse flags that exclude one another."""
    flags = given_flags(**given)
    if len(flags) > 1:
        raise UsageError(f"give {flags[0]} or {flags[1]}, not both")


def given_flags(**values: object) -> list[str]:
    names = (name for name, value in values.items() if value is not None and value is not False)
    return [f"--{name.replace('_', '-')}" for name in names]


def option(name: str, metavar: str | None, help: str, **settings: Any) -> Any:
    return typer.Option(name, metavar=metavar, help=help, show_default=False, **settings)


def flag(name: str, help: str) -> Any:
    return option(name, None, help)


def argument(metavar: str, **settings: Any) -> Any:
    """Arguments are explained by their command's own text, not listed."""
    return typer.Argument(metavar=metavar, hidden=True, **settings)


def _is_option(word: str) -> bool:
    return word.startswith("--") or word == "-h"


def _valued_options(command: Any) -> Iterator[str]:
    for parameter in command.params:
        if isinstance(parameter, TyperOption) and not parameter.is_flag:
            yield from parameter.opts
    for child in getattr(command, "commands", {}).values():
        yield from _valued_options(child)


def _spare_validation(command: Any, context: Any) -> None:
    """Typer imports pydantic to check any value, which adds a quarter to a short command's time.

    So plainly good values pass here, and only the rest, mostly mistakes, go on to it.
    """
    for parameter in command.get_params(context):
        if hasattr(parameter, "type_descriptor"):
            parameter.process_value = partial(_process_value, parameter)


def _process_value(parameter: Any, context: Any, value: Any) -> Any:
    kind, choices = parameter.type_descriptor.annotation, parameter.type_descriptor.choices
    if kind is int and isinstance(value, str) and value.isdecimal() and len(value) < 19:
        value = int(value)
        plain = value >= (parameter.min or 0) and parameter.max is None
    elif value is None:
        plain = not parameter.required
    else:
        plain = type(value) is kind or kind == list[str] or value in (choices or ())
    if not plain:
        return type(parameter).process_value(parameter, context, value)
    return parameter.callback(context, parameter, value) if parameter.callback else value
