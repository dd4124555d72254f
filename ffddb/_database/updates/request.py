"""What a step is asked to do, once that has been checked against the graph."""

from typing import NamedTuple

from ffddb._model.attributes import Owner, Row
from ffddb._model.graph import Change


class StepRequest(NamedTuple):
    change: Change
    summary: str  # One line for the log.
    undoes: int | None = None  # The step that it reverts.
    origin: str | None = None  # The line of the stream that asked for it.
    attributes: dict[Owner, Row] | None = None  # Those that a snapshot brings.
