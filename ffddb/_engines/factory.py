"""Make an engine, from a graph or from a checkpoint."""

from collections.abc import Iterable
from dataclasses import dataclass

from ffddb._engines.protocol import Engine, Network, Page
from ffddb._reporting import Notify, Progress

ENGINE_NAMES = ("auto", "ffd", "ffd-python", "rows")


@dataclass(frozen=True)
class Plan:
    """What the user asked for. None leaves a choice to the machine that runs it."""

    engine: str = "auto"
    memory: int | None = None
    threads: int | None = None
    scheduler: object | None = None  # A Dask address or Client.


def build(plan: Plan, network: Network, step: int, progress: Progress, notify: Notify) -> Engine:
    """Choose an engine and load the graph in one pass, with `step` as its base level."""
    from ffddb._engines.ffd import PythonFfd

    return PythonFfd.build(network, step, progress)


def restore(
    plan: Plan,
    name: str,
    network: Network,
    step: int,
    base: int,
    pages: Iterable[Page],
    progress: Progress,
) -> Engine:
    """Resume the engine called `name` from the pages saved at `step`, whose graph is `network`.

    Raises `DamagedCheckpointError`, or `GaveUpError` if the state does not fit this machine.
    """
    from ffddb._engines.ffd import PythonFfd

    return PythonFfd.restore(network, step, base, pages, progress)
