"""A graph with its scores, kept up to date by the core's pair update."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffddb import _core
from ffddb._callbacks import Progress
from ffddb._engines.native.errors import translated_failures
from ffddb._engines.protocol import Arcs, ArcScores, Dag, Network, Scores, Update, Vertices
from ffddb._model.network import (
    LONGEST_PATH,
    LONGEST_WIDE_PATH,
    WIDE_WORDS,
    wide_integers,
    wide_words,
)

_BY_SLOT = "source_weights", "target_weights", "terminals"


class Sums(NamedTuple):
    """The scores as the core holds them: 128-bit fixed-point numbers, each as its two halves."""

    vertices: NDArray[np.uint64]  # By slot: betweenness, `reaches` and `reached_by`.
    edges: NDArray[np.uint64] | None  # By tail and head, if edge scores are kept.
    fraction_bits: int
    searches: int  # Those run since the sums were last computed from scratch.

    @classmethod
    def of(cls, scores: Scores) -> "Sums":
        """Convert rounded scores. They keep their rounding errors."""
        values = np.stack(scores, axis=1)
        fraction_bits = 126 - int(np.frexp(values.max(initial=1))[1])
        high, low = np.divmod(np.ldexp(values, fraction_bits), 2.0**64)
        words = np.stack([low, high], axis=2).astype(np.uint64).reshape(-1, 6)
        return cls(words, None, fraction_bits, 0)


class PairScores:
    """It needs memory only for the graph. The scores are zero until `compute` or `restore`.

    If `apply`, `edit` or `rescale` raises, the object is invalid.
    """

    def __init__(self, network: Network, progress: Progress, threads: int = 1) -> None:
        self.slots, self.sources, self.directed = network.slots, network.sources, network.directed
        self._by_slot: dict[str, Any] = {name: getattr(network, name) for name in _BY_SLOT}
        self._cutoff = network.cutoff
        self._progress = progress  # Keeps it alive, since the core holds no reference.
        self.is_wide = network.arcs.lengths.ndim == 2
        rules = self._selection(), self._whole_cutoff()
        with translated_failures():
            self._core = (_core.WidePairScores if self.is_wide else _core.PairScores).make(
                self.slots, *_flat(network.arcs), self.directed, *rules, threads, progress
            )

    def compute(self, with_edges: bool) -> None:
        with translated_failures():
            self._core.compute(with_edges)

    def apply(self, update: Update) -> float:
        """Return the share of a load's work that cached rows would have saved, as an estimate."""
        with translated_failures():
            return self._core.apply(update.slots, *_flat(update.arcs), self._next_selection(update))

    def edit(self, update: Update) -> None:
        """Change only the graph. The scores are wrong until the next `compute`."""
        with translated_failures():
            self._core.edit(update.slots, *_flat(update.arcs), self._next_selection(update))

    def rescale(self, factor: int) -> None:
        if self._cutoff is not None:
            self._cutoff *= factor
        self._core.rescale(factor, self._whole_cutoff())

    def scores(self) -> Scores:
        return Scores(*self._core.scores())

    def arc_scores(self) -> ArcScores:
        return ArcScores(*self._core.edge_scores())

    def sums(self) -> Sums:
        vertices, edges, fraction_bits, searches = self._core.save()
        edge_words = None if edges is None else edges.view(np.uint64).reshape(-1, 2)
        return Sums(vertices.view(np.uint64).reshape(-1, 6), edge_words, fraction_bits, searches)

    def restore(self, sums: Sums) -> None:
        """Raises `_core.DamagedError` if the sums are not of a graph of this size."""
        edges = None if sums.edges is None else sums.edges.view(np.int64).ravel()
        vertices = sums.vertices.view(np.int64).ravel()
        self._core.restore(vertices, edges, sums.fraction_bits, sums.searches)

    def arcs(self) -> Arcs:
        tails, heads, words = self._core.arcs()
        return Arcs(tails, heads, words.reshape(-1, WIDE_WORDS) if self.is_wide else words)

    def dag(self, source: int) -> Dag:
        with translated_failures():
            words, tails, heads = self._core.dag(source)
        return Dag(wide_integers(words) if self.is_wide else words, tails, heads)

    def reached(self, vertex: int, backward: bool = False) -> Vertices:
        """Return this vertex and those that it reaches, or that reach it, within the cutoff."""
        with translated_failures():
            return self._core.reached(vertex, backward)

    def components(self) -> Vertices:
        """Return a number for each slot, which is the same within a strong component."""
        with translated_failures():
            return self._core.components()

    def measure_paths(self) -> tuple[int, int]:
        """Return ν* and m*. This takes a search from every source."""
        with translated_failures():
            return self._core.statistics()

    def closeness(
        self, vertices: Vertices, targets: Vertices, harmonic: bool
    ) -> NDArray[np.float64]:
        """Return each target's closeness in inverse units. `vertices` are the slots in use."""
        with translated_failures():
            return _core.closeness(self._core, vertices, targets, harmonic)

    def closures(self, of_vertices: bool) -> tuple[NDArray[np.float64], ...]:
        """Return the ordered pairs cut, their extra distance and the share of efficiency lost.

        Each has a value for every slot, or for every edge by tail and head.
        """
        with translated_failures():
            return _core.closures(self._core, of_vertices)

    def memory_bytes(self) -> int:
        return self._core.memory_bytes()

    def _next_selection(self, update: Update) -> "_core.Selection | None":
        """Adopt the update's slots and rules. Return None if they select the same pairs."""
        sources = self.sources if update.sources is None else update.sources
        changed = {
            name: values
            for name, former in self._by_slot.items()
            if (values := getattr(update, name)) is not None and values is not former
        }
        if update.slots == self.slots and sources is self.sources and not changed:
            return None
        self._by_slot |= changed
        self.slots, self.sources = update.slots, sources
        return self._selection()

    def _selection(self) -> "_core.Selection":
        source_weights = self._column("source_weights", 1)
        if self.sources is not None:
            every_weight, source_weights = source_weights, np.zeros(self.slots)
            source_weights[self.sources] = every_weight[self.sources]
        terminals = self._column("terminals", 0).astype(np.uint8)
        return source_weights, self._column("target_weights", 1), terminals

    def _column(self, name: str, default: float) -> NDArray[np.float64]:
        """A worker keeps the slots of a step that was rolled back. They get zeros."""
        if (values := self._by_slot[name]) is None:
            return np.full(self.slots, default, np.float64)
        return np.concatenate([values, np.zeros(self.slots - len(values))])

    def _whole_cutoff(self) -> NDArray[np.int64] | None:
        """Every distance is a whole number of units, so rounding down selects the same pairs."""
        if self._cutoff is None:
            return None
        if self.is_wide:
            return wide_words([min(int(self._cutoff), LONGEST_WIDE_PATH)]).ravel()
        return np.array([min(int(self._cutoff), LONGEST_PATH)], np.int64)


def _flat(arcs: Arcs) -> Arcs:
    return arcs if arcs.lengths.ndim == 1 else arcs._replace(lengths=arcs.lengths.ravel())
