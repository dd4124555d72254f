"""Decide when to write a checkpoint: once that is cheaper than replaying the journal.

This is only about speed. Every step is durable with or without a checkpoint.
"""

from collections.abc import Iterable
from typing import NamedTuple

from ffddb._store.protocol import CheckpointRecord, StepRecord

# A replay shorter than this is not worth the extra commit of a checkpoint.
_LEAST_REPLAY_SECONDS = 0.1
# A writer that stays open will probably write again, so it waits this many times longer.
_OPEN_WRITER_SLACK = 8
# The approximate time to read a step back from the journal.
_SECONDS_PER_STEP = 3e-4
_SECONDS_PER_EDGE = 2e-6


def replay_cost(engine_seconds: float, changed_edges: int) -> float:
    """Estimate the seconds that replaying one step would take."""
    return engine_seconds + _SECONDS_PER_STEP + _SECONDS_PER_EDGE * changed_edges


def total_replay_cost(records: Iterable[StepRecord]) -> float:
    return sum(replay_cost(record.seconds, record.changed_edges) for record in records)


class Costs(NamedTuple):
    """What a writer has measured since the last checkpoint, and whether it is about to close.

    A cache of rows hides two costs, each about as long as building it took. Another process would
    replay slowly at first, and then build its own. And a checkpoint must first compute the sums.
    """

    step_seconds: float
    cache_seconds: float
    closing: bool

    def may_be_due(self) -> bool:
        """Rule out most checkpoints without reading the store."""
        return self._replay_seconds >= self._slack * _LEAST_REPLAY_SECONDS

    def is_due(self, last: CheckpointRecord, step: int, own_steps: int) -> bool:
        """Compare the time of a replay with the time that the last checkpoint took to write.

        `own_steps` is the number of steps that this writer has made since it opened the database.
        """
        # If the earlier writers were as brief as this one, each replayed half the steps on average.
        replays = max(1, (step - last.step) / own_steps / 2) if self.closing else 1
        writing = last.seconds + self.cache_seconds
        return last.step < step and self._replay_seconds * replays >= self._slack * writing

    @property
    def _replay_seconds(self) -> float:
        return self.step_seconds + 2 * self.cache_seconds

    @property
    def _slack(self) -> int:
        return 1 if self.closing else _OPEN_WRITER_SLACK
