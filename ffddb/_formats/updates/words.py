"""Parse an operation from the words that follow `ffddb update`."""

import difflib
import re
from collections.abc import Callable, Sequence

from ffddb._errors import InputError
from ffddb._model.labels import Label, parse_label
from ffddb._model.operations import Operation, RemoveEdge, RemoveVertex, SetEdge, SetVertex
from ffddb._model.weights import Weight, WeightError, parse_weight
from ffddb._wording import show

USAGE = {
    "set-edge": "U V [W]",
    "remove-edge": "U V",
    "set-vertex": "V [from:U=W | to:U=W]...",
    "remove-vertex": "V",
}

_QUOTED = re.compile(
    r'"((?>(?:[^"\\]++|\\.|"")*))"' r"|'([^']*+)'|[\u201c\u201e]([^\u201c\u201d]*+)[\u201d\u201c]"
)
_ESCAPE = re.compile(r'\\([\\"])|"(")')
_SIDE = re.compile(r"(?:from|to):", re.IGNORECASE)
_BARE = re.compile(r"[^ \t]*+")
_GAP = re.compile(r"\s*+")


def operation_name(word: str) -> str:
    return re.sub("[_ \u2013]", "-", word.strip().lower())


def parse_operation(words: Sequence[str], normalize: Callable[[str], str] = str) -> Operation:
    """Parse an operation. `normalize` is applied to each weight first."""
    name = operation_name(words[0]) if words else ""
    if name not in USAGE:
        near = difflib.get_close_matches(name[:50], USAGE, 1)
        advice = f"did you mean {near[0]}?" if near else f"use one of {', '.join(USAGE)}"
        cause = f"unknown operation {show(words[0])}" if words else "no operation"
        raise InputError(f"{cause}; {advice}")
    rest = [str(parse_label(word)) for word in words[1:]]
    match name, rest:
        case "set-edge", [source, target, *weight] if source and target and len(weight) < 2:
            return SetEdge(
                source, target, _weight(normalize(weight[0]), source, target) if weight else None
            )
        case "remove-edge", [source, target] if source and target:
            return RemoveEdge(source, target)
        case "set-vertex", [vertex, *edges] if vertex:
            return _set_vertex(vertex, edges, normalize)
        case "remove-vertex", [vertex] if vertex:
            return RemoveVertex(vertex)
    given = " ".join([name, *(word or '""' for word in rest)])
    raise InputError(
        f"expected '{name} {USAGE[name]}', not {show(given)}; "
        "a label that has spaces or begins with # needs quotes"
    )


def split_words(line: str) -> list[str]:
    """Split a line much as a shell would, but leave O'Brien and DOMAIN\\user as they are.

    A quote counts only at the start of a word, after from: or to:, or after another quote.
    """
    words: list[str] = []
    line = line.strip()
    if not any(sign in line for sign in "\"'#\\\u201c\u201e"):
        return [word for word in line.replace("\t", " ").split(" ") if word]
    position = 0
    while position < len(line) and line[position] != "#":
        word, position = _next_word(line, position)
        words.append(word)
        position = _end_of(_GAP, line, position)
    return words


def _next_word(line: str, start: int) -> tuple[str, int]:
    position = side.end() if (side := _SIDE.match(line, start)) else start
    word, opening = line[start:position], position
    while line[position : position + 1] in ('"', "'", "\u201c", "\u201e"):
        quoted = _QUOTED.match(line, position)
        if not quoted:
            raise InputError(
                f"the quote at {show(line[position:])} is not closed; "
                "a label that begins with an apostrophe goes in double quotes"
            )
        if quoted[1] is not None:
            word += _ESCAPE.sub(lambda escape: escape[1] or escape[2], quoted[1])
        else:
            word += quoted[2] or quoted[3] or ""
        position = quoted.end()
    end = _end_of(_BARE, line, position)
    rest = line[position:end]
    if position > opening and rest and not rest.startswith("="):
        raise InputError(f"{show(line[start:end])} has more text after its closing quote")
    if rest.endswith("\\") and line[end : end + 1] == " ":
        raise InputError("a label that has spaces, or ends in a backslash, needs quotes")
    if side and position > opening and not rest and "=" in word:
        rest = "=1"  # The = within the quotes belongs to the label.
    return word + rest, end


def _end_of(pattern: re.Pattern[str], line: str, position: int) -> int:
    found = pattern.match(line, position)
    return found.end() if found else position


def _set_vertex(vertex: str, words: list[str], normalize: Callable[[str], str]) -> SetVertex:
    sides: dict[str, dict[Label, Weight]] = {"from": {}, "to": {}}
    for word in words:
        side, _, rest = word.partition(":")
        side = side.lower()
        # A weight has no = in it, so the last one ends the label.
        other, _, text = rest.rpartition("=") if "=" in rest else (rest, "", "1")
        if side not in sides or not other:
            raise InputError(f"expected from:U=W or to:U=W, not {show(word)}")
        weight = _weight(normalize(text), *((other, vertex) if side == "from" else (vertex, other)))
        if sides[side].setdefault(other, weight) != weight:
            raise InputError(f"{show(f'{side}:{other}')} is given twice, with different weights")
    return SetVertex(vertex, sides["from"], sides["to"])


def _weight(text: str, source: str, target: str) -> Weight:
    try:
        return parse_weight(text)
    except WeightError as error:
        raise InputError(f"edge {show(source)} -> {show(target)}: {error}") from None
