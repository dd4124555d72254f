"""Choose an engine and make it, from a graph or from a checkpoint."""

from collections.abc import Iterable
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import chain, islice
from typing import TYPE_CHECKING

from ffddb._callbacks import Notify, Progress
from ffddb._engines import cluster
from ffddb._engines.machine import Resources
from ffddb._engines.protocol import Engine, GaveUpError, Network, Page
from ffddb._errors import InputError, ResourceError
from ffddb._wording import format_size

if TYPE_CHECKING:
    from ffddb._engines.cluster.engine import ClusterRows

_NO_CORE = "ffddb was installed without its compiled core, for want of a C++ compiler"
_PYTHON_BYTES_PER_TRIPLE = 2500


@dataclass(frozen=True)
class Plan:
    """What the user asked for. None leaves a choice to the machine that runs it."""

    engine: str = "auto"
    memory: int | None = None
    threads: int | None = None
    scheduler: object | None = None  # A Dask address or Client.


def has_compiled_core() -> bool:
    return find_spec("ffddb._core") is not None


def build(plan: Plan, network: Network, step: int, progress: Progress, notify: Notify) -> Engine:
    """Choose an engine and load the graph in one pass, with `step` as its base level."""
    resources = Resources.of(plan.memory, plan.threads)
    needs_rows = network.sources is not None or plan.scheduler is not None
    if needs_rows and plan.engine in ("ffd", "ffd-python"):
        raise InputError(
            f"the engine {plan.engine} keeps all pairs on one machine; "
            "--sample, --sources and --scheduler need the engine rows"
        )
    if not has_compiled_core() and plan.engine != "ffd-python":
        if needs_rows or plan.engine == "rows":
            raise ResourceError(f"the engine rows is missing: {_NO_CORE}")
        notify(f"running on the much slower engine ffd-python: {_NO_CORE}")
        return _build_python_ffd(network, step, progress, resources)
    if plan.engine == "ffd-python":
        return _build_python_ffd(network, step, progress, resources)
    if plan.engine != "rows" and not needs_rows:
        forced = plan.engine == "ffd"
        if engine := _try_ffd(network, step, progress, notify, resources, forced):
            return engine
    if plan.scheduler is not None:
        return _cluster_rows(plan, network, progress).build()

    from ffddb._engines.native.rows import Rows

    return Rows.build(network, progress, resources)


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

    Raises `DamagedCheckpointError`, or `GaveUpError` if the state does not fit this machine,
    which includes one saved with a scheduler where there is none now, and the reverse.
    """
    resources = Resources.of(plan.memory, plan.threads)
    pages = iter(pages)
    first = list(islice(pages, 1))
    pages = chain(first, pages)
    if first and (first[0].section == cluster.SECTION) != (plan.scheduler is not None):
        raise GaveUpError("the checkpoint was saved on other machines")
    if name == "rows":
        if not has_compiled_core():
            raise GaveUpError(_NO_CORE)
        if plan.scheduler is not None:
            return _cluster_rows(plan, network, progress).restore(pages)
        from ffddb._engines.native.rows import Rows

        return Rows.restore(network, pages, progress, resources)
    if plan.engine == "ffd-python" or not has_compiled_core():
        from ffddb._engines.ffd import PythonFfd

        if (needed := _python_ffd_bytes(network)) > resources.memory:
            raise GaveUpError(_too_much_memory("ffd-python", needed, resources.memory))
        return PythonFfd.restore(network, step, base, pages, progress)

    from ffddb._engines.native.base import TooLargeError
    from ffddb._engines.native.ffd import Allowance, CompiledFfd

    allowance = Allowance(resources, forced=plan.engine == "ffd")
    try:
        return CompiledFfd.restore(network, step, base, pages, progress, allowance)
    except TooLargeError:
        limit = format_size(allowance.memory)
        raise GaveUpError(f"ffd would need more memory than the limit of {limit}") from None


def _cluster_rows(plan: Plan, network: Network, progress: Progress) -> "ClusterRows":
    from ffddb._engines.cluster.engine import ClusterRows

    return ClusterRows(network, progress, plan.scheduler, plan.memory, plan.threads)


def _try_ffd(
    network: Network,
    step: int,
    progress: Progress,
    notify: Notify,
    resources: Resources,
    forced: bool,
) -> Engine | None:
    """Build FFD if it fits. Otherwise say why not, as an error if it was forced."""
    from ffddb._engines.native.base import TooLargeError
    from ffddb._engines.native.ffd import Allowance, CompiledFfd

    allowance = Allowance(resources, forced)
    try:
        return CompiledFfd.build(network, step, progress, allowance)
    except TooLargeError as size:
        if size.memory > allowance.memory:
            reason = _too_much_memory("ffd", size.memory, allowance.memory)
        elif size.triples > allowance.triples(network.slots):
            reason = (
                f"ffd would hold about {size.triples / network.slots**2:,.0f} triples for each "
                "pair of vertices, too many to be fast"
            )
        else:
            reason = "ffd holds at most 65,000 vertices and 16 million arcs"
    if forced:
        raise ResourceError(f"{reason}; use --engine rows, or a larger --memory")
    notify(f"using the engine rows: {reason}")
    return None


def _build_python_ffd(
    network: Network, step: int, progress: Progress, resources: Resources
) -> Engine:
    from ffddb._engines.ffd import PythonFfd

    if (needed := _python_ffd_bytes(network)) > resources.memory:
        reason = _too_much_memory("ffd-python", needed, resources.memory)
        raise ResourceError(f"{reason}; use a compiled engine, or a larger --memory")
    return PythonFfd.build(network, step, progress)


def _python_ffd_bytes(network: Network) -> int:
    if not has_compiled_core():  # Then guess one triple for each pair that might have a path.
        tails, heads = (len(set(ends.tolist())) for ends in network.arcs[:2])
        return min(tails * heads, len(network.arcs.tails) ** 2) * _PYTHON_BYTES_PER_TRIPLE

    from ffddb._core import estimate_triples

    return estimate_triples(network.slots, *network.arcs) * _PYTHON_BYTES_PER_TRIPLE


def _too_much_memory(engine: str, needed: int, limit: int) -> str:
    return (
        f"{engine} would need about {format_size(needed)}, over the limit of {format_size(limit)}"
    )
