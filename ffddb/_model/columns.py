"""The packing of every checkpoint page: a run of columns of unsigned integers.

A column is one byte of width (1, 2, 4 or 8), a 32-bit count, and the values, all little-endian.
`cpp/common/columns.hpp` reads and writes the same bytes.
"""

import struct

import numpy as np
from numpy.typing import ArrayLike, NDArray

_HEADER = struct.Struct("<BI")
_WIDTHS = (1, 2, 4, 8)

PAGE_BYTES = 1 << 20
"""The approximate size of a page."""


class DamagedCheckpointError(Exception):
    """A checkpoint is corrupt, so the engine has to be rebuilt from the graph."""


def pack(*columns: ArrayLike) -> bytes:
    """Pack columns of non-negative integers, each at the narrowest width that holds it."""
    parts = []
    for column in columns:
        values = np.asarray(column, dtype=None if isinstance(column, np.ndarray) else np.uint64)
        largest = int(values.max(initial=0))
        width = next(width for width in _WIDTHS if largest < 256**width)
        parts += [_HEADER.pack(width, len(values)), values.astype(f"<u{width}").tobytes()]
    return b"".join(parts)


def unpack(page: bytes, count: int) -> list[NDArray[np.unsignedinteger]]:
    """Return read-only views of the `count` columns that make up the page."""
    columns = []
    offset = 0
    for _ in range(count):
        if offset + _HEADER.size > len(page):
            raise DamagedCheckpointError("a page ends before its last column")
        width, length = _HEADER.unpack_from(page, offset)
        offset += _HEADER.size
        if width not in _WIDTHS or offset + width * length > len(page):
            raise DamagedCheckpointError("a column does not fit its page")
        columns.append(np.frombuffer(page, f"<u{width}", length, offset))
        offset += width * length
    if offset != len(page):
        raise DamagedCheckpointError("a page goes on after its last column")
    return columns
