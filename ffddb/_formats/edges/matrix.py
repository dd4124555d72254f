"""Read adjacency and distance matrices, from arrays or from the cells of a file."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffddb._errors import InputError
from ffddb._formats.edges.numbers import read_numbers
from ffddb._formats.edges.raw_graph import RawGraph, Values
from ffddb._formats.options import ReadOptions, flag
from ffddb._model.labels import Label

CellPlace = Callable[[int, int], str]


def _cell(row: int, column: int) -> str:
    return f"matrix cell [{row}, {column}]"


def from_dense(
    matrix: NDArray[Any], options: ReadOptions, labels: list[Label] | None = None
) -> RawGraph:
    """Read a NumPy matrix, in which zero and masked cells are no edge."""
    matrix = np.asarray(np.ma.filled(matrix, 0) if hasattr(matrix, "mask") else matrix)
    _check_shape(matrix.shape)
    if matrix.dtype.kind not in "biufO":
        raise InputError(f"a matrix must hold real numbers, not {matrix.dtype}")
    present = matrix != 0
    if matrix.dtype == object:
        present &= np.not_equal(matrix, np.array(None))
    # Most asymmetric matrices differ in the first row, which saves comparing them in full.
    symmetric = not options.directed and all(
        np.array_equal(part, other, equal_nan=matrix.dtype.kind == "f")
        for part, other in ((matrix[:1], matrix.T[:1]), (matrix, matrix.T))
    )
    if symmetric:
        present = np.triu(present)
    numbers = np.arange(len(matrix), dtype=np.int32)
    rows = np.repeat(numbers, np.count_nonzero(present, axis=1))
    columns = np.broadcast_to(numbers, matrix.shape)[present]
    values = None if matrix.dtype.kind == "b" else matrix[present]
    labels = labels or list(range(len(matrix)))
    return _raw_graph("matrix", labels, rows, columns, values, symmetric, _cell)


def from_sparse(matrix: Any, options: ReadOptions) -> RawGraph:
    """Read a SciPy matrix, in which even an explicitly stored zero is no edge."""
    _check_shape(matrix.shape)
    entries = matrix.tocsr(copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    entries = entries.tocoo()
    values = None if entries.dtype.kind == "b" else entries.data
    labels: list[Label] = list(range(matrix.shape[0]))
    return from_entries("sparse matrix", labels, entries.row, entries.col, values, _cell, options)


def from_texts(
    kind: str,
    labels: list[Label],
    rows: NDArray[np.int32],
    columns: NDArray[np.int32],
    texts: list[str],
    place: CellPlace,
    options: ReadOptions,
    *,
    triangle: bool = False,
) -> RawGraph:
    """Read a file's cells. A zero is no edge. With `triangle`, each cell is an undirected edge."""
    numbers = read_numbers(texts)
    kept = numbers.floats != 0
    # The text is needed later only for a fraction, or to say what is wrong with a cell.
    plain = not numbers.fractions and not np.isnan(numbers.floats).any()
    values = (numbers.floats if plain else np.array(texts, dtype=object))[kept]
    if triangle:
        return _raw_graph(kind, labels, rows[kept], columns[kept], values, True, place)
    return from_entries(kind, labels, rows[kept], columns[kept], values, place, options)


def from_entries(
    kind: str,
    labels: list[Label],
    rows: NDArray[np.int32],
    columns: NDArray[np.int32],
    values: NDArray[Any] | None,
    place: CellPlace,
    options: ReadOptions,
) -> RawGraph:
    """Read the cells that are not empty. A symmetric matrix gives each edge once."""
    symmetric = not options.directed and is_symmetric(rows, columns, values)
    if symmetric:
        upper = rows <= columns
        rows, columns = rows[upper], columns[upper]
        values = None if values is None else values[upper]
    raw = _raw_graph(kind, labels, rows, columns, values, symmetric, place)
    one_sided = len(rows) > 1 and ((rows <= columns).all() or (rows >= columns).all())
    if one_sided and not symmetric and options.directed is None:
        raw.warnings.append(
            f"Only one triangle of the matrix is filled; if the edges go both ways, "
            f"use {flag('undirected')}."
        )
    return raw


def is_symmetric(
    rows: NDArray[np.int32], columns: NDArray[np.int32], values: Values | None
) -> bool:
    forward = rows.astype(np.int64) << 32 | columns
    backward = columns.astype(np.int64) << 32 | rows
    order, mirrored = np.argsort(forward, kind="stable"), np.argsort(backward, kind="stable")
    if not np.array_equal(forward[order], backward[mirrored]):
        return False
    if (forward[order][1:] == forward[order][:-1]).any():
        return False
    if values is None:
        return True
    weights = read_numbers(values)
    one, other = weights.take(order), weights.take(mirrored)
    same = np.array_equal(one.floats, other.floats, equal_nan=True)
    return same and one.fractions == other.fractions


def _raw_graph(
    kind: str,
    labels: list[Label],
    rows: NDArray[np.int32],
    columns: NDArray[np.int32],
    values: Values | None,
    symmetric: bool,
    place: CellPlace,
) -> RawGraph:
    return RawGraph(
        f"a symmetric {kind}" if symmetric else f"a {kind}",
        labels,
        rows,
        columns,
        lambda position: place(int(rows[position]), int(columns[position])),
        values,
        "the cells",
        undirected=symmetric,
    )


def _check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(
            f"a matrix must be square, not of shape {shape}; "
            f"if its rows are edges, use {flag('input_format', 'edgelist')}"
        )
