"""Find the compiled core, for the values that it computes faster than Python can."""

from functools import cache
from types import ModuleType


@cache
def compiled_core() -> ModuleType | None:
    try:
        from ffddb import _core
    except ImportError:
        return None
    return _core
