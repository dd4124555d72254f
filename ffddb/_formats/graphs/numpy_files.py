"""NumPy's .npy and .npz files, and the sparse matrices that SciPy saves as .npz.

SciPy need not be installed. Pickled arrays are refused, because loading one can run code.
"""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffddb._errors import InputError
from ffddb._formats import limits
from ffddb._formats.edges import matrix
from ffddb._formats.edges.parts import choose_part
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.files import File, parsing
from ffddb._formats.options import ReadOptions
from ffddb._formats.tables.frames import read_array
from ffddb._model.labels import Label

Array = NDArray[Any]


def read(file: File, options: ReadOptions) -> RawGraph:
    with parsing(file.name, "NumPy"):
        if not file.content.startswith((b"\x93NUMPY", b"PK")):
            raise ValueError("it does not begin as one does")
        loaded = np.load(io.BytesIO(file.content), allow_pickle=False)
        arrays = {"": loaded} if isinstance(loaded, np.ndarray) else loaded
        # Some collections keep several sparse matrices in a file, as adj_data, adj_shape and so on.
        sparse = [
            key[:-5] for key in arrays if key.endswith("shape") and f"{key[:-5]}data" in arrays
        ]
        shapes = {key: tuple(arrays[f"{key}shape"].tolist()) for key in sparse}
        shapes = shapes or _dense_shapes(arrays)
        keys = list(shapes)
        likeliest = max(keys, key=lambda key: (len(shapes[key]) == 2, len({*shapes[key]}) == 1))
        names = [key.rstrip("_") for key in keys]
        chosen, warnings = choose_part(names, "array", file.name, options, keys.index(likeliest))
        key = keys[chosen]
        try:
            if sparse:
                raw = _read_sparse(arrays, key, shapes[key], len(file.content), options)
            else:
                raw = read_array(arrays[key], options)
        except InputError as error:
            raise InputError(f"{file.name}: {error}") from None
    place = raw.place
    raw.place = lambda position: f"{file.name} {place(position)}"
    raw.kind += " from NumPy"
    raw.details += ["vertices numbered from 0"] * raw.is_matrix
    raw.warnings += warnings
    return raw.with_text_labels()


def _dense_shapes(arrays: Mapping[str, Array]) -> dict[str, tuple[int, ...]]:
    """Return the shape of each array that could be a graph, or else of each array."""
    shapes, tables = {}, {}
    for key in arrays:
        array = arrays[key]
        shapes[key] = array.shape
        if array.ndim == 2 or array.dtype.names:
            tables[key] = array.shape
    return tables or shapes


def _read_sparse(
    arrays: Mapping[str, Array],
    prefix: str,
    shape: tuple[int, ...],
    size: int,
    options: ReadOptions,
) -> RawGraph:
    parts = {key.removeprefix(prefix): arrays[key] for key in arrays if key.startswith(prefix)}
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"a matrix must be square, not of shape {shape}")
    limits.check_vertex_count(shape[0], size)
    rows, columns, values = _entries(parts, shape[0])
    cells, positions = np.unique(np.ravel_multi_index((rows, columns), shape), return_inverse=True)
    if values.dtype.kind not in "biuf":
        raise InputError(f"a matrix must hold real numbers, not {values.dtype}")
    sums = np.zeros(len(cells), values.dtype)
    np.add.at(sums, positions, values)
    rows, columns = np.array(np.unravel_index(cells[sums != 0], shape), np.int32)
    labels: list[Label] = list(range(shape[0]))
    weights = None if sums.dtype.kind == "b" else sums[sums != 0]
    return matrix.from_entries(
        "sparse matrix", labels, rows, columns, weights, matrix.cell, options
    )


def _entries(parts: Mapping[str, Array], size: int) -> tuple[Array, Array, Array]:
    """Return the row, column and value of each stored entry, in any of SciPy's five layouts."""
    layout, values = (
        parts["format"].astype(str).item() if "format" in parts else "csr",
        parts["data"],
    )
    if "row" in parts:
        return parts["row"], parts["col"], values
    if layout == "coo":
        return parts["coords"][0], parts["coords"][1], values
    if layout == "dia":
        diagonals, columns = np.nonzero(values[:, :size])
        rows = columns - parts["offsets"][diagonals]
        inside = (rows >= 0) & (rows < size)
        return rows[inside], columns[inside], values[diagonals, columns][inside]
    starts, minor = parts["indptr"], parts["indices"]
    major = np.searchsorted(starts, np.arange(len(minor)), side="right") - 1
    if layout == "bsr":
        block, row, column = np.nonzero(values)
        height, width = values.shape[1:]
        return major[block] * height + row, minor[block] * width + column, values[values != 0]
    return (minor, major, values) if layout == "csc" else (major, minor, values)
