"""What the two engines of the compiled core share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import groupby, islice
from operator import attrgetter
from typing import Generic, TypeVar

from ffddb import _core
from ffddb._callbacks import Progress
from ffddb._engines.protocol import ArcScores, Dag, GaveUpError, Page, Scores
from ffddb._errors import ResourceError
from ffddb._model.columns import DamagedCheckpointError

Core = TypeVar("Core", bound=_core.Engine)

_PAGES_AT_ONCE = 8


class TooLargeError(GaveUpError):
    """FFD's tuple system exceeds its limits. `triples` and `memory` estimate its size."""

    def __init__(self, triples: int, memory: int) -> None:
        super().__init__("the tuple system is beyond its limits")
        self.triples, self.memory = triples, memory


@contextmanager
def translated_failures(damage: type[Exception] = GaveUpError) -> Iterator[None]:
    """Turn the core's exceptions into those of the protocol.

    Damage that is only found during a step becomes `GaveUpError`, because a rebuild repairs it.
    """
    try:
        yield
    except _core.DamagedError as error:
        raise damage(str(error)) from None
    except _core.TooCostlyError as error:
        raise GaveUpError(str(error)) from None
    except _core.TooLargeError as error:
        raise TooLargeError(*error.args) from None
    except OverflowError as error:
        raise ResourceError(str(error)) from None
    except MemoryError:
        raise ResourceError(
            "the engine ran out of memory; try a smaller --memory, or --sample"
        ) from None


class CompiledEngine(Generic[Core]):
    def __init__(self, core: Core, progress: Progress) -> None:
        self._core = core
        self._progress = progress  # Keeps it alive, since the core holds no reference.

    def rescale(self, factor: int) -> None:
        with translated_failures():
            self._core.rescale(factor)

    def scores(self) -> Scores:
        return Scores(*self._core.scores())

    def arc_scores(self) -> ArcScores:
        with translated_failures():
            return ArcScores(*self._core.arc_scores())

    def dag(self, source: int) -> Dag:
        with translated_failures():
            return Dag(*self._core.dag(source))

    def save(self) -> Iterator[Page]:
        written = 0
        while True:
            with translated_failures():
                pages = self._core.save(written)
            if not pages:
                return
            written += len(pages)
            yield from (Page(*page) for page in pages)

    def close(self) -> None:
        """Free the memory now, even if references to this object remain."""
        vars(self).pop("_core", None)

    def _read(self, pages: Iterable[Page]) -> None:
        try:
            with translated_failures(DamagedCheckpointError):
                for section, run in groupby(pages, attrgetter("section")):
                    contents = (page.data for page in run)
                    while batch := list(islice(contents, _PAGES_AT_ONCE)):
                        self._core.restore(section, batch)
                self._core.finish_restoring()
        except BaseException:
            self.close()
            raise
