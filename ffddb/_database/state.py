"""The live state: a graph, its unit and its engine, all at one step."""

import time
from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from ffddb._database.draft import Draft
from ffddb._database.options import Host
from ffddb._database.results import Standing
from ffddb._database.sources import choose_sources, follow_sources
from ffddb._engines import choice
from ffddb._engines.protocol import Engine, GaveUpError, Page, Update
from ffddb._model.columns import DamagedCheckpointError, pack, unpack
from ffddb._model.graph import Change, Graph, Slots
from ffddb._model.levels import reset_is_due
from ffddb._model.scaler import Ruler, UnfitError
from ffddb._model.scaling import Unit
from ffddb._store.protocol import REBUILD, SCHEDULED, Settings, StepRecord

# About what it takes to read a step back from the journal.
_SECONDS_PER_STEP = 3e-4
_SECONDS_PER_EDGE = 2e-6


class State:
    """Call `build` or `restore` first. After any exception it is good only for `close`."""

    def __init__(self, settings: Settings, host: Host, graph: Graph, unit: Unit, step: int) -> None:
        self.settings, self.host, self.graph = settings, host, graph
        self.ruler = Ruler(unit, graph)
        self.step = self.base = step
        self.sources: Slots | None = None
        self.replay_seconds = 0.0  # Since the checkpoint that this state last read or wrote.
        self.unsaved = False  # Built anew, which the journal has yet to be told.
        self.save_soon = False  # And not only at the next step.
        self._seconds = 0.0
        self._engine: Engine | None = None
        self._standing: Standing | None = None

    @property
    def engine(self) -> Engine:
        assert self._engine is not None
        return self._engine

    @property
    def is_scored(self) -> bool:
        """Tell whether `standing` is at hand. A cluster may be unable to give it."""
        return self._standing is not None

    @property
    def standing(self) -> Standing:
        if self._standing is None:
            graph, scores = self.graph, self.engine.scores()
            self._standing = Standing(self.settings, graph.labels, len(graph.slots), scores)
        return self._standing

    def draft(self) -> Draft:
        return Draft(self.graph, self.settings.strength, self.host.notify)

    def build(self) -> "State":
        started = time.perf_counter()
        self.close()
        if self.sources is None:
            self.sources = choose_sources(self.settings, self.graph)
        network, host = self.ruler.network(self.graph, self.sources), self.host
        plan = host.plan(self.settings)
        self._engine = choice.build(plan, network, self.step, host.progress, host.notify)
        self.base, self._seconds = self.step, time.perf_counter() - started
        return self

    def restore(self, name: str, base: int, pages: Iterator[Page]) -> "State":
        """Resume from what `save` yielded."""
        if self.settings.sample is None:
            self.sources = choose_sources(self.settings, self.graph)
        else:
            self.sources = _unpack_sample(next(pages, None), self.graph)
        network, host = self.ruler.network(self.graph, self.sources), self.host
        plan = host.plan(self.settings)
        self._engine = choice.restore(plan, name, network, self.step, base, pages, host.progress)
        self.base = base
        return self

    def save(self) -> Iterator[Page]:
        if self.settings.sample is not None and self.sources is not None:
            yield Page("sample", pack(self.sources))  # Hashing a million labels takes a second.
        yield from self.engine.save()

    def advance(self, change: Change, unit: Unit, rebuild: bool) -> str | None:
        """Take a new step, and return the kind of reset that it ended with, if any."""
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
            self.ruler = Ruler(unit, self.graph)
            self.ruler.has_rounded = unit.rounded
        self.build()
        return REBUILD

    def replay(self, record: StepRecord, change: Change) -> None:
        if not self.graph.admits(change):
            raise UnfitError(f"step {record.step} of the journal does not follow from the last")
        if record.scale != self.ruler.scale_text:
            self._refine(recorded_unit(self.settings, record), verify=True)
        if not self.ruler.has_room(self.graph, change):
            raise UnfitError(f"the paths of step {record.step} are too long for its unit")
        self._apply(change, record.reset is not None, may_give_up=False)

    def record(
        self, summary: str, reset: str | None, changed_edges: int, undoes: int | None = None
    ) -> StepRecord:
        """Describe the step just taken, for the journal."""
        graph, ruler = self.graph, self.ruler
        what = self.step, time.time(), summary, undoes, reset, self.base, self.engine.name
        sizes = len(graph.labels), len(graph.slots), graph.edge_count, changed_edges
        return StepRecord(*what, ruler.scale_text, ruler.unit.rounded, *sizes, self._seconds)

    def close(self) -> None:
        engine, self._engine, self._standing = self._engine, None, None
        if engine is not None:
            engine.close()

    def _refine(self, unit: Unit, verify: bool = False) -> None:
        if unit is self.ruler.unit:
            return
        factor = unit.scale / self.ruler.unit.scale
        if factor.denominator != 1:
            raise UnfitError("its unit changes without a rebuild")
        self.ruler = Ruler(unit, self.graph)
        if verify:
            self.ruler.network(self.graph, None)
        if self.graph.edge_count:
            self.engine.rescale(int(factor))

    def _change_graph(self, change: Change) -> None:
        self._standing = None
        self.graph.apply(change)
        self.sources = follow_sources(self.settings, self.graph, change, self.sources)
        self.step += 1

    def _apply(self, change: Change, reset: bool, may_give_up: bool) -> None:
        started = time.perf_counter()
        self._change_graph(change)
        arcs = self.ruler.arcs(change, self.graph.directed)
        self.engine.apply(Update(len(self.graph.labels), arcs, self.sources, reset, may_give_up))
        if reset:
            self.base = self.step
        self._seconds = time.perf_counter() - started
        self.replay_seconds += _replay_cost(self._seconds, len(change.keys))


def recorded_unit(settings: Settings, record: StepRecord) -> Unit:
    try:
        scale = Fraction(*map(int, record.scale.split("/", 1)))
    except (ValueError, ZeroDivisionError):
        scale = Fraction(0)
    if scale <= 0 or abs(scale.numerator.bit_length() - scale.denominator.bit_length()) > 1200:
        raise UnfitError(f"step {record.step} has no proper unit")
    return Unit(scale, settings.strength, bool(record.rounded))


def replay_cost(records: Iterable[StepRecord]) -> float:
    """Estimate the seconds that replaying these steps would take."""
    return sum(_replay_cost(record.seconds, record.changed_edges) for record in records)


def _replay_cost(seconds: float, edges: int) -> float:
    return seconds + _SECONDS_PER_STEP + _SECONDS_PER_EDGE * edges


def _unpack_sample(page: Page | None, graph: Graph) -> Slots:
    if page is None or page.section != "sample":
        raise DamagedCheckpointError("its sample is missing")
    slots = np.unique(unpack(page.data, 1)[0])
    if any(slot >= len(graph.labels) or graph.labels[slot] is None for slot in slots.tolist()):
        raise DamagedCheckpointError("its sample is malformed")
    return slots.astype(np.int32)
