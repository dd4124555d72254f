"""Describe a database for a notebook, without loading an engine."""

from ffddb._database.queries.scores import latest_scores
from ffddb._database.session import Session
from ffddb._database.snapshot import is_estimate
from ffddb._html_report.notebook import SHOWN_ROWS, database_html
from ffddb._model.ranking import rank
from ffddb._wording import counted

_MOST_RANKED = 200_000  # Reading more scores than this would keep the user waiting.


def overview_html(session: Session) -> str:
    """Show the highest scores only if they can be had without an engine."""
    store, top = session.store, []
    with session.read_transaction():
        (settings, head), state = store.latest(), session.current_state()
        estimate = is_estimate(settings, head.vertices)
        are_stored = store.durable and not settings.scores_outdated
        if head.vertices <= _MOST_RANKED and (are_stored or (state and state.is_scored)):
            top = rank(latest_scores(session, False, False), SHOWN_ROWS)
    edges = counted(head.edges, "directed edge" if settings.directed else "undirected edge")
    facts = [
        f"{counted(head.vertices, 'vertex', 'vertices')} and {edges}, on the engine {head.engine}",
        f"Step {head.step}: {head.summary}",
    ]
    if estimate:
        facts.append(f"Scores are estimates, from a sample of {settings.sample:,} vertices")
    return database_html(store.name, facts, top, estimate)
