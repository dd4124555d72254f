"""Hand the graph and its scores to a writer."""

import os
from functools import partial
from pathlib import Path

from ffddb._database.paths import edge_column
from ffddb._database.reports import info, log, score_history
from ffddb._database.results import is_estimate
from ffddb._database.session import Session
from ffddb._errors import InputError
from ffddb._formats.replacing import replacing
from ffddb._formats.writing import write_graph
from ffddb._wording import one_line


def export(session: Session, path: str | os.PathLike[str], output_format: str | None) -> None:
    if session.store.is_at(Path(path)):
        raise InputError(f"{path} is the database itself; export to another file")
    with session.reading():
        state = session.state()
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
        notify=session.host.notify,
    )


def write_report(session: Session, path: str) -> None:
    """Write the page whole or not at all. "-" is standard output."""
    from ffddb._html_report import facts, page

    # A slip such as `report edges.csv` must not overwrite the user's data.
    if path != "-" and Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{one_line(path)}: a report's name must end in .html")
    if session.store.is_at(Path(path)):
        raise InputError(f"{one_line(path)} is the database itself; report to another file")
    with replacing(path) as stream:
        with session.reading():
            state = session.state()
            scores = facts.ScoreColumns(
                state.standing.column(),
                state.standing.column(normalized=True),
                edge_column(state, normalized=False),
            )
            content = facts.gather(
                Path(session.store.name).name,
                info(session, statistics=True),
                state.graph,
                scores,
                partial(score_history, session),
                log(session, facts.LISTED_STEPS),
            )
        stream.write(page.render(content))
