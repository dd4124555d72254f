"""What FFD holds for a pair of vertices, in the user's labels and units."""

from collections import defaultdict
from typing import Any

from ffddb._database.graph_state import GraphState
from ffddb._database.options import with_resources
from ffddb._database.queries.vertices import slot_of
from ffddb._database.records import Tuples
from ffddb._database.session import Session
from ffddb._database.state import State
from ffddb._engines import choice
from ffddb._engines.protocol import TupleSystem
from ffddb._errors import InputError, ResourceError
from ffddb._model.engine_names import FFD_ENGINES
from ffddb._model.labels import Label, label_order


def tuples(session: Session, x: object, y: object) -> Tuples:
    engine_name = session.store.latest()[1].engine
    state = session.state() if engine_name in FFD_ENGINES else session.graph_state()
    labels: list[Any] = state.graph.labels
    to_user = state.scaler.unit.to_user
    slots = slot_of(state.graph.slots, x), slot_of(state.graph.slots, y)
    if isinstance(state, State) and isinstance(state.engine, TupleSystem):
        held = state.engine.tuples(*slots)
    else:
        held = _temporary_ffd(state).tuples(*slots)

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


def _temporary_ffd(state: GraphState) -> TupleSystem:
    """Build FFD on a database where `auto` chose rows. It is kept until the next step."""
    settings = with_resources(state.options, state.settings)
    if settings.engine != "auto" or state.sources is not None or settings.scheduler is not None:
        raise InputError("only the FFD engines hold tuples, and this database runs on rows")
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
