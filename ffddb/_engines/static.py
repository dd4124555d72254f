"""Engines that give scores and are then thrown away."""

from contextlib import closing

from ffddb._callbacks import Progress, ignore
from ffddb._engines import choice
from ffddb._engines.protocol import Network, Scores


def scratch_plan(threads: int | None, memory: int | None) -> choice.Plan:
    """Rows with no memory is parallel Brandes. Without the compiled core there is no rows."""
    return choice.Plan("rows", memory, threads) if choice.has_compiled_core() else choice.Plan()


def score_network(network: Network, threads: int | None, progress: Progress) -> Scores:
    with closing(choice.build(scratch_plan(threads, 0), network, 0, progress, ignore)) as engine:
        return engine.scores()
