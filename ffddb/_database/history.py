"""Go back through the journal, to earlier graphs and their scores."""

from collections.abc import Iterator
from dataclasses import replace

from ffddb._database.afresh import score_graph
from ffddb._database.options import Host
from ffddb._database.results import Standing
from ffddb._database.ruler import UnfitError, recorded_unit
from ffddb._errors import DamagedFileError
from ffddb._graph import Change, Graph
from ffddb._reporting import ignore
from ffddb._store.protocol import Store


def inverse_of_step(store: Store, graph: Graph, step: int) -> Change:
    """Return the change that takes back a step, from the graph that it left."""
    change = store.change(step).inverse()
    if not graph.admits(change):
        raise DamagedFileError(f"{store.name} is damaged: step {step} does not match the graph")
    return change


def graph_at(store: Store, latest: Graph, step: int) -> Graph:
    return next(_graphs_at(store, latest, [step]))


def standings_at(store: Store, host: Host, latest: Graph, steps: list[int]) -> Iterator[Standing]:
    """Score the graph of each step afresh. The steps are in descending order."""
    settings = store.head()[0]
    several = len(steps) > 1
    scorer = replace(host, progress=ignore) if several else host
    for done, graph in enumerate(_graphs_at(store, latest, steps)):
        (record,) = store.steps(steps[done], steps[done])
        try:
            standing = score_graph(settings, scorer, graph, recorded_unit(settings, record))
        except UnfitError as error:
            raise DamagedFileError(f"{store.name} is damaged: {error}") from error
        if several:
            host.progress("Scoring earlier steps", done + 1, len(steps))
        yield standing


def _graphs_at(store: Store, latest: Graph, steps: list[int]) -> Iterator[Graph]:
    """Yield one copy of the graph, wound back to each step in turn."""
    graph, at = latest.copy(), store.head()[1].step
    for step in steps:
        for undone in range(at, step, -1):
            graph.apply(inverse_of_step(store, graph, undone))
        at = step
        yield graph
