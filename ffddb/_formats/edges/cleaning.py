"""Turn any reader's raw graph into a valid edge list, and tell the user what was changed."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ffddb._callbacks import Notify
from ffddb._errors import InputError
from ffddb._formats.edges.attributes import clean_attributes
from ffddb._formats.edges.columns import ANY_ENDS
from ffddb._formats.edges.direction import direction_warnings
from ffddb._formats.edges.duplicates import Repeats
from ffddb._formats.edges.numbers import read_numbers
from ffddb._formats.edges.parts import merged_time_warnings
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.edges.weight_doubts import TIMES_ADVICE, are_times, closeness_warnings
from ffddb._formats.options import ReadOptions, flag
from ffddb._model.edge_list import EdgeList
from ffddb._model.weights import WeightError, Weights, as_fraction, format_weight, parse_weight
from ffddb._wording import WARNING, counted, show

_REPEATS = "the number of repeats"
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
    if options.duplicates is None and raw.duplicates:
        options = replace(options, duplicates=raw.duplicates)
    edges = _Edges(raw, options)
    edges.drop_loops()
    if edges.weighted:
        edges.check_weights()
    edges.add_reverse_arcs()
    edges.merge_repeats()
    if options.duplicates == "count":
        edges.warnings += closeness_warnings(edges.weights.floats, _REPEATS, options)
    edges.warnings += direction_warnings(raw, edges.tails, edges.heads, options)

    weight = "unweighted"
    if edges.weighted or options.duplicates == "count":
        origin = raw.weight_name if edges.weighted else _REPEATS
        noun = "strengths" if options.strength else "weights"
        weight = f"{noun} from {origin}" if origin else f"with {noun}"
    direction = "directed" if edges.directed else "undirected"
    how = ", ".join([raw.kind, *raw.details, direction, weight])
    vertices = counted(len(raw.labels), "vertex", "vertices")
    notify(f"Read {name}: {how}; {vertices}, {counted(len(edges.tails), 'edge')}.")
    if changes := "; ".join(edges.changes):
        notify(f"{changes[0].upper()}{changes[1:]}.")
    for note in raw.notes:
        notify(note)
    for warning in raw.warnings + edges.warnings:
        notify(WARNING + warning)
    strength = bool(options.strength)
    graph = EdgeList(raw.labels, edges.tails, edges.heads, edges.weights, edges.directed, strength)
    graph.zones = raw.zones
    if options.attributes:
        graph.attributes = clean_attributes(raw, edges.origins, edges.parallel)
    return graph


class _Edges:
    """The edges during cleaning. `origins` has each edge's position in the raw graph."""

    def __init__(self, raw: RawGraph, options: ReadOptions) -> None:
        self.raw = raw
        self.options = options
        self.changes: list[str] = []
        self.warnings: list[str] = []
        self.unit_diagonal = False
        self.parallel: dict[int, int] = {}
        """By its origin, how many parallel edges were merged into an edge."""
        self.tails = np.ascontiguousarray(raw.tails, np.int32)
        self.heads = np.ascontiguousarray(raw.heads, np.int32)
        self.origins = np.arange(len(self.tails), dtype=np.int32)
        values = None if options.ignores_weights else raw.weights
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
            diagonal = self.weights.floats[loops]
            self.unit_diagonal = len(diagonal) == len(self.raw.labels) and np.allclose(diagonal, 1)
            self.changes.append(f"ignored {counted(int(loops.sum()), 'self-loop')}")
            self._keep(np.flatnonzero(~loops))

    def check_weights(self) -> None:
        name, options = self.raw.weight_name, self.options
        times = bool(name) and options.weight is None and self._weights_are_times()
        if options.min_weight is not None:
            self._raise_to_minimum()
        valid = self.weights.floats > 0
        if not valid.all():
            invalid = np.flatnonzero(~valid)
            if not options.skip_invalid or not valid.any():
                raise self._weight_error(invalid, times)
            skipped = f"{counted(len(invalid), 'edge')} with an invalid weight"
            self.changes.append(f"skipped {skipped} (first: {self._place(int(invalid[0]))})")
            if 2 * len(invalid) > len(valid) and not self.raw.is_matrix:
                advice = self._other_readings()
                self.warnings.append(f"Most edges were skipped; to keep them, {advice}.")
            self._keep(np.flatnonzero(valid))
        if times:
            self.warnings.append(f"The weights from {name} look like timestamps; {TIMES_ADVICE}.")
        else:
            floats, unit_diagonal = self.weights.floats, self.unit_diagonal
            self.warnings += closeness_warnings(floats, name, options, unit_diagonal=unit_diagonal)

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
        repeats = Repeats.of(self.tails, self.heads, self.directed)
        if repeats is None:
            return
        repeated = counted(repeats.extra_count, "repeated edge")
        rule = self.options.duplicates or "shortest"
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
        if self.options.attributes and self.raw.attributes.edges:
            counts = repeats.most_one_way(self.tails, self.heads)
            origins = self.origins[repeats.firsts[counts > 1]]
            self.parallel = dict(zip(origins.tolist(), counts[counts > 1].tolist(), strict=True))
        self.warnings += self._merge_warnings(repeats, merged)
        self._set_weights(repeats.firsts, merged)
        kept = np.ones(len(self.tails), np.bool_)
        kept[repeats.order] = False
        kept[repeats.firsts] = True
        self._keep(np.flatnonzero(kept))
        affects_weights = self.weighted or rule in ("sum", "count")
        self.changes.append(f"merged {repeated}" + f" ({_MERGE_NOTES[rule]})" * affects_weights)

    def _merge_warnings(self, repeats: Repeats, merged: Weights) -> list[str]:
        if self.raw.has_times:
            return merged_time_warnings(self.options)
        if not (self.weighted and self.options.strength) or self.options.duplicates is not None:
            return []
        # An undirected edge that is listed once each way, with one strength, leaves no doubt.
        agree = (self.weights.floats[repeats.order] == merged.floats.repeat(repeats.sizes)).all()
        if agree and Repeats.of(self.tails, self.heads, directed=True) is None:
            return []
        return [
            f"Of a repeated edge, only the strongest was kept; add them up with "
            f"{flag('duplicates', 'sum')}, or confirm with {flag('duplicates', 'shortest')}."
        ]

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
        self.changes.append(f"raised {raised} to {format_weight(minimum)}, which can change ties")

    def _weights_are_times(self) -> bool:
        return are_times(
            self.weights.floats,
            self.raw.weight_name,
            lambda: Repeats.of(self.tails, self.heads, directed=False) is not None,
        )

    def _weight_error(self, invalid: NDArray[np.intp], times: bool) -> InputError:
        assert self.raw.weights is not None
        first = int(invalid[0])
        value = self.raw.weights[int(self.origins[first])]
        cause = "the weight is missing"
        try:
            if value is not None and not (isinstance(value, str) and not value):
                parse_weight(value)
        except WeightError as error:
            cause = str(error)
        total = (
            f"{counted(len(invalid), 'invalid weight')} among {counted(len(self.tails), 'edge')}"
        )
        advice = f"they look like timestamps, so {TIMES_ADVICE}" if times else self._advice(invalid)
        return InputError(f"{self._describe(first)}: {cause}; {total}: {advice}")

    def _advice(self, invalid: NDArray[np.intp]) -> str:
        """Suggest only the options that would leave a sensible graph."""
        values, some_valid = self.weights.floats[invalid], len(invalid) < len(self.tails)
        few = 2 * len(invalid) <= len(self.tails)
        ways = []
        if some_valid and not np.isnan(values).any() and (few or (values == 0).any()):
            ways.append(f"raise them with {flag('min_weight', 'W')}, which can change ties")
        # Many matrices mark most of their pairs as having no edge, by NA or by infinity.
        if few or (some_valid and self.raw.is_matrix):
            ways.append(f"drop them with {flag('skip_invalid')}")
        if not self.raw.is_matrix:
            ways.append(self._other_readings(ends=not few))
        return ", or ".join(ways) or "a matrix must hold positive lengths or strengths"

    def _other_readings(self, *, ends: bool = True) -> str:
        ways = [f"name the ends with {self.raw.other_ends}"] * (ends and bool(self.raw.other_ends))
        if ways and self.raw.other_ends != ANY_ENDS:
            return ways[0]  # Other columns look like the ends, so no other weights would help.
        ways += [f"choose other weights with {flag('weight', 'COL')}"] * self.raw.other_weights
        return ", or ".join([*ways, f"ignore the weights with {flag('unweighted')}"])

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
