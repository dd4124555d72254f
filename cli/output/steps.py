"""Print a step: what it changed, and the scores that moved."""

from typing import Any

import ffddb
from ffddb._wording import counted, describe_pairs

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
        has_cutoff = db.info(statistics=False)["cutoff"] is not None
        for line in describe_pairs(step.pairs_cut, step.pairs_joined, step.estimate, has_cutoff):
            out.print_line(line)
    if limit != 0 or format != "table":
        print_moves(out, db, format, VERTEX, step.moved(limit), step.estimate)
