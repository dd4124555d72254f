"""Load, update and query a large generated road network, from the command line.

This is a program of its own because a child's peak memory starts at its parent's size.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from tables import figure, print_row


def measure(title: str, *words: object) -> None:
    start = time.perf_counter()
    command = [Path(sys.executable).with_name("ffddb"), *map(str, words)]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"{title} failed: {child.stderr.read().decode()}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print_row(title, figure(time.perf_counter() - start), figure(peak / 1e6))


def grid_edges(width: int, height: int, draw: random.Random, kept: float = 1) -> Iterator[str]:
    """Yield the lines of a grid with random weights, which has this share of its cross streets."""
    for v in range(width * height):
        if (v + 1) % width:
            yield f"{v} {v + 1} {draw.randint(1, 1000)}\n"
        if v + width < width * height and (kept == 1 or draw.random() < kept):
            yield f"{v} {v + width} {draw.randint(1, 1000)}\n"


def million(folder: Path, draw: random.Random) -> None:
    side, grid, changes = 1000, folder / "grid.txt", folder / "changes.txt"
    with grid.open("w") as file:
        file.writelines(grid_edges(side, side, draw))
    tails = draw.sample(range(side**2 - side), 100)
    changes.write_text("".join(f"set-edge {v} {v + side} {v % 1000 + 1}\n" for v in tails))
    db = ("--db", folder / "grid.db")
    measure("`load`", "load", grid, "--undirected", "--sample", 64, *db)
    measure("`update set-edge`", "update", "set-edge", 500_500, 500_501, 1, *db)
    measure("`update --stream`, 100 edges", "update", "--file", changes, "--stream", *db)
    measure("`query bc --top 10`", "query", "bc", "--top", 10, *db)
    measure("`check`, which verifies the scores", "check", *db)


def roads(folder: Path, draw: random.Random) -> None:
    """100,000 vertices with 2.8 edges each, as at road junctions, and exact scores."""
    grid, db = folder / "roads.txt", ("--db", folder / "roads.db")
    with grid.open("w") as file:
        file.writelines(grid_edges(400, 250, draw, kept=0.4))
    measure("`load`", "load", grid, "--undirected", *db)
    for v in draw.sample(range(0, 100_000, 2), 3):
        measure(f"`update remove-edge {v} {v + 1}`", "update", "remove-edge", v, v + 1, *db)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        {"million": million, "roads": roads}[sys.argv[1]](Path(scratch), random.Random(1))
