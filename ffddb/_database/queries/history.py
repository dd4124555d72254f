"""The scores of earlier steps. They are not stored, so a temporary engine recomputes them."""

import math
from collections.abc import Iterable, Iterator
from contextlib import closing

from ffddb._arguments import collection, whole_number
from ffddb._database.journal import graph_at, inverse_of_steps
from ffddb._database.options import with_resources
from ffddb._database.queries.edges import Edge, edge_scores_of
from ffddb._database.queries.scores import latest_scores
from ffddb._database.queries.steps import last_step
from ffddb._database.session import Session
from ffddb._database.state import State
from ffddb._engines.static import temporary_engine, temporary_options
from ffddb._model.graph import Graph
from ffddb._model.labels import Label, label_order, parse_label
from ffddb._model.scaling import choose_unit


def earlier_scores(
    session: Session, step: int, normalized: bool, endpoints: bool
) -> dict[Label, float]:
    (scores,) = (
        state.snapshot.by_label(normalized, endpoints) for state in _states(session, [step])
    )
    return scores


def earlier_edge_scores(session: Session, step: int, normalized: bool) -> dict[Edge, float]:
    (scores,) = (
        _edge_scores(session, state, normalized) for state in _states(session, [step], True)
    )
    return scores


def all_earlier_scores(session: Session, step: int) -> tuple[dict[Label, float], dict[Edge, float]]:
    """Return the raw scores of the vertices and of the edges, from one recomputation."""
    (both,) = (
        (state.snapshot.by_label(), _edge_scores(session, state, False))
        for state in _states(session, [step], True)
    )
    return both


def in_latest_order(latest: Graph, edges: Iterable[Edge]) -> Iterable[Edge]:
    """Give an undirected edge its ends in the same order at every step, so that steps compare."""
    if latest.directed:
        return edges

    def position(label: Label) -> tuple[object, ...]:
        return latest.slots.get(label, math.inf), label_order(label)

    return ((u, v) if position(u) < position(v) else (v, u) for u, v in edges)


def _edge_scores(session: Session, state: State, normalized: bool) -> dict[Edge, float]:
    scores = edge_scores_of(state, normalized)
    return type(scores)(zip(in_latest_order(session.graph(), scores), scores.values(), strict=True))


def score_history(
    session: Session, vertices: Iterable[Label], points: int
) -> dict[int, dict[Label, float]]:
    labels = list(map(parse_label, collection("vertices", vertices)))

    def wanted(scores: dict[Label, float]) -> dict[Label, float]:
        return type(scores)((label, scores[label]) for label in labels if label in scores)

    last = last_step(session.store)
    gaps = min(whole_number("points", points, 2) - 1, last)
    steps = [last * gap // gaps for gap in reversed(range(gaps))]
    history = {last: wanted(latest_scores(session, False, False))}
    if steps:
        scores = (wanted(state.snapshot.by_label()) for state in _states(session, steps))
        history.update(zip(steps, scores, strict=True))
    return dict(reversed(history.items()))


def _states(session: Session, steps: list[int], with_edge_scores: bool = False) -> Iterator[State]:
    """Build an engine at the first of these descending steps, and update it for the others."""
    store = session.store
    stored = with_resources(session.options, store.latest()[0])
    memory = stored.memory if len(steps) > 1 else 0  # Rows are only worth keeping for updates.
    options = temporary_options(
        memory, stored.threads, session.options.progress, session.options.notify
    )
    settings = stored._replace(engine=temporary_engine(), memory=None, scheduler=None)
    graph = graph_at(store, session.graph(), steps[0])
    unit = choose_unit(graph, settings.strength)
    state = State(settings, store.roles(), options, graph, unit, 0, with_edge_scores)
    with closing(state.build()):
        yield state
        for done in range(1, len(steps)):
            change = inverse_of_steps(store, graph, steps[done - 1], steps[done])
            state.advance(change, *state.unit_after(change))
            options.progress("Scoring earlier steps", done + 1, len(steps))
            yield state
