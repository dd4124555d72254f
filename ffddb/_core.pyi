"""The compiled core. `_engines/protocol.py` says what its values mean."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Vertices: TypeAlias = NDArray[np.int32]
_Integers: TypeAlias = NDArray[np.int64]
_Floats: TypeAlias = NDArray[np.float64]
_Progress: TypeAlias = Callable[[str, int, int], object]
_Hop: TypeAlias = tuple[int, int, int]

class DamagedError(Exception): ...
class TooCostlyError(Exception): ...

class TooLargeError(Exception):
    args: tuple[int, int]  # Triples and bytes.

class Limits:
    def __init__(self, triples: int, memory: int, /) -> None: ...

def estimate_triples(
    slots: int, tails: _Vertices, heads: _Vertices, lengths: _Integers, /
) -> int: ...

class Engine:
    def rescale(self, factor: int, /) -> None: ...
    def scores(self) -> tuple[_Floats, _Integers, _Integers]: ...
    def exact_scores(self) -> tuple[NDArray[np.uint64], NDArray[np.uint64], int]:
        """Return the low and high halves of the 128-bit sums, and the bits after the point."""

    def arc_scores(self) -> tuple[_Vertices, _Vertices, _Floats]: ...
    def dag(self, source: int, /) -> tuple[_Integers, _Vertices, _Vertices]: ...
    def memory_bytes(self) -> int: ...
    def save(self, first_page: int, /) -> list[tuple[str, bytes]]: ...
    def restore(self, section: str, pages: Sequence[bytes], /) -> None: ...
    def finish_restoring(self) -> None: ...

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
    def pair(self, x: int, y: int, /) -> tuple[list[tuple[int, int]], list[tuple[_Hop, _Hop, int]]]:
        """Return (weight, horizon) entries and (first, last, weight) triples.

        A hop is (inner vertex, length, level). Levels count from the last reset.
        """

    def statistics(self) -> tuple[int, int, dict[int, int], int, int]: ...

class Rows(Engine):
    @staticmethod
    def make(
        slots: int,
        tails: _Vertices,
        heads: _Vertices,
        lengths: _Integers,
        sources: _Vertices | None,
        resume: bool,
        memory: int,
        threads: int,
        progress: _Progress,
        /,
    ) -> Rows:
        """Load the graph. With `resume`, start empty for `restore`.

        The caller must keep `progress` alive as long as the engine.
        """

    def apply(
        self,
        slots: int,
        tails: _Vertices,
        heads: _Vertices,
        lengths: _Integers,
        sources: _Vertices | None,
        /,
    ) -> None: ...
    def statistics(self) -> tuple[int | None, int | None, int]: ...
