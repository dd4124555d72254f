"""Make pandas frames of the vertices and the edges, with their scores and attributes."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

from ffddb._database.attributes import with_attributes
from ffddb._database.queries.edges import latest_edge_scores
from ffddb._database.session import Session
from ffddb._errors import ResourceError
from ffddb._model.attributes import VERTEX
from ffddb._model.labels import Label


def vertex_frame(session: Session, scores: Mapping[Label, float]) -> Any:
    stored = session.store.attributes(VERTEX)
    rows = [stored.get((label,), {}) for label in scores]
    return _frame(session, {"vertex": list(scores), "bc": list(scores.values())}, rows)


def edge_frame(session: Session, normalized: bool) -> Any:
    scores = latest_edge_scores(session, normalized)
    edges = with_attributes(session.store, session.graph().to_edge_list())
    columns = {
        "source": [source for source, _ in scores],
        "target": [target for _, target in scores],
        "weight": edges.weights.floats.tolist(),
        "bc": list(scores.values()),
    }
    return _frame(session, columns, edges.attributes.edges)


def _frame(
    session: Session, columns: dict[str, list[Any]], rows: Sequence[Mapping[str, Any]]
) -> Any:
    try:
        import pandas
    except ImportError:
        raise ResourceError("a frame needs pandas; install it with: pip install pandas") from None

    names = dict.fromkeys(chain.from_iterable(rows))
    for name in names:
        heading = name
        while heading in columns or (heading != name and heading in names):
            heading += "_attribute"
        values = [row.get(name) for row in rows]
        # With gaps, pandas would turn integers into floats, which changes large ids.
        has_gaps = set(map(type, values)) == {int, type(None)}
        columns[heading] = pandas.array(values) if has_gaps else values
    frame = pandas.DataFrame(columns)
    frame.attrs["estimate"] = session.snapshot().is_estimate
    return frame
