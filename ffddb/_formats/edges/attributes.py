"""Keep the attributes of the edges that cleaning kept, as plain values."""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.edges.weight_column import EXACT_WEIGHT, SCORE_NAMES, STRENGTH_MARK
from ffddb._model.attributes import PARALLEL_EDGES, Attributes, Row, plain_row, without_missing
from ffddb._wording import show

RENAMED = "_attribute"
"""An export adds this to the name of an attribute, if it needs that name for something else."""
ALWAYS_RESERVED = {"weight", EXACT_WEIGHT, STRENGTH_MARK, *SCORE_NAMES}
_EVER_RESERVED = {
    *ALWAYS_RESERVED,
    *("id", "label", "vertex", "source", "target", "type", "directed", "undirected"),
    *("data", "attributes", "metadata", "properties"),
}


def clean_attributes(
    raw: RawGraph, origins: NDArray[np.int32], parallel: Mapping[int, int]
) -> Attributes:
    """`origins` has the position in the raw graph of each edge that was kept.

    `parallel` says, by such a position, how many parallel edges an edge stands for.
    """
    graph, vertices, edges = raw.attributes
    # These say what the weight is, and would be wrong once it is updated.
    of_weight = {EXACT_WEIGHT, STRENGTH_MARK}
    of_weight.update(n for n in ("weight", "Weight", "WEIGHT") if raw.weight_name == show(n))
    rows: list[Row] = []
    if parallel or not of_weight.issuperset(chain.from_iterable(edges)):
        positions = origins.tolist()
        rows = _rows(map(edges.__getitem__, positions), of_weight)
        for row, position in zip(rows, positions, strict=True):
            if position in parallel:
                row[PARALLEL_EDGES] = parallel[position]
    return Attributes(
        without_missing(plain_row(graph)), _rows(vertices, set()) if any(vertices) else (), rows
    )


def _rows(rows: Iterable[Mapping[Any, Any]], left_out: set[str]) -> list[Row]:
    return [
        {
            _restored(name) if name.endswith(RENAMED) else name: value
            for name, value in row.items()
            if value is not None and name not in left_out
        }
        for row in map(plain_row, rows)
    ]


def _restored(name: str) -> str:
    original = name.removesuffix(RENAMED)
    return original if original.lower() in _EVER_RESERVED else name
