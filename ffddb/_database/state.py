"""The live state: a graph, its unit and its engine, all at one step."""

import math
import time
from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from ffddb._database import checkpoint_policy
from ffddb._database.graph_state import GraphState
from ffddb._database.journal import recorded_unit
from ffddb._database.options import engine_options, with_resources
from ffddb._database.selection import follow, select
from ffddb._database.snapshot import ScoreSnapshot
from ffddb._engines import choice, rounding
from ffddb._engines.protocol import Dag, Engine, GaveUpError, Network, Page, RoundingError, Update
from ffddb._errors import InconsistentDataError
from ffddb._model.columns import DamagedCheckpointError, pack, unpack
from ffddb._model.edge_scores import EdgeScores
from ffddb._model.graph import Change, Graph, Slots
from ffddb._model.levels import reset_is_due
from ffddb._model.roles import Roles
from ffddb._model.run_options import RunOptions
from ffddb._model.scaling import Scaler, Unit, choose_unit
from ffddb._store.protocol import REBUILD, SCHEDULED, Settings, StepRecord

if TYPE_CHECKING:
    from ffddb._engines.native.pair_scores import Sums


# The one page of a checkpoint that holds no engine, because a stand-in made the last rebuild.
_NO_ENGINE = "no-engine"
_STAND_IN_RAN = "it was written with too little memory for ffd"


class MissingEngineError(GaveUpError):
    """The engine cannot follow what a stand-in did, so it must be built and saved again."""


class State(GraphState):
    """Call `build` or `restore` first. After any exception, only `close` may be called."""

    def __init__(
        self,
        settings: Settings,
        roles: Roles,
        options: RunOptions,
        graph: Graph,
        unit: Unit,
        step: int,
        with_edge_scores: bool = False,
    ) -> None:
        """Ask for the edge scores here if they will be needed. That saves a second pass."""
        super().__init__(settings, roles, options, graph, unit, step)
        self.base = step
        self.engine_name: str | None = None  # The database's engine, as the journal names it.
        self._with_edge_scores = with_edge_scores
        self.replay_seconds = 0.0  # Since the checkpoint that this state last read or wrote.
        self.rebuild_pending = False  # The engine was rebuilt, and the journal does not say so.
        self.save_after_query = False  # Record that rebuild now, rather than at the next step.
        self._seconds = 0.0
        self._has_warned = False  # That a forced FFD's scores may be wrong.
        self._engine: Engine | None = None
        self._snapshot: ScoreSnapshot | None = None
        self._edge_scores: EdgeScores | None = None

    @property
    def engine(self) -> Engine:
        assert self._engine is not None
        return self._engine

    @property
    def is_scored(self) -> bool:
        """Tell whether `snapshot` is cached. Asking the engine may fail if it is on a cluster."""
        return self._snapshot is not None

    @property
    def has_edge_scores(self) -> bool:
        """Tell whether `edge_scores` is cached."""
        return self._edge_scores is not None

    @property
    def snapshot(self) -> ScoreSnapshot:
        if self._snapshot is None:
            graph, scores = self.graph, self.engine.scores()
            self._snapshot = ScoreSnapshot(
                self.settings, graph.labels, len(graph.slots), scores, self.roles
            )
        return self._snapshot

    @property
    def edge_scores(self) -> EdgeScores:
        if self._edge_scores is None:
            self._edge_scores = EdgeScores.of_arcs(*self.engine.arc_scores(), self.graph.directed)
        return self._edge_scores

    @property
    def has_stand_in(self) -> bool:
        """Whether `rows` runs in place of FFD, which does not fit this run's own memory budget.

        The database stays on FFD, and the next run replays these steps through it.
        """
        return self.engine.name != self.engine_name

    @property
    def cache_seconds(self) -> float:
        """The time that the engine spent on a cache of rows, which no checkpoint holds."""
        return getattr(self.engine, "cache_seconds", 0.0)

    def exact_sums(self) -> "Sums | None":
        """Return the scores in full precision, if the engine holds them so."""
        from ffddb._engines.native.rows import Rows

        return self.engine.exact_sums() if isinstance(self.engine, Rows) else None

    def network(self) -> Network:
        return super().network()._replace(with_edge_scores=self._with_edge_scores)

    def distance(self, source: int, target: int) -> int | float:
        unit = self.scaler.unit
        if not unit.exact or (length := self.engine.distance(source, target)) is None:
            return super().distance(source, target)
        return math.inf if length < 0 else unit.to_user(length)

    def build(self, may_round: bool = True) -> "State":
        """Compute everything from the graph, in a new engine. That may change the unit."""
        started = time.perf_counter()
        self.close()
        requested, options = self.settings.engine, engine_options(self.options, self.settings)
        # A budget that is given for one run must not change the database's engine.
        pinned = options.memory != self.settings.memory and options.scheduler is None
        if pinned and requested == "auto" and self.engine_name == "rows":
            requested = "rows"
        if not may_round:
            self.scaler = Scaler(choose_unit(self.graph, self.settings.strength), self.graph)
            if self.scaler.unit.wide:
                options.notify(rounding.MOVED_TO_ROWS)
                requested = "rows"
        self._engine = rounding.build(
            requested, self.graph, self.scaler.unit, self._adopt_unit, self.step, options
        )
        self._has_warned = self._found_near_tie()
        if not (pinned and may_round and (self.engine_name, self._engine.name) == ("ffd", "rows")):
            self.engine_name = self._engine.name
        self.base, self._seconds = self.step, time.perf_counter() - started
        return self

    def restore(self, name: str, base: int, pages: Iterator[Page]) -> "State":
        """Resume from what `save` yielded."""
        first = next(pages, None)
        if first and first.section == _NO_ENGINE:
            raise MissingEngineError(_STAND_IN_RAN)
        if self.settings.sample is not None:
            sample = _unpack_sample(first, self.graph)
            self.selection = select(self.settings, self.roles, self.graph, sample)
        elif first:
            pages = chain([first], pages)
        requested, options = self.settings.engine, engine_options(self.options, self.settings)
        network = self.network()
        self._engine = choice.restore(requested, name, network, self.step, base, pages, options)
        self.base, self.engine_name = base, self._engine.name
        return self

    def save(self) -> Iterator[Page]:
        """Any scores that `rows` has to compute are computed now, and not as the pages are read."""
        if self.has_stand_in:
            return iter([Page(_NO_ENGINE, b"")])
        pages = self.engine.save()
        if self.settings.sample is not None and (sample := self.selection.sources) is not None:
            # Hashing a million labels takes a second.
            return chain([Page("sample", pack(sample))], pages)
        return pages

    def unit_after(self, change: Change, is_undo: bool = False) -> tuple[Unit, bool]:
        """Return the arguments for `advance`, or refuse the change's weights."""
        review = is_undo or self._reset_is_due(change)
        unit, is_new = self.scaler.unit_after(self.graph, change, review)
        if is_new:
            rounding.require_engine_for(self.settings.engine, self.graph, change, unit)
        return unit, is_new

    def advance(self, change: Change, unit: Unit, is_new_unit: bool) -> str | None:
        """Apply a new step, and return the kind of reset that it ended with, if any."""
        during = self._unit_during(change, unit) if is_new_unit else unit
        may_round = True
        # A replay cannot give up, so FFD must not be left to replay a step that changes most edges.
        if during and not (
            self.has_stand_in and len(change.keys) > self.graph.edge_count / 8 + 100
        ):
            reset = self._reset_is_due(change)
            try:
                self._apply(change, during, unit, reset, is_replay=False)
                return SCHEDULED if reset else None
            except GaveUpError as error:
                # Build outside this block, whose traceback may hold on to the old engine.
                may_round = not isinstance(error, RoundingError)
        else:
            self._change_graph(change)
            self.scaler = Scaler(unit, self.graph)
        self.build(may_round)
        return REBUILD

    def replay(self, record: StepRecord, change: Change) -> None:
        """Apply a step that was read from the journal."""
        if not self.graph.can_apply(change):
            raise InconsistentDataError(
                f"step {record.step} of the journal does not follow from the last"
            )
        unit = self.scaler.unit
        during: Unit | None = unit
        if (record.scale, record.rounded) != (self.scaler.scale_text, unit.precision):
            former, unit = unit, recorded_unit(self.settings, record)
            during = unit if former.exact and unit.exact else self._unit_during(change, unit)
        if during is None:
            raise MissingEngineError(_STAND_IN_RAN)
        self._apply(change, during, unit, record.reset is not None, is_replay=True)

    def record(
        self, summary: str, reset: str | None, changed_edges: int, undoes: int | None = None
    ) -> StepRecord:
        """Describe the step just taken, for the journal."""
        graph, scaler = self.graph, self.scaler
        what = (
            self.step,
            time.time(),
            summary,
            undoes,
            reset,
            self.base,
            self.engine_name or self.engine.name,
        )
        sizes = len(graph.labels), len(graph.slots), graph.edge_count, changed_edges
        unit = scaler.scale_text, int(scaler.unit.precision)
        return StepRecord(*what, *unit, *sizes, self._seconds)

    def close(self) -> None:
        engine, self._engine = self._engine, None
        self._forget_results()
        if engine is not None:
            engine.close()

    def _search(self, source: int) -> Dag:
        return self.engine.dag(source)

    def _forget_results(self) -> None:
        self._snapshot = self._edge_scores = self._last_search = self.temporary_ffd = None

    def _adopt_unit(self, unit: Unit) -> Network:
        if unit is not self.scaler.unit:
            self.scaler = Scaler(unit, self.graph)
        return self.network()

    def _reset_is_due(self, change: Change) -> bool:
        vertices = len(self.graph.slots) + len(change.added) - len(change.removed)
        return reset_is_due(self.step + 1, self.base, vertices)

    def _unit_during(self, change: Change, after: Unit) -> Unit | None:
        """Return a unit for a step that ends in a new one, or None if that takes a rebuild."""
        is_local = with_resources(self.options, self.settings).scheduler is None
        if self.engine.name == "rows" and is_local:
            return self.scaler.unit_during(self.graph, change, after)
        return None

    def _change_unit(self, unit: Unit) -> None:
        """Measure the same graph in another unit, and keep the scores."""
        former, self.scaler = self.scaler.unit, Scaler(unit, self.graph)
        self.scaler.check(self.graph)
        if former.exact and unit.exact:
            factor = unit.scale / former.scale
            if factor.denominator != 1:
                raise InconsistentDataError("its unit changes without a rebuild")
            if self.graph.edge_count:
                self.engine.rescale(int(factor))
            # With no arc the factor may exceed 63 bits, so a new engine takes the new cutoff.
            if self.graph.edge_count or self.settings.cutoff is None:
                return
        pages = list(self.engine.save())  # `rows` saves only its sums, which have no unit.
        self.close()
        options = engine_options(self.options, self.settings)
        self._engine = choice.restore(
            "rows", "rows", self.network(), self.step, self.base, pages, options
        )

    def _found_near_tie(self) -> bool:
        return self.scaler.unit.rounded and rounding.found_near_tie(self.engine)

    def _change_graph(self, change: Change) -> None:
        self._forget_results()
        selection = self.selection
        self.graph.apply(change)
        self.selection = follow(self.settings, self.roles, self.graph, change, selection)
        self.step += 1

    def _apply(
        self, change: Change, during: Unit, after: Unit, reset: bool, is_replay: bool
    ) -> None:
        started = time.perf_counter()
        if changes_unit := during is not self.scaler.unit:
            self._change_unit(during)
        if (changes_unit or is_replay) and not self.scaler.fits(self.graph, change):
            raise InconsistentDataError(f"the paths of step {self.step + 1} do not fit its unit")
        self._change_graph(change)
        arcs = self.scaler.arcs(change, self.graph.directed)
        update = Update(len(self.graph.labels), arcs, None, reset, not is_replay)
        self.engine.apply(update.selecting(self.selection))
        if after is not during:
            self._change_unit(after)
        if not self._has_warned and self._found_near_tie():
            if not rounding.must_round(self.settings.engine):
                raise RoundingError("some of its paths nearly tie")
            self.options.notify(rounding.near_tie_warning())
            self._has_warned = True
        if reset:
            self.base = self.step
        self._seconds = time.perf_counter() - started
        self.replay_seconds += checkpoint_policy.replay_cost(self._seconds, len(change.keys))


def _unpack_sample(page: Page | None, graph: Graph) -> Slots:
    if page is None or page.section != "sample":
        raise DamagedCheckpointError("its sample is missing")
    slots = np.unique(unpack(page.data, 1)[0])
    if any(slot >= len(graph.labels) or graph.labels[slot] is None for slot in slots.tolist()):
        raise DamagedCheckpointError("its sample is malformed")
    return slots.astype(np.int32)
