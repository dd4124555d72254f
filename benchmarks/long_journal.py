"""The calls that read the whole journal, at two lengths that are a factor of ten apart."""

import random
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from tables import figure, print_header, print_row, times

import ffddb

LENGTHS = (10_000, 100_000)
VERTICES = 30
CALLS: dict[str, Callable[[ffddb.Database, Path], object]] = {
    "`query bc --at 0`": lambda db, folder: db.betweenness(at=0),
    "`check`": lambda db, folder: db.check(),
    "`report`": lambda db, folder: db.report(folder / "report.html"),
}


def make(path: Path, steps: int) -> None:
    """Take the steps in memory, which saves syncing each one to disk."""
    rng = random.Random(0)
    ring = [(vertex, (vertex + 1) % VERTICES) for vertex in range(VERTICES)]
    with ffddb.create(":memory:", ring, engine="rows", threads=1) as db:
        for _ in range(steps):
            db.set_edge(*rng.sample(range(VERTICES), 2), rng.randint(1, 99))
        db.backup(path)


def cpu_seconds(steps: int) -> list[float]:
    seconds = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        make(folder / "net.db", steps)
        for call in CALLS.values():
            with ffddb.open(folder / "net.db") as db:
                started = time.process_time()
                call(db, folder)
                seconds.append(time.process_time() - started)
    return seconds


def long_journal() -> None:
    cpu_seconds(10)  # Do the imports.
    print_header("Long journals", ["call", *(f"{n:,} steps, CPU s" for n in LENGTHS), "growth"])
    for name, short, long in zip(CALLS, *map(cpu_seconds, LENGTHS), strict=True):
        print_row(name, figure(short), figure(long), times(long / short))
