"""Put scores, or their changes, in order. Values that differ only by rounding count as tied."""

import heapq
import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

from ffddb._arguments import whole_number
from ffddb._errors import InputError
from ffddb._model.labels import label_order

Key = TypeVar("Key", bound=Hashable)
Size = TypeVar("Size", float, Any)
Item = TypeVar("Item")

TIE = 1e-12
"""Two computations of the same score may differ by this fraction of its size."""

_NOISE_FLOOR = 1e-17  # Or, for a small score, by this fraction of the largest.


class Move(NamedTuple):
    """A vertex's score before and after a change. A vertex that does not exist scores 0.

    Example:
        >>> ffddb.Move("b", before=2.0, after=0.5).change
        -1.5
    """

    vertex: Any  # A label, or the two labels of an edge if edge scores were compared.
    before: float
    after: float

    @property
    def change(self) -> float:
        """The score after, minus the score before."""
        return self.after - self.before


def rank(scores: Mapping[Key, float], top: int | None = None) -> list[tuple[Key, float]]:
    """Sort vertex or edge scores, highest first.

    Scores that differ only by rounding are tied. They get the same value, and are listed in the
    order of their labels as text.

    Args:
        scores: The score of each vertex, or of each `(source, target)` edge.
        top: Return only this many. None returns all.

    Returns:
        A list of `(vertex or edge, score)`.

    Raises:
        InputError: A score is not a finite number, or `top` is not a whole number.

    Cost:
        One sort of the scores that are returned.

    Example:
        >>> ffddb.rank({"c": 0.1 + 0.2, "a": 0.0, "b": 0.3}, top=2)
        [('b', 0.3), ('c', 0.3)]
    """
    _check_scores("scores", scores)
    if top is not None:
        top = whole_number("top", top, 0)
    keys: Iterable[Key] = scores
    if top and top < len(scores):
        least = heapq.nlargest(top, scores.values())[-1]
        least -= TIE * abs(least)
        keys = [key for key, score in scores.items() if score >= least]
    ranked: list[tuple[Key, float]] = []
    for tie in _ties(keys, scores.__getitem__, lambda key: abs(scores[key])):
        score = scores[tie[0]]
        if score != scores[tie[-1]]:  # The value with the fewest digits is the likeliest.
            score = min({scores[key] for key in tie}, key=lambda value: (len(repr(value)), value))
        if len(tie) > 1:
            tie.sort(key=label_order)
        ranked += [(key, score) for key in tie]
    return ranked[:top]


def compare(before: Mapping[Key, float], after: Mapping[Key, float]) -> list[Move]:
    """List the scores that differ, the largest change first and ties by label.

    Args:
        before: The earlier score of each vertex, or of each `(source, target)` edge.
        after: The later scores. A vertex that is missing on either side scores 0 there.

    Returns:
        A `Move` for each score that changed by more than rounding error.

    Raises:
        InputError: A score is not a finite number.

    Cost:
        One pass over the scores, and a sort of those that differ.

    Example:
        >>> ffddb.compare({"a": 1.0, "b": 2.0}, {"a": 1.0, "c": 3.0})
        [Move(vertex='c', before=0.0, after=3.0), Move(vertex='b', before=2.0, after=0.0)]
    """
    _check_scores("before", before)
    _check_scores("after", after)
    moves = (Move(v, before.get(v, 0.0), after.get(v, 0.0)) for v in {**before, **after})
    largest = max(map(abs, [0.0, *before.values(), *after.values()]))
    return rank_moves(move for move in moves if abs(move.change) > noise(_size(move), largest))


def noise(size: Size, largest: float) -> Size:
    """Return the greatest change in a score of this size that rounding alone could explain."""
    return TIE * size + _NOISE_FLOOR * largest


def rank_moves(moves: Iterable[Move]) -> list[Move]:
    """Put the largest change first, and equal changes in order of label."""
    ranked: list[Move] = []
    for tie in _ties(moves, lambda move: abs(move.change), _size):
        if len(tie) > 1:
            tie.sort(key=lambda move: label_order(move.vertex))
        ranked += tie
    return ranked


def _ties(
    items: Iterable[Item], value: Callable[[Item], float], size: Callable[[Item], float]
) -> Iterator[list[Item]]:
    """Yield groups of tied items, highest value first. Rounding error grows with `size`."""
    tie: list[Item] = []
    highest = 0.0
    for item in sorted(items, key=value, reverse=True):
        gap = highest - value(item)
        if tie and gap and gap > TIE * max(size(tie[0]), size(item)):
            yield tie
            tie = []
        if not tie:
            highest = value(item)
        tie.append(item)
    if tie:
        yield tie


def _size(move: Move) -> float:
    return max(abs(move.before), abs(move.after))


def _check_scores(name: str, scores: object) -> None:
    if not isinstance(scores, Mapping):
        raise InputError(f"{name} must be a mapping such as a dict, not {scores!r:.60}")
    for key, score in scores.items():
        try:
            finite = math.isfinite(score)
        except (TypeError, OverflowError):
            finite = False
        if not finite:
            raise InputError(f"the score of {key!r:.60} must be a finite number, not {score!r:.60}")
