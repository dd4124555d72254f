"""Look vertices up by their labels. This needs no engine."""

from collections.abc import Collection, Mapping

from ffddb._database.queries.steps import existing_step, last_step
from ffddb._database.session import Session
from ffddb._errors import InputError, NotFoundError
from ffddb._model.labels import Label, parse_label, resolve_label, unknown_vertex

# Looking one label up takes as long as reading this many.
_LABELS_PER_LOOKUP = 50


def find_vertices(
    session: Session, texts: Collection[Label], missing_ok: bool, at: int | None
) -> list[Label]:
    store = session.store
    labels: Collection[Label] | None = None
    if at is not None and (step := existing_step(store, at)) != last_step(store):
        from ffddb._database.journal import graph_at

        labels = graph_at(store, session.graph(), step).slots
    elif len(texts) > 1 + store.latest()[1].vertices // _LABELS_PER_LOOKUP:
        labels = dict.fromkeys(store.labels())
    exists = store.has_vertex if labels is None else labels.__contains__
    found = [resolve_label(_parsed(text), exists) for text in texts]
    if not missing_ok and (missing := [label for label in found if not exists(label)]):
        raise unknown_vertex(missing[0], store.labels() if labels is None else labels)
    return found


def _parsed(text: Label) -> Label:
    try:
        return parse_label(text)
    except InputError as error:  # No vertex can have such a label.
        raise (NotFoundError if isinstance(text, str) else InputError)(str(error)) from None


def slot_of(slots: Mapping[Label, int], vertex: object) -> int:
    label = parse_label(vertex)
    if label not in slots:
        raise unknown_vertex(label, slots)
    return slots[label]
