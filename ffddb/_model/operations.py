"""The four updates, as plain values. They have not yet been checked against a graph."""

from dataclasses import dataclass

from ffddb._model.labels import Label
from ffddb._model.weights import Weight


@dataclass(frozen=True, slots=True)
class SetEdge:
    source: Label
    target: Label
    weight: Weight | None = None  # None if it was left out, which means 1.


@dataclass(frozen=True, slots=True)
class RemoveEdge:
    source: Label
    target: Label


@dataclass(frozen=True, slots=True)
class SetVertex:
    """Replace all of a vertex's edges."""

    vertex: Label
    incoming: dict[Label, Weight]
    outgoing: dict[Label, Weight]


@dataclass(frozen=True, slots=True)
class RemoveVertex:
    vertex: Label


Operation = SetEdge | RemoveEdge | SetVertex | RemoveVertex
