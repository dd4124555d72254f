"""What an engine is given and what it answers.

Engines see vertex numbers below `slots` and integer lengths, never labels, files or SQL. A slot
that holds no vertex is just an isolated one. An undirected edge is two arcs. The caller sees to it
that the longest arcs out of each vertex sum to at most `LONGEST_PATH`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

LONGEST_PATH = 2**63 - 2

Vertices = NDArray[np.int32]


class Arcs(NamedTuple):
    """Distinct arcs without self-loops, as contiguous columns in any order."""

    tails: Vertices
    heads: Vertices
    lengths: NDArray[np.int64]


class Network(NamedTuple):
    """A whole graph. Only paths from `sources` count; None means from every vertex."""

    slots: int
    arcs: Arcs
    sources: Vertices | None = None


class Step(NamedTuple):
    """One committed change.

    Each arc is really changed: it is new, has another length, or has length 0 and is removed.
    `slots` never shrinks. `sources` is the whole set after the step, for an engine built with one.
    With `reset` the step ends by folding all levels into a new base. With `may_give_up` the engine
    may raise `GaveUpError`; a replayed step has been done before and must go through.
    """

    slots: int
    arcs: Arcs
    sources: Vertices | None = None
    reset: bool = False
    may_give_up: bool = False


class GaveUpError(Exception):
    """Building anew is cheaper than finishing this step, or the engine has outgrown its limits."""


class Scores(NamedTuple):
    """By slot, over ordered pairs of distinct vertices, so not yet halved, scaled or normalized."""

    betweenness: NDArray[np.float64]
    reaches: NDArray[np.int64]  # How many vertices it reaches; 0 unless it is a source.
    reached_by: NDArray[np.int64]  # How many sources reach it.


class ArcScores(NamedTuple):
    """Betweenness over ordered pairs, in any order. An arc that is left out scores 0."""

    tails: Vertices
    heads: Vertices
    betweenness: NDArray[np.float64]


class Dag(NamedTuple):
    """The shortest paths from one vertex: distances by slot, -1 if unreachable, and their arcs."""

    distances: NDArray[np.int64]
    tails: Vertices
    heads: Vertices


class Page(NamedTuple):
    """About a mebibyte of one named section of a checkpoint. Pages come back in their order."""

    section: str
    data: bytes


class Triple(NamedTuple):
    """The paths from x to y of one weight that start with (x, a) and end with (b, y)."""

    a: int
    b: int
    weight: int
    by_level: dict[int, int]
    selected: int
    beta: bool


class PairTuples(NamedTuple):
    """What FFD holds for a pair, in any order. Levels are absolute steps."""

    entries: list[tuple[int, int]]  # DL, as (weight, horizon).
    triples: list[Triple]
    first_hops: dict[int, list[int]]  # LN, by weight.
    last_hops: dict[int, list[int]]  # RN, by weight.


@dataclass(frozen=True)
class Statistics:
    """The size of an engine's state. What an engine does not have is None."""

    memory_bytes: int | None
    nu_star: int | None = None  # The most arcs in the DAG of one source.
    m_star: int | None = None  # The arcs that lie on some shortest path.
    triples_by_level: dict[int, int] | None = None  # Each triple at the level of its oldest path.
    historical_entries: int | None = None
    rows_kept: int | None = None
    triples_touched: int | None = None  # Added or removed by steps, since this object was made.


class Engine(Protocol):
    """After any exception from `apply` or `rescale`, an engine is good only for `close`."""

    @property
    def name(self) -> str: ...

    def apply(self, step: Step) -> None: ...

    def rescale(self, factor: int) -> None:
        """Multiply every length by a whole number. This is no step and changes no level."""

    def scores(self) -> Scores: ...

    def arc_scores(self) -> ArcScores: ...

    def dag(self, source: int) -> Dag:
        """Answer for any slot, whether or not it is one of the sources."""

    def statistics(self) -> Statistics: ...

    def save(self) -> Iterator[Page]:
        """Yield the state, without the graph, holding only a few pages at a time."""

    def close(self) -> None: ...


@runtime_checkable
class TupleSystem(Protocol):
    """An engine that runs FFD."""

    def tuples(self, x: int, y: int) -> PairTuples: ...
