"""Answer from the journal and the stored scores, with no engine unless one is at hand."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from dataclasses import asdict
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

from ffddb._arguments import whole_number
from ffddb._database.results import as_result, is_estimate, scale_factor
from ffddb._database.session import Session
from ffddb._errors import InputError, NotFoundError
from ffddb._model.labels import parse_label, read_word, unknown_vertex
from ffddb._model.levels import active_levels

if TYPE_CHECKING:
    from ffddb._model.labels import Label


def latest_scores(session: Session, normalized: bool, endpoints: bool) -> dict[Label, float]:
    state = session.current()
    rows = None if state and state.is_scored else session.store.scores()
    if rows is None:
        return (state or session.state()).standing.by_label(normalized, endpoints)
    settings = session.store.head()[0]
    factor = scale_factor(settings, len(rows), normalized, endpoints)
    pairs = (
        (label, (score + ends if endpoints else score) * factor) for label, score, ends in rows
    )
    return as_result(settings, len(rows), pairs)


def existing_step(step: int, last: int) -> int:
    try:
        return whole_number("step", step, 0, last)
    except InputError:
        raise NotFoundError(f"there is no step {step!r}; the steps are 0 to {last}") from None


def find_vertex(session: Session, text: Label, missing_ok: bool, at: int | None) -> Label:
    try:
        text = parse_label(text)
    except InputError as error:  # No vertex can have such a label.
        raise (NotFoundError if isinstance(text, str) else InputError)(str(error)) from None
    store = session.store
    exists: Callable[[Label], bool] = store.has_vertex
    labels: Callable[[], Collection[Label]] = store.labels
    last = store.head()[1].step
    if at is not None and (step := existing_step(at, last)) != last:
        from ffddb._database.history import graph_at

        slots = graph_at(store, session.graph(), step).slots
        exists, labels = slots.__contains__, slots.keys
    label = read_word(text, exists)
    if not missing_ok and not exists(label):
        raise unknown_vertex(label, labels())
    return label


def scores_at(session: Session, step: int, normalized: bool, endpoints: bool) -> dict[Label, float]:
    last = session.store.head()[1].step
    step = existing_step(step, last)
    if step == last:
        return latest_scores(session, normalized, endpoints)
    from ffddb._database.history import standings_at

    (standing,) = standings_at(session.store, session.host, session.graph(), [step])
    return standing.by_label(normalized, endpoints)


def score_history(
    session: Session, vertices: Iterable[Label], points: int
) -> dict[int, dict[Label, float]]:
    from ffddb._database.history import standings_at

    if isinstance(vertices, str) or not isinstance(vertices, Iterable):
        raise InputError(f"vertices is a collection of labels, not {vertices!r}")
    labels = list(map(parse_label, vertices))

    def wanted(scores: dict[Label, float]) -> dict[Label, float]:
        return type(scores)((label, scores[label]) for label in labels if label in scores)

    last = session.store.head()[1].step
    gaps = min(whole_number("points", points, 2) - 1, last)
    steps = [last * gap // gaps for gap in reversed(range(gaps))]
    history = {last: wanted(latest_scores(session, False, False))}
    if steps:
        standings = standings_at(session.store, session.host, session.graph(), steps)
        history.update(zip(steps, (wanted(each.by_label()) for each in standings), strict=True))
    return dict(reversed(history.items()))


def log(session: Session, last: int | None) -> list[dict[str, Any]]:
    newest = session.store.head()[1].step
    first = 0 if last is None else max(0, newest + 1 - whole_number("last", last, 0))
    shown = "summary", "changed_edges", "vertices", "edges", "engine", "reset", "undoes"
    return [
        {
            "step": record.step,
            "time": datetime.fromtimestamp(record.time, UTC).isoformat(timespec="seconds"),
            **{name: getattr(record, name) for name in shown},
        }
        for record in session.store.steps(first, newest)
    ]


def info(session: Session, statistics: bool) -> dict[str, Any]:
    state = session.state() if statistics else None
    store = session.store
    (settings, head), checkpoint = store.head(), store.checkpoint()
    settings = session.host.stored(settings)
    facts: dict[str, Any] = {
        "vertices": head.vertices,
        "edges": head.edges,
        "directed": settings.directed,
        "engine": state.engine.name if state else head.engine,
        "step": head.step,
        "checkpoint_step": checkpoint.step if checkpoint else None,
        "levels": active_levels(head.step, state.base if state else head.base),
        "strength": settings.strength,
        "scale": head.scale,
        "rounded": bool(head.rounded),
        "estimate": is_estimate(settings, head.vertices),
        "sample": settings.sample,
        "seed": settings.seed,
        "sources": None if settings.sources is None else len(settings.sources),
        "requested_engine": settings.engine,
        "memory_budget": settings.memory,
        "threads": settings.threads,
        "scheduler": settings.scheduler,
        "file_bytes": store.size(),
    }
    if state:
        facts |= asdict(state.engine.statistics())
        if by_level := facts["triples_by_level"]:
            facts["triples_by_level"] = {str(at): by_level[at] for at in sorted(by_level)[::-1]}
    return facts
