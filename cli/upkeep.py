"""The commands about the database itself: `info`, `log`, `check`, `checkpoint` and `engine`."""

from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Annotated, Any

from ffddb._wording import counted, format_size

from . import tables
from .access import Access, at_one_step, opened
from .load import EngineName
from .output import All, Printing, note_the_rest, print_record, print_rows, printing_to
from .parsing import argument, flag, option
from .terminal import standard_output

_TITLES = {
    "checkpoint_step": "checkpoint at step",
    "strength": "weights are strengths",
    "scale": "units in a length of 1",
    "rounded": "weights rounded",
    "estimate": "scores are estimates",
    "file_bytes": "file size",
    "memory_bytes": "memory",
    "nu_star": "nu* (most DAG arcs)",
    "m_star": "m* (shortest arcs)",
}
_SPELLINGS: dict[str, Callable[[Any], str]] = {
    **dict.fromkeys(("file_bytes", "memory_bytes", "memory_budget"), format_size),
    **dict.fromkeys(("step", "checkpoint_step", "seed"), str),
    "levels": lambda levels: ", ".join(map(str, levels)),
    "triples_by_level": lambda counts: "; ".join(f"{at}: {n:,}" for at, n in counts.items()),
}
_LOG_HEADER = (
    *("step", "time", "summary", "changed_edges"),
    *("vertices", "edges", "engine", "reset", "undoes"),
)


def info(
    *,
    quick: Annotated[
        bool, flag("--quick", "Leave out the engine's statistics, which need it resumed.")
    ] = False,
    printing: Printing,
    access: Access,
) -> None:
    """Describe the graph, the engine and the file.

    Example:
      ffddb info --format json
    """
    with printing_to(printing, access.db) as sink, opened(access) as db:
        facts = db.info(statistics=not quick)
        if printing.form == "table":
            tables.print_facts(sink, _spelled(facts))
        else:
            print_record(sink, printing.form, facts)


def log(
    *,
    last: Annotated[int | None, option("--last", "K", "Print only the last K.", min=0)] = None,
    everything: All = False,
    printing: Printing,
    access: Access,
) -> None:
    """List the steps, oldest first.

    Example:
      ffddb log --last 5
    """
    most = printing.most_rows(everything, last=last)
    with printing_to(printing, access.db) as sink, opened(access) as db:
        with at_one_step(db):
            steps, total = db.log(most), db.step + 1
        if printing.form != "table":
            rows = ([step[name] for name in _LOG_HEADER] for step in steps)
            print_rows(sink, printing.form, _LOG_HEADER, rows)
            return
        times = (datetime.fromisoformat(step["time"]).astimezone() for step in steps)
        columns = [
            tables.Column("step", [str(step["step"]) for step in steps], right=True),
            tables.texts("time", [f"{time:%Y-%m-%d %H:%M:%S}" for time in times]),
            tables.exact("edges changed", [step["changed_edges"] for step in steps]),
            tables.texts("summary", [step["summary"] for step in steps]),
        ]
        tables.print_table(sink, columns)
        if last is None:
            note_the_rest(sink, len(steps), total, "steps", "--last")


def check(printing: Printing, access: Access) -> None:
    """Verify the file, its checksums and the scores.

    The scores are compared with a fresh computation. The exit status is 1 if anything is wrong.

    Example:
      ffddb check
    """
    with printing_to(printing, access.db) as sink, opened(access, "Checking") as db:
        found = db.check()
        if printing.form != "table":
            print_record(sink, printing.form, {"ok": True, **found})
            return
        pages = counted(found["checkpoint_pages"], "checkpoint page")
        sink.say(f"OK: {access.db} is sound at step {found['step']}, with {pages}.")
        sink.say(f"The scores ({found['vertices']:,}) equal those of {found['recomputed_by']}.")


def checkpoint(access: Access) -> None:
    """Save the engine's state now.

    Then the next command replays nothing. This also happens by itself whenever it pays, and every
    step is safe without it.

    Example:
      ffddb checkpoint
    """
    sink = standard_output()
    with opened(access, "Writing a checkpoint") as db:
        step, size = db.checkpoint(), format_size(db.info(statistics=False)["file_bytes"])
        sink.say(f"Wrote a checkpoint at step {step}; {access.db} takes {size}.")


def engine(name: Annotated[EngineName, argument("NAME")], access: Access) -> None:
    """Switch to another engine.

    NAME is auto, ffd, ffd-python or rows. --memory, --threads, --scheduler and --no-scheduler are
    stored with it. The graph, the scores and the journal stay.

    Example:
      ffddb engine rows --memory 300MB
    """
    sink = standard_output()
    with opened(access, "Switching engine") as db:
        db.set_engine(name, **access.resources())
        sink.say(f"{access.db} now runs on the engine {db.info(statistics=False)['engine']}.")


def _spelled(facts: Mapping[str, Any]) -> list[tuple[str, str]]:
    return [
        (_TITLES.get(name, name.replace("_", " ")), _SPELLINGS.get(name, _spell)(value))
        for name, value in facts.items()
        if value is not None
    ]


def _spell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,}" if isinstance(value, int) else str(value)
