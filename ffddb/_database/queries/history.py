"""The scores of earlier steps. They are not stored, so a temporary engine recomputes them."""

from collections.abc import Iterable, Iterator
from contextlib import closing

from ffddb._arguments import whole_number
from ffddb._database.journal import graph_at, inverse_of_steps, recorded_unit
from ffddb._database.options import with_resources
from ffddb._database.queries.scores import latest_scores
from ffddb._database.queries.steps import last_step
from ffddb._database.session import Session
from ffddb._database.snapshot import ScoreSnapshot
from ffddb._database.state import State
from ffddb._engines.static import temporary_engine, temporary_options
from ffddb._errors import DamagedFileError, InconsistentDataError, InputError
from ffddb._model.labels import Label, parse_label
from ffddb._model.scaling import Unit


def earlier_scores(
    session: Session, step: int, normalized: bool, endpoints: bool
) -> dict[Label, float]:
    (snapshot,) = _snapshots(session, [step])
    return snapshot.by_label(normalized, endpoints)


def score_history(
    session: Session, vertices: Iterable[Label], points: int
) -> dict[int, dict[Label, float]]:
    if isinstance(vertices, str | bytes) or not isinstance(vertices, Iterable):
        raise InputError(f"vertices is a collection of labels, not {vertices!r}")
    labels = list(map(parse_label, vertices))

    def wanted(scores: dict[Label, float]) -> dict[Label, float]:
        return type(scores)((label, scores[label]) for label in labels if label in scores)

    last = last_step(session.store)
    gaps = min(whole_number("points", points, 2) - 1, last)
    steps = [last * gap // gaps for gap in reversed(range(gaps))]
    history = {last: wanted(latest_scores(session, False, False))}
    if steps:
        snapshots = _snapshots(session, steps)
        history.update(zip(steps, (wanted(each.by_label()) for each in snapshots), strict=True))
    return dict(reversed(history.items()))


def _snapshots(session: Session, steps: list[int]) -> Iterator[ScoreSnapshot]:
    """Build an engine at the first of these descending steps, and update it for the others."""
    store = session.store
    stored = with_resources(session.options, store.latest()[0])
    memory = stored.memory if len(steps) > 1 else 0  # Rows are only worth keeping for updates.
    options = temporary_options(memory, stored.threads, session.options.progress)
    settings = stored._replace(engine=temporary_engine(), memory=None, scheduler=None)
    graph = graph_at(store, session.graph(), steps[0])

    def unit_at(step: int) -> Unit:
        return recorded_unit(settings, store.steps(step, step)[0])

    try:
        state = State(settings, options, graph, unit_at(steps[0]), 0)
        with closing(state.build()):
            yield state.snapshot
            for done in range(1, len(steps)):
                change = inverse_of_steps(store, graph, steps[done - 1], steps[done])
                unit, scaler = unit_at(steps[done]), state.scaler
                keep = unit == scaler.unit and scaler.fits(graph, change)
                state.advance(change, scaler.unit if keep else unit, rebuild=not keep)
                options.progress("Scoring earlier steps", done + 1, len(steps))
                yield state.snapshot
    except InconsistentDataError as error:
        raise DamagedFileError(f"{store.name} is damaged: {error}") from error
