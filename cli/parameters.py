"""Declare a command's options and arguments, for use inside `Annotated`.

A value reaches its command as a string unless it is declared with `integer`, `choice` or
`choice_argument`. The annotation alone converts nothing: see `parsing._bind`.
"""

import re
from collections.abc import Collection, Iterable
from typing import Any

import typer


def option(name: str, metavar: str | None, help: str, **settings: Any) -> Any:
    return typer.Option(name, metavar=metavar, help=help, show_default=False, **settings)


def flag(name: str, help: str) -> Any:
    return option(name, None, help)


def integer(name: str, metavar: str, help: str, minimum: int | None = None) -> Any:
    def convert(ctx: Any, param: Any, text: str | None) -> int | None:
        if text is None:
            return None
        try:
            number = int(re.sub(r"\.0+$", "", text))
        except ValueError:
            raise typer.BadParameter(f"{text!r} is not a whole number", ctx, param) from None
        if minimum is not None and number < minimum:
            raise typer.BadParameter(f"it must be at least {minimum}, not {number}", ctx, param)
        return number

    return option(name, metavar, help, parser=str, callback=convert)


def choice(name: str, metavar: str, help: str, choices: Collection[str]) -> Any:
    return option(name, metavar, help, **_one_of(choices))


def argument(metavar: str, **settings: Any) -> Any:
    """The help does not list arguments, because each command's description explains its own."""
    return typer.Argument(metavar=metavar, hidden=True, **settings)


def choice_argument(metavar: str, choices: Collection[str]) -> Any:
    return argument(metavar, **_one_of(choices))


def either(words: Iterable[str]) -> str:
    """Return "a, b or c", for a help text."""
    *others, last = words
    return f"{', '.join(others)} or {last}" if others else last


def _one_of(choices: Collection[str]) -> dict[str, Any]:
    def check(ctx: Any, param: Any, text: str | None) -> str | None:
        if text is not None and text not in choices:
            listed = ", ".join(map(repr, choices))
            raise typer.BadParameter(f"{text!r} is not one of {listed}", ctx, param)
        return text

    return {"callback": check, "autocompletion": lambda: list(choices)}
