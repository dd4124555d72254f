"""Tables with typed columns: pandas frames, Arrow tables and NumPy arrays of edges."""

from datetime import time, timedelta
from decimal import Decimal
from typing import Any
from uuid import UUID

import numpy as np
from numpy.typing import NDArray

from ffddb._errors import InputError
from ffddb._formats.edges import matrix
from ffddb._formats.edges.columns import ANY_ENDS, SAMPLE_ROWS, named_ends
from ffddb._formats.edges.numbers import in_seconds, is_fractional
from ffddb._formats.edges.raw_graph import (
    Place,
    RawGraph,
    Values,
    check_labels,
    interleave,
    number_ends,
)
from ffddb._formats.edges.weight_column import marks_strength, prefer_exact
from ffddb._formats.objects import is_instance
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.tables.end_doubts import check_ends
from ffddb._formats.tables.roles import add_attributes, assign_roles, read_side_columns
from ffddb._model.labels import Label
from ffddb._wording import counted, show

Column = NDArray[Any]


def read_pandas(frame: Any, options: ReadOptions) -> RawGraph:
    names = list(frame.columns)
    columns = [_from_series(frame.iloc[:, i]) for i in range(len(names))]
    if _is_matrix(list(frame.index), names, columns, options):
        return _read_matrix(list(frame.index), names, columns, options, "the DataFrame")
    if _has_end_in_index(frame):
        return read_pandas(frame.reset_index(allow_duplicates=True), options)
    if names == list(range(len(names))) and not options.names_columns:
        names = [""] * len(names)

    def place(position: int) -> str:
        return f"the DataFrame at index {show(frame.index[position : position + 1].tolist()[0])}"

    return _read("a table", "the DataFrame", list(map(str, names)), columns, place, options)


def read_arrow(table: Any, options: ReadOptions, name: str = "the table") -> RawGraph:
    columns = [_from_arrow(column) for column in table.columns]
    names = [str(column) for column in table.column_names]
    if table.num_rows == len(names) and _is_matrix(
        list(range(len(names))), names, columns, options
    ):
        return _read_matrix(list(range(len(names))), names, columns, options, name)
    if names == [str(i) for i in range(len(names))] and options.source is None:
        names = [""] * len(names)
    return _read("a table", name, names, columns, lambda i: f"{name} row {i + 1}", options)


def read_array(array: Column, options: ReadOptions) -> RawGraph:
    """Read a NumPy array: a matrix, unless its columns have names or the options say otherwise."""
    names = list(array.dtype.names or ())
    if not names and options.input_format != "edgelist":
        return matrix.from_dense(array, options)
    if array.ndim != (1 if names else 2):
        raise InputError(f"an array of edges needs a row for each, not the shape {array.shape}")
    columns = [array[name] for name in names] or list(np.asarray(array).T)
    names = names or [""] * len(columns)
    return _read("a table", "the array", names, columns, lambda i: f"array row {i}", options)


def all_columns(frame: Any) -> tuple[list[str], list[Column]] | None:
    """Return the names and columns of any library's frame, with pandas' index as the first."""
    if is_instance(frame, "pandas", "DataFrame"):
        names = [str(name or "") for name in frame.index.names] + list(map(str, frame.columns))
        levels = (frame.index.get_level_values(i).to_series() for i in range(frame.index.nlevels))
        columns = list(map(_from_series, [*levels, *(column for _, column in frame.items())]))
        # A default index only numbers the rows.
        skip = not names[0] and list(frame.index) == list(range(len(frame)))
        return names[skip:], columns[skip:]
    if is_instance(frame, "polars", "DataFrame") or is_instance(frame, "polars", "LazyFrame"):
        frame = frame.lazy().collect().to_arrow()
    if is_instance(frame, "pyarrow", "Table"):
        return list(map(str, frame.column_names)), list(map(_from_arrow, frame.columns))
    return None


def _has_end_in_index(frame: Any) -> bool:
    """Tell whether the source or the target is in the frame's index, as after `groupby`."""
    levels, names = list(map(str, frame.index.names)), list(map(str, frame.columns))
    if named_ends(names, weak=True):
        return False
    return len(levels) == 2 or bool(named_ends(levels + names, weak=True))


def _from_series(series: Any) -> Column:
    missing = series.isna().to_numpy()
    plain: Column = series[~missing].to_numpy()
    return _with_missing(plain, missing)


def _from_arrow(column: Any) -> Column:
    import pyarrow

    kind = column.type
    if isinstance(kind, pyarrow.BaseExtensionType) or pyarrow.types.is_nested(kind):
        return _as_objects(column.to_pylist())
    try:
        missing = column.is_null(nan_is_null=False).to_numpy()
        return _with_missing(column.drop_null().to_numpy(), missing)
    except pyarrow.ArrowException:  # Not every type can be filtered, or has a match in NumPy.
        return _as_objects(column.to_pylist())


def _as_objects(values: Any) -> Column:
    return np.fromiter(values, object, len(values))


def _with_missing(present: Column, missing: NDArray[np.bool_]) -> Column:
    """Put None where a value is missing, without turning the integers into floats."""
    if present.dtype == object and len(present) and isinstance(present[0], timedelta | time):
        present = _as_objects(list(map(in_seconds, present)))
    elif present.dtype.kind == "m":
        present = present / np.timedelta64(1, "s")
    elif present.dtype.kind == "M":
        present = present.astype(str)
    if not missing.any():
        return present
    column = np.full(len(missing), None, object)
    column[~missing] = _as_objects(present)
    return column


def _read(
    kind: str,
    name: str,
    names: list[str],
    columns: list[Column],
    place: Place,
    options: ReadOptions,
) -> RawGraph:
    for index in {0, len(names) - 1} if len(names) > 2 else ():
        others = [i for i in range(len(names)) if i != index]
        if len(columns[index]) == len(others):
            rows = [str(label) for label in columns[index]]
            headings, cells = [names[i] for i in others], [columns[i] for i in others]
            if _is_matrix(rows, headings, cells, options):
                return _read_matrix(rows, headings, cells, options, name)
    roles = assign_roles(names, [column[:SAMPLE_ROWS] for column in columns], options, name)
    ends = [as_labels(columns[end]) for end in (roles.source, roles.target)]
    kept, notes = _complete_rows(ends, place, options)

    def pick(column: Column) -> Column:
        return column if kept is None else column[kept]

    def kept_place(position: int) -> str:
        return place(position if kept is None else int(kept[position]))

    tails, heads = map(pick, ends)
    try:
        if tails.dtype.kind == heads.dtype.kind == "i":
            labels, numbers = number_ends(np.column_stack((tails, heads)).ravel(), kept_place)
        else:
            labels, numbers = number_ends(interleave(tails.tolist(), heads.tolist()), kept_place)
    except InputError as error:
        if named_ends(names, weak=True) or options.source is not None:
            raise
        raise InputError(f"{error}; if the {roles.ends} are not meant, use {ANY_ENDS}") from None
    raw = RawGraph(kind, labels, numbers[0::2], numbers[1::2], kept_place)
    raw.details, raw.notes = [roles.ends], notes
    check_ends(raw, roles, options)
    if roles.weight is not None:
        raw.weights, raw.weight_name = (
            pick(columns[roles.weight]),
            roles.title(roles.weight),
        )
        raw.strength = marks_strength(names, raw.weight_name)
        if roles.exact is not None:
            raw.weights = prefer_exact(raw.weights, pick(columns[roles.exact]))
    add_attributes(raw, roles, (pick(columns[i]) for i in roles.attributes))
    side_columns = {column: pick(columns[column]) for column in roles.side_columns}
    return read_side_columns(raw, roles, side_columns, options, sheet=False)


def as_labels(values: Values) -> Column:
    """Restore integers that became floats, and spell out the ids that databases export."""
    column = values if isinstance(values, np.ndarray) else _as_objects(values)
    if column.dtype == np.uint64 and column.max(initial=0) >= 2**63:
        return column.astype(str)
    if column.dtype == object and {Decimal, bytes, UUID} & set(map(type, column)):
        return _as_objects(list(map(_spell_out, column)))
    if column.dtype.kind == "f" and (np.abs(column) < 2**53).all() and not (column % 1).any():
        return column.astype(np.int64)
    if column.dtype == object and set(map(type, column)) == {np.float64, type(None)}:
        return np.array([int(x) if x is not None and x % 1 == 0 else x for x in column], object)
    return column


def _spell_out(value: Any) -> Any:
    """Write a decimal or a UUID as text, and bytes as their text or else in hexadecimal."""
    if isinstance(value, bytes):
        text = value.decode(errors="surrogateescape")
        return text if text.isprintable() else value.hex()
    if isinstance(value, Decimal) and value.is_finite():
        return str(int(value)) if value == int(value) else format(value, "f").rstrip("0")
    return str(value) if isinstance(value, UUID) else value


def _complete_rows(
    ends: list[Column], place: Place, options: ReadOptions
) -> tuple[NDArray[np.intp] | None, list[str]]:
    """Return the rows that have both ends, or None if all do, and a note of the others."""
    missing = np.zeros(len(ends[0]), np.bool_)
    for column in ends:
        if column.dtype == object:
            missing |= np.fromiter((value is None for value in column), np.bool_, len(column))
    if not missing.any():
        return None, []
    first, rows = place(int(missing.argmax())), counted(int(missing.sum()), "row")
    if not options.skip_invalid or missing.all():
        advice = f"drop {rows} with {flag('skip_invalid')}"
        if missing.mean() > 0.5:
            advice = f"as most rows lack one, choose other columns with {ANY_ENDS}"
        raise InputError(f"{first}: the source or the target is missing; {advice}")
    return np.flatnonzero(~missing), [f"Skipped {rows} with no source or target (first: {first})."]


def _is_matrix(
    rows: list[Any], names: list[Any], columns: list[Column], options: ReadOptions
) -> bool:
    if options.input_format in ("matrix", "edgelist"):
        return options.input_format == "matrix"
    if len(rows) != len(names) or options.source is not None or not rows:
        return False
    headings = list(map(str, names))
    alike = set(map(str, rows)) == set(headings)
    if rows != list(range(len(rows))) or (alike and len(rows) > 4):
        return alike
    # A default index is no evidence of a matrix, and a short edge list may be square.
    has_zero_diagonal = not any(column[i] for i, column in enumerate(columns))
    named = named_ends(headings, weak=True) or options.names_columns
    if alike and any(map(is_fractional, columns[0])):
        return True
    return has_zero_diagonal and (alike or (len(rows) > 2 and not named))


def _read_matrix(
    rows: list[Any], names: list[Any], columns: list[Column], options: ReadOptions, name: str
) -> RawGraph:
    labels: list[Label] = check_labels(rows, lambda _: name)
    by_name = dict(zip(map(str, names), columns, strict=True))
    if len(by_name) == len(names) and set(by_name) == set(map(str, labels)):
        columns = [by_name[str(label)] for label in labels]
    elif rows == list(range(len(names))):
        labels = check_labels(names, lambda _: name)
    else:
        raise InputError(f"{name}: a matrix needs the same labels, once each, on rows and columns")
    if len(set(labels)) < len(labels):
        raise InputError(f"{name}: a label of the matrix is used twice")
    alike = len({column.dtype for column in columns}) == 1
    cells = np.empty((len(labels), len(labels)), columns[0].dtype if alike else object)
    for index, column in enumerate(columns):
        cells[:, index] = column if alike else np.fromiter(column, object, len(column))
    return matrix.from_dense(cells, options, labels)
