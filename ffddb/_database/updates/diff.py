"""Compare the graph with a newer copy of the whole of it."""

from dataclasses import replace

import numpy as np

from ffddb._database.attributes import by_owner
from ffddb._database.updates.request import StepRequest
from ffddb._model.edge_list import EdgeList
from ffddb._model.graph import Change, Graph, join
from ffddb._model.labels import Label, resolve_label, unquoted_text
from ffddb._model.weights import Weights


def difference(graph: Graph, newer: EdgeList, file_name: str | None) -> StepRequest:
    """Return the change that turns the graph into the newer one."""
    labels = list(newer.labels)
    if file_name is not None:  # A file has only strings, even for a graph with other labels.
        taken = set(labels)
        by_text: dict[Label, Label] = {
            unquoted_text(label): label for label in graph.slots if isinstance(label, tuple)
        }
        for position, text in enumerate(newer.labels):
            label = resolve_label(text, graph.slots.__contains__)
            if label not in graph.slots:
                label = by_text.get(text, text)
            if label not in taken:  # Two spellings of one tuple are two vertices of the file.
                taken.add(label)
                labels[position] = label
    newcomers = [label for label in labels if label not in graph.slots]
    added = dict(zip(graph.free_slots(len(newcomers)), newcomers, strict=True))
    removed = {graph.slots[label]: label for label in graph.slots.keys() - labels}
    slot_of = graph.slots | {label: slot for slot, label in added.items()}
    slots = np.array([slot_of[label] for label in labels], np.int32)

    wanted = join(slots[newer.tails], slots[newer.heads], graph.directed)
    gone = np.setdiff1d(graph.columns()[0], wanted, assume_unique=True)
    keys = np.concatenate([wanted, gone])
    floats = np.concatenate([newer.weights.floats, np.zeros(len(gone))])
    new = Weights(floats, newer.weights.fractions)
    change = Change(keys, graph.weights(keys), new, added, removed)
    summary = f"update to {file_name or 'a snapshot'}"
    attributes = by_owner(replace(newer, labels=labels))
    return StepRequest(change.without_no_ops(), summary, attributes=attributes)
