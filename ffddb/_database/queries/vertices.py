"""Look vertices up by their labels. This needs no engine."""

from collections.abc import Callable, Collection, Mapping

from ffddb._database.queries.steps import existing_step, last_step
from ffddb._database.session import Session
from ffddb._errors import InputError, NotFoundError
from ffddb._model.labels import Label, parse_label, resolve_label, unknown_vertex


def find_vertex(session: Session, text: Label, missing_ok: bool, at: int | None) -> Label:
    try:
        text = parse_label(text)
    except InputError as error:  # No vertex can have such a label.
        raise (NotFoundError if isinstance(text, str) else InputError)(str(error)) from None
    store = session.store
    exists: Callable[[Label], bool] = store.has_vertex
    labels: Callable[[], Collection[Label]] = store.labels
    if at is not None and (step := existing_step(store, at)) != last_step(store):
        from ffddb._database.journal import graph_at

        slots = graph_at(store, session.graph(), step).slots
        exists, labels = slots.__contains__, slots.keys
    label = resolve_label(text, exists)
    if not missing_ok and not exists(label):
        raise unknown_vertex(label, labels())
    return label


def slot_of(slots: Mapping[Label, int], vertex: object) -> int:
    label = parse_label(vertex)
    if label not in slots:
        raise unknown_vertex(label, slots)
    return slots[label]
