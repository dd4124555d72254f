"""Verify a database: the file, the checkpoint with the journal, and the scores."""

import math
from contextlib import ExitStack, closing

import numpy as np

from ffddb._database.journal import graph_at, recorded_unit
from ffddb._database.options import with_resources
from ffddb._database.queries.brandes import brandes, exact_lengths
from ffddb._database.records import CheckResult
from ffddb._database.recovery import resume
from ffddb._database.selection import select
from ffddb._database.session import Session
from ffddb._database.state import State
from ffddb._engines.choice import has_compiled_core
from ffddb._engines.protocol import ArcScores, GaveUpError, Scores
from ffddb._engines.rounding import must_round, way_out
from ffddb._engines.static import scored_engine
from ffddb._errors import InconsistentDataError, StorageError
from ffddb._model.attributes import EDGE, GRAPH, VERTEX
from ffddb._model.columns import DamagedCheckpointError
from ffddb._model.edge_scores import EdgeScores
from ffddb._model.graph import Graph, split
from ffddb._model.labels import Label
from ffddb._model.network import arcs_of_edges
from ffddb._model.roles import Roles
from ffddb._model.run_options import RunOptions
from ffddb._model.scaling import Precision, Scaler, choose_unit
from ffddb._store.protocol import Settings

_TOLERANCE = 1e-9
# Work is sources times arcs. This much takes about ten seconds in Python.
_MOST_WORK_IN_PYTHON = 5e7
_BITS_THAT_DOUBLE_THE_WORK = 2000
_MOST_BITS_IN_ALL = 2**31


def check(session: Session) -> CheckResult:
    store, options = session.store, session.options
    settings, head = store.latest()
    problems = [f"SQLite says {problem}" for problem in store.file_problems()]
    if problem := store.checkpoint_problem():
        problems.append(f"the checkpoint is damaged ({problem}), and `checkpoint` will replace it")
    if not problems:
        session.release_state()
    graph = store.graph()
    try:
        if not settings.scores_outdated:
            Scaler(recorded_unit(settings, head), graph).check(graph)
    except InconsistentDataError as error:
        raise StorageError(f"{store.name} failed its check: {error}") from error
    options = options._replace(threads=with_resources(options, settings).threads)
    truth, arc_truth, recomputed_by = _recomputed(graph, settings, store.roles(), options)
    slack = _slack(store.roles())

    try:
        graph_at(store, graph, 0)
    except StorageError as error:
        problems.append(f"its journal does not lead back to the load ({error})")
    try:
        for kind in GRAPH, VERTEX, EDGE:
            store.attributes(kind)
    except StorageError as error:
        problems.append(str(error))
    store.scores()  # This raises an error unless a query could read them.
    if (stored := store.score_columns()) is not None:
        problems += _compare("stored", graph, stored, truth, slack)
    if not settings.scores_outdated and (stored_edges := store.edge_scores()) is not None:
        problems += _compare_edges(
            stored_edges, graph, EdgeScores.of_arcs(*arc_truth, graph.directed), slack
        )
    if not store.durable:
        problems += _check_state(session.state(), graph, truth)
    elif not problems:
        problems += _check_resuming(session, graph, truth)
    if problems and head.rounded == Precision.ROUNDED and must_round(settings.engine):
        problems.append(f"FFD runs on rounded lengths here, which can break ties; {way_out()}")
    if problems:
        raise StorageError(f"{store.name} failed its check: {'; '.join(problems)}")
    checkpoint = store.checkpoint_record()
    return {
        "step": head.step,
        "vertices": len(graph.slots),
        "checkpoint_pages": checkpoint.pages if checkpoint else 0,
        "recomputed_by": recomputed_by,
    }


def _recomputed(
    graph: Graph, settings: Settings, roles: Roles, options: RunOptions
) -> tuple[Scores, ArcScores, str]:
    """Score the weights themselves, whatever unit the database's engine has."""
    keys, weights = graph.columns()
    selection = select(settings, roles, graph)
    chosen = selection.sources
    with_edges = int(np.count_nonzero(np.bincount(np.concatenate(split(keys)))))
    arcs = len(keys) * (1 if graph.directed else 2)
    work = (with_edges if chosen is None else len(chosen)) * (arcs + 10 * with_edges)
    # Adding integers takes longer as they grow. Without the core, nothing else is exact.
    spare = _MOST_WORK_IN_PYTHON / max(work, 1) - 1 if has_compiled_core() else math.inf
    most_bits = min(spare * _BITS_THAT_DOUBLE_THE_WORK, _MOST_BITS_IN_ALL / max(arcs, 1))
    if spare >= 0 and (exact := exact_lengths(weights, settings.strength, most_bits)):
        lengths, scale = exact
        columns = arcs_of_edges(*split(keys), lengths, graph.directed)
        network = selection.network(len(graph.labels), columns, graph.directed, scale)
        return *brandes(network, options.progress), "Brandes in Python"
    unit = choose_unit(graph, settings.strength)
    with closing(scored_engine(graph, unit, selection, options, with_edges=True)) as engine:
        return engine.scores(), engine.arc_scores(), "a fresh compiled engine"


def _check_resuming(session: Session, graph: Graph, truth: Scores) -> list[str]:
    try:
        state = resume(session.store, session.options)
    except (DamagedCheckpointError, InconsistentDataError) as error:
        return [f"the checkpoint is damaged: {error}"]
    except GaveUpError as error:
        session.options.notify(
            f"the checkpoint cannot be used ({error}); only its checksums were read"
        )
        return []
    with ExitStack() as cleanup:
        cleanup.callback(state.close)
        if not (problems := _check_state(state, graph, truth)):
            cleanup.pop_all()
            session.adopt(state)
    return problems


def _check_state(state: State, graph: Graph, truth: Scores) -> list[str]:
    (keys, weights), (stored_keys, stored) = state.graph.columns(), graph.columns()
    if not (
        state.graph.slots == graph.slots
        and np.array_equal(keys, stored_keys)
        and np.array_equal(weights.floats, stored.floats)
        and weights.fractions == stored.fractions
    ):
        return ["the checkpoint and the journal do not lead to the graph in the tables"]
    return _compare("engine's", graph, state.snapshot.scores, truth, _slack(state.roles))


def _slack(roles: Roles) -> float:
    """Return the error allowed in a score near zero, in proportion to a pair's mean weight."""
    given = filter(None, (roles.source_weights, roles.target_weights))
    return _TOLERANCE * math.prod(sum(role.values()) / len(role) for role in given)


def _compare(whose: str, graph: Graph, found: Scores, truth: Scores, slack: float) -> list[str]:
    slots = np.flatnonzero(graph.slots_in_use())
    ours, true = ([column[slots] for column in scores] for scores in (found, truth))
    wrong = slots[~np.isclose(ours, true, _TOLERANCE, slack).all(axis=0)]
    if not len(wrong):
        return []
    first = graph.labels[wrong[0]]
    return [f"{len(wrong):,} of the {whose} scores differ from a recomputation, first {first!r}"]


def _compare_edges(
    stored: list[tuple[Label, Label, float]], graph: Graph, truth: EdgeScores, slack: float
) -> list[str]:
    keys = graph.columns()[0]
    found = np.fromiter((row[2] for row in stored), np.float64)
    wrong = keys[~np.isclose(found, truth.of_edges(keys), _TOLERANCE, slack)]
    if not len(wrong):
        return []
    first = graph.name(int(wrong[0]))
    return [f"{len(wrong):,} of the stored edge scores differ from a recomputation, first {first}"]
