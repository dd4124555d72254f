"""The live state: a graph, its unit and its engine, all at one step."""

import time
from collections.abc import Iterator

import numpy as np

from ffddb._database import checkpoint_policy
from ffddb._database.journal import recorded_unit
from ffddb._database.options import engine_options
from ffddb._database.snapshot import ScoreSnapshot
from ffddb._database.sources import choose_sources, follow_sources
from ffddb._engines import choice
from ffddb._engines.protocol import Engine, GaveUpError, Page, Update
from ffddb._errors import InconsistentDataError
from ffddb._model.columns import DamagedCheckpointError, pack, unpack
from ffddb._model.graph import Change, Graph, Slots
from ffddb._model.levels import reset_is_due
from ffddb._model.run_options import RunOptions
from ffddb._model.scaling import Scaler, Unit
from ffddb._store.protocol import REBUILD, SCHEDULED, Settings, StepRecord


class State:
    """Call `build` or `restore` first. After any exception, only `close` may be called."""

    def __init__(
        self, settings: Settings, options: RunOptions, graph: Graph, unit: Unit, step: int
    ) -> None:
        self.settings, self.options, self.graph = settings, options, graph
        self.scaler = Scaler(unit, graph)
        self.step = self.base = step
        self.sources: Slots | None = None
        self.replay_seconds = 0.0  # Since the checkpoint that this state last read or wrote.
        self.rebuild_pending = False  # The engine was rebuilt, and the journal does not say so.
        self.save_after_query = False  # Record that rebuild now, rather than at the next step.
        self._seconds = 0.0
        self._engine: Engine | None = None
        self._snapshot: ScoreSnapshot | None = None

    @property
    def engine(self) -> Engine:
        assert self._engine is not None
        return self._engine

    @property
    def is_scored(self) -> bool:
        """Tell whether `snapshot` is cached. Asking the engine may fail if it is on a cluster."""
        return self._snapshot is not None

    @property
    def snapshot(self) -> ScoreSnapshot:
        if self._snapshot is None:
            graph, scores = self.graph, self.engine.scores()
            self._snapshot = ScoreSnapshot(self.settings, graph.labels, len(graph.slots), scores)
        return self._snapshot

    def build(self) -> "State":
        """Compute everything from the graph, in a new engine."""
        started = time.perf_counter()
        self.close()
        if self.sources is None:
            self.sources = choose_sources(self.settings, self.graph)
        network = self.scaler.network(self.graph, self.sources)
        requested, options = self.settings.engine, engine_options(self.options, self.settings)
        self._engine = choice.build(requested, network, self.step, options)
        self.base, self._seconds = self.step, time.perf_counter() - started
        return self

    def restore(self, name: str, base: int, pages: Iterator[Page]) -> "State":
        """Resume from what `save` yielded."""
        if self.settings.sample is None:
            self.sources = choose_sources(self.settings, self.graph)
        else:
            self.sources = _unpack_sample(next(pages, None), self.graph)
        network = self.scaler.network(self.graph, self.sources)
        requested, options = self.settings.engine, engine_options(self.options, self.settings)
        self._engine = choice.restore(requested, name, network, self.step, base, pages, options)
        self.base = base
        return self

    def save(self) -> Iterator[Page]:
        if self.settings.sample is not None and self.sources is not None:
            yield Page("sample", pack(self.sources))  # Hashing a million labels takes a second.
        yield from self.engine.save()

    def advance(self, change: Change, unit: Unit, rebuild: bool) -> str | None:
        """Apply a new step, and return the kind of reset that it ended with, if any."""
        if not rebuild:
            self._refine(unit)
            vertices = len(self.graph.slots) + len(change.added) - len(change.removed)
            reset = reset_is_due(self.step + 1, self.base, vertices)
            try:
                self._apply(change, reset, may_give_up=True)
                return SCHEDULED if reset else None
            except GaveUpError:
                pass  # Build outside this block, whose traceback may hold on to the old engine.
        else:
            self._change_graph(change)
            self.scaler = Scaler(unit, self.graph)
            self.scaler.has_rounded = unit.rounded
        self.build()
        return REBUILD

    def replay(self, record: StepRecord, change: Change) -> None:
        """Apply a step that was read from the journal."""
        if not self.graph.can_apply(change):
            raise InconsistentDataError(
                f"step {record.step} of the journal does not follow from the last"
            )
        if record.scale != self.scaler.scale_text:
            self._refine(recorded_unit(self.settings, record), verify=True)
        if not self.scaler.fits(self.graph, change):
            raise InconsistentDataError(
                f"the paths of step {record.step} are too long for its unit"
            )
        self._apply(change, record.reset is not None, may_give_up=False)

    def record(
        self, summary: str, reset: str | None, changed_edges: int, undoes: int | None = None
    ) -> StepRecord:
        """Describe the step just taken, for the journal."""
        graph, scaler = self.graph, self.scaler
        what = self.step, time.time(), summary, undoes, reset, self.base, self.engine.name
        sizes = len(graph.labels), len(graph.slots), graph.edge_count, changed_edges
        return StepRecord(*what, scaler.scale_text, scaler.unit.rounded, *sizes, self._seconds)

    def close(self) -> None:
        engine, self._engine, self._snapshot = self._engine, None, None
        if engine is not None:
            engine.close()

    def _refine(self, unit: Unit, verify: bool = False) -> None:
        """Switch to a finer unit, which only multiplies the engine's lengths."""
        if unit is self.scaler.unit:
            return
        factor = unit.scale / self.scaler.unit.scale
        if factor.denominator != 1:
            raise InconsistentDataError("its unit changes without a rebuild")
        self.scaler = Scaler(unit, self.graph)
        if verify:
            self.scaler.network(self.graph, None)
        if self.graph.edge_count:
            self.engine.rescale(int(factor))

    def _change_graph(self, change: Change) -> None:
        self._snapshot = None
        self.graph.apply(change)
        self.sources = follow_sources(self.settings, self.graph, change, self.sources)
        self.step += 1

    def _apply(self, change: Change, reset: bool, may_give_up: bool) -> None:
        started = time.perf_counter()
        self._change_graph(change)
        arcs = self.scaler.arcs(change, self.graph.directed)
        self.engine.apply(Update(len(self.graph.labels), arcs, self.sources, reset, may_give_up))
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
