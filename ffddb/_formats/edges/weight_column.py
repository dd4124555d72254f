"""Choose the column or attribute that holds the weights, and warn if it looks wrong."""

from collections.abc import Collection, Mapping
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ffddb._errors import InputError
from ffddb._formats.edges.column_names import name_words
from ffddb._formats.edges.numbers import is_numeric, read_numbers
from ffddb._formats.edges.raw_graph import Values
from ffddb._formats.options import ReadOptions, flag
from ffddb._wording import show, show_all

Key = TypeVar("Key")

EXACT_WEIGHT = "exact_weight"
"""The attribute in which an export keeps a weight such as 1/3, beside the float in `weight`."""
STRENGTH_MARK = "weight_is_strength"
"""An export of strengths has this on every edge, so that it is loaded as strengths again."""

_WEIGHTS = ("weight", "weights", "wt", "wgt", "gewicht", "poids", "peso")
_LENGTHS = (
    *("length", "distance", "dist", "len", "cost", "latency", "rtt", "delay", "duration"),
    *("länge", "distanz", "entfernung", "longueur", "distancia"),
)
_COUNTS = ("strength", "count", "counts", "frequency", "freq", "interactions")
_VAGUE = (
    *("time", "traveltime", "minutes", "mins", "seconds", "hours"),
    *("km", "miles", "meters", "metres", "value", "val", "w"),
)
_NAMES = _WEIGHTS + _LENGTHS + _VAGUE + _COUNTS
_NEVER_WEIGHTS = {
    *("id", "type", "unit", "units", "class", "stamp", "zone", "date", "exact"),
    *("source", "target", "start", "end", "departure", "arrival", "created", "updated"),
}
_SCORES = {"bc", "source_bc", "target_bc"}


def weight_rank(name: str) -> tuple[int, int] | None:
    """Rank a weight-like name, lowest for the likeliest. Other names have no rank."""
    words = name_words(name)
    if name == STRENGTH_MARK or _NEVER_WEIGHTS.intersection(words):
        return None
    if len(words) > 1 and "w" in words:
        return None
    ranks = [_NAMES.index(word) for word in words if word in _NAMES]
    return (min(ranks), len(words)) if ranks else None


def choose_weight(
    columns: Mapping[Key, tuple[str, Values]], options: ReadOptions, place: str
) -> Key | None:
    """Return the key of the likeliest column. Each is given as its name and some values."""
    if options.unweighted or options.duplicates == "count":
        return None
    ranked: list[tuple[tuple[int, int], int, Key]] = []
    for key, (name, sample) in columns.items():
        rank = weight_rank(name)
        sure = rank is not None and _NAMES[rank[0]] in _WEIGHTS + _LENGTHS and rank[1] == 1
        if rank and (sure or any(map(is_numeric, sample))):
            ranked.append((rank, len(ranked), key))
    if not ranked:
        return None
    best = min(ranked)[2]
    name = columns[best][0]
    if sum(name.casefold() == other.casefold() for other, _ in columns.values()) > 1:
        raise InputError(
            f"{place}: two columns are named {show(name)}; choose with {flag('weight', 'COL')}"
        )
    return best


def unused_column_warnings(
    columns: Mapping[Key, tuple[str, Values]], chosen: Key | None, options: ReadOptions
) -> list[str]:
    """Warn of other columns that could have been the weight."""
    if options.unweighted or options.duplicates == "count" or options.weight is not None:
        return []
    unused = []
    for key, (name, sample) in columns.items():
        if key != chosen and name.removesuffix("_estimate") not in {EXACT_WEIGHT, *_SCORES}:
            filled = list(filter(_is_filled, sample))
            if 2 * sum(map(is_numeric, filled)) > len(filled) or (
                weight_rank(name) and chosen is None
            ):
                unused.append(name)
    if not unused:
        return []
    return [f"Not used: {show_all(unused)}; choose the weight with {flag('weight', 'COL')}."]


def marks_strength(names: Collection[object], weight_name: str) -> bool:
    """Tell whether the weights that were chosen are an export's strengths."""
    return STRENGTH_MARK in names and weight_name == show("weight")


def prefer_exact(values: Values, exact: Values) -> Values:
    """Take an export's exact weights, except where someone has since edited the float."""
    same = read_numbers(values).floats == read_numbers(exact).floats
    return [new if agree else old for old, new, agree in zip(values, exact, same, strict=True)]


def weight_warnings(weights: NDArray[np.float64], name: str, options: ReadOptions) -> list[str]:
    """Warn of weights that are probably not lengths."""
    if not len(weights) or not name:
        return []
    low, high = weights.min(), weights.max()
    # Unix time from 1990 to 2040 in seconds to nanoseconds, or a date written as 20240131.
    spans = [(6.3e8 * 1000**power, 2.2e9 * 1000**power) for power in range(4)]
    if any(first <= low and high <= last for first, last in [*spans, (19700101, 20401231)]):
        return [
            f"The weights from {name} look like timestamps; if they are not lengths, "
            f"use {flag('unweighted')} or {flag('duplicates', 'count')}."
        ]
    if not options.strength and low < high and _look_like_counts(weights, name_words(name)):
        return [
            f"The weights from {name} look like counts, but were read as lengths; "
            f"if more means closer, use {flag('strength')}."
        ]
    return []


def _look_like_counts(weights: NDArray[np.float64], words: list[str]) -> bool:
    if set(words).intersection(_COUNTS):
        return True
    if set(words).intersection(_LENGTHS + _VAGUE) - {"value", "val", "w"}:
        return False
    sample = weights[:: 1 + len(weights) // 10_000]
    if len(sample) < 5 or (sample != np.floor(sample)).any():
        return False
    # Counts are mostly near their minimum, and have a long tail.
    many_small = sample.min() <= 5 and np.mean(sample <= 2 * sample.min()) >= 0.08
    return bool(many_small and sample.mean() > 1.3 * np.sort(sample)[len(sample) // 2])


def _is_filled(value: object) -> bool:
    return value is not None and not (isinstance(value, str) and not value)
