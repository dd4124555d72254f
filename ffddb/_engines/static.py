"""Compute scores with a temporary engine, which no database keeps."""

from contextlib import closing

from ffddb._callbacks import Progress
from ffddb._engines import choice
from ffddb._engines.protocol import Engine, Network, Scores
from ffddb._model.run_options import RunOptions


def temporary_engine() -> str:
    """Return the engine to ask for: `rows`, or `auto` if the compiled core is missing."""
    return "rows" if choice.has_compiled_core() else "auto"


def temporary_options(memory: int | None, threads: int | None, progress: Progress) -> RunOptions:
    """Drop the budget for the Python engine, which cannot trade memory for time as `rows` can."""
    return RunOptions(memory if choice.has_compiled_core() else None, threads, progress=progress)


def scored_engine(network: Network, threads: int | None, progress: Progress) -> Engine:
    """Run `rows` with a zero budget, which is Brandes's algorithm on all the threads."""
    return choice.build(temporary_engine(), network, 0, temporary_options(0, threads, progress))


def score_network(network: Network, threads: int | None, progress: Progress) -> Scores:
    with closing(scored_engine(network, threads, progress)) as engine:
        return engine.scores()
