"""How FFD's work grows with the graph, beside the paper's bound."""

import math
from pathlib import Path
from typing import NamedTuple

import graphs
from matplotlib.figure import Figure
from tables import figure, print_header, print_row
from updates import COUNTS, create, run_updates

ORDERS = (250, 500, 1000, 2000)
PLOT = Path(__file__).parents[1] / "docs" / "growth.png"


class Point(NamedTuple):
    order: int
    steps: int
    nu_star: int
    touched: float

    @property
    def bound(self) -> float:
        return self.nu_star**2 * math.log2(self.order) ** 2


def measure(order: int) -> Point:
    graph = graphs.complete(order)
    with create(graph, "ffd") as db:
        run_updates(graph, db, "vertex")
        info = db.info()
        # A rebuild restarts the engine's count of triples.
        last_rebuild = max((step["step"] for step in db.log() if step["reset"]), default=0)
    steps = COUNTS["vertex"] - last_rebuild
    return Point(order, steps, info["nu_star"], info["triples_touched"] / max(steps, 1))


def plot(points: list[Point]) -> None:
    drawing = Figure(figsize=(6, 3.6), layout="constrained")
    axes = drawing.subplots()
    axes.loglog(ORDERS, [p.bound for p in points], "s--", label="the paper's ν*² log² n")
    axes.loglog(ORDERS, [p.touched for p in points], "o-", label="triples touched")
    axes.set_title("Work for one vertex update")
    axes.set_xticks(ORDERS, map(str, ORDERS))
    axes.set_xticks([], minor=True)
    axes.set_xlabel("vertices of a complete digraph")
    axes.grid(alpha=0.3)
    axes.legend()
    drawing.savefig(PLOT, dpi=100)


def growth() -> None:
    columns = ["vertices", "updates counted", "ν*", "triples touched", "ν*² log² n"]
    print_header("Growth", columns)
    points = [measure(order) for order in ORDERS]
    for point in points:
        print_row(*map(figure, (*point, point.bound)))
    plot(points)
