"""What every reader returns: the edges as they were listed, before any is checked or merged."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffddb._errors import InputError
from ffddb._model.attributes import Attributes
from ffddb._model.labels import Label, parse_label

Values = Sequence[Any] | NDArray[Any]
Place = Callable[[int], str]
"""Given an edge's position, says where it is in the input, such as "roads.csv line 7"."""

BULK_THRESHOLD = 300_000
"""From this many strings on, Arrow saves more time than it takes to import."""


@dataclass
class RawGraph:
    """Edge i goes from `labels[tails[i]]` to `labels[heads[i]]`. Its weight is not yet parsed."""

    kind: str
    """What the input was, such as "GraphML", for the note that says how it was read."""
    labels: list[Label]
    tails: NDArray[np.int32]
    heads: NDArray[np.int32]
    place: Place
    weights: Values | None = None
    weight_name: str = ""
    """Where the weights came from, for messages."""
    attributes: Attributes = field(default_factory=Attributes)
    """As the input has them, by the positions of the labels and of the edges."""
    strength: bool = False
    """Whether the input says that its weights are strengths."""
    undirected: bool | NDArray[np.bool_] | None = None
    """What the input says, for all edges or for each one. `None` if it does not say."""
    directed_by_default: bool = True
    """The direction to assume if neither the input nor the user gives one."""
    default_is_guess: bool = True
    """False if the format's own rules give `directed_by_default`."""
    duplicates: str = ""
    """The format's own rule for repeated edges, if it has one."""
    has_times: bool = False
    """Whether the edges carry a time, so that a repeated edge is an event that happened again."""
    is_matrix: bool = False
    """Whether the edges are the cells of a matrix."""
    other_weights: bool = False
    """Whether other columns or attributes could be the weight."""
    other_ends: str = ""
    """If the ends were guessed among several columns, the options that choose others."""
    zones: list[Label] = field(default_factory=list)
    """The vertices that, according to the input, no path may cross."""
    details: list[str] = field(default_factory=list)
    """Phrases to add to the note that says how the input was read."""
    notes: list[str] = field(default_factory=list)
    """Whole sentences about what was skipped or filled in, where there was no doubt."""
    warnings: list[str] = field(default_factory=list)
    """Whole sentences about guesses that could change the scores. Each says how to settle it."""

    def subset(self, positions: NDArray[np.intp]) -> "RawGraph":
        """Return the graph with all its vertices, but only these edges."""
        weights, undirected = self.weights, self.undirected
        if isinstance(weights, np.ndarray):
            weights = weights[positions]
        elif weights is not None:
            weights = list(map(weights.__getitem__, positions.tolist()))
        rows = self.attributes.edges
        return replace(
            self,
            attributes=self.attributes._replace(edges=[rows[i] for i in positions] if rows else ()),
            tails=self.tails[positions],
            heads=self.heads[positions],
            place=lambda position: self.place(int(positions[position])),
            weights=weights,
            undirected=undirected[positions] if isinstance(undirected, np.ndarray) else undirected,
        )

    def with_text_labels(self) -> "RawGraph":
        """Make every label a string, as a file's labels are. Then 7 and "7" are one vertex."""
        labels, numbers = number_all(list(map(str, self.labels)))
        rows = dict(zip(numbers.tolist(), self.attributes.vertices, strict=False))
        attributes = self.attributes._replace(vertices=list(rows.values()))
        tails, heads = numbers[self.tails], numbers[self.heads]
        return replace(self, labels=labels, tails=tails, heads=heads, attributes=attributes)


class Numbering:
    """Numbers labels in the order in which they first appear."""

    def __init__(self) -> None:
        self._numbers: dict[Label, int] = defaultdict(count().__next__)

    @property
    def labels(self) -> list[Label]:
        return list(self._numbers)

    def of(self, labels: Values) -> NDArray[np.int32]:
        return np.fromiter(map(self._numbers.__getitem__, labels), np.int32, len(labels))


class TextColumn:
    """Collects a file's labels a block at a time, to number them at the end."""

    def __init__(self) -> None:
        self._texts: list[str] = []
        self._packed: list[Any] = []

    def extend(self, texts: list[str]) -> None:
        self._texts += texts
        if self._packed or len(self._texts) >= BULK_THRESHOLD:
            from ffddb._formats.edges import bulk

            self._packed.append(bulk.pack(self._texts))
            self._texts = []

    def number(self) -> tuple[list[Label], NDArray[np.int32]]:
        if self._packed:
            from ffddb._formats.edges import bulk

            return bulk.number(self._packed)
        return number_all(self._texts)


def number_all(labels: Values) -> tuple[list[Label], NDArray[np.int32]]:
    numbering = Numbering()
    numbers = numbering.of(labels)
    return numbering.labels, numbers


def interleave(tails: Values, heads: Values) -> list[Any]:
    ends: list[Any] = [None] * (2 * len(tails))
    ends[0::2], ends[1::2] = tails, heads
    return ends


def number_ends(ends: Values, place: Place) -> tuple[list[Label], NDArray[np.int32]]:
    """Check and number labels of any type, given as tail, head, tail, head and so on."""
    if isinstance(ends, np.ndarray) and ends.dtype.kind == "i":
        return _number_integers(ends.astype(np.int64, copy=False))
    types = set(map(type, ends))
    try:
        if types <= {int, np.int64, np.int32}:
            return _number_integers(np.fromiter(ends, np.int64, len(ends)))
        # Other types are checked one by one below, since a dict treats True and 1.0 as 1.
        if types <= {str, np.str_, int}:
            labels, numbers = number_all(ends)
            return list(map(parse_label, labels)), numbers
    except (OverflowError, InputError):
        pass
    return number_all(check_labels(ends, lambda position: place(position // 2)))


def check_labels(values: Values, place: Place) -> list[Label]:
    labels: list[Label] = []
    try:
        for value in values:
            labels.append(parse_label(value))
    except InputError as error:
        raise InputError(f"{place(len(labels))}: {error}") from None
    return labels


def _number_integers(ends: NDArray[np.int64]) -> tuple[list[Label], NDArray[np.int32]]:
    if len(ends) and ends.min() >= 0 and ends.max() < 4 * len(ends):
        values, codes = np.arange(ends.max() + 1), ends
    else:
        values, codes = np.unique(ends, return_inverse=True)
    first = np.full(len(values), len(ends), np.int32)
    np.minimum.at(first, codes, np.arange(len(ends), dtype=np.int32))
    used = np.flatnonzero(first < len(ends))
    used = used[np.argsort(first[used])]
    numbers = np.empty(len(values), np.int32)
    numbers[used] = np.arange(len(used))
    return values[used].tolist(), numbers[codes]
