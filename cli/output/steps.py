"""Print a step: what it changed, and the scores that moved."""

from typing import Any

import ffddb
from ffddb._wording import counted

from .formats import print_record
from .scores import VERTEX, move_records, print_moves
from .terminal import Writer


def step_record(step: ffddb.Step, limit: int | None) -> dict[str, Any]:
    """Return a step as a JSON object, with at most `limit` of the scores that moved."""
    return {
        "step": step.number,
        "summary": step.summary,
        "changed_edges": step.changed_edges,
        "estimate": step.estimate,
        "pairs_cut": step.pairs_cut,
        "pairs_joined": step.pairs_joined,
        "moved": move_records(step.moved(limit)),
    }


def print_step(
    out: Writer, db: ffddb.Database, format: str, step: ffddb.Step, dry_run: bool, limit: int | None
) -> None:
    if format == "json":
        print_record(out, format, {**step_record(step, limit), "dry_run": dry_run})
        return
    if format == "table":
        heading = "Dry run, nothing stored" if dry_run else f"Step {step.number}"
        out.print_line(f"{heading}: {step.summary} ({counted(step.changed_edges, 'edge')} changed)")
        about = "About " if step.estimate else ""
        events = "lost the last path between them", "gained a first path between them"
        if db.info(statistics=False)["cutoff"] is not None:
            events = "went beyond the cutoff", "came within the cutoff"
        for count, event in zip((step.pairs_cut, step.pairs_joined), events, strict=True):
            if count:
                out.print_line(f"{about}{_pairs(count)} {event}.")
    if limit != 0 or format != "table":
        print_moves(out, db, format, VERTEX, step.moved(limit), step.estimate)


def _pairs(count: float) -> str:
    return f"{count:,} {'pair' if count == 1 else 'pairs'} of vertices"
