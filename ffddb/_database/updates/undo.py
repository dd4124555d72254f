"""Find the step that an undo reverts, and the change that reverts it."""

from ffddb._database.journal import inverse_of_step
from ffddb._database.updates.request import StepRequest
from ffddb._errors import NotFoundError
from ffddb._model.graph import Graph
from ffddb._store.protocol import Store


def undo_request(store: Store, graph: Graph) -> StepRequest:
    """Return the inverse of the last step that is neither an undo nor already undone."""
    record = store.latest()[1]
    while record.undoes is not None and 0 < record.undoes < record.step:
        (record,) = store.steps(record.undoes - 1, record.undoes - 1)
    if not record.step:
        raise NotFoundError("there is no step to undo")
    summary = f"undo step {record.step}: {record.summary}"
    return StepRequest(inverse_of_step(store, graph, record.step), summary, record.step)
