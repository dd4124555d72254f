"""The steps that are not made of operations: a snapshot of the whole graph, and an undo."""

import numpy as np

from ffddb._database.history import inverse_of_step
from ffddb._database.session import Proposal
from ffddb._errors import NotFoundError
from ffddb._model.edge_list import EdgeList
from ffddb._model.graph import Change, Graph, join
from ffddb._model.labels import read_word
from ffddb._model.weights import Weights
from ffddb._store.protocol import Store


def difference(graph: Graph, snapshot: EdgeList, file_name: str | None) -> Proposal:
    """Return the change that turns the graph into the snapshot."""
    labels = snapshot.labels
    if file_name is not None:  # A file has only strings, even for a graph with integer labels.
        own = set(labels)
        found = (read_word(label, graph.slots.__contains__) for label in labels)
        labels = [old if new in own else new for old, new in zip(labels, found, strict=True)]
    newcomers = [label for label in labels if label not in graph.slots]
    added = dict(zip(graph.free_slots(len(newcomers)), newcomers, strict=True))
    removed = {graph.slots[label]: label for label in graph.slots.keys() - labels}
    slot_of = graph.slots | {label: slot for slot, label in added.items()}
    slots = np.array([slot_of[label] for label in labels], np.int32)

    wanted = join(slots[snapshot.tails], slots[snapshot.heads], graph.directed)
    gone = np.setdiff1d(graph.columns()[0], wanted, assume_unique=True)
    keys = np.concatenate([wanted, gone])
    floats = np.concatenate([snapshot.weights.floats, np.zeros(len(gone))])
    new = Weights(floats, snapshot.weights.fractions)
    change = Change(keys, graph.weights(keys), new, added, removed)
    return Proposal(change.without_no_ops(), f"update to {file_name or 'a snapshot'}")


def undo(store: Store, graph: Graph) -> Proposal:
    """Return the inverse of the last step that is no undo and has not been undone."""
    record = store.head()[1]
    while record.undoes is not None and 0 < record.undoes < record.step:
        (record,) = store.steps(record.undoes - 1, record.undoes - 1)
    if not record.step:
        raise NotFoundError("there is no step to undo")
    summary = f"undo step {record.step}: {record.summary}"
    return Proposal(inverse_of_step(store, graph, record.step), summary, record.step)
