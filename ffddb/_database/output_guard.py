"""Keep every output away from the database's own files."""

import os

from ffddb._arguments import FilePath, file_path
from ffddb._errors import InputError
from ffddb._store.files import SIDECARS, status
from ffddb._wording import one_line


def check_output_path(path: FilePath, database: FilePath | None) -> None:
    """Refuse a path that leads to a database's file, or to its -wal, -shm or -journal file.

    ffddb does this for every file that it writes. Call it before writing a file of your own.

    Args:
        path: The file that is about to be written. "-" stands for standard output.
        database: The database's file, or None if it has none.

    Raises:
        InputError: The path is empty, or writing to it would damage the database.

    Cost:
        Constant.

    Example:
        >>> try:
        ...     ffddb.check_output_path("net.db-wal", "net.db")
        ... except ffddb.InputError as error:
        ...     print(error)
        net.db-wal is the database itself; write to another file
    """
    if path == "":
        raise InputError("the name of the output file is empty")
    name = file_path("path", path)
    if "\0" in name:
        raise InputError(f"{one_line(name)} cannot be the name of a file")
    if name == "-" or database is None:
        return
    target, own = os.path.realpath(name), os.path.realpath(file_path("database", database))
    for ending in ("", *(f"-{suffix}" for suffix in SIDECARS)):
        # The second test finds a file that does not exist yet, beside any name of the database.
        if _is_same(target, own + ending) or (
            ending and target.lower().endswith(ending) and _is_same(target[: -len(ending)], own)
        ):
            raise InputError(f"{one_line(name)} is the database itself; write to another file")


def _is_same(path: str, other: str) -> bool:
    first, second = status(path), status(other)
    return path == other or bool(first and second and os.path.samestat(first, second))
