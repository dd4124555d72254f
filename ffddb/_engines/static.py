"""Compute scores with a temporary engine, which no database keeps."""

from contextlib import closing

from ffddb._callbacks import Notify, Progress
from ffddb._engines import choice, rounding
from ffddb._engines.protocol import Engine, Network, Scores
from ffddb._model.graph import Graph
from ffddb._model.run_options import RunOptions
from ffddb._model.scaling import Scaler, Unit
from ffddb._model.selection import Selection
from ffddb._wording import WARNING


def temporary_engine() -> str:
    """Return the engine to ask for: `rows`, or `auto` if the compiled core is missing."""
    return "rows" if choice.has_compiled_core() else "auto"


def temporary_options(
    memory: int | None, threads: int | None, progress: Progress, notify: Notify
) -> RunOptions:
    """Drop the budget for the Python engine, which cannot trade memory for time as `rows` can.

    Only warnings are passed on, since the user has no say in this engine.
    """

    def warn(note: str) -> None:
        if note.startswith(WARNING):
            notify(note)

    memory = memory if choice.has_compiled_core() else None
    return RunOptions(memory, threads, progress=progress, notify=warn)


def scored_engine(
    graph: Graph, unit: Unit, selection: Selection, options: RunOptions, with_edges: bool = False
) -> Engine:
    """Run `rows` with a zero budget, which is Brandes's algorithm on all the threads."""

    def network_in(unit: Unit) -> Network:
        return Scaler(unit, graph).network(graph, selection)._replace(with_edge_scores=with_edges)

    options = temporary_options(0, options.threads, options.progress, options.notify)
    return rounding.build(temporary_engine(), graph, unit, network_in, 0, options)


def score_graph(graph: Graph, unit: Unit, selection: Selection, options: RunOptions) -> Scores:
    with closing(scored_engine(graph, unit, selection, options)) as engine:
        return engine.scores()
