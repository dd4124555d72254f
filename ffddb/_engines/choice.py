"""Choose an engine and make it, from a graph or from a checkpoint."""

from collections.abc import Iterable
from importlib.util import find_spec
from itertools import chain, islice
from typing import TYPE_CHECKING

from ffddb._callbacks import Notify, Progress
from ffddb._engines import cluster
from ffddb._engines.machine import Resources
from ffddb._engines.numbering import Numbering
from ffddb._engines.protocol import Engine, GaveUpError, Network, Page, RoundingError
from ffddb._engines.renumbered import RenumberedFfd, read_numbering
from ffddb._errors import InputError, ResourceError
from ffddb._model.engine_names import FFD_ENGINES
from ffddb._model.run_options import RunOptions
from ffddb._wording import format_size

if TYPE_CHECKING:
    from ffddb._engines.cluster.engine import ClusterRows

_NO_CORE = "ffddb was installed without its compiled core, which needs a C++ compiler"
_PYTHON_BYTES_PER_TRIPLE = 2500


def has_compiled_core() -> bool:
    return find_spec("ffddb._core") is not None


def require_compiled_core(what: str) -> None:
    if not has_compiled_core():
        raise ResourceError(f"{what} is not available: {_NO_CORE}")


def build(requested: str, network: Network, step: int, options: RunOptions) -> Engine:
    """Choose an engine and load the graph in one pass, with `step` as its base level.

    Raises `RoundingError` if the lengths are rounded and the choice is not FFD.
    """
    resources, progress = Resources.of(options.memory, options.threads), options.progress
    if requested in FFD_ENGINES and not network.restricts_only_sources:
        raise InputError(
            f"the engine {requested} counts the shortest paths of every pair, once each; "
            f"{_rules_named(network)} the engine rows"
        )
    counts_all = network.sources is None and network.restricts_only_sources
    needs_rows = not counts_all or options.scheduler is not None
    if needs_rows and requested in FFD_ENGINES:
        raise InputError(
            f"the engine {requested} keeps all pairs on one machine; "
            "--sample, --sources and --scheduler need the engine rows"
        )
    if not has_compiled_core() and requested != "ffd-python":
        if not network.restricts_only_sources:
            raise ResourceError(f"{_rules_named(network)} the engine rows, but {_NO_CORE}")
        if needs_rows or requested == "rows":
            raise ResourceError(f"the engine rows is missing: {_NO_CORE}")
        options.notify(f"running on the much slower engine ffd-python: {_NO_CORE}")
        return _build_python_ffd(network, step, progress, resources)
    if requested == "ffd-python":
        return _build_python_ffd(network, step, progress, resources)
    if requested != "rows" and not needs_rows:
        forced = requested == "ffd"
        if engine := _try_ffd(network, step, progress, options.notify, resources, forced):
            return engine
    if network.rounded:
        raise RoundingError
    if options.scheduler is not None:
        return _cluster_rows(network, options).build()

    from ffddb._engines.native.rows import Rows

    return Rows.build(network, progress, resources)


def restore(
    requested: str,
    name: str,
    network: Network,
    step: int,
    base: int,
    pages: Iterable[Page],
    options: RunOptions,
) -> Engine:
    """Resume the engine called `name` from the pages saved at `step`, whose graph is `network`.

    Raises `DamagedCheckpointError`, or `GaveUpError` if the state cannot be used here: it is too
    large, or it was saved with a Dask scheduler and there is none now, or the reverse.
    """
    resources, progress = Resources.of(options.memory, options.threads), options.progress
    pages = iter(pages)
    first = list(islice(pages, 1))
    pages = chain(first, pages)
    if first and (first[0].section == cluster.SECTION) != (options.scheduler is not None):
        raise GaveUpError("the checkpoint was saved on other machines")
    if name == "rows":
        if not has_compiled_core():
            raise GaveUpError(_NO_CORE)
        if network.rounded:
            raise RoundingError("its lengths are rounded")
        if options.scheduler is not None:
            return _cluster_rows(network, options).restore(pages)
        from ffddb._engines.native.rows import Rows

        return Rows.restore(network, pages, progress, resources)
    numbering, pages = read_numbering(network, pages)
    network = numbering.network(network)
    if requested == "ffd-python" or not has_compiled_core():
        from ffddb._engines.ffd import PythonFfd

        if (needed := _python_ffd_bytes(network)) > resources.memory:
            raise GaveUpError(_too_much_memory("ffd-python", needed, resources.memory))
        return RenumberedFfd(PythonFfd.restore(network, step, base, pages, progress), numbering)

    from ffddb._engines.native.errors import TooLargeError
    from ffddb._engines.native.ffd import CompiledFfd, FfdLimits

    limits = FfdLimits.of(network, resources, forced=requested == "ffd")
    try:
        engine = CompiledFfd.restore(network, step, base, pages, progress, limits)
    except TooLargeError:
        limit = format_size(resources.memory)
        raise GaveUpError(f"ffd would need more memory than the limit of {limit}") from None
    return RenumberedFfd(engine, numbering)


def _rules_named(network: Network) -> str:
    """Return the subject and the verb of a sentence on what FFD cannot do in this network."""
    if network.cutoff is not None:
        return "a cutoff needs"
    if network.source_weights is not None:
        return "source weights need"
    if network.target_weights is not None:
        return "targets and target weights need"
    return "terminals, such as a TNTP file's zones unless --no-terminals is given, need"


def _cluster_rows(network: Network, options: RunOptions) -> "ClusterRows":
    from ffddb._engines.cluster.engine import ClusterRows

    return ClusterRows(
        network, options.progress, options.scheduler, options.memory, options.threads
    )


def _try_ffd(
    network: Network,
    step: int,
    progress: Progress,
    notify: Notify,
    resources: Resources,
    forced: bool,
) -> Engine | None:
    """Build FFD if it fits. Otherwise say why not, as an error if it was forced."""
    from ffddb._engines.native.errors import TooLargeError
    from ffddb._engines.native.ffd import CompiledFfd, FfdLimits

    numbering = Numbering.of(network)
    network = numbering.network(network)
    limits = FfdLimits.of(network, resources, forced)
    try:
        return RenumberedFfd(CompiledFfd.build(network, step, progress, limits), numbering)
    except TooLargeError as size:
        if size.memory > resources.memory:
            reason = _too_much_memory("ffd", size.memory, resources.memory)
        elif size.triples > limits.triples(network.slots) and size.triples > 2 * network.slots**2:
            reason = (
                f"ffd would hold about {size.triples / network.slots**2:,.0f} triples for each "
                "pair of vertices, too many to be fast"
            )
        elif size.memory > limits.memory or size.triples > limits.triples(network.slots):
            reason = f"ffd would need about {format_size(size.memory)}, too much to resume quickly"
        else:
            reason = "ffd holds at most 65,000 vertices with edges, and 16 million arcs"
    if forced:
        raise ResourceError(f"{reason}; use --engine rows, or a larger --memory")
    notify(f"using the engine rows: {reason}")
    return None


def _build_python_ffd(
    network: Network, step: int, progress: Progress, resources: Resources
) -> Engine:
    from ffddb._engines.ffd import PythonFfd

    numbering = Numbering.of(network)
    network = numbering.network(network)
    if (needed := _python_ffd_bytes(network)) > resources.memory:
        reason = _too_much_memory("ffd-python", needed, resources.memory)
        raise ResourceError(f"{reason}; use a compiled engine, or a larger --memory")
    return RenumberedFfd(PythonFfd.build(network, step, progress), numbering)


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
