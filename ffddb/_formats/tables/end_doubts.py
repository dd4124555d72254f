"""Check the columns that were guessed to be a table's source and target.

The best evidence is that the two ends of a graph's edges draw on the same labels.
"""

from itertools import chain, combinations

import numpy as np

from ffddb._errors import InputError
from ffddb._formats.edges.column_names import name_words
from ffddb._formats.edges.columns import ANY_ENDS, COORDINATES, is_row_number, named_pairs
from ffddb._formats.edges.numbers import is_fractional, is_numeric
from ffddb._formats.edges.raw_graph import RawGraph, Values
from ffddb._formats.edges.weight_column import weight_rank
from ffddb._formats.graphs.numbered import is_whole
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.tables.roles import Roles, is_counter
from ffddb._wording import show_all

# Words that name a column that identifies a vertex, points to another vertex, or describes one.
_KEY_WORDS = {"id", "name", "label", "node", "vertex"}
_LINK_WORDS = {"id", "parent", "child", "friend", "manager", "neighbor", "neighbour", "target"}
_ATTRIBUTE_WORDS = {"label", "name", "group", "class", "category", "community", "cluster", "degree"}
_MAX_COMPARED = 12


def check_ends(raw: RawGraph, roles: Roles, options: ReadOptions) -> None:
    """Refuse a table that lists vertices, and warn if other columns could be the ends."""
    if options.source is not None and options.target is not None:
        return
    pairs = named_pairs(roles.names, weak=True)
    if pairs and {*pairs[0]} == {roles.source, roles.target}:
        if len(pairs) > 1 and options.source is options.target is None:
            rivals = show_all(roles.names[column] for pair in pairs[1:] for column in pair)
            raw.warnings.append(f"Read {roles.ends}, and not {rivals}; choose with {ANY_ENDS}.")
        return
    linked = _has_path_of_two_edges(raw)
    likelier = _likelier_ends(roles, linked)
    advice = ANY_ENDS
    if likelier:
        advice = (
            f"{flag('source', str(likelier[0] + 1))} and {flag('target', str(likelier[1] + 1))}"
        )
    if options.input_format != "edgelist" and _lists_vertices(raw, roles, linked):
        if likelier:
            raise InputError(f"{roles.place}: the first columns are not the ends; use {advice}")
        raise InputError(
            f"{roles.place}: this looks like a list of vertices or places, not of edges; load the "
            f"file that has the edges, or if two columns here are their ends, use {advice}"
        )
    if likelier or _has_rival(roles, linked):
        raw.warnings.append(f"Guessed {roles.ends}; name the ends with {advice}.")
    if len(roles.names) > 2 and (likelier or not linked):
        raw.other_ends = advice


def _has_path_of_two_edges(raw: RawGraph) -> bool:
    proper = raw.tails != raw.heads
    is_tail = np.zeros(len(raw.labels), np.bool_)
    is_tail[raw.tails[proper]] = True
    return bool(is_tail[raw.heads[proper]].any())


def _likelier_ends(roles: Roles, linked: bool) -> tuple[int, int] | None:
    """Return two columns that look more like the ends than those that were chosen."""
    samples = roles.samples[:_MAX_COMPARED]
    if roles.source == 0 and len(samples) > 2 and is_counter(samples[0]):
        # Rows are often numbered, but the first column of a small, regular graph may count up too.
        numbers = all(is_whole(str(cell)) for cell in chain(samples[1], samples[2]))
        shared = _shared_labels(samples[1], samples[2])
        if (shared and len(samples[0]) >= 30) or (len(samples) > 3 and (shared or numbers)):
            return 1, 2
    if linked:
        return None
    columns = [i for i, sample in enumerate(samples) if not _are_fractional(sample)]
    columns = [i for i in columns if not (roles.names[i] and is_row_number(roles.names[i]))]
    counts = {(i, j): _shared_labels(samples[i], samples[j]) for i, j in combinations(columns, 2)}
    best = max(counts, key=counts.__getitem__, default=None)
    return best if best and counts[best] else None


def _shared_labels(one: Values, other: Values) -> int:
    """Count the labels that two columns have in common. A small share may be chance, and is 0."""
    pairs = [(str(u), str(v)) for u, v in zip(one, other, strict=False) if str(u) != str(v)]
    tails, heads = {u for u, _ in pairs} - {""}, {v for _, v in pairs}
    shared = len(tails & heads)
    return shared if 4 * shared >= max(len(tails), len(heads)) else 0


def _lists_vertices(raw: RawGraph, roles: Roles, linked: bool) -> bool:
    if len(raw.tails) < 2:
        return False
    ends = (roles.source, roles.target)
    if not linked and any(_are_fractional(roles.samples[end]) for end in ends):
        return True
    if not linked and not any(roles.names) and is_counter(roles.samples[0]):
        # With no header, only the coordinates further right show that these are places.
        return sum(map(_are_fractional, roles.samples[2:])) > 1
    words = ["".join(name_words(name)[-1:]) for name in roles.names]
    keyed = next(filter(None, words), "") in _KEY_WORDS
    if sum(word in COORDINATES for word in words) == 2 and len(words) > 2:
        on_coordinates = any(words[end] in COORDINATES for end in ends)
        if (keyed or "x" not in words) and (on_coordinates or not linked):
            return True
    if not keyed or words[roles.target] in _LINK_WORDS or np.bincount(raw.tails).max() > 1:
        return False
    is_attribute = " ".join(name_words(roles.names[roles.target])) in _ATTRIBUTE_WORDS
    return is_attribute or (not linked and roles.weight is None)


def _has_rival(roles: Roles, linked: bool) -> bool:
    """Tell whether a header has a further column that could as well be an end."""
    if not any(roles.names):
        return False
    if not linked and roles.source > 0 and is_row_number(roles.names[0]) and roles.names[0]:
        return True  # The id may be that of a vertex, and not of the row.
    text_ends = linked and not any(map(is_numeric, roles.samples[roles.source]))
    return any(
        column != roles.weight
        and weight_rank(name) is None
        and not _are_fractional(sample)
        and not (text_ends and all(map(is_numeric, sample)))
        for column, (name, sample) in roles.others.items()
    )


def _are_fractional(sample: Values) -> bool:
    return 3 * sum(map(is_fractional, sample)) > len(sample)
