"""A graph with its unit at one step. That is all that a search or a dry run needs."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ffddb._database.selection import select
from ffddb._engines import rounding
from ffddb._engines.protocol import Dag, Network, TupleSystem
from ffddb._model.graph import Graph
from ffddb._model.roles import Roles
from ffddb._model.run_options import RunOptions
from ffddb._model.scaling import Scaler, Unit, choose_unit
from ffddb._model.selection import Selection
from ffddb._store.protocol import Settings

if TYPE_CHECKING:
    from ffddb._engines.native.pair_scores import PairScores


class GraphState:
    """It has no engine, so each question about paths takes one search. `State` adds the engine."""

    def __init__(
        self,
        settings: Settings,
        roles: Roles,
        options: RunOptions,
        graph: Graph,
        unit: Unit,
        step: int,
    ) -> None:
        self.settings, self.options, self.graph, self.step = settings, options, graph, step
        self.roles = roles
        self.scaler = Scaler(unit, graph)
        self.temporary_ffd: TupleSystem | None = None  # Built only to show this step's tuples.
        self._last_search: tuple[int, Dag, Unit] | None = None

    @cached_property
    def selection(self) -> Selection:
        return select(self.settings, self.roles, self.graph)

    def network(self) -> Network:
        return self.scaler.network(self.graph, self.selection)

    def unrounded(self) -> GraphState:
        """Return a state for computing beside the engine: this one, unless FFD had to round."""
        if not self.scaler.unit.rounded:
            return self
        unit = choose_unit(self.graph, self.settings.strength)
        return GraphState(self.settings, self.roles, self.options, self.graph, unit, self.step)

    def dag(self, source: int) -> tuple[Dag, Unit]:
        """Return the shortest paths from a slot, and the unit of their distances.

        Asking again for the same slot is free.
        """
        if self._last_search is None or self._last_search[0] != source:
            dag, unit = self._search(source), self.scaler.unit
            if unit.rounded:
                dag, unit = rounding.remeasured(dag, self.graph, unit)
            self._last_search = source, dag, unit
        return self._last_search[1:]

    def distance(self, source: int, target: int) -> int | float:
        """Return a distance in the user's terms."""
        dag, unit = self.dag(source)
        return math.inf if dag.distances[target] < 0 else unit.to_user(dag.distances.item(target))

    def _search(self, source: int) -> Dag:
        return self._searcher.dag(source)

    @cached_property
    def _searcher(self) -> PairScores:
        from ffddb._engines.native.pair_scores import PairScores

        roles, no_sources = Roles(terminals=self.roles.terminals), np.empty(0, np.int32)
        selection = select(self.settings, roles, self.graph, no_sources)
        return PairScores(self.scaler.network(self.graph, selection), self.options.progress)
