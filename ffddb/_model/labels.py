"""Vertex labels: checking them, finding one from typed text, and reporting a missing one."""

import difflib
import re
import reprlib
from collections.abc import Callable, Collection
from numbers import Integral
from typing import TypeGuard

from ffddb._errors import InputError, NotFoundError

Label = str | int

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")
_MOST_COMPARED = 50_000


def parse_label(value: object) -> Label:
    """Return a vertex's label as a plain string or integer that SQLite can store."""
    if isinstance(value, str):
        text = value if type(value) is str else str.__str__(value)
        if "\0" in text:
            raise InputError(f"the label {reprlib.repr(text)} contains a NUL character")
        if not text.isascii():
            try:
                text.encode()
            except UnicodeEncodeError:
                raise InputError(f"the label {reprlib.repr(text)} is not valid Unicode") from None
        return text
    if _is_integer(value):
        if -(2**63) <= int(value) < 2**63:
            return int(value)
        raise InputError("an integer label must fit in 64 bits; give a larger one as a string")
    shown = " ".join(reprlib.repr(value).split())
    raise InputError(f"a label is a string or an integer, not the {type(value).__name__} {shown}")


def _is_integer(value: object) -> TypeGuard[Integral]:
    """Accept Python's and NumPy's integers, but not bool or timedelta, which subclass them."""
    return isinstance(value, Integral) and type(value).__name__ not in ("bool", "timedelta64")


def resolve_label(text: Label, exists: Callable[[Label], bool]) -> Label:
    """Return the label that typed text names. "7" is the integer 7 if only that one exists."""
    if isinstance(text, str) and _INTEGER.fullmatch(text) and not exists(text):
        number = int(text)
        if -(2**63) <= number < 2**63 and exists(number):
            return number
    return text


def label_order(label: object) -> tuple[str, bool]:
    """Return a sort key. Labels sort as text, and the integer 7 comes before the string "7"."""
    return str(label), isinstance(label, str)


def unknown_vertex(label: Label, labels: Collection[Label]) -> NotFoundError:
    message = f"there is no vertex {label!r}"
    near = _nearest(label, labels)
    return NotFoundError(message if near is None else f"{message}; did you mean {near!r}?")


def _nearest(label: Label, labels: Collection[Label]) -> Label | None:
    if len(labels) > _MOST_COMPARED:
        return None
    by_text = {str(other).casefold(): other for other in labels if other != label}
    text = str(label).casefold().strip()
    if text in by_text:
        return by_text[text]
    if text.isdigit():  # A number that is one digit off is another vertex, not a misspelling.
        return by_text.get(text.lstrip("0"))
    matches = difflib.get_close_matches(text[:200], by_text, n=1)
    return by_text[matches[0]] if matches else None
