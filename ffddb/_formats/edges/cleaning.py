"""Turn any reader's raw graph into a valid edge list, and tell the user what was changed."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ffddb._callbacks import Notify
from ffddb._errors import InputError
from ffddb._formats.edges.attributes import clean_attributes
from ffddb._formats.edges.duplicates import Repeats
from ffddb._formats.edges.numbers import read_numbers
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.edges.weight_column import weight_warnings
from ffddb._formats.options import ReadOptions, flag
from ffddb._model.edge_list import EdgeList
from ffddb._model.weights import WeightError, Weights, as_fraction, format_weight, parse_weight
from ffddb._wording import WARNING, counted, show

_MERGE_NOTES = {
    "smallest": "kept the shortest",
    "largest": "kept the strongest",
    "sum": "summed their weights",
    "count": "the weight is the number of repeats",
    "last": "kept the last",
}


def clean(raw: RawGraph, name: str, options: ReadOptions, notify: Notify) -> EdgeList:
    """Drop self-loops, check the weights, decide the direction and merge repeated edges."""
    if options.strength is None and raw.strength and not options.unweighted:
        options = replace(options, strength=True)
    edges = _Edges(raw, options)
    edges.drop_loops()
    warnings = []
    if edges.weighted:
        edges.check_weights()
        warnings = weight_warnings(edges.weights.floats, raw.weight_name, options)
    edges.add_reverse_arcs()
    edges.merge_repeats()

    weight = "unweighted"
    if edges.weighted or options.duplicates == "count":
        origin = raw.weight_name if edges.weighted else "the number of repeats"
        noun = "strengths" if options.strength else "weights"
        weight = f"{noun} from {origin}" if origin else f"with {noun}"
    direction = "directed" if edges.directed else "undirected"
    how = ", ".join([raw.kind, *raw.details, direction, weight])
    vertices = counted(len(raw.labels), "vertex", "vertices")
    notify(f"Read {name}: {how}; {vertices}, {counted(len(edges.tails), 'edge')}.")
    if changes := "; ".join(edges.changes):
        notify(f"{changes[0].upper()}{changes[1:]}.")
    for note in raw.warnings:
        notify(note)
    for warning in warnings:
        notify(WARNING + warning)
    strength = bool(options.strength)
    graph = EdgeList(raw.labels, edges.tails, edges.heads, edges.weights, edges.directed, strength)
    if options.attributes:
        graph.attributes = clean_attributes(raw, edges.origins)
    return graph


class _Edges:
    """The edges during cleaning. `origins` has each edge's position in the raw graph."""

    def __init__(self, raw: RawGraph, options: ReadOptions) -> None:
        self.raw = raw
        self.options = options
        self.changes: list[str] = []
        self.tails = np.ascontiguousarray(raw.tails, np.int32)
        self.heads = np.ascontiguousarray(raw.heads, np.int32)
        self.origins = np.arange(len(self.tails), dtype=np.int32)
        values = None if options.unweighted or options.duplicates == "count" else raw.weights
        self.weighted = values is not None
        self.weights = Weights(np.ones(len(self.tails))) if values is None else read_numbers(values)
        if options.directed is not None:
            self.directed = bool(options.directed)
        elif raw.undirected is None or not np.size(raw.undirected):
            self.directed = raw.directed_by_default
        else:
            self.directed = not np.all(raw.undirected)

    def drop_loops(self) -> None:
        loops = self.tails == self.heads
        if loops.any():
            self.changes.append(f"ignored {counted(int(loops.sum()), 'self-loop')}")
            self._keep(np.flatnonzero(~loops))

    def check_weights(self) -> None:
        if self.options.min_weight is not None:
            self._raise_to_minimum()
        valid = self.weights.floats > 0
        if valid.all():
            return
        invalid = np.flatnonzero(~valid)
        if not self.options.skip_invalid:
            raise self._weight_error(invalid)
        first = self._place(int(invalid[0]))
        self.changes.append(
            f"skipped {counted(len(invalid), 'edge')} with an invalid weight (first: {first})"
        )
        self._keep(np.flatnonzero(valid))

    def add_reverse_arcs(self) -> None:
        undirected = self.raw.undirected
        if not self.directed or undirected is None or not np.any(undirected):
            return
        doubled = np.broadcast_to(undirected, len(self.raw.tails))[self.origins]
        self._keep(np.repeat(np.arange(len(doubled)), 1 + doubled))
        copies = np.flatnonzero(self.origins[1:] == self.origins[:-1]) + 1
        self.tails[copies], self.heads[copies] = self.heads[copies], self.tails[copies]
        self.changes.append(f"made two arcs of each of {counted(len(copies), 'undirected edge')}")

    def merge_repeats(self) -> None:
        low, high = self.tails, self.heads
        if not self.directed:
            low, high = np.minimum(low, high), np.maximum(low, high)
        keys = low.astype(np.int64)
        keys <<= 32
        keys |= high
        repeats = Repeats.among(keys)
        if repeats is None:
            return
        repeated = counted(repeats.extra_count, "repeated edge")
        rule = self.options.duplicates
        if rule == "error":
            first, second = repeats.earliest()
            raise InputError(
                f"{self._describe(second)} repeats {self._place(first)} ({repeated} in all); "
                f"merge them with {flag('duplicates', 'shortest')}, sum, count or last"
            )
        if rule == "shortest":
            rule = "largest" if self.options.strength else "smallest"
        try:
            merged = repeats.merge(self.weights, rule)
        except WeightError as error:
            raise InputError(f"{self._describe(error.position)}, summed: {error}") from None
        self.origins[repeats.firsts] = self.origins[repeats.kept(self.weights, merged, rule)]
        self._set_weights(repeats.firsts, merged)
        kept = np.ones(len(keys), np.bool_)
        kept[repeats.order] = False
        kept[repeats.firsts] = True
        self._keep(np.flatnonzero(kept))
        affects_weights = self.weighted or rule in ("sum", "count")
        self.changes.append(f"merged {repeated}" + f" ({_MERGE_NOTES[rule]})" * affects_weights)

    def _raise_to_minimum(self) -> None:
        minimum = parse_weight(self.options.min_weight)
        floats, fractions = self.weights.floats, self.weights.fractions
        low = floats < float(minimum)
        if fractions or isinstance(minimum, Fraction):
            for position in np.flatnonzero(floats == float(minimum)).tolist():
                low[position] = as_fraction(self.weights[position]) < as_fraction(minimum)
        if not low.any():
            return
        self._set_weights(np.flatnonzero(low), Weights.of([minimum] * int(low.sum())))
        raised = counted(int(low.sum()), "weight")
        self.changes.append(f"raised {raised} to {format_weight(minimum)}")

    def _weight_error(self, invalid: NDArray[np.intp]) -> InputError:
        assert self.raw.weights is not None
        first = int(invalid[0])
        value = self.raw.weights[int(self.origins[first])]
        cause = "the weight is missing"
        try:
            if value is not None and not (isinstance(value, str) and not value):
                parse_weight(value)
        except WeightError as error:
            cause = str(error)
        advice = f"drop them with {flag('skip_invalid')}"
        if not np.isnan(self.weights.floats[invalid]).all():
            advice = f"raise them with {flag('min_weight', 'W')} or {advice}"
        elif len(invalid) == len(self.tails):
            advice += f", or use {flag('weight', 'COL')} or {flag('unweighted')}"
        total = counted(len(invalid), "invalid weight")
        return InputError(f"{self._describe(first)}: {cause}; {total} in all: {advice}")

    def _set_weights(self, positions: NDArray[np.intp], weights: Weights) -> None:
        self.weights.floats[positions] = weights.floats
        fractions = self.weights.fractions
        for position in positions.tolist() if fractions else ():
            fractions.pop(position, None)
        fractions.update((int(positions[i]), exact) for i, exact in weights.fractions.items())

    def _keep(self, positions: NDArray[np.intp]) -> None:
        self.tails, self.heads = self.tails[positions], self.heads[positions]
        self.origins, self.weights = self.origins[positions], self.weights.take(positions)

    def _place(self, position: int) -> str:
        return self.raw.place(int(self.origins[position]))

    def _describe(self, position: int) -> str:
        tail, head = (self.raw.labels[ends[position]] for ends in (self.tails, self.heads))
        arrow = "->" if self.directed else "--"
        return f"{self._place(position)}: edge {show(tail)} {arrow} {show(head)}"
