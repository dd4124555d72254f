"""The exceptions. Each message is one line that names the place and the cause."""


class Error(Exception):
    """The base class of every exception that ffddb raises on purpose.

    After any of them, the database is at its last committed step and can still be used.

    Example:
        >>> issubclass(ffddb.StorageError, ffddb.Error)
        True
    """


class InputError(Error, ValueError):
    """A graph, an update or an argument was refused. Nothing was changed.

    Example:
        >>> try:
        ...     ffddb.create(":memory:").set_edge("a", "b", -1)
        ... except ffddb.InputError as error:
        ...     print(error)
        edge 'a' -> 'b': the weight -1 is negative, but must be positive
    """


class NotFoundError(InputError, LookupError):
    """A vertex, an edge or a step does not exist.

    Example:
        >>> try:
        ...     ffddb.create(":memory:", [("Harbour", "Ferry")]).remove_vertex("Harbor")
        ... except ffddb.NotFoundError as error:
        ...     print(error)
        there is no vertex 'Harbor'; did you mean 'Harbour'?
    """


class StorageError(Error):
    """The file is missing, not a ffddb database, damaged, locked, closed or cannot be written.

    Example:
        >>> try:
        ...     db = ffddb.open("missing.db")
        ... except ffddb.StorageError:
        ...     db = ffddb.create("missing.db")
        >>> db.close()
    """


class ResourceError(Error):
    """The work does not fit in memory, or the Dask cluster cannot be reached.

    Example:
        >>> try:
        ...     ffddb.create(":memory:", [("a", "b")], engine="ffd-python", memory=0)
        ... except ffddb.ResourceError as error:
        ...     print(error)
        ffd-python would need about ..., over the limit of 0 bytes; ...
    """


class InputWarning(UserWarning):
    """The input was read with a guess that could change the scores.

    The message names the keyword that settles the doubt. If `notify` was given, it gets the message
    instead, as a line that begins with "warning: ".

    Example:
        >>> import warnings
        >>> calls = [("a", "b", {"count": 1}), ("b", "c", {"count": 9})]
        >>> with warnings.catch_warnings(record=True, action="always") as caught:
        ...     ffddb.create(":memory:", calls).close()
        >>> print(caught[0].category.__name__, caught[0].message)
        InputWarning The weights from 'count' look like ..., use --strength (strength=True), ...
    """


class DamagedFileError(StorageError):
    """The file is a ffddb database, but its content is corrupt. Users see a `StorageError`."""


class InconsistentDataError(Exception):
    """The stored graph, journal and unit contradict each other, so one of them is damaged.

    It never reaches a user: whoever catches it either rebuilds or raises a `StorageError`.
    """
