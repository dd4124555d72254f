"""Time the readers on generated graphs, to show that time and memory grow linearly.

Run `python benchmarks/reading.py`. Each file is read in a new process, best of three.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from ffddb._callbacks import ignore
from ffddb._formats.options import ReadOptions
from ffddb._formats.reading import read_graph
from ffddb._model.weights import parse_weights

MILLION = 1_000_000
FILES = [
    ("CSV", "{},{},{:.3f}\n", MILLION // 4),
    ("CSV", "{},{},{:.3f}\n", MILLION),
    ("CSV", "{},{},{:.3f}\n", 4 * MILLION),
    ("CSV, 17-digit weights", "{},{},{!r}\n", MILLION),
    ("CSV, quoted names", '"Stop {}, north","Stop {}, north",{:.3f}\n', MILLION),
]


def random_edges(count: int) -> Iterator[tuple[int, int, float]]:
    """Yield edges among a tenth as many vertices, so that a few repeat."""
    generator = np.random.default_rng(0)
    tails, heads = generator.integers(count // 10, size=(2, count)).tolist()
    return zip(tails, heads, generator.uniform(1, 100, count).tolist(), strict=True)


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def peak_megabytes() -> float:
    if sys.platform == "linux":  # There getrusage would count the parent's peak too.
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def read(graph: object) -> int:
    return len(read_graph(graph, ReadOptions(), ignore).tails)


def measure_file(path: str) -> None:
    before = peak_megabytes()
    edges = []
    elapsed = seconds(lambda: edges.append(read(path)))
    print(json.dumps([elapsed, peak_megabytes() - before, edges[0]]))


def main() -> None:
    print("| input | edges | CPU seconds | extra memory, MB |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        for name, row, count in FILES:
            with path.open("w") as stream:
                stream.write("source,target,weight\n")
                stream.writelines(row.format(*edge) for edge in random_edges(count))
            command = [sys.executable, __file__, str(path)]
            elapsed, memory, edges = min(
                json.loads(subprocess.check_output(command)) for _ in range(3)
            )
            assert 0.99 * count < edges <= count
            print(f"| {name} | {count:,} | {elapsed:.2f} | {memory:.0f} |", flush=True)
    tuples = list(random_edges(MILLION))
    matrix = np.random.default_rng(0).uniform(1, 100, (1000, 1000))
    for name, graph in (("list of tuples", tuples), ("NumPy matrix", matrix)):
        print(f"| {name} | {MILLION:,} | {seconds(lambda g=graph: read(g), 3):.3f} | |")
    weights = [weight for *_, weight in tuples[:2000]]
    print(f"| weights of an update | 2,000 | {seconds(lambda: parse_weights(weights), 50):.5f} | |")


if __name__ == "__main__":
    measure_file(sys.argv[1]) if sys.argv[1:] else main()
