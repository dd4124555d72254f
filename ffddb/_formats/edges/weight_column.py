"""Choose the column or attribute that holds the weights, and report those that were not used."""

import re
from collections.abc import Collection, Mapping
from typing import TypeVar

from ffddb._errors import InputError
from ffddb._formats.edges.column_names import name_words
from ffddb._formats.edges.numbers import are_timestamps, is_numeric, read_numbers
from ffddb._formats.edges.raw_graph import RawGraph, Values
from ffddb._formats.options import ReadOptions, flag
from ffddb._model.attributes import PARALLEL_EDGES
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
_SIMILARITIES = (
    *("score", "similarity", "correlation", "corr", "confidence", "probability", "affinity"),
    *("repeats", "flow", "volume", "passengers", "trips", "capacity"),
)
_TIMES = {"timestamp", "stamp", "date", "datetime", "year", "month", "day"}
_DATE = re.compile(r"\d{4}-\d\d|\d\d?[/.]\d\d?[/.]\d\d")
SCORE_NAMES = {f"{end}bc{kind}" for end in ("", "source_", "target_") for kind in ("", "_estimate")}
"""An export's scores. They are not loaded as attributes, since they would go out of date."""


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
    if options.ignores_weights:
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


def report_unused(
    raw: RawGraph,
    columns: Mapping[Key, tuple[str, Values]],
    chosen: Key | None,
    options: ReadOptions,
    place: str,
    *,
    named: bool = True,
) -> None:
    """Note the other columns of numbers, and warn if one could as well have been the weight."""
    unused = [
        (name, sample)
        for key, (name, sample) in columns.items()
        if key != chosen
        and name not in {EXACT_WEIGHT, PARALLEL_EDGES, *SCORE_NAMES}
        and (_are_numbers(sample) or (weight_rank(name) and chosen is None))
    ]
    rivals = [
        name
        for name, sample in unused
        if not (holds_times(name, sample) or name_words(name)[-1:] in (["id"], ["type"]))
    ]
    raw.other_weights = bool(rivals)
    if options.ignores_weights or options.weight is not None or not unused:
        return
    if named and chosen is not None:
        is_certain = not set(name_words(columns[chosen][0])).isdisjoint(_WEIGHTS)
        rivals = [name for name in rivals if weight_rank(name) and not is_certain]
    advice = f"choose the weight with {flag('weight', 'COL')}"
    if chosen is None:
        advice += f", or use {flag('unweighted')}"
    if rivals and chosen is None and options.strength:
        raise InputError(f"{place}: no strengths were found among {show_all(rivals)}; {advice}")
    if rivals:
        raw.warnings.append(f"Not used as the weight: {show_all(rivals)}; {advice}.")
    else:
        raw.notes.append(f"Not used as the weight: {show_all(name for name, _ in unused)}.")


def holds_times(name: str, sample: Values) -> bool:
    """Tell whether a column says when each edge occurred."""
    if not _TIMES.isdisjoint(name_words(name)[-1:]) and not weight_rank(name):
        return True
    if len(sample) and all(_DATE.match(str(value)) for value in sample[:5]):
        return True
    return not name.lower().endswith("id") and are_timestamps(read_numbers(sample[:5]).floats)


def means_length(name: str) -> bool:
    return bool(set(name_words(name)).intersection(_LENGTHS + _VAGUE) - {"value", "val", "w"})


def means_closeness(name: str) -> bool:
    """Tell whether a greater weight of this name means that two vertices are closer."""
    words = set(name_words(name))
    return bool(words & {*_COUNTS} or (words & {*_SIMILARITIES} and not means_length(name)))


def marks_strength(names: Collection[object], weight_name: str) -> bool:
    """Tell whether the weights that were chosen are an export's strengths."""
    return STRENGTH_MARK in names and weight_name == show("weight")


def prefer_exact(values: Values, exact: Values) -> Values:
    """Take an export's exact weights, except where someone has since edited the float."""
    same = read_numbers(values).floats == read_numbers(exact).floats
    return [new if agree else old for old, new, agree in zip(values, exact, same, strict=True)]


def _are_numbers(sample: Values) -> bool:
    filled = [x for x in sample if x is not None and not (isinstance(x, str) and not x)]
    return 2 * sum(map(is_numeric, filled)) > len(filled)
