"""Generate a town, close one of its bridges, and save the README's picture of the report.

Run it from the top of the repository. It needs Playwright, and `chromium` on the path.
"""

import math
import random
import shutil
import tempfile
from itertools import pairwise, product
from pathlib import Path

import networkx as nx

import ffddb

COLUMNS, ROWS, RIVER = 58, 40, 19  # The river runs between this row and the next.
BRIDGES = {11: "Mill Bridge", 29: "Stone Bridge", 47: "Harbour Bridge"}
WORDS = (
    "Abbey Alder Ash Baker Beacon Birch Castle Cedar Chapel Cooper Elm Fern Foundry Garden Hazel "
    "Heron Kiln Linden Maple Market Meadow Oak Orchard Poplar Rowan School Station Tanner Willow"
)


def place(column, row):
    """Bend the grid, and part it at the river. The result is in metres."""
    bank = min(max(row - RIVER, 0), 1)
    x = 80 * column + 130 * math.sin(row / 5.5) + 70 * math.sin(column / 3.7 + row / 9)
    y = 74 * row + 170 * bank + 210 * math.sin(column / 7.5) + 55 * math.sin(row / 3 + column / 5)
    return 500_000 + x, 5_400_000 + y


def in_town(column, row):
    across, up = column / COLUMNS - 0.5, row / ROWS - 0.5
    angle = math.atan2(up, across)
    return math.hypot(across, up) < 0.47 + 0.04 * math.sin(5 * angle) + 0.03 * math.cos(3 * angle)


def town():
    chance, words = random.Random(1), WORDS.split()
    corners = {
        (column, row): (column + chance.uniform(-0.2, 0.2), row + chance.uniform(-0.2, 0.2))
        for column, row in product(range(COLUMNS), range(ROWS))
        if in_town(column, row)
    }
    corners |= {
        (c, r): (c, r)
        for c, r in corners
        if c % 9 == 2 or r % 8 == 0 or r == RIVER or r == RIVER + 1
    }
    graph = nx.Graph(crs="EPSG:32631")
    for start, end in nx.grid_2d_graph(COLUMNS, ROWS).subgraph(corners).edges:
        (column, row), is_across = min(start, end), start[1] == end[1]
        line = row if is_across else column
        is_main = line % 8 == 0 if is_across else line % 9 == 2
        kinds = ("Street", "Lane") if is_across else ("Way", "Hill")
        kind = ("Road" if is_across else "Avenue") if is_main else kinds[line // len(words)]
        name = f"{words[line * 7 % len(words)]} {kind}"
        if not is_across and row == RIVER:
            if column not in BRIDGES:
                continue
            name = BRIDGES[column]
        elif is_across and row in (RIVER, RIVER + 1):
            name = "South Quay" if row == RIVER else "North Quay"
        elif not is_main and chance.random() < 0.27:
            continue
        (c0, r0), (c1, r1) = corners[start], corners[end]
        course = [place(c0 + (c1 - c0) * at / 3, r0 + (r1 - r0) * at / 3) for at in range(4)]
        metres = sum(math.dist(*pair) for pair in pairwise(course))
        ends = [c * ROWS + r for c, r in (start, end)]
        for vertex, (x, y) in zip(ends, (course[0], course[-1]), strict=True):
            graph.add_node(vertex, x=x, y=y)
        graph.add_edge(
            *ends,
            name=name,
            weight=round(metres / (10.5 if is_main else 8), 1),  # In seconds.
            geometry=f"LINESTRING ({', '.join(f'{x:.1f} {y:.1f}' for x, y in course)})",
        )
    return graph.subgraph(max(nx.connected_components(graph), key=len))


def main():
    from playwright.sync_api import sync_playwright

    graph = town()
    (bridge,) = ((u, v) for u, v, name in graph.edges(data="name") if name == "Stone Bridge")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        report = Path(folder, "town.html")
        with ffddb.create(":memory:", graph, engine="rows") as db:
            db.remove_edge(*bridge)
            db.report(report)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1200, "height": 790}, offline=True)
        page.goto(report.as_uri())
        page.click("[data-view=change]")
        page.wait_for_selector("canvas[aria-busy=false]")
        page.locator(".atlas").screenshot(path=Path(__file__).with_name("report.png"))


if __name__ == "__main__":
    main()
