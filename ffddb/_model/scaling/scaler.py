"""Turn a changing graph into an engine's arcs, and tell when its unit has to change."""

import numpy as np

from ffddb._errors import InconsistentDataError
from ffddb._model.graph import Change, Graph, split
from ffddb._model.network import Arcs, Network, arcs_of_edges
from ffddb._model.scaling.choice import (
    COARSEST_KEPT,
    GREATEST_RANGE,
    LONGEST_WIDE,
    PATH_LIMIT,
    SHORTEST_LENGTH,
    choose_unit,
    finest_scale,
)
from ffddb._model.scaling.unit import Unit
from ffddb._model.selection import Selection


class Scaler:
    """Converts a graph and its changes to one unit.

    It keeps bounds on the lengths of arcs and paths, so that most steps need not scan the whole
    graph to see that the unit still fits.
    """

    _shortest: float
    _longest: float
    _bound: float  # On paths, in a unit of 63 bits.

    def __init__(self, unit: Unit, graph: Graph) -> None:
        self.unit = unit
        self.scale_text = str(unit.scale)
        self._measure(graph)

    def unit_after(self, graph: Graph, change: Change, review: bool = False) -> tuple[Unit, bool]:
        """Return the unit for the graph after this change, and whether it is a new choice.

        If not, it is this unit, or an exact one whose scale is a multiple of this one's. With
        `review`, a unit that is not exact gives way to an exact one, if there now is one.
        """
        unit, new = self.unit, change.new
        fits = self.fits(graph, change)
        if fits and unit.exact:
            if unit.holds(new):
                return unit, False
            scale = unit.refined(new, finest_scale(graph, unit.strength, (change.keys, new)))
            if scale is not None:
                return Unit(scale, unit.strength), False
        elif fits and not (review or self._may_be_outgrown(change)):
            return unit, False
        after = graph.copy()
        after.apply(change)
        self._bounds_are_loose = True
        chosen = choose_unit(after, unit.strength)
        if fits and chosen.wide and not unit.exact:
            is_fine = unit.longest(after.columns()[1]) >= COARSEST_KEPT[unit.precision]
            return (unit, False) if is_fine else (chosen, True)
        return chosen, True

    def unit_during(self, graph: Graph, change: Change, after: Unit) -> Unit | None:
        """Return this unit or the next, if one is wide and so holds both the old and new arcs."""
        if self.unit.wide and self.fits(graph, change):
            return self.unit
        return after if after.wide and Scaler(after, graph).fits(graph, change) else None

    def check(self, graph: Graph) -> None:
        """Raise if this unit, which came from a file, is unfit for the graph."""
        if self.unit.wide:
            too_long = self._longest > LONGEST_WIDE
        else:
            too_long = not self._bound <= PATH_LIMIT and self.unit.scale > finest_scale(
                graph, self.unit.strength
            )
        if too_long:
            raise InconsistentDataError("its paths are too long for its unit")
        if self._shortest < SHORTEST_LENGTH[self.unit.precision]:
            raise InconsistentDataError("a weight is too small for its unit")

    def network(self, graph: Graph, selection: Selection) -> Network:
        self.check(graph)
        keys, weights = graph.columns()
        arcs = arcs_of_edges(*split(keys), self.unit.lengths(weights), graph.directed)
        network = selection.network(len(graph.labels), arcs, graph.directed, self.unit.scale)
        return network._replace(rounded=self.unit.rounded)

    def arcs(self, change: Change, directed: bool) -> Arcs:
        keys, lengths = change.keys, self.unit.lengths(change.new)
        old, new = change.old.floats, change.new.floats
        if self.unit.exact and np.count_nonzero(lengths) != np.count_nonzero(new):
            raise InconsistentDataError("a weight is too small for its unit")
        # Different weights may mean the same, as 0.3 and 0.1 + 0.2 do, or round to the same.
        if self.unit.rounded or np.count_nonzero(abs(new - old) <= new * 2.0**-48):
            differs = lengths != self.unit.lengths(change.old)
            kept = differs.any(axis=1) if self.unit.wide else differs
            keys, lengths = keys[kept], lengths[kept]
        return arcs_of_edges(*split(keys), lengths, directed)

    def fits(self, graph: Graph, change: Change) -> bool:
        """Tell whether no arc is too short for the unit during this change, and no path too long.

        Old and new arcs both count, because an engine holds some of each during a step.
        """
        if self._bounds_are_loose:
            self._measure(graph)
        unit = self.unit
        longest = unit.longest(change.new)
        self._longest = max(self._longest, longest)
        if not unit.exact:  # An exact unit is refined for a weight that is too small.
            self._shortest = min(self._shortest, unit.shortest(change.new))
            if self._shortest < SHORTEST_LENGTH[unit.precision]:
                return False
        if unit.wide:
            return self._longest <= LONGEST_WIDE
        self._bound = min(
            self._bound + 2 * len(change.keys) * longest,
            self._longest * (len(graph.labels) + len(change.added)),
        )
        if self._bound <= PATH_LIMIT:
            return True
        finest = finest_scale(graph, unit.strength, (change.keys, change.new))
        if unit.scale > finest:
            return False
        self._bound = PATH_LIMIT * float(unit.scale / finest)
        return True

    def _measure(self, graph: Graph) -> None:
        weights = graph.columns()[1]
        self._shortest, self._longest = self.unit.shortest(weights), self.unit.longest(weights)
        self._bound = self._longest * len(graph.labels)
        self._bounds_are_loose = False

    def _may_be_outgrown(self, change: Change) -> bool:
        """Tell whether the range may now be refused, or the longest arc is gone."""
        return (
            self._longest > self._shortest * (GREATEST_RANGE / 2)
            or self.unit.longest(change.old) >= self._longest
        )
