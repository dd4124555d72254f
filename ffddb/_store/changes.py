"""Read and write what each step changed, in the `vertex_changes` and `edge_changes` tables."""

from collections.abc import Sequence

import numpy as np
from sqlalchemy import bindparam, func, select

from ffddb._model.graph import Change, join, split
from ffddb._model.labels import Label
from ffddb._model.weights import Weights, format_weight
from ffddb._store import bulk
from ffddb._store.connection import Connection
from ffddb._store.graph import set_exact_weight
from ffddb._store.schema import edge_changes, steps, vertex_changes
from ffddb._store.vertices import checked_label, checked_slot

_STEP = bindparam("step", type_=steps.c.step.type)
# Each row comes with the bound on the ids: the larger of those before and after the step.
_SLOTS = select(func.max(steps.c.slots)).where(steps.c.step.between(_STEP - 1, _STEP))
_VERTEX_CHANGES = select(
    vertex_changes.c.vertex,
    vertex_changes.c.label,
    vertex_changes.c.added,
    _SLOTS.scalar_subquery(),
).where(vertex_changes.c.step == _STEP)
_EDGE_CHANGES = select(
    edge_changes.c.source,
    edge_changes.c.target,
    func.ifnull(edge_changes.c.old_weight, 0),
    edge_changes.c.old_exact,
    func.ifnull(edge_changes.c.new_weight, 0),
    edge_changes.c.new_exact,
).where(edge_changes.c.step == _STEP)


def read_change(connection: Connection, step: int) -> Change:
    added: dict[int, Label] = {}
    removed: dict[int, Label] = {}
    for slot, label, is_added, slots in bulk.rows(connection, _VERTEX_CHANGES, step=step):
        (added if is_added else removed)[checked_slot(slot, slots)] = checked_label(label)
    columns = list(zip(*bulk.rows(connection, _EDGE_CHANGES, step=step), strict=True))
    tails, heads, old_floats, old_texts, new_floats, new_texts = columns or [()] * 6
    keys = join(np.array(tails, np.int32), np.array(heads, np.int32), directed=True)
    old, new = _from_columns(old_floats, old_texts), _from_columns(new_floats, new_texts)
    return Change(keys, old, new, added, removed)


def write_change(connection: Connection, step: int, change: Change) -> None:
    for vertices, is_added in ((change.removed, False), (change.added, True)):
        if vertices:
            bulk.insert(
                connection,
                vertex_changes,
                step=[step] * len(vertices),
                vertex=list(vertices),
                label=list(vertices.values()),
                added=[is_added] * len(vertices),
            )
    order = change.keys.argsort()  # SQLite writes fastest in the order of the primary key.
    tails, heads = split(change.keys[order])
    old_floats, old_texts = _to_columns(change.old.take(order))
    new_floats, new_texts = _to_columns(change.new.take(order))
    bulk.insert(
        connection,
        edge_changes,
        step=[step] * len(order),
        source=tails,
        target=heads,
        old_weight=old_floats,
        old_exact=old_texts,
        new_weight=new_floats,
        new_exact=new_texts,
    )


def _to_columns(weights: Weights) -> tuple[list[float | None], list[str | None]]:
    """Return the floats, with None for an absent edge, and the text of those that are fractions."""
    texts: list[str | None] = [None] * len(weights)
    for position, exact in weights.fractions.items():
        texts[position] = format_weight(exact)
    return [weight or None for weight in weights.floats.tolist()], texts


def _from_columns(floats: Sequence[float], texts: Sequence[str | None]) -> Weights:
    weights = Weights(np.array(floats, np.float64))
    for position, text in enumerate(texts):
        if text is not None:
            set_exact_weight(weights, position, text)
    return weights
