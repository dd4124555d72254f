"""Take back the edits that a nested transaction made to some dicts, without copying them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

_ABSENT = object()


class UndoLog:
    def __init__(self) -> None:
        self._entries: list[tuple[dict[Any, Any], object, object]] = []
        self._depth = 0

    def remember(self, table: dict[Any, Any], keys: Iterable[object]) -> None:
        """Call this before these keys are set or deleted. Outside a block it does nothing."""
        if self._depth:
            self._entries += [(table, key, table.get(key, _ABSENT)) for key in keys]

    @contextmanager
    def block(self) -> Iterator[None]:
        """Restore what was remembered in the block, if it ends with an exception."""
        start = len(self._entries)
        self._depth += 1
        try:
            yield
        except BaseException:
            for table, key, value in reversed(self._entries[start:]):
                if value is _ABSENT:
                    table.pop(key, None)
                else:
                    table[key] = value
            del self._entries[start:]
            raise
        finally:
            self._depth -= 1
            if not self._depth:
                self._entries.clear()
