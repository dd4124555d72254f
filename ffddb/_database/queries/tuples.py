"""What FFD holds for a pair of vertices, in the user's labels and units."""

from collections import defaultdict
from typing import Any

import numpy as np

from ffddb._database.graph_state import GraphState
from ffddb._database.options import with_resources
from ffddb._database.queries.paths import PathsFrom
from ffddb._database.queries.vertices import slot_of
from ffddb._database.records import Tuples
from ffddb._database.session import Session
from ffddb._database.state import State
from ffddb._engines import choice
from ffddb._engines.protocol import PairTuples, TripleInfo, TupleSystem
from ffddb._errors import InputError, ResourceError
from ffddb._model.engine_names import FFD_ENGINES
from ffddb._model.labels import Label, label_order
from ffddb._model.scaling import Unit
from ffddb._store.protocol import Settings


def tuples(session: Session, x: object, y: object) -> Tuples:
    engine_name = session.store.latest()[1].engine
    state = session.state() if engine_name in FFD_ENGINES else session.graph_state()
    labels: list[Any] = state.graph.labels
    slots = slot_of(state.graph.slots, x), slot_of(state.graph.slots, y)
    held, unit = _held(state, *slots)
    to_user = unit.to_user

    def hops(by_weight: dict[int, list[int]]) -> dict[str, list[Label]]:
        named: dict[str, set[Label]] = defaultdict(set)
        for weight, slots in sorted(by_weight.items()):  # Two lengths may print as the same float.
            named[str(to_user(weight))].update(labels[slot] for slot in slots)
        return {weight: sorted(found, key=label_order) for weight, found in named.items()}

    triples = sorted(
        held.triples, key=lambda t: (t.weight, label_order(labels[t.a]), label_order(labels[t.b]))
    )
    return {
        "dl": [{"weight": to_user(w), "horizon": horizon} for w, horizon in sorted(held.entries)],
        "triples": [
            {
                "a": labels[triple.a],
                "b": labels[triple.b],
                "weight": to_user(triple.weight),
                "by_level": {str(level): n for level, n in sorted(triple.by_level.items())},
                "selected": triple.selected,
                "beta": bool(triple.beta),
            }
            for triple in triples
        ],
        "ln": hops(held.first_hops),
        "rn": hops(held.last_hops),
    }


def _held(state: GraphState, x: int, y: int) -> tuple[PairTuples, Unit]:
    if isinstance(state, State) and isinstance(state.engine, TupleSystem):
        return state.engine.tuples(x, y), state.scaler.unit
    settings = with_resources(state.options, state.settings)
    counts_all = all(rule is None for rule in state.selection)
    if settings.engine != "auto" or not counts_all or settings.scheduler is not None:
        raise InputError("only the FFD engines hold tuples, and this database runs on rows")
    if state.scaler.unit.wide:
        state.options.notify(
            "this database runs on rows, so these tuples come from searches and have no history"
        )
        return _searched(state, x, y), state.scaler.unit
    return _temporary_ffd(state, settings).tuples(x, y), state.scaler.unit


def _searched(state: GraphState, x: int, y: int) -> PairTuples:
    """Find what a new FFD would hold, if it could run on wide lengths.

    That is the arc (x, y), and each path that is shortest both without its first arc and without
    its last.
    """
    graph, (from_x, unit) = state.graph, state.dag(x)
    ends = []  # Each triple's a and b, and its number of paths.
    if x != y and graph.has_edge(graph.key(x, y)):
        ends.append((y, x, 1))
    for a in from_x.heads[from_x.tails == x].tolist() if x != y else ():
        from_a, through_a = state.dag(a)[0], PathsFrom(a, from_x, graph.labels, unit)
        for b in from_a.tails[from_a.heads == y].tolist():
            if paths := through_a.count(b):
                ends.append((a, b, paths))
    last_arcs = np.array([graph.key(b, y) for _, b, _ in ends], np.int64)
    lengths = unit.integers(graph.weights(last_arcs))
    last_hops = from_x.tails[from_x.heads == y].tolist()
    held = PairTuples([(from_x.distances[y], state.step)] if last_hops else [], [], {}, {})
    for (a, b, paths), length in zip(ends, lengths, strict=True):
        weight, is_shortest = unit.settled(from_x.distances[b] + length), b in last_hops
        held.triples.append(
            TripleInfo(a, b, weight, {state.step: paths}, paths * is_shortest, is_shortest)
        )
        held.first_hops.setdefault(weight, []).append(a)
        held.last_hops.setdefault(weight, []).append(b)
    return held


def _temporary_ffd(state: GraphState, settings: Settings) -> TupleSystem:
    """Build FFD on a database where `auto` chose rows. It is kept until the next step."""
    if state.temporary_ffd is None:
        options = state.options._replace(
            memory=settings.memory, threads=settings.threads, scheduler=None
        )
        try:
            engine = choice.build("ffd", state.network(), state.step, options)
        except ResourceError as error:
            cause = str(error).partition("; use")[0]
            raise ResourceError(f"only the FFD engines hold tuples, and {cause}") from None
        assert isinstance(engine, TupleSystem)
        state.temporary_ffd = engine
        options.notify(
            "this database runs on rows, so FFD was built for this query and has no history; "
            "the engine ffd would keep it"
        )
    return state.temporary_ffd
