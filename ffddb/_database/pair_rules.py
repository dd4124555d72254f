"""Check the arguments of `create` that say which pairs count, against the graph's labels."""

import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from ffddb._callbacks import Notify
from ffddb._errors import InputError, NotFoundError
from ffddb._formats.vertex_files import Entry, read_labels, read_weights
from ffddb._model.labels import Label, parse_label, unknown_vertex
from ffddb._model.roles import HEAVIEST, LIGHTEST, Role, Roles
from ffddb._model.weights import WeightError, parse_number
from ffddb._wording import WARNING, counted, show


class PairArguments(NamedTuple):
    """The keywords as the caller gave them. Each may be a path."""

    sources: Any
    targets: Any
    source_weights: Any
    target_weights: Any
    terminals: Any


def warn_of_other_zones(zones: list[Label], roles: Roles, notify: Notify) -> None:
    """An update's file cannot change the terminals."""
    if others := set(zones).difference(roles.terminals or ()):
        notify(
            f"{WARNING}Paths may cross {counted(len(others), 'zone')} of this file, since the "
            "terminals were fixed at the load; load it with --replace to make them terminals."
        )


class RuleReader:
    """Reads collections of vertices and their weights, from objects or from files."""

    def __init__(self, labels: Collection[Label], encoding: str | None, notify: Notify) -> None:
        self._labels, self._encoding, self._notify = labels, encoding, notify

    def roles(self, given: PairArguments, zones: list[Label]) -> Roles:
        return Roles(
            self.vertices("targets", given.targets),
            self._weights("source_weights", given.source_weights),
            self._weights("target_weights", given.target_weights),
            self._terminals(given.terminals, zones),
        )

    def vertices(self, name: str, given: Any, may_be_empty: bool = False) -> Role | None:
        if given is None:
            return None
        if isinstance(given, str | os.PathLike):
            entries = read_labels(given, self._labels, self._encoding, self._notify)
        elif isinstance(given, Mapping) and not all(map(_is_no_weight, given.values())):
            raise InputError(
                f"{name} is a collection of labels, and cannot give them weights; "
                f"pass list({name}) to use the keys of a mapping"
            )
        elif _is_collection(given):
            entries = (Entry(name, label) for label in given)
        else:
            raise InputError(
                f"{name} is a collection of labels or a file of them, not {given!r:.60}"
            )
        role = dict.fromkeys(map(self._label, entries), 1.0)
        if not (role or may_be_empty):
            raise InputError(f"{name} names no vertex")
        return role

    def _terminals(self, given: Any, zones: list[Label]) -> Role | None:
        """False and an empty collection both mean that not even the zones are terminals."""
        listed = {} if given is False else self.vertices("terminals", given, may_be_empty=True)
        if not zones or listed == {}:
            return listed or None
        self._notify(
            f"No path may cross a zone, and the file has {len(zones):,}; "
            "to allow that, use --no-terminals (terminals=False)."
        )
        return dict.fromkeys(zones, 1.0) | (listed or {})

    def _weights(self, name: str, given: Any) -> Role | None:
        if given is None:
            return None
        if isinstance(given, str | os.PathLike):
            entries = read_weights(given, self._labels, self._encoding, self._notify)
        else:
            entries = _entries_of(name, given)
        weights: Role = {}
        for entry in entries:
            if (label := self._label(entry)) in weights:
                raise InputError(f"{entry.place}: the vertex {show(label)} has a weight already")
            try:
                weights[label] = _vertex_weight(entry.weight)
            except WeightError as error:
                raise InputError(f"{entry.place}, vertex {show(label)}: {error}") from None
        if not any(weights.values()):
            raise InputError(f"{name} gives no vertex a weight above 0")
        return {label: weight for label, weight in weights.items() if weight}

    def _label(self, entry: Entry) -> Label:
        try:
            label = parse_label(entry.label)
        except InputError as error:
            raise InputError(f"{entry.place}: {error}") from None
        if label not in self._labels:
            raise NotFoundError(f"{entry.place}: {unknown_vertex(label, self._labels)}")
        return label


def _entries_of(name: str, given: Any) -> Iterator[Entry]:
    """Take a mapping, a pandas Series, or pairs such as NetworkX's `G.nodes(data="people")`."""
    refusal = f"{name} is a mapping from vertices to weights, or a file of them"
    if not _is_collection(given):
        raise InputError(f"{refusal}, not a {type(given).__name__}")
    for pair in given.items() if hasattr(given, "items") else given:
        if not (isinstance(pair, tuple | list) and len(pair) == 2):
            raise InputError(f"{refusal}, but it holds {pair!r:.60}")
        yield Entry(name, *pair)


def _vertex_weight(value: object) -> float:
    weight = float(parse_number(value))
    if weight < 0:
        raise WeightError(f"the weight {weight:.15g} is negative")
    if weight and not LIGHTEST <= weight <= HEAVIEST:
        raise WeightError(f"the weight {weight:g} is out of range ({LIGHTEST:g} to {HEAVIEST:g})")
    return weight


def _is_collection(value: object) -> bool:
    """Refuse a DataFrame, which would pass for the collection of its column names."""
    is_table = getattr(value, "ndim", 1) != 1
    return isinstance(value, Iterable) and not (is_table or isinstance(value, bytes | bytearray))


def _is_no_weight(value: object) -> bool:
    """Let `dict.fromkeys(labels)` and NetworkX's `G.nodes` pass as collections of labels."""
    return value is None or isinstance(value, Mapping)
