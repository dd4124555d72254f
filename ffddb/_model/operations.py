"""The four updates, as plain values. Their weights are parsed; the graph has not been consulted."""

from dataclasses import dataclass

from ffddb._model.labels import Label
from ffddb._model.weights import Weight


@dataclass(frozen=True, slots=True)
class SetEdge:
    source: Label
    target: Label
    weight: Weight = 1.0


@dataclass(frozen=True, slots=True)
class RemoveEdge:
    source: Label
    target: Label


@dataclass(frozen=True, slots=True)
class SetVertex:
    """These become all the edges at the vertex."""

    vertex: Label
    incoming: dict[Label, Weight]
    outgoing: dict[Label, Weight]


@dataclass(frozen=True, slots=True)
class RemoveVertex:
    vertex: Label


Operation = SetEdge | RemoveEdge | SetVertex | RemoveVertex
