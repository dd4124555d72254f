"""Engines that give scores and are then thrown away."""

from contextlib import closing

from ffddb._engines import factory
from ffddb._engines.protocol import Network, Scores
from ffddb._reporting import Progress, ignore


def scratch_plan(threads: int | None, memory: int | None) -> factory.Plan:
    """Rows with no memory is parallel Brandes. Without the compiled core there is no rows."""
    return factory.Plan("rows", memory, threads) if factory.has_compiled_core() else factory.Plan()


def score_network(network: Network, threads: int | None, progress: Progress) -> Scores:
    with closing(factory.build(scratch_plan(threads, 0), network, 0, progress, ignore)) as engine:
        return engine.scores()
