"""Collect the facts for the HTML report, all from one step, and write it."""

from functools import partial
from pathlib import Path

from ffddb._database.output_guard import check_output_path
from ffddb._database.queries.edges import edge_column
from ffddb._database.queries.history import score_history
from ffddb._database.queries.info import info
from ffddb._database.queries.steps import log
from ffddb._database.session import Session
from ffddb._errors import InputError
from ffddb._formats.atomic_write import atomic_write
from ffddb._html_report import facts, page
from ffddb._wording import one_line


def write_report(session: Session, path: str) -> None:
    """Write the page whole or not at all. "-" is standard output."""
    check_output_path(path, session.store.path)
    # A slip such as `report edges.csv` must not overwrite the user's data.
    if path != "-" and Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{one_line(path)}: a report's name must end in .html")
    with atomic_write(path) as stream:
        with session.read_transaction():
            state = session.state()
            scores = facts.ScoreColumns(
                state.snapshot.column(),
                state.snapshot.column(normalized=True),
                edge_column(session),
            )
            content = facts.gather(
                Path(session.store.name).name,
                info(session, statistics=True),
                state.graph,
                scores,
                partial(score_history, session),
                log(session.store, facts.LISTED_STEPS),
            )
        stream.write(page.render(content))
