"""Find a vertex from a word that was typed, and say so helpfully when there is none."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Collection
from typing import TYPE_CHECKING

from ffddb._errors import NotFoundError

if TYPE_CHECKING:
    from ffddb._edgelist import Label

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")
_MOST_COMPARED = 50_000


def read_word(word: Label, exists: Callable[[Label], bool]) -> Label:
    """Let `7` find an integer label, unless there is a string "7"."""
    if isinstance(word, str) and _INTEGER.fullmatch(word) and not exists(word):
        number = int(word)
        if -(2**63) <= number < 2**63 and exists(number):
            return number
    return word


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
