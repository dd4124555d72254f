"""Find the source and target columns of a table by their names."""

import re
from collections.abc import Sequence
from functools import lru_cache

from ffddb._errors import InputError
from ffddb._formats.edges.column_names import name_words
from ffddb._formats.edges.direction import direction_words
from ffddb._formats.edges.numbers import is_numeric
from ffddb._formats.edges.weight_column import weight_rank
from ffddb._formats.options import ReadOptions, flag
from ffddb._wording import show, show_all

Stem = tuple[str, ...]

SAMPLE_ROWS = 200
"""How many rows are examined to guess what a column holds."""
ANY_ENDS = f"{flag('source', 'COL')} and {flag('target', 'COL')}"
"""The options to suggest when the ends may be other columns."""

_SOURCES = ("source", "src", "from", "origin", "orig", "sender", "citing", "follower")
_TARGETS = (
    *("target", "tgt", "trg", "dst", "dest", "to", "destination"),
    *("receiver", "recipient", "cited", "followee", "followed"),
)
# These could also be labels of vertices, so alone they do not prove that a row is a header.
_WEAK_PAIRS = (
    *(("tail", "head"), ("start", "end"), ("init", "term"), ("parent", "child"), ("u", "v")),
    *(("source", "sink"), ("i", "j"), ("von", "nach"), ("quelle", "ziel"), ("origen", "destino")),
    *(("ego", "alter"), ("0", "1"), ("1", "2"), ("a", "b")),
)
COORDINATES = {"lat", "latitude", "lon", "lng", "long", "longitude", "x", "y"}
# Pairs such as start_date and end_date describe an edge, but are not its ends.
_NEVER_ENDS = {*COORDINATES, "date", "day", "year", "timestamp", "at", "type"}
# Columns v1, v2 and v3 are a series, not a pair.
_SERIES = {"1": ("2",), "2": ("0", "3"), "b": ("c",)}
_FILLER = re.compile(r"^(?:node|vertex)(?=from|to)|(?<=.)(?:node|vertex)?(?:id)?$")
_FILLER_WORDS = {"id", "node", "vertex", "name", "label"}
_ROW_NUMBERS = {"", "#", "id", "index", "key", "no", "row", "edge", "edge id", "unnamed 0"}


def named_ends(names: Sequence[str], *, weak: bool = False) -> tuple[int, int] | None:
    """Return the positions of the source and target columns, such as from_stop and to_stop.

    With `weak`, less certain pairs of names count too, such as u and v.
    """
    return next(iter(named_pairs(names, weak=weak)), None)


def named_pairs(names: Sequence[str], *, weak: bool = False) -> list[tuple[int, int]]:
    """Return the likeliest pair as `named_ends` does, and then any that are about as likely."""
    if len(names) > 1000:
        return []
    pairs: list[tuple[Sequence[str], Sequence[str]]] = [(_SOURCES, _TARGETS)]
    if weak:
        pairs += [((source,), (target,)) for source, target in _WEAK_PAIRS]
    by_word = _stems_by_word(names)
    for sources, targets in pairs:
        heads = _stems(names, by_word, targets)
        series = _stems(names, by_word, _SERIES.get(targets[0], ()))
        matches = sorted(
            (len(stem), len(names[tail]), tail, heads[stem])
            for stem, tail in _stems(names, by_word, sources).items()
            if heads.get(stem, tail) != tail
            and stem not in series
            and weight_rank(" ".join(stem)) is None
            and _NEVER_ENDS.isdisjoint(stem)
        )
        if matches:
            return [match[2:] for match in matches if match[0] == matches[0][0]]
    return []


def find_position(names: Sequence[str], wanted: str | int) -> int | None:
    """Find one of the names, in any case, or else take `wanted` for a position from 1."""
    position = match_column(names, wanted)
    if position is None and str(wanted) in map(str, range(1, len(names) + 1)):
        return int(wanted) - 1
    return position


def find_column(names: Sequence[str], wanted: str | int, place: str) -> int:
    if (position := find_position(names, wanted)) is None:
        known = f"there are {show_all(filter(None, names))}"
        if not any(names):
            known = f"there is no header, so give a position from 1 to {len(names)}"
        raise InputError(f"{place}: no column {show(wanted)}; {known}")
    return position


def match_column(names: Sequence[str], wanted: str | int) -> int | None:
    if str(wanted) in names:
        return names.index(str(wanted))
    folded = [name.strip().casefold() for name in names]
    name = str(wanted).strip().casefold()
    return folded.index(name) if name in folded else None


def choose_ends(names: Sequence[str], options: ReadOptions, place: str) -> tuple[int, int]:
    """Take the columns in the options, else those with fitting names, else the first unused."""
    source, target, weight = (
        None if wanted is None else find_column(names, wanted, place)
        for wanted in (options.source, options.target, options.weight)
    )
    if source is not None and source == target:
        raise InputError(f"{place}: the source and the target are the same column")
    taken = {source, target, weight}
    by_word = _stems_by_word(names)
    named = named_ends(names, weak=True) or (
        _stems(names, by_word, _SOURCES).get(()),
        _stems(names, by_word, _TARGETS).get(()),
    )
    if source is None and named[0] not in taken:
        source = named[0]
    if target is None and named[1] not in taken:
        target = named[1]
    free = [i for i in range(len(names)) if i not in (source, target, weight)]
    if any(names):
        free = [i for i in free if weight_rank(names[i]) is None and not direction_words(names[i])]
        likely = [i for i in free if not is_row_number(names[i])]
        free = likely if len(likely) >= (source, target).count(None) else free
    if len(free) < (source, target).count(None):
        if len(names) < 2:
            raise InputError(
                f"{place}: an edge needs a source and a target, but there is one column; a list "
                f"of vertices is no graph, and an unusual delimiter needs {flag('delimiter', 'D')}"
            )
        raise InputError(
            f"{place}: an edge needs a source and a target, and they are not both among "
            f"{show_all(names)}; if they are, use {ANY_ENDS}"
        )
    source = free.pop(0) if source is None else source
    target = free.pop(0) if target is None else target
    for end, wanted in ((source, options.source), (target, options.target)):
        if wanted is None and end in named and names.count(names[end]) > 1:
            raise InputError(
                f"{place}: two columns are named {show(names[end])}; give positions with {ANY_ENDS}"
            )
    return source, target


def is_row_number(name: str) -> bool:
    return " ".join(name_words(name)) in _ROW_NUMBERS


@lru_cache(maxsize=4096)
def _significant_words(name: str) -> list[str]:
    words = name_words(name)
    if words in (["a"], ["b"], ["0"], ["1"], ["2"]):
        return []
    if words and words[-1] in ("0", "1", "2", "3", "a", "b", "c"):
        return words
    return [_FILLER.sub("", word) for word in words if word not in _FILLER_WORDS]


def _stems_by_word(names: Sequence[str]) -> dict[str, list[tuple[Stem, int]]]:
    """Map each word that begins or ends a name to the rest of each such name, and its position.

    For from_stop, "from" has the rest ("stop",). Shorter names come first.
    """
    found: dict[str, list[tuple[Stem, int]]] = {}
    for position in sorted(range(len(names)), key=lambda i: len(names[i])):
        name = _significant_words(names[position]) if not is_numeric(names[position]) else []
        if 0 < len(name) <= 3 + (name[-1:] in (["a"], ["b"])):
            for index in {0, len(name) - 1}:
                stem = (*name[:index], *name[index + 1 :])
                found.setdefault(name[index], []).append((stem, position))
    return found


def _stems(
    names: Sequence[str], by_word: dict[str, list[tuple[Stem, int]]], roles: Sequence[str]
) -> dict[Stem, int]:
    """Map the rest of each name that has one of `roles` to the shortest such name's position."""
    found = [entry for role in roles for entry in by_word.get(role, ())]
    return dict(sorted(found, key=lambda entry: (len(names[entry[1]]), entry[1]), reverse=True))
