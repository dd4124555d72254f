"""What FFD holds for a pair of vertices, in the user's labels and units."""

from collections import defaultdict
from typing import Any

from ffddb._database.queries.vertices import slot_of
from ffddb._database.records import Tuples
from ffddb._database.session import Session
from ffddb._engines.protocol import TupleSystem
from ffddb._errors import InputError
from ffddb._model.labels import Label, label_order


def tuples(session: Session, x: object, y: object) -> Tuples:
    state = session.state()
    labels: list[Any] = state.graph.labels
    engine, to_user = state.engine, state.scaler.unit.to_user
    if not isinstance(engine, TupleSystem):
        raise InputError(
            f"only the FFD engines hold tuples, and this database runs on {engine.name}"
        )
    held = engine.tuples(slot_of(state.graph.slots, x), slot_of(state.graph.slots, y))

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
