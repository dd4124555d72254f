"""The compiled core. `_engines/protocol.py` says what its values mean."""

from collections.abc import Callable, Sequence
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Vertices: TypeAlias = NDArray[np.int32]
_Integers: TypeAlias = NDArray[np.int64]
_Floats: TypeAlias = NDArray[np.float64]
_Progress: TypeAlias = Callable[[str, int, int], object]
_Hop: TypeAlias = tuple[int, int, int]

# By slot: the source weights, the target weights, and whether it is a terminal.
Selection: TypeAlias = tuple[_Floats, _Floats, NDArray[np.uint8]]

class OverBudgetError(Exception): ...
class DamagedError(Exception): ...
class TooCostlyError(Exception): ...

class TooLargeError(Exception):
    args: tuple[int, int]  # Triples and bytes.

class Limits:
    def __init__(self, triples: int, memory: int, /) -> None: ...

def estimate_triples(
    slots: int, tails: _Vertices, heads: _Vertices, lengths: _Integers, /
) -> int: ...
def meant_numbers(floats: _Floats, /) -> _Integers:
    """Return three words for each weight: a numerator, a denominator and an exponent of ten."""

def wide_lengths(floats: _Floats, reciprocal: bool, exponent: int, /) -> _Integers:
    """Return four words for each weight, or its reciprocal, times 10 to the `exponent`."""

def changed_scores(
    former_keys: _Integers, former_scores: _Floats, keys: _Integers, scores: _Floats, /
) -> tuple[_Integers, _Floats]:
    """Return the keys whose score differs, with the new scores. Both columns of keys ascend."""

class Engine:
    def rescale(self, factor: int, /) -> None: ...
    def scores(self) -> tuple[_Floats, _Floats, _Floats]: ...
    def arc_scores(self) -> tuple[_Vertices, _Vertices, _Floats]: ...
    def distance(self, source: int, target: int, /) -> int | None: ...
    def memory_bytes(self) -> int: ...

class Ffd(Engine):
    @staticmethod
    def make(
        slots: int,
        tails: _Vertices,
        heads: _Vertices,
        lengths: _Integers,
        resume_at: int | None,
        limits: Limits,
        threads: int,
        progress: _Progress,
        /,
    ) -> Ffd:
        """Load the graph. Given `resume_at`, the steps since the reset, start empty for `restore`.

        The caller must keep `progress` alive as long as the engine.
        """

    def apply(
        self,
        slots: int,
        tails: _Vertices,
        heads: _Vertices,
        lengths: _Integers,
        reset: bool,
        limits: Limits | None,
        /,
    ) -> None: ...
    def watch_for_near_ties(self, from_scratch: bool, /) -> None: ...
    def found_near_tie(self) -> bool: ...
    def dag(self, source: int, /) -> tuple[_Integers, _Vertices, _Vertices]: ...
    def save(self, first_page: int, /) -> list[tuple[str, bytes]]: ...
    def restore(self, section: str, pages: Sequence[bytes], /) -> None: ...
    def finish_restoring(self) -> None: ...
    def pair(self, x: int, y: int, /) -> tuple[list[tuple[int, int]], list[tuple[_Hop, _Hop, int]]]:
        """Return (weight, horizon) entries and (first, last, weight) triples.

        A hop is (inner vertex, length, level). Levels count from the last reset.
        """

    def statistics(self) -> tuple[int, int, dict[int, int], int, int]: ...

class RowCache(Engine):
    @staticmethod
    def make(
        slots: int,
        tails: _Vertices,
        heads: _Vertices,
        lengths: _Integers,
        directed: bool,
        sources: _Vertices | None,
        with_arcs: bool,
        memory: int,
        threads: int,
        progress: _Progress,
        /,
    ) -> RowCache:
        """Compute every row. The caller must keep `progress` alive as long as the cache."""

    def apply(
        self,
        slots: int,
        tails: _Vertices,
        heads: _Vertices,
        lengths: _Integers,
        sources: _Vertices | None,
        /,
    ) -> None: ...
    def row_count(self) -> int: ...

class PairScores:
    """The methods are those of `pairs::Scores`. A sum is two words, the low one first."""

    @classmethod
    def make(
        cls,
        slots: int,
        tails: _Vertices,
        heads: _Vertices,
        lengths: _Integers,
        directed: bool,
        selection: Selection,
        cutoff: _Integers | None,
        threads: int,
        progress: _Progress,
        /,
    ) -> Self:
        """The caller must keep `progress` alive as long as the result."""

    def compute(self, with_edges: bool, /) -> None: ...
    def apply(
        self,
        slots: int,
        tails: _Vertices,
        heads: _Vertices,
        lengths: _Integers,
        selection: Selection | None,
        /,
    ) -> float: ...
    def edit(
        self,
        slots: int,
        tails: _Vertices,
        heads: _Vertices,
        lengths: _Integers,
        selection: Selection | None,
        /,
    ) -> None: ...
    def rescale(self, factor: int, cutoff: _Integers | None, /) -> None: ...
    def scores(self) -> tuple[_Floats, _Floats, _Floats]: ...
    def edge_scores(self) -> tuple[_Vertices, _Vertices, _Floats]: ...
    def save(self) -> tuple[_Integers, _Integers | None, int, int]: ...
    def restore(
        self, vertices: _Integers, edges: _Integers | None, fraction_bits: int, searches: int, /
    ) -> None: ...
    def arcs(self) -> tuple[_Vertices, _Vertices, _Integers]: ...
    def dag(self, source: int, /) -> tuple[_Integers, _Vertices, _Vertices]: ...
    def reached(self, vertex: int, backward: bool, /) -> _Vertices: ...
    def components(self) -> _Vertices: ...
    def statistics(self) -> tuple[int, int]: ...
    def arcs_on_paths(self) -> NDArray[np.bool_]: ...
    def memory_bytes(self) -> int: ...

class WidePairScores(PairScores):
    """The same methods, with four words for each length. At run time it is not a subclass."""

def closeness(
    network: PairScores, vertices: _Vertices, targets: _Vertices, harmonic: bool, /
) -> _Floats: ...
def closures(network: PairScores, of_vertices: bool, /) -> tuple[_Floats, _Floats, _Floats]: ...
