"""Turn a changing graph into an engine's arcs, and tell when its unit has to change."""

import numpy as np
from numpy.typing import NDArray

from ffddb._model.graph import Change, Graph, Keys, Slots, split
from ffddb._model.network import Arcs, Network
from ffddb._model.scaling import ROOM, Unit, choose_unit, finest_scale, simple_ones


class UnfitError(Exception):
    """A recorded unit does not suit the recorded weights, so one of them is damaged."""


class Ruler:
    """A unit, with a bound on path lengths that spares most steps a look at the whole graph."""

    def __init__(self, unit: Unit, graph: Graph) -> None:
        self.unit = unit
        self.scale_text = str(unit.scale)
        self.has_rounded = False
        self._longest = unit.longest(graph.columns()[1])
        self._bound = self._longest * len(graph.labels)

    def fit(self, graph: Graph, change: Change) -> tuple[Unit, bool]:
        """Return the unit for the graph after this change, and whether that takes a rebuild."""
        unit, new = self.unit, change.new
        has_room = self.has_room(graph, change)
        if has_room and unit.holds(new):
            return unit, False
        if has_room and not unit.rounded:
            scale = unit.refined(new, finest_scale(graph, unit.strength, (change.keys, new)))
            if scale is not None:
                return Unit(scale, unit.strength), False
        can_round = has_room and unit.rounded and unit.first_distorted(new) is None
        if can_round and unit.holds(simple_ones(new)):
            self.has_rounded = True
            return unit, False
        after = graph.copy()
        after.apply(change)
        chosen = choose_unit(after, unit.strength)
        if can_round and not _gains(chosen, unit, change):
            self.has_rounded = True
            return unit, False
        return chosen, True

    def network(self, graph: Graph, sources: Slots | None) -> Network:
        if not self._bound <= ROOM and self.unit.scale > finest_scale(graph, self.unit.strength):
            raise UnfitError("its paths are too long for its unit")
        keys, weights = graph.columns()
        lengths = self.unit.lengths(weights)
        if not lengths.all():
            raise UnfitError("a weight is too small for its unit")
        return Network(len(graph.labels), _arcs(keys, lengths, graph.directed), sources)

    def arcs(self, change: Change, directed: bool) -> Arcs:
        keys, lengths = change.keys, self.unit.lengths(change.new)
        if np.count_nonzero(lengths) != np.count_nonzero(change.new.floats):
            raise UnfitError("a weight is too small for its unit")
        if self.unit.rounded:  # Two weights may then have one length.
            differs = lengths != self.unit.lengths(change.old)
            keys, lengths = keys[differs], lengths[differs]
        return _arcs(keys, lengths, directed)

    def has_room(self, graph: Graph, change: Change) -> bool:
        """Count the old arcs with the new, as an engine holds some of each during a step."""
        longest = self.unit.longest(change.new)
        self._longest = max(self._longest, longest)
        self._bound = min(
            self._bound + 2 * len(change.keys) * longest,
            self._longest * (len(graph.labels) + len(change.added)),
        )
        if self._bound <= ROOM:
            return True
        finest = finest_scale(graph, self.unit.strength, (change.keys, change.new))
        if self.unit.scale > finest:
            return False
        self._bound = ROOM * float(self.unit.scale / finest)
        return True


def _gains(chosen: Unit, current: Unit, change: Change) -> bool:
    """Tell whether the chosen unit makes whole some simple weight that the current one rounds."""
    simple = simple_ones(change.new)
    lengths = (current.length_of(simple[position]) for position in range(len(simple)))
    return any(
        (length * chosen.scale).denominator == 1 != (length * current.scale).denominator
        for length in lengths
    )


def _arcs(keys: Keys, lengths: NDArray[np.int64], directed: bool) -> Arcs:
    tails, heads = split(keys)
    if directed:
        return Arcs(tails, heads, lengths)
    both = np.concatenate
    return Arcs(both((tails, heads)), both((heads, tails)), both((lengths, lengths)))
