"""Hand the graph and its scores to a writer."""

from ffddb._database.attributes import with_attributes
from ffddb._database.output_guard import check_output_path
from ffddb._database.queries.edges import edge_column
from ffddb._database.threads import Sessions
from ffddb._errors import InputError
from ffddb._formats.writing import write_graph


def export(sessions: Sessions, path: str, output_format: str | None) -> None:
    if not isinstance(output_format, str | None):
        raise InputError(f"output_format is a name such as 'csv', not {output_format!r:.60}")
    check_output_path(path, sessions.current.store.path)
    with sessions.read_transaction() as session:
        snapshot, graph = session.snapshot(), session.graph()
        edges, edge_scores = graph.to_edge_list(), edge_column(session)
        with_attributes(session.store, edges)
        vertex_scores = snapshot.column()[sorted(graph.slots.values())]
    edges.strength = snapshot.settings.strength
    write_graph(
        path,
        edges,
        vertex_scores,
        edge_scores,
        output_format=output_format,
        estimate=snapshot.is_estimate,
        notify=session.options.notify,
    )
