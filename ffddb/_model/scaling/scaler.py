"""Turn a changing graph into an engine's arcs, and tell when its unit has to change."""

import numpy as np
from numpy.typing import NDArray

from ffddb._errors import InconsistentDataError
from ffddb._model.graph import Change, Graph, Slots, split
from ffddb._model.network import Arcs, Network, arcs_of_edges
from ffddb._model.scaling.choice import PATH_LIMIT, choose_unit, finest_scale, simple_weights
from ffddb._model.scaling.unit import Unit


class Scaler:
    """Converts a graph and its changes to one unit.

    It keeps an upper bound on path lengths, so that most steps need not scan the whole graph to
    rule out an overflow.
    """

    def __init__(self, unit: Unit, graph: Graph) -> None:
        self.unit = unit
        self.scale_text = str(unit.scale)
        self.has_rounded = False
        self._longest = unit.longest(graph.columns()[1])
        self._bound = self._longest * len(graph.labels)

    def unit_after(self, graph: Graph, change: Change) -> tuple[Unit, bool]:
        """Return the unit for the graph after this change, and whether it needs a rebuild."""
        unit, new = self.unit, change.new
        fits = self.fits(graph, change)
        if fits and unit.holds(new):
            return unit, False
        if fits and not unit.rounded:
            scale = unit.refined(new, finest_scale(graph, unit.strength, (change.keys, new)))
            if scale is not None:
                return Unit(scale, unit.strength), False
        can_round = fits and unit.rounded and unit.first_distorted(new) is None
        if can_round and unit.holds(simple_weights(new)):
            self.has_rounded = True
            return unit, False
        after = graph.copy()
        after.apply(change)
        chosen = choose_unit(after, unit.strength)
        if can_round and not _is_more_exact(chosen, unit, change):
            self.has_rounded = True
            return unit, False
        return chosen, True

    def check(self, graph: Graph) -> NDArray[np.int64]:
        """Return the graph's lengths, or raise if this unit, which came from a file, is unfit."""
        if not self._bound <= PATH_LIMIT and self.unit.scale > finest_scale(
            graph, self.unit.strength
        ):
            raise InconsistentDataError("its paths are too long for its unit")
        lengths = self.unit.lengths(graph.columns()[1])
        if not lengths.all():
            raise InconsistentDataError("a weight is too small for its unit")
        return lengths

    def network(self, graph: Graph, sources: Slots | None) -> Network:
        arcs = arcs_of_edges(*split(graph.columns()[0]), self.check(graph), graph.directed)
        return Network(len(graph.labels), arcs, sources, graph.directed)

    def arcs(self, change: Change, directed: bool) -> Arcs:
        keys, lengths = change.keys, self.unit.lengths(change.new)
        if np.count_nonzero(lengths) != np.count_nonzero(change.new.floats):
            raise InconsistentDataError("a weight is too small for its unit")
        if self.unit.rounded:  # Different weights may then round to the same length.
            differs = lengths != self.unit.lengths(change.old)
            keys, lengths = keys[differs], lengths[differs]
        return arcs_of_edges(*split(keys), lengths, directed)

    def fits(self, graph: Graph, change: Change) -> bool:
        """Tell whether no path can overflow during this change.

        Old and new arcs both count, because an engine holds some of each during a step.
        """
        longest = self.unit.longest(change.new)
        self._longest = max(self._longest, longest)
        self._bound = min(
            self._bound + 2 * len(change.keys) * longest,
            self._longest * (len(graph.labels) + len(change.added)),
        )
        if self._bound <= PATH_LIMIT:
            return True
        finest = finest_scale(graph, self.unit.strength, (change.keys, change.new))
        if self.unit.scale > finest:
            return False
        self._bound = PATH_LIMIT * float(self.unit.scale / finest)
        return True


def _is_more_exact(chosen: Unit, current: Unit, change: Change) -> bool:
    """Tell whether the chosen unit holds a simple weight exactly that the current one rounds."""
    simple = simple_weights(change.new)
    lengths = (current.length_of(simple[position]) for position in range(len(simple)))
    return any(
        (length * chosen.scale).denominator == 1 != (length * current.scale).denominator
        for length in lengths
    )
