"""The drawing of the network."""

import unicodedata
from collections.abc import Iterator

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from ffddb._html_report import text
from ffddb._html_report.facts import DRAWN_VERTICES, LEADERS, Facts, Vertex
from ffddb._html_report.figures import LEADER_COLOURS, figure, inline
from ffddb._html_report.layout import Points, lay_out

Link = tuple[int, int, float]  # The ranks of the two ends, and score / highest edge score.
Box = tuple[float, float, float, float]

_SIZE = np.array([720.0, 500.0])
_MARGIN = np.array([44.0, 34.0])
_MAX_RADIUS = 19
_MAX_DISC_AREA = 11_000  # For all discs together, so that equal scores leave room for the edges.
_MAX_EDGES = 400
_MAX_NAMES = 40
_FONT_SIZE = 12
_VERTEX_COLOUR, _EDGE_COLOUR = "#7f9cbd", (0.33, 0.42, 0.53)


def drawing(facts: Facts) -> tuple[str, int]:
    """Return the SVG of a graph with at least one vertex, and the number of edges drawn."""
    vertices = facts.vertices[:DRAWN_VERTICES]
    graph, links = _choose_edges(facts, vertices)
    shares = np.array([vertex.score for vertex in vertices]) / (vertices[0].score or 1)
    least = 3 if len(vertices) > _MAX_NAMES else 4.5
    growth = min(_MAX_RADIUS**2, _MAX_DISC_AREA / np.pi / max(shares.sum(), 1))
    radii = np.sqrt(least**2 + shares * growth)
    points = lay_out(graph, radii, _SIZE - 2 * _MARGIN) + _MARGIN
    colours = [*LEADER_COLOURS, *[_VERTEX_COLOUR] * len(vertices)][: len(vertices)]
    with figure(*_SIZE) as drawn:
        axes = drawn.add_axes((0, 0, 1, 1), xlim=(0, _SIZE[0]), ylim=(_SIZE[1], 0))
        axes.set_axis_off()
        _draw_edges(axes, links[::-1], points, radii, facts.info["directed"])
        axes.scatter(
            points[:, 0], points[:, 1], (2 * radii) ** 2, colours, edgecolors="white", zorder=3
        )
        overlay = (
            *_tooltips(vertices, points, radii, facts.info["estimate"]),
            *_names(vertices, points, radii),
        )
        return inline(drawn, "The network, sized by betweenness", "".join(overlay)), len(links)


def _choose_edges(facts: Facts, vertices: list[Vertex]) -> tuple[object, list[Link]]:
    """Keep the edges with the highest scores, and any others that connect two components."""
    rank = {vertex.label: position for position, vertex in enumerate(vertices)}
    highest = max((edge.score for edge in facts.central_edges), default=0) or 1
    joined, links = nx.utils.UnionFind(), list[Link]()
    for edge in facts.central_edges:
        tail, head = rank[edge.source], rank[edge.target]
        if len(links) < _MAX_EDGES or joined[tail] != joined[head]:
            joined.union(tail, head)
            links.append((tail, head, edge.score / highest))
    graph = nx.empty_graph(len(vertices))
    graph.add_edges_from(link[:2] for link in links)
    return graph, links


def _draw_edges(
    axes: Axes, links: list[Link], points: Points, radii: Points, directed: bool
) -> None:
    colours = [(*_EDGE_COLOUR, 0.28 + 0.52 * share**0.5) for _, _, share in links]
    widths = [0.7 + 4.3 * share**0.7 for _, _, share in links]
    lines = [points[[tail, head]] for tail, head, _ in links]
    axes.add_collection(LineCollection(lines, colors=colours, linewidths=widths), autolim=False)
    if directed:
        arrows = [
            _arrowhead(line, radii[head], 3 + width)
            for line, (_, head, _), width in zip(lines, links, widths, strict=True)
        ]
        axes.add_collection(PolyCollection(arrows, facecolors=colours), autolim=False)


def _arrowhead(line: Points, gap: float, size: float) -> Points:
    along = (line[1] - line[0]) / max(float(np.linalg.norm(line[1] - line[0])), 1e-9)
    tip, across = line[1] - gap * along, along[::-1] * [0.7, -0.7]
    return np.array([tip, tip - size * (1.8 * along + across), tip - size * (1.8 * along - across)])


def _tooltips(
    vertices: list[Vertex], points: Points, radii: Points, estimate: bool
) -> Iterator[str]:
    for vertex, (x, y), radius in zip(vertices, points, radii, strict=True):
        title = f"{text.escaped(vertex.caption, 200)}: {text.score(vertex.score, estimate)}"
        place = f'cx="{x:.1f}" cy="{y:.1f}" r="{radius + 1.5:.1f}"'
        yield f'<circle class="vertex" {place}><title>{title}</title></circle>'


def _names(vertices: list[Vertex], points: Points, radii: Points) -> Iterator[str]:
    """Label the top vertices, each where it covers no other label and the least of any disc."""
    discs = np.hstack([points - radii[:, None], points + radii[:, None]])
    taken = [tuple(disc) for disc in discs[:LEADERS]]
    for rank, vertex in enumerate(vertices[:_MAX_NAMES]):
        name = text.visible(vertex.name or vertex.label, 24)
        wide = sum(unicodedata.east_asian_width(character) in "WF" for character in name)
        width = _FONT_SIZE * (0.66 if rank < LEADERS else 0.6) * (len(name) + 0.7 * wide + 0.8)
        free = [
            box
            for box in _boxes_around(points[rank], radii[rank] + 2, width)
            if not _overlap(box, np.array(taken))
        ]
        if free:
            taken.append(box := min(free, key=lambda box: _overlap(box, discs)))
            place = f'x="{(box[0] + box[2]) / 2:.1f}" y="{box[3] - 3:.1f}"'
            kind = "name leader" if rank < LEADERS else "name"
            yield f'<text class="{kind}" {place}>{text.escaped(name)}</text>'


def _boxes_around(point: Points, gap: float, width: float) -> Iterator[Box]:
    (x, y), height = point, _FONT_SIZE + 2
    centred = min(max(x - width / 2, 0), _SIZE[0] - width)
    for left, top in (
        (centred, y - gap - height),
        (centred, y + gap),
        (x + gap, y - height / 2),
        (x - gap - width, y - height / 2),
    ):
        if 0 <= left <= _SIZE[0] - width and 0 <= top <= _SIZE[1] - height:
            yield left, top, left + width, top + height


def _overlap(box: Box, others: Points) -> float:
    sides = np.minimum(box[2:], others[:, 2:]) - np.maximum(box[:2], others[:, :2])
    return float(np.maximum(sides, 0).prod(axis=1).sum())
