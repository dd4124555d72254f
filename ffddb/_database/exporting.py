"""Hand the graph and its scores to a writer."""

import os
from pathlib import Path

from ffddb._database.keeper import Keeper
from ffddb._database.paths import edge_column
from ffddb._database.results import is_estimate
from ffddb._errors import InputError
from ffddb._formats.writing import write_graph


def export(keeper: Keeper, path: str | os.PathLike[str], output_format: str | None) -> None:
    if keeper.store.is_at(Path(path)):
        raise InputError(f"{path} is the database itself; export to another file")
    with keeper.reading():
        state = keeper.state()
        graph = state.graph
        edges, edge_scores = graph.to_edge_list(), edge_column(state, normalized=False)
        vertex_scores = state.standing.column()[sorted(graph.slots.values())]
    edges.strength = state.settings.strength
    write_graph(
        path,
        edges,
        vertex_scores,
        edge_scores,
        output_format=output_format,
        estimate=is_estimate(state.settings, len(edges.labels)),
        notify=keeper.host.notify,
    )
