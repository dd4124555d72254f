"""The interface of an engine, with the records that it takes and returns.

Engines see vertex numbers below `slots` and integer lengths, never labels, files or SQL. An unused
slot is treated as an isolated vertex. An undirected edge is two arcs. The caller must ensure that
the sum over the vertices of each one's longest out-arc is at most `LONGEST_PATH`. Only `rows` takes
wide lengths, which have a larger limit, and only FFD takes rounded ones.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from ffddb._model.network import LONGEST_PATH as LONGEST_PATH
from ffddb._model.network import Arcs as Arcs
from ffddb._model.network import Network as Network
from ffddb._model.network import Vertices as Vertices
from ffddb._model.selection import Selection


class Update(NamedTuple):
    """One committed change.

    Only arcs that change are listed: each is new, has another length, or has length 0 (removed).
    `slots` never shrinks. `sources` is the whole set after the step, for an engine built with one,
    and likewise the weights and the terminals. For those four, None means that nothing changes.
    With `reset` the step ends by folding all levels into a new base. With `may_give_up` the engine
    may raise `GaveUpError`; a step that is replayed from the journal must not give up.
    """

    slots: int
    arcs: Arcs
    sources: Vertices | None = None
    reset: bool = False
    may_give_up: bool = False
    source_weights: NDArray[np.float64] | None = None
    target_weights: NDArray[np.float64] | None = None
    terminals: NDArray[np.bool_] | None = None

    def selecting(self, selection: Selection) -> "Update":
        return self._replace(sources=selection.sources, **selection.by_slot())


class GaveUpError(Exception):
    """Rebuilding is cheaper than finishing this step, or the engine has outgrown its limits."""


class RoundingError(GaveUpError):
    """Rounded lengths will not do, because paths nearly tie or FFD is not the engine."""


class Scores(NamedTuple):
    """Sums over ordered pairs of vertices, by slot. They are not halved, scaled or normalized."""

    betweenness: NDArray[np.float64]
    reaches: NDArray[np.float64]  # The weight of the counted pairs that start at it.
    reached_by: NDArray[np.float64]  # The weight of those that end at it.


class ArcScores(NamedTuple):
    """Betweenness over ordered pairs, in any order. An arc that is left out scores 0.

    If the network is undirected, an engine may put the scores of both arcs of an edge on one.
    """

    tails: Vertices
    heads: Vertices
    betweenness: NDArray[np.float64]


class Dag(NamedTuple):
    """The shortest paths from one vertex: distances by slot, -1 if unreachable, and their arcs."""

    distances: NDArray[Any]  # Python's integers if the lengths are wide.
    tails: Vertices
    heads: Vertices


class Page(NamedTuple):
    """About a mebibyte of one named section of a checkpoint. Pages are restored in order."""

    section: str
    data: bytes


class TripleInfo(NamedTuple):
    """A report on one triple of an FFD engine.

    A triple is the paths from x to y of one weight that start with (x, a) and end with (b, y).
    """

    a: int
    b: int
    weight: int
    by_level: dict[int, int]  # How many of its paths are in each level.
    selected: int  # How many of its paths are in P*.
    beta: bool  # Whether all of them are.


class PairTuples(NamedTuple):
    """What FFD holds for a pair, in any order. Levels are absolute steps."""

    entries: list[tuple[int, int]]  # DL, as (weight, horizon).
    triples: list[TripleInfo]
    first_hops: dict[int, list[int]]  # LN, by weight.
    last_hops: dict[int, list[int]]  # RN, by weight.


@dataclass(frozen=True)
class Statistics:
    """The size of an engine's state. A field that does not apply to the engine is None."""

    memory_bytes: int | None
    nu_star: int | None = None  # The most arcs in the DAG of one source.
    m_star: int | None = None  # The arcs that lie on some shortest path.
    triples_by_level: dict[int, int] | None = None  # Each triple at the level of its oldest path.
    historical_entries: int | None = None
    rows_kept: int | None = None
    triples_touched: int | None = None  # Added or removed by steps, since this object was made.


class Engine(Protocol):
    """If `apply` or `rescale` raises, the engine is invalid and only `close` may be called."""

    @property
    def name(self) -> str: ...

    def apply(self, step: Update) -> None: ...

    def rescale(self, factor: int) -> None:
        """Multiply every exact length and the cutoff. This is not a step, and changes no level."""

    def scores(self) -> Scores: ...

    def arc_scores(self) -> ArcScores: ...

    def distance(self, source: int, target: int) -> int | None:
        """Look a distance up. It is -1 if there is no path, and None if the pair is not held."""

    def dag(self, source: int) -> Dag:
        """Return the shortest paths from any slot. Of the rules on pairs, only terminals apply."""

    def statistics(self) -> Statistics: ...

    def save(self) -> Iterator[Page]:
        """Yield the state, without the graph, holding only a few pages at a time."""

    def close(self) -> None: ...


@runtime_checkable
class TupleSystem(Protocol):
    """An engine that runs FFD."""

    def tuples(self, x: int, y: int) -> PairTuples: ...

    def found_near_tie(self) -> bool:
        """Tell whether rounded lengths may have decided a shortest path, in the load or a step.

        Until then the scores are exact. cpp/ffd/near_ties.hpp has the proof.
        """
