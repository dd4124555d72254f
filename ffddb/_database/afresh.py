"""Score a graph with an engine that is thrown away afterwards."""

from contextlib import closing

from ffddb._database.options import Host
from ffddb._database.results import Standing
from ffddb._database.ruler import Ruler
from ffddb._database.sources import choose_sources
from ffddb._engines import factory
from ffddb._engines.protocol import Network, Scores
from ffddb._errors import InputError
from ffddb._graph import Graph
from ffddb._reporting import ignore
from ffddb._store.protocol import Settings
from ffddb._units import Unit


def score_network(network: Network, host: Host) -> Scores:
    """Rows with no room for any is parallel Brandes. Without the compiled core there is no rows."""
    try:
        plan = factory.Plan("rows", memory=0, threads=host.threads)
        engine = factory.build(plan, network, 0, host.progress, ignore)
    except InputError:
        engine = factory.build(factory.Plan(), network, 0, host.progress, ignore)
    with closing(engine):
        return engine.scores()


def score_graph(settings: Settings, host: Host, graph: Graph, unit: Unit) -> Standing:
    network = Ruler(unit, graph).network(graph, choose_sources(settings, graph))
    host = host.overridden(None, host.stored(settings).threads, None)
    return Standing(settings, graph.labels, len(graph.slots), score_network(network, host))
