"""The vertex scores of the last step, read from the store unless an engine has them ready."""

from ffddb._database.session import Session
from ffddb._database.snapshot import as_result, is_weighted, scale_factor
from ffddb._model.labels import Label


def latest_scores(session: Session, normalized: bool, endpoints: bool) -> dict[Label, float]:
    state, settings = session.current_state(), session.store.latest()[0]
    if normalized and is_weighted(settings):
        return session.snapshot().by_label(normalized, endpoints)
    rows = None if state and state.is_scored else session.store.scores()
    if rows is None:
        return (state or session.state()).snapshot.by_label(normalized, endpoints)
    factor = scale_factor(settings, len(rows), normalized, endpoints)
    source_factor = scale_factor(settings, len(rows), normalized, endpoints, in_sample=True)
    pairs = (
        (label, (score + ends if endpoints else score) * (source_factor if reaches else factor))
        for label, score, ends, reaches in rows
    )
    return as_result(settings, len(rows), pairs)
