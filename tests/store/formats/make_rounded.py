"""Write databases whose weights format 1 rounded or read otherwise. It needs release 0.1.0."""

import gzip
import tempfile
from pathlib import Path

import ffddb

THIRDS = [("a", "b", 1 / 3), ("b", "c", 1 / 3), ("a", "c", 2 / 3)]
FLOATS = [
    ("a", "b", 0.8444218515250481),
    ("b", "c", 757.9544029403025),
    ("a", "c", 4205.7158083084),
]
# Each has the edges of its load, and then one step for each further edge.
KINDS = {
    "lost-tie": (THIRDS, [("c", "d", 0.1 + 0.2), ("p", "q", 1000), ("p", "q", 1)]),
    "harmless": (FLOATS, [("c", "d", 0.025891675029296335), ("a", "c", 511.2747213686085)]),
    "replaced": ([("a", "b", 0.1), ("b", "c", 0.2), ("a", "c", 0.1 + 0.2)], [("a", "c", 0.3)]),
}

if __name__ == "__main__":
    for kind, (edges, steps) in KINDS.items():
        with tempfile.TemporaryDirectory() as folder:
            with ffddb.create(Path(folder, "net.db"), edges) as db:
                for edge in steps:
                    db.set_edge(*edge)
            packed = gzip.compress(Path(folder, "net.db").read_bytes(), mtime=0)
        with Path(__file__).with_name(f"1-{kind}.db.gz").open("xb") as file:
            file.write(packed)
