"""Collect the facts for the HTML report, all from one step, and write it."""

from collections.abc import Collection, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from ffddb._database.attributes import edge_ends
from ffddb._database.journal import graph_at
from ffddb._database.output_guard import check_output_path
from ffddb._database.queries.edges import latest_edge_scores
from ffddb._database.queries.history import all_earlier_scores, in_latest_order, score_history
from ffddb._database.queries.info import info
from ffddb._database.queries.steps import existing_step, log
from ffddb._database.session import Session
from ffddb._errors import InputError
from ffddb._formats.atomic_write import atomic_write
from ffddb._html_report import facts, page
from ffddb._html_report.map_data import MapData, is_worth_a_map, map_data
from ffddb._model.attributes import EDGE, GRAPH, VERTEX, Owner, Row
from ffddb._model.engine_names import FFD_ENGINES
from ffddb._model.geography import Geography, locate
from ffddb._wording import one_line


def write_report(session: Session, path: str, since: int | None) -> None:
    """Write the page whole or not at all. "-" is standard output."""
    check_output_path(path, session.store.path)
    # A slip such as `report edges.csv` must not overwrite the user's data.
    if path != "-" and Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{one_line(path)}: a report's name must end in .html")
    store = session.store
    with atomic_write(path) as stream:
        with session.read_transaction():
            step = None if since is None else existing_step(store, since)
            # Only FFD's levels are worth loading an engine for. `rows` would search again.
            has_levels = store.latest()[1].engine in FFD_ENGINES
            about = info(session, statistics=has_levels or session.current_state() is not None)
            snapshot = session.snapshot()
            now = facts.Scores(snapshot.by_label(), latest_edge_scores(session, normalized=False))
            earlier = _comparison(session, about, step)
            content = facts.gather(
                Path(store.name).name,
                about,
                session.graph(),
                now,
                snapshot.by_label(normalized=True),
                earlier,
                store.attributes,
                partial(score_history, session),
                log(store, facts.LISTED_STEPS),
            )
            drawn = _map(session, now, earlier)
        stream.write(page.render(content, drawn))


def _comparison(session: Session, about: Mapping[str, Any], step: int | None) -> facts.Comparison:
    """A step that the user named is scored whatever that costs."""
    is_wanted = step is not None or facts.is_quick_to_score(about)
    step = step or 0
    if step == about["step"] or not is_wanted:
        return facts.Comparison(step, None)
    return facts.Comparison(step, facts.Scores(*all_earlier_scores(session, step)))


def _map(session: Session, now: facts.Scores, earlier: facts.Comparison) -> MapData | None:
    store, graph = session.store, session.graph()
    rows: dict[Owner, Row] = store.attributes(VERTEX)
    own = store.attributes(GRAPH).get((), {})

    def located(labels: Collection[Any]) -> Geography | None:
        return locate({label: rows.get((label,), {}) for label in labels}, own)

    geography = located(graph.slots)
    if geography is None or not is_worth_a_map(geography, len(graph.slots)):
        return None
    past = graph_at(store, graph, earlier.step)
    if past.slots.keys() - graph.slots.keys():
        geography = located(graph.slots | past.slots) or geography
    past_edges = set(in_latest_order(graph, edge_ends(past.to_edge_list())))
    rows |= store.attributes(EDGE)
    return map_data(geography, now, earlier, past_edges, rows, graph.directed)
