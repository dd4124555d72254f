"""The compiled core's exceptions, as the rest of the package knows them."""

from collections.abc import Iterator
from contextlib import contextmanager

from ffddb import _core
from ffddb._engines.protocol import GaveUpError
from ffddb._errors import ResourceError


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
