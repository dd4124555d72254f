"""Load, update and query a sampled road-like grid of a million vertices, from the command line.

This is a program of its own because a child's peak memory starts at its parent's size.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tables import figure, print_row

SIDE = 1000


def measure(title: str, *words: object) -> None:
    start = time.perf_counter()
    command = [Path(sys.executable).with_name("ffddb"), *map(str, words)]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"{title} failed: {child.stderr.read().decode()}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print_row(title, figure(time.perf_counter() - start), figure(peak / 1e9))


def main() -> None:
    draw = random.Random(1)
    with tempfile.TemporaryDirectory() as folder:
        grid, changes = Path(folder, "grid.txt"), Path(folder, "changes.txt")
        with grid.open("w") as file:
            for v in range(SIDE**2):
                if (v + 1) % SIDE:
                    file.write(f"{v} {v + 1} {draw.randint(1, 1000)}\n")
                if v + SIDE < SIDE**2:
                    file.write(f"{v} {v + SIDE} {draw.randint(1, 1000)}\n")
        tails = draw.sample(range(SIDE**2 - SIDE), 100)
        changes.write_text("".join(f"set-edge {v} {v + SIDE} {v % 1000 + 1}\n" for v in tails))
        db = ("--db", Path(folder, "grid.db"))
        measure("`load`", "load", grid, "--undirected", "--sample", 64, *db)
        measure("`update set-edge`", "update", "set-edge", 500_500, 500_501, 1, *db)
        measure("`update --stream`, 100 edges", "update", "--file", changes, "--stream", *db)
        measure("`query bc --top 10`", "query", "bc", "--top", 10, *db)
        measure("`check`, which verifies the scores", "check", *db)


if __name__ == "__main__":
    main()
