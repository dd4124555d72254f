"""Inputs that hold more than one graph: several sheets or networks, relations, or times."""

from collections.abc import Sequence

import numpy as np

from ffddb._errors import InputError
from ffddb._formats.edges.columns import find_position
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.options import ReadOptions, flag
from ffddb._wording import show, show_all

_CONFIRM = f"confirm the merge with {flag('duplicates', 'shortest')}"


def find_part(names: Sequence[str], wanted: str, noun: str, place: str) -> int:
    if (position := find_position(names, wanted)) is None:
        raise InputError(f"{place}: no {noun} {show(wanted)}; there are {show_all(names)}")
    return position


def choose_part(
    names: Sequence[str], noun: str, place: str, options: ReadOptions, default: int = 0
) -> tuple[int, list[str]]:
    """Return the position of the one part to read, and a warning if that was a guess."""
    if len(names) == 1:
        return 0, []
    if options.sheet is not None:
        return find_part(names, options.sheet, noun, place), []
    others = show_all(name for i, name in enumerate(names) if i != default)
    return default, [
        f"Read the {noun} {show(names[default])}, and not {others}; "
        f"choose with {flag('sheet', 'NAME')}."
    ]


def choose_relation(
    raw: RawGraph, relations: Sequence[str], place: str, options: ReadOptions, *, can_choose: bool
) -> RawGraph:
    """Keep the edges of the relation that was asked for, or else warn that all are merged.

    `relations` has each edge's. Without `can_choose`, the option is taken for another purpose.
    """
    names = list(dict.fromkeys(relations))
    if len(names) > 1 and can_choose and options.sheet is not None:
        chosen = names[find_part(names, options.sheet, "relation", place)]
        raw.details.append(f"relation {show(chosen)}")
        return raw.subset(np.flatnonzero([relation == chosen for relation in relations]))
    if len(names) > 1 and options.duplicates is None:
        advice = f"read one with {flag('sheet', 'NAME')}, or " * can_choose + _CONFIRM
        raw.warnings.append(f"The relations {show_all(names)} were read as one graph; {advice}.")
    return raw


def merged_time_warnings(options: ReadOptions) -> list[str]:
    if options.duplicates is not None:
        return []
    return [f"The edges of all times were read as one graph; {_CONFIRM}, or another rule."]
