"""What an analysis knows of a database. It is a copy, so the database may change meanwhile."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from ffddb._callbacks import Progress
from ffddb._engines.machine import Resources
from ffddb._engines.protocol import Network, Scores, Vertices
from ffddb._errors import ResourceError
from ffddb._model.graph import Graph, split
from ffddb._model.labels import Label, label_order
from ffddb._model.scaling import Unit

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class GraphCopy:
    """An edge is known by its position in the graph's columns, and a vertex by its slot."""

    graph: Graph
    network: Network
    unit: Unit
    pair_factor: float  # Turns a sum over ordered pairs into the figure that users see.
    vertex_scores: Callable[[Scores], Floats]  # Turns an engine's sums into the scores they see.
    is_estimate: bool
    resources: Resources
    progress: Progress

    @cached_property
    def vertices(self) -> Vertices:
        return np.array(sorted(self.graph.slots.values()), np.int32)

    @cached_property
    def ends(self) -> tuple[Vertices, Vertices]:
        """The tail and the head of each edge."""
        return split(self.graph.columns()[0])

    @cached_property
    def label_ranks(self) -> NDArray[np.int64]:
        """By slot, the place of its label among the sorted labels."""
        slots = self.graph.slots
        ranks = np.zeros(len(self.graph.labels), np.int64)
        ranks[[slots[label] for label in sorted(slots, key=label_order)]] = range(len(slots))
        return ranks

    def labels(self, slots: NDArray[np.integer] | list[int]) -> list[Label]:
        labels = cast("list[Label]", self.graph.labels)
        return [labels[slot] for slot in np.asarray(slots).tolist()]

    def names(self, of_vertices: bool, items: NDArray[np.integer]) -> list[dict[str, Any]]:
        """Return the start of a record for each of these vertices or edges."""
        if of_vertices:
            return [{"vertex": label} for label in self.labels(items)]
        ends = zip(*(self.labels(end[items]) for end in self.ends), strict=True)
        return [{"source": source, "target": target} for source, target in ends]

    def records(self, names: list[dict[str, Any]], **columns: list[Any]) -> list[Any]:
        """Add these columns to the records, and mark them if they are estimates."""
        if self.is_estimate:
            columns["estimate"] = [True] * len(names)
        rows = zip(names, zip(*columns.values(), strict=True), strict=True)
        return [name | dict(zip(columns, values, strict=True)) for name, values in rows]


def multiplied(values: Floats, factor: Fraction, what: str) -> Floats:
    """Convert between units. The factor itself may be beyond the range of floats."""
    above, below = (part.bit_length() for part in factor.as_integer_ratio())
    scaled = values * (factor.numerator / 2**above) / (factor.denominator / 2**below)
    with np.errstate(over="ignore"):
        products: Floats = np.ldexp(scaled, above - below)
    if not np.isfinite(products).all():
        raise ResourceError(f"{what} is too large for a float; give the weights in another unit")
    return products
