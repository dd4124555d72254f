"""Edges given in Python as (u, v) or (u, v, w)."""

import reprlib
from collections.abc import Iterable, Mapping, Set
from typing import Any

from ffddb._errors import InputError
from ffddb._formats.edges.raw_graph import RawGraph, number_ends
from ffddb._formats.graphs.attributed import add_weights
from ffddb._formats.options import ReadOptions
from ffddb._model.attributes import Attributes
from ffddb._wording import one_line


def _place(position: int) -> str:
    return f"item {position + 1} of the edges"


def read(edges: Iterable[Any], options: ReadOptions) -> RawGraph:
    listed = edges if isinstance(edges, list) else list(edges)
    if not set(map(type, listed)) <= {tuple, list}:
        listed = [_as_tuple(edge, position) for position, edge in enumerate(listed)]
    sizes = set(map(len, listed))
    if not sizes <= {2, 3}:
        position = next(i for i, edge in enumerate(listed) if len(edge) not in (2, 3))
        raise _not_an_edge(listed[position], position)
    if len(sizes) == 2:
        listed = [edge if len(edge) == 3 else (*edge, 1) for edge in listed]
    ends: list[Any] = []
    for edge in listed:
        ends += edge
    weights = None
    if 3 in sizes:
        weights = ends[2::3]
        del ends[2::3]
    labels, numbers = number_ends(ends, _place)
    raw = RawGraph("a list of edges", labels, numbers[0::2], numbers[1::2], _place, weights)
    raw.default_is_guess = False
    if weights and isinstance(weights[0], Mapping) and all(isinstance(w, Mapping) for w in weights):
        # These come from NetworkX's edges(data=True).
        raw.weights, raw.attributes = None, Attributes(edges=weights)
        add_weights(raw, weights, options, "the edges")
    return raw


def _as_tuple(edge: object, position: int) -> tuple[Any, ...]:
    if isinstance(edge, str | bytes | Mapping | Set) or not isinstance(edge, Iterable):
        raise _not_an_edge(edge, position)
    return tuple(edge)


def _not_an_edge(edge: object, position: int) -> InputError:
    shown = one_line(reprlib.repr(edge))
    return InputError(f"{_place(position)}: an edge is (u, v) or (u, v, weight), not {shown}")
