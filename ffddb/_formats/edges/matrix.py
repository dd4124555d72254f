"""Read adjacency and distance matrices, from arrays or from the cells of a file."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffddb._errors import InputError
from ffddb._formats.edges.numbers import read_numbers
from ffddb._formats.edges.raw_graph import RawGraph, Values
from ffddb._formats.options import ReadOptions, flag
from ffddb._model.labels import Label
from ffddb._wording import show

CellPlace = Callable[[int, int], str]

TOTAL = re.compile(r"(?i)(?:(?:grand|row|col|column)[ _]?)?(?:totals?|sums?)|all|summe|gesamt")
"""The label of a row or column of totals."""

# Up to the first relative difference a matrix is symmetric, and up to the second it is doubtful.
_ROUNDING_ERROR = 1e-10
_NEARLY_SYMMETRIC = 1e-4
_AS_EDGES = flag("input_format", "edgelist")


def cell(row: int, column: int) -> str:
    return f"matrix cell [{row}, {column}]"


def from_dense(
    matrix: NDArray[Any], options: ReadOptions, labels: list[Label] | None = None
) -> RawGraph:
    """Read a NumPy matrix, in which zero and masked cells are no edge."""
    matrix = np.asarray(np.ma.filled(matrix, 0) if hasattr(matrix, "mask") else matrix)
    _check_shape(matrix.shape)
    if matrix.dtype.kind not in "biufO":
        raise InputError(f"a matrix must hold real numbers, not {matrix.dtype}")
    labels = labels or list(range(len(matrix)))
    present = matrix != 0
    if matrix.dtype == object:
        present &= np.not_equal(matrix, np.array(None))
    if matrix.dtype == object or _may_have_totals(labels):
        rows, columns = np.array(present.nonzero(), np.int32)
        return from_entries("matrix", labels, rows, columns, matrix[present], cell, options)
    # Most asymmetric matrices differ in the first row, which saves comparing them in full.
    difference = np.inf if options.directed else _difference(matrix[:1], matrix.T[:1])
    if difference <= _NEARLY_SYMMETRIC:
        difference = _difference(matrix, matrix.T)
    if _is_rounding_error(difference, matrix):
        present = np.triu(present)
    numbers = np.arange(len(matrix), dtype=np.int32)
    rows = np.repeat(numbers, np.count_nonzero(present, axis=1))
    columns = np.broadcast_to(numbers, matrix.shape)[present]
    values = None if matrix.dtype.kind == "b" else matrix[present]
    return _raw_graph("matrix", labels, rows, columns, values, difference, cell, options)


def from_sparse(matrix: Any, options: ReadOptions) -> RawGraph:
    """Read a SciPy matrix, in which even an explicitly stored zero is no edge."""
    _check_shape(matrix.shape)
    entries = matrix.tocsr(copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    entries = entries.tocoo()
    values = None if entries.dtype.kind == "b" else entries.data
    labels: list[Label] = list(range(matrix.shape[0]))
    return from_entries("sparse matrix", labels, entries.row, entries.col, values, cell, options)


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
        return _raw_graph(kind, labels, rows[kept], columns[kept], values, 0, place, options)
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
    notes = []
    if (
        values is not None
        and _may_have_totals(labels)
        and _has_totals(labels, rows, columns, values)
    ):
        notes.append(f"Skipped the row and column {show(labels[-1])}, which hold totals.")
        labels = labels[:-1]
        kept = (rows < len(labels)) & (columns < len(labels))
        rows, columns, values = rows[kept], columns[kept], values[kept]
    difference = np.inf if options.directed else asymmetry(rows, columns, values)
    if _is_rounding_error(difference, values):
        kept = rows <= columns
        rows, columns, values = rows[kept], columns[kept], None if values is None else values[kept]
    raw = _raw_graph(kind, labels, rows, columns, values, difference, place, options)
    raw.notes += notes
    return raw


def asymmetry(rows: NDArray[np.int32], columns: NDArray[np.int32], values: Values | None) -> float:
    """Return the greatest relative difference of an entry from its mirror image, or infinity."""
    forward = rows.astype(np.int64) << 32 | columns
    backward = columns.astype(np.int64) << 32 | rows
    order, mirrored = np.argsort(forward, kind="stable"), np.argsort(backward, kind="stable")
    forward = forward[order]
    if not np.array_equal(forward, backward[mirrored]) or (forward[1:] == forward[:-1]).any():
        return np.inf
    if values is None:
        return 0
    weights = read_numbers(values)
    one, other = weights.take(order), weights.take(mirrored)
    if one.fractions != other.fractions and one.floats.max() >= 2**53:
        return np.inf  # Floats cannot show how such large numbers differ.
    return _difference(one.floats, other.floats)


def _check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        advice = ""
        if len(shape) == 2 and shape[0] == 2 < shape[1]:
            advice = f"; if its columns are edges, transpose it and use {_AS_EDGES}"
        elif len(shape) == 2 and 2 <= shape[1] <= 4:
            advice = f"; if its rows are edges, use {_AS_EDGES}"
        raise InputError(f"a matrix must be square, not of shape {shape}{advice}")


def _difference(one: NDArray[Any], other: NDArray[Any]) -> float:
    """Return the greatest relative difference. Whole numbers that differ at all give infinity."""
    differ = (one != other) & ((one == one) | (other == other))
    if not differ.any():
        return 0
    one, other = one[differ].astype(np.float64), other[differ].astype(np.float64)
    if not np.isfinite([one, other]).all() or ((one % 1 == 0) & (other % 1 == 0)).any():
        return np.inf
    return float((np.abs(one - other) / np.maximum(np.abs(one), np.abs(other))).max())


def _is_rounding_error(difference: float, values: Values | None) -> bool:
    is_single = isinstance(values, np.ndarray) and values.dtype == np.float32
    return difference <= (_NEARLY_SYMMETRIC / 10 if is_single else _ROUNDING_ERROR)


def _may_have_totals(labels: list[Label]) -> bool:
    return len(labels) > 2 and bool(TOTAL.fullmatch(str(labels[-1])))


def _has_totals(
    labels: list[Label], rows: NDArray[np.int32], columns: NDArray[np.int32], values: Values
) -> bool:
    """Tell whether the last row and the last column are the sums of the others."""
    last, floats = len(labels) - 1, np.nan_to_num(read_numbers(values).floats)
    return all(
        np.allclose(
            np.bincount(one, floats * (other < last), last + 1)[:last],
            np.bincount(one, floats * (other == last), last + 1)[:last],
            rtol=0.01,
        )
        for one, other in ((rows, columns), (columns, rows))
    )


def _raw_graph(
    kind: str,
    labels: list[Label],
    rows: NDArray[np.int32],
    columns: NDArray[np.int32],
    values: Values | None,
    difference: float,
    place: CellPlace,
    options: ReadOptions,
) -> RawGraph:
    """Build the graph. `difference` is the whole matrix's `asymmetry`."""
    symmetric = _is_rounding_error(difference, values)
    raw = RawGraph(
        f"a symmetric {kind}" if symmetric else f"a {kind}",
        labels,
        rows,
        columns,
        lambda position: place(int(rows[position]), int(columns[position])),
        values,
        "the cells",
        undirected=symmetric,
        is_matrix=True,
    )
    if symmetric and difference:
        raw.notes.append("The matrix is symmetric but for rounding; its upper half was read.")
    elif not symmetric and len(rows) > 1 and ((rows <= columns).all() or (rows >= columns).all()):
        raw.undirected = None  # One triangle may stand for both.
    elif not symmetric and difference <= _NEARLY_SYMMETRIC and options.directed is None:
        raw.warnings.append(
            "The matrix is very nearly symmetric, but was read as directed; "
            f"settle it with {flag('undirected')} or {flag('directed')}."
        )
    return raw
