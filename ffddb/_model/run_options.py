"""How this process runs an engine. What the database stores is in `Settings`."""

from typing import NamedTuple

from ffddb._callbacks import Notify, Progress, ignore


class RunOptions(NamedTuple):
    """A resource that is None takes its stored value, or else the machine's default."""

    memory: int | None = None
    threads: int | None = None
    scheduler: object | None = None  # A Dask address or Client. False ignores the stored address.
    progress: Progress = ignore
    notify: Notify = ignore
