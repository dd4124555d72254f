"""Process millions of strings with Arrow, which is faster than a Python dict at that size.

Arrays are built from buffers, since `pyarrow.array` imports pandas where that is installed.
"""

from typing import Any

import numpy as np
import pyarrow
import pyarrow.compute
from numpy.typing import NDArray

from ffddb._model.labels import Label


def pack(texts: list[str]) -> Any:
    """Return an Arrow array of texts, none of which may contain NUL."""
    data = np.frombuffer("\0".join([*texts, ""]).encode(errors="surrogatepass"), np.uint8)
    filled = data != 0
    offsets = np.zeros(len(texts) + 1, np.int64)
    offsets[1:] = np.flatnonzero(~filled) - np.arange(len(texts))
    buffers = [None, pyarrow.py_buffer(offsets), pyarrow.py_buffer(data[filled])]
    return pyarrow.Array.from_buffers(pyarrow.large_string(), len(texts), buffers)


def number(parts: list[Any]) -> tuple[list[Label], NDArray[np.int32]]:
    """Number packed labels in the order in which they first appear."""
    chunks = pyarrow.compute.dictionary_encode(pyarrow.chunked_array(parts)).chunks
    numbers = np.concatenate([np.from_dlpack(chunk.indices) for chunk in chunks], dtype=np.int32)
    return chunks[-1].dictionary.to_pylist(), numbers


def are_shortest(texts: list[str], floats: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Tell which texts are surely the shortest decimal of their float."""
    column = pyarrow.Array.from_buffers(
        pyarrow.float64(), len(floats), [None, pyarrow.py_buffer(floats)]
    )
    same = pyarrow.compute.equal(column.cast(pyarrow.large_string()), pack(texts))
    return np.from_dlpack(same.cast(pyarrow.uint8())).astype(np.bool_)
