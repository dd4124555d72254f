"""The commands about the database itself: `info`, `log`, `check`, `backup` and the like."""

from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Annotated, Any

from ffddb._model.engine_names import ENGINE_NAMES
from ffddb._wording import counted, format_size

from ..options import AllRows, DatabaseOptions, OutputOptions
from ..output import tables
from ..output.formats import print_record, print_rows
from ..output.terminal import standard_output
from ..parameters import argument, choice_argument, flag, integer
from .common import open_database, open_output

_TITLES = {
    "checkpoint_step": "checkpoint at step",
    "strength": "weights are strengths",
    "scale": "units in a length of 1",
    "rounded": "beyond an exact 63-bit unit",
    "estimate": "scores are estimates",
    "file_bytes": "file size",
    "memory_bytes": "memory",
    "nu_star": "nu* (most DAG arcs)",
    "m_star": "m* (shortest arcs)",
}
_FORMATTERS: dict[str, Callable[[Any], str]] = {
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
        bool, flag("--quick", "Skip the engine's statistics, which require loading its state.")
    ] = False,
    output: OutputOptions,
    database: DatabaseOptions,
) -> None:
    """Describe the graph, the engine and the file.

    Example:
      ffddb info --format json
    """
    with open_output(output, database) as out, open_database(database) as db:
        properties = db.info(statistics=not quick)
        if output.format == "table":
            tables.print_properties(out, _describe(properties))
        else:
            print_record(out, output.format, properties)


def log(
    *,
    last: Annotated[
        int | None, integer("--last", "K", "Print only the last K steps.", minimum=0)
    ] = None,
    all_rows: AllRows = False,
    output: OutputOptions,
    database: DatabaseOptions,
) -> None:
    """List the steps, oldest first.

    Example:
      ffddb log --last 5
    """
    max_rows = output.row_limit(all_rows, last=last)
    with open_output(output, database) as out, open_database(database) as db:
        with db.read_transaction():
            steps, total = db.log(max_rows), db.step + 1
        if output.format != "table":
            rows = ([step.get(name) for name in _LOG_HEADER] for step in steps)
            print_rows(out, output.format, _LOG_HEADER, rows)
            return
        times = (datetime.fromisoformat(step["time"]).astimezone() for step in steps)
        columns = [
            tables.Column("step", [str(step["step"]) for step in steps], align_right=True),
            tables.text_column("time", [f"{time:%Y-%m-%d %H:%M:%S}" for time in times]),
            tables.exact_column("edges changed", [step["changed_edges"] for step in steps]),
            tables.text_column("summary", [step["summary"] for step in steps]),
        ]
        tables.print_table(out, columns)
        if last is None:
            tables.note_truncation(out, len(steps), total, "steps", "--last")


def check(output: OutputOptions, database: DatabaseOptions) -> None:
    """Verify the file, its checksums and the scores.

    The scores are compared with a fresh computation. The exit status is 1 if anything is wrong.

    Example:
      ffddb check
    """
    with open_output(output, database) as out, open_database(database, "Checking") as db:
        found = db.check()
        if output.format != "table":
            print_record(out, output.format, {"ok": True, **found})
            return
        pages = counted(found["checkpoint_pages"], "checkpoint page")
        out.print_line(f"OK: {database.path} is sound at step {found['step']}, with {pages}.")
        out.print_line(
            f"The scores ({found['vertices']:,}) equal those of {found['recomputed_by']}."
        )


def checkpoint(database: DatabaseOptions) -> None:
    """Save the engine's state now.

    The next command then has no steps to replay. ffddb also writes checkpoints automatically when
    they save time. Every step is safe on disk without one.

    Example:
      ffddb checkpoint
    """
    out = standard_output()
    with open_database(database, "Writing a checkpoint") as db:
        step, size = db.checkpoint(), format_size(db.info(statistics=False)["file_bytes"] or 0)
        out.print_line(f"Wrote a checkpoint at step {step}; {database.path} takes {size}.")


def backup(
    file: Annotated[str, argument("FILE")],
    *,
    replace: Annotated[
        bool, flag("--replace", "Overwrite FILE if it is an ffddb database.")
    ] = False,
    database: DatabaseOptions,
) -> None:
    """Copy the database to FILE, even while it is in use.

    The copy holds every step up to now, and is written whole or not at all. Open it with --db.

    Example:
      ffddb backup monday.db
    """
    out = standard_output()
    with open_database(database, "Copying") as db:
        step = db.backup(file, replace=replace)
        out.print_line(f"Wrote {file}, a copy of {database.path} at step {step}.")


def engine(
    name: Annotated[str, choice_argument("NAME", ENGINE_NAMES)], database: DatabaseOptions
) -> None:
    """Switch to another engine.

    NAME is auto, ffd, ffd-python or rows. The database also stores --memory, --threads,
    --scheduler and --no-scheduler. The graph, the scores and the log of steps do not change.

    Example:
      ffddb engine rows --memory 300MB
    """
    out = standard_output()
    with open_database(database, "Switching engine") as db:
        db.set_engine(name, **database.resources())
        out.print_line(
            f"{database.path} now runs on the engine {db.info(statistics=False)['engine']}."
        )


def _describe(properties: Mapping[str, Any]) -> list[tuple[str, str]]:
    return [
        (_TITLES.get(name, name.replace("_", " ")), _FORMATTERS.get(name, _format_value)(value))
        for name, value in properties.items()
        if value is not None
    ]


def _format_value(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,}" if isinstance(value, int) else str(value)
