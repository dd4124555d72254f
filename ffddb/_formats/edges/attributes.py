"""Keep the attributes of the edges that cleaning kept, as plain values."""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.edges.weight_column import EXACT_WEIGHT, STRENGTH_MARK
from ffddb._model.attributes import Attributes, Row, plain_row, without_missing
from ffddb._wording import show


def clean_attributes(raw: RawGraph, origins: NDArray[np.int32]) -> Attributes:
    """`origins` has the position in the raw graph of each edge that was kept."""
    graph, vertices, edges = raw.attributes
    # These say what the weight is, and would be wrong once it is updated.
    of_weight = {EXACT_WEIGHT, STRENGTH_MARK, *["weight"] * (raw.weight_name == show("weight"))}
    has_others = not of_weight.issuperset(chain.from_iterable(edges))
    return Attributes(
        without_missing(plain_row(graph)),
        _rows(vertices, set()) if any(vertices) else (),
        _rows(map(edges.__getitem__, origins.tolist()), of_weight) if has_others else (),
    )


def _rows(rows: Iterable[Mapping[Any, Any]], left_out: set[str]) -> list[Row]:
    return [
        {name: value for name, value in row.items() if value is not None and name not in left_out}
        for row in map(plain_row, rows)
    ]
