"""Print, for one graph and engine, triples and bytes for each pair of vertices."""

import ctypes
import gc
import json
import sys
from contextlib import suppress

import graphs
import psutil
from updates import KINDS, run_updates

import ffddb


def resident_bytes() -> int:
    """Count what is in use, not what the allocator keeps for later."""
    gc.collect()
    with suppress(AttributeError):
        ctypes.CDLL(None).malloc_trim(0)
    return psutil.Process().memory_info().rss


def main(name: str, engine: str) -> None:
    graph = graphs.available()[name]()
    rows = graph.rows()
    ffddb.create(":memory:", rows[:10], engine=engine).close()  # Do the imports.
    before = resident_bytes()
    with ffddb.create(":memory:", rows, directed=graph.directed, engine=engine) as db:
        process = resident_bytes() - before
        loaded = db.info()
        run_updates(graph, db, KINDS[name][0])
        updated = db.info()
    triples = sum(loaded["triples_by_level"].values()) if engine == "ffd" else None
    sizes = [triples, loaded["memory_bytes"], process, updated["memory_bytes"]]
    print(json.dumps([size and size / graph.order**2 for size in sizes]))


if __name__ == "__main__":
    main(*sys.argv[1:])
