"""Decide when to write a checkpoint: once that is cheaper than replaying the journal.

This is only about speed. Every step is durable with or without a checkpoint.
"""

from collections.abc import Iterable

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


def may_be_due(replay_seconds: float, closing: bool) -> bool:
    """Rule out most checkpoints without reading the store."""
    return replay_seconds >= _slack(closing) * _LEAST_REPLAY_SECONDS


def is_due(
    last: CheckpointRecord, step: int, replay_seconds: float, own_steps: int, closing: bool
) -> bool:
    """Compare the time spent on replay with the time that the last checkpoint took to write.

    `own_steps` is the number of steps that this writer has made since it opened the database.
    """
    # If the earlier writers were as brief as this one, each replayed half the steps on average.
    replays = (step - last.step) / own_steps / 2 if closing else 0
    return last.step < step and replay_seconds * max(1, replays) >= _slack(closing) * last.seconds


def _slack(closing: bool) -> int:
    return 1 if closing else _OPEN_WRITER_SLACK
