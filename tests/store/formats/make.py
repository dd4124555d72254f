"""Write this format's databases beside this script. Every later ffddb has to open them.

Run it once for each new format, and never again for an old one.
"""

import gzip
import tempfile
from pathlib import Path

import ffddb
from ffddb._store.versions import FORMAT_VERSION

EDGES = [("a", "b", 0.1), ("b", "c", 0.2), ("a", "c", 0.3), ("c", 7, "1/3"), (7, "7", 2)]
BEFORE_CHECKPOINT = [
    ("set_edge", "a", 7, 0.5),
    ("remove_vertex", "7"),
    ("set_edge", "a", "c", 0.25),
]
AFTER_CHECKPOINT = [
    ("set_vertex", "Zoë", {"c": "1/7"}, {"a": 1, 7: 1}),
    ("remove_edge", "a", "c"),
]
ATTRIBUTES = {  # From format 2 on.
    "graph": {"crs": "EPSG:4326"},
    "vertices": {7: {"x": 2.5, "y": 48}, "Zoë": {"name": "Zoë's"}},
    "edges": {("c", 7): {"name": ["Mill Lane", "Quay"]}},
}
KINDS = {
    "ffd": {"engine": "ffd", "directed": True},
    "rows": {"engine": "rows", "directed": False, "strength": True, "sample": 3, "seed": 1},
}


def make(path, options):
    with ffddb.create(path, EDGES, **options) as db:
        for name, *arguments in BEFORE_CHECKPOINT:
            getattr(db, name)(*arguments)
        db.checkpoint()
        for name, *arguments in AFTER_CHECKPOINT:
            getattr(db, name)(*arguments)
        db.set_attributes(**ATTRIBUTES)


if __name__ == "__main__":
    for kind, options in KINDS.items():
        with tempfile.TemporaryDirectory() as folder:
            make(Path(folder, "net.db"), options)
            packed = gzip.compress(Path(folder, "net.db").read_bytes(), mtime=0)
        with Path(__file__).with_name(f"{FORMAT_VERSION}-{kind}.db.gz").open("xb") as file:
            file.write(packed)
