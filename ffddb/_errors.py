"""The exceptions. Each message is one line that names the place and the cause."""


class Error(Exception):
    """The root of everything that ffddb raises on purpose."""


class InputError(Error, ValueError):
    """A graph, an update or an option was refused. Nothing was changed."""


class NotFoundError(InputError, LookupError):
    """A vertex, an edge or a step does not exist."""


class StorageError(Error):
    """The database file is missing, foreign, damaged, locked or cannot be written."""


class ResourceError(Error):
    """The work does not fit in memory, or the machines that should do it cannot be reached."""


class DamagedFileError(StorageError):
    """The file is ours, but SQLite or its rows make no sense. Users see it as a `StorageError`."""
