"""Read and write many rows, without the work that SQLAlchemy would do for each one.

The SQL is compiled from the schema's tables and runs on the SQLAlchemy connection. Values are not
converted by their column's type, except for labels, so use this only with types that need no more.

Rows are written from columns, given by name. Each is a list or a NumPy array, of equal length.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import chain
from operator import itemgetter
from typing import Any

import sqlalchemy
from sqlalchemy import Select, Table, bindparam
from sqlalchemy.dialects import sqlite

from ffddb._store.column_types import LabelType, decode_label, encode_label
from ffddb._store.connection import Connection
from ffddb._store.driver import translate_errors

# An INSERT of many rows is about twice as fast as one INSERT for each.
_ROWS_PER_INSERT = 128
# How many rows are held as Python objects at once.
_ROWS_PER_BATCH = 16 * _ROWS_PER_INSERT


def batches(
    connection: Connection, query: Select[Any], **values: object
) -> Iterator[Sequence[Any]]:
    """Yield the rows of a query as batches of plain tuples."""
    labels = [at for at, each in enumerate(query.selected_columns) if type(each.type) is LabelType]
    with translate_errors(connection.name):
        # Fetching from the result's cursor skips making a `Row` of each tuple.
        cursor = connection.core.execute(query, values).cursor
        while batch := cursor.fetchmany(_ROWS_PER_BATCH):
            if any(bytes in map(type, map(itemgetter(at), batch)) for at in labels):
                columns: list[Any] = list(zip(*batch, strict=True))
                for at in labels:
                    columns[at] = map(decode_label, columns[at])
                batch = list(zip(*columns, strict=True))
            yield batch


def rows(connection: Connection, query: Select[Any], **values: object) -> Iterator[Any]:
    """Yield the rows of a query as plain tuples."""
    return chain.from_iterable(batches(connection, query, **values))


def insert(connection: Connection, table: Table, /, **columns: Any) -> None:
    _insert(connection, table, columns, or_replace=False)


def replace(connection: Connection, table: Table, /, **columns: Any) -> None:
    """Insert rows, each in the place of any row that has the same key."""
    _insert(connection, table, columns, or_replace=True)


def delete(connection: Connection, table: Table, /, **columns: Any) -> None:
    """Delete the rows that have these values."""
    sql, names = _compile_delete(table, tuple(columns))
    for parts in _slices(_encoded(table, columns, names)):
        connection.execute_sql(sql, list(zip(*parts, strict=True)))


def clear(connection: Connection, table: Table) -> None:
    """Delete every row."""
    connection.execute_sql(_compile_delete(table, ())[0])


def _insert(
    connection: Connection, table: Table, columns: Mapping[str, Any], or_replace: bool
) -> None:
    one_row, many_rows, names = _compile_insert(table, tuple(columns), or_replace)
    for parts in _slices(_encoded(table, columns, names)):
        groups = len(parts[0]) // _ROWS_PER_INSERT
        if groups:
            connection.execute_sql(many_rows, [_group(parts, number) for number in range(groups)])
            parts = [part[groups * _ROWS_PER_INSERT :] for part in parts]
        if parts[0]:
            connection.execute_sql(one_row, list(zip(*parts, strict=True)))


def _encoded(table: Table, columns: Mapping[str, Any], names: Sequence[str]) -> list[Any]:
    labels = _label_columns(table)
    return [
        list(map(encode_label, columns[name]))
        if name in labels and tuple in map(type, columns[name])
        else columns[name]
        for name in names
    ]


@cache
def _label_columns(table: Table) -> set[str]:
    return {column.name for column in table.c if type(column.type) is LabelType}


def _group(columns: list[list[Any]], number: int) -> tuple[Any, ...]:
    """Return the parameters of one INSERT of many rows: the values of each row in turn."""
    start, width = number * _ROWS_PER_INSERT, len(columns)
    values = [None] * (width * _ROWS_PER_INSERT)
    for position, column in enumerate(columns):
        values[position::width] = column[start : start + _ROWS_PER_INSERT]
    return tuple(values)


def _slices(columns: list[Any]) -> Iterator[list[list[Any]]]:
    """Yield the columns as lists, one batch of rows at a time."""
    count = len(columns[0])
    for start in range(0, count, _ROWS_PER_BATCH):
        stop = start + _ROWS_PER_BATCH
        parts = columns if count <= _ROWS_PER_BATCH else [column[start:stop] for column in columns]
        yield [part if isinstance(part, list) else part.tolist() for part in parts]


@cache
def _compile_insert(
    table: Table, names: tuple[str, ...], or_replace: bool
) -> tuple[str, str, Sequence[str]]:
    """Return the SQL for one row, the SQL for many, and the columns in the order that they take."""
    statement = table.insert().values({table.c[name]: bindparam(name) for name in names})
    sql, order = _compile(statement.prefix_with("OR REPLACE") if or_replace else statement)
    # Repeating the placeholders is much faster than compiling a statement with this many rows.
    placeholders = sql.rpartition(" VALUES ")[2]
    return sql, sql + f", {placeholders}" * (_ROWS_PER_INSERT - 1), order


@cache
def _compile_delete(table: Table, names: tuple[str, ...]) -> tuple[str, Sequence[str]]:
    return _compile(table.delete().where(*(table.c[name] == bindparam(name) for name in names)))


def _compile(statement: sqlalchemy.Insert | sqlalchemy.Delete) -> tuple[str, Sequence[str]]:
    compiled = sqlite.dialect.statement_compiler(sqlite.dialect(paramstyle="qmark"), statement)
    assert compiled.positiontup is not None
    return str(compiled), compiled.positiontup
