"""Jobs whose cost must grow no faster than their size. Each runs at two sizes, ten times apart."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import networkx
from tables import figure, print_header, print_row, times

import ffddb

Job = Callable[[], ffddb.Database]  # The part that is timed.
CORE = [(vertex, (vertex + 1) % 60) for vertex in range(60)]


def path(order: int) -> ffddb.Database:
    """With one source the engine's work is linear too, so it does not hide the rest."""
    return ffddb.create(":memory:", networkx.path_graph(order), sample=1)


def isolated(engine: str) -> Callable[[int, Path], Job]:
    def prepare(order: int, folder: Path) -> Job:
        edges = "".join(f"{tail + 1} {head + 1}\n" for tail, head in CORE)
        (folder / "few.net").write_text(f"*Vertices {order}\n*Edges\n{edges}")

        def job() -> ffddb.Database:
            db = ffddb.create(folder / "few.db", folder / "few.net", engine=engine)
            db.remove_edge(*next(iter(db.edge_betweenness())))
            db.check()
            return db

        return job

    return prepare


def came_and_went(order: int, folder: Path) -> Job:
    with ffddb.create(folder / "net.db", CORE, engine="ffd") as db:
        with db.transaction():
            for vertex in range(100, 100 + order, 2):
                db.set_vertex(vertex, {vertex + 1: 1})
        with db.transaction():
            for vertex in range(100, 100 + order):
                db.remove_vertex(vertex)

    def job() -> ffddb.Database:
        db = ffddb.open(folder / "net.db")
        db.set_edge(0, 30)
        return db

    return job


def in_a_transaction(edit: Callable[[ffddb.Database, int], object]) -> Callable[[int, Path], Job]:
    def prepare(count: int, _: Path) -> Job:
        db = path(2 * count)

        def job() -> ffddb.Database:
            with db.transaction():
                for index in range(count):
                    edit(db, 2 * index)
            return db

        return job

    return prepare


def nested_block(db: ffddb.Database, vertex: int) -> None:
    with db.transaction():
        db.set_edge(vertex, vertex + 1, 2)


JOBS = {
    "load, update and check with isolated vertices, `auto`": (isolated("auto"), 20_000),
    "the same on `rows`": (isolated("rows"), 20_000),
    "open and update 60 vertices on `ffd`, after others came and went": (came_and_went, 400),
    "`remove_vertex` in one transaction": (in_a_transaction(ffddb.Database.remove_vertex), 5000),
    "`set_vertex` in one transaction": (
        in_a_transaction(lambda db, vertex: db.set_vertex(vertex, {vertex + 1: 2})),
        5000,
    ),
    "nested blocks in one transaction": (in_a_transaction(nested_block), 5000),
}


def measure(prepare: Callable[[int, Path], Job], size: int) -> tuple[float, float]:
    """Return the seconds of CPU time, and the engine's megabytes afterwards."""
    with tempfile.TemporaryDirectory() as folder:
        job = prepare(size, Path(folder))
        started = time.process_time()
        with job() as db:
            return time.process_time() - started, db.info()["memory_bytes"] / 10**6


def scaling() -> None:
    columns = ["job", "n", "s at n", "s at 10 n", "growth", "engine MB at n", "at 10 n"]
    print_header("Ten times the size", columns)
    for name, (prepare, size) in JOBS.items():
        measure(prepare, size // 10)  # So that imports are not timed.
        seconds, megabytes = zip(measure(prepare, size), measure(prepare, 10 * size), strict=True)
        growth = times(seconds[1] / seconds[0])
        print_row(name, f"{size:,}", *map(figure, seconds), growth, *map(figure, megabytes))
