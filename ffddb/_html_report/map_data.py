"""What the map draws, as columns of small numbers for the page's script."""

import heapq
import math
from collections.abc import Mapping
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffddb._html_report import text
from ffddb._html_report.facts import Comparison, Ends, Scores
from ffddb._model.attributes import Owner, Row, display_name, edge_owner
from ffddb._model.geography import Geography, Point
from ffddb._model.labels import Label
from ffddb._model.ranking import noise

DRAWN_EDGES = 300_000

_GRID = 2**22  # Coordinates are rounded to this many steps across the map.
_METRES_PER_DEGREE = 111_195
_MAX_LATITUDE = 85  # Mercator's projection cannot show the poles.
_LONGEST_TEXT = 120


class Status(IntEnum):
    """An edge now, compared with the earlier step. `map_model.js` has the same numbers."""

    ABSENT = 0
    KEPT = 1
    REMOVED = 2
    ADDED = 3


class _Line(NamedTuple):
    """One line on the map: an edge, or the two directions of a street."""

    ends: Ends
    course: list[Point]
    name: str | None
    arcs: list[Ends]


class MapData(NamedTuple):
    columns: dict[str, Any]
    unplaced_vertices: int
    undrawn_edges: int


def is_worth_a_map(geography: Geography, vertices: int) -> bool:
    return 2 * len(geography.points) >= vertices and len(set(geography.points.values())) > 1


def map_data(
    geography: Geography,
    now: Scores,
    earlier: Comparison,
    earlier_edges: set[Ends],
    attributes: Mapping[Owner, Row],
    directed: bool,
) -> MapData:
    """`earlier_edges` have their ends in the same order as the edges in the scores."""
    removed = sorted(earlier_edges - now.edges.keys(), key=str)
    edges = [*heapq.nlargest(DRAWN_EDGES, now.edges, now.edges.__getitem__), *removed[:DRAWN_EDGES]]
    lines = _lines(geography, edges, attributes, directed)
    labels = list(geography.points)
    position = {label: at for at, label in enumerate(labels)}
    lines.sort(key=lambda line: position[line.ends[0]])  # This makes the data compress better.
    points = [*geography.points.values(), *(point for line in lines for point in line.course[1:-1])]
    grid, scale = _project(np.array(points), geography)
    names: dict[str | None, int] = {None: 0}

    def name_number(name: str | None) -> int:
        return names.setdefault(name and text.visible(name, _LONGEST_TEXT), len(names))

    def status(ends: Ends) -> Status:
        if ends not in now.edges:
            return Status.REMOVED
        return Status.KEPT if ends in earlier_edges else Status.ADDED

    def totals(scores: Scores) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        of_lines = [sum(scores.edges.get(arc, 0.0) for arc in line.arcs) for line in lines]
        return np.array([scores.vertices.get(label, 0.0) for label in labels]), np.array(of_lines)

    vertex_scores, line_scores = totals(now)
    vertices = {
        "label": [text.visible(label, _LONGEST_TEXT) for label in labels],
        "name": [name_number(display_name(attributes.get((label,), {}))) for label in labels],
        "status": [Status.KEPT if label in now.vertices else Status.REMOVED for label in labels],
        "score": _rounded(vertex_scores),
    }
    columns = {
        "tail": [position[line.ends[0]] for line in lines],
        "head": [position[line.ends[1]] for line in lines],
        "bends": [len(line.course) - 2 for line in lines],
        "name": [name_number(line.name) for line in lines],
        "status": [status(line.ends) for line in lines],
        "backStatus": [status(line.arcs[1]) if line.arcs[1:] else Status.ABSENT for line in lines],
        "score": _rounded(line_scores),
    }
    if directed:
        columns["forward"] = _rounded(np.array([now.edges.get(line.ends, 0.0) for line in lines]))
    if earlier.scores is not None:
        vertices_before, lines_before = totals(earlier.scores)
        vertices["change"] = _changes(vertices_before, vertex_scores)
        columns["change"] = _changes(lines_before, line_scores)
    data = {
        **scale,
        # The vertices come first, and then the bends of each line. Each is relative to the last.
        "points": np.diff(grid, axis=0, prepend=0).ravel().tolist(),
        "names": list(names),
        "vertices": vertices,
        "lines": columns,
    }
    drawn = sum(arc in now.edges for line in lines for arc in line.arcs)
    return MapData(data, len(now.vertices.keys() - position.keys()), len(now.edges) - drawn)


def _lines(
    geography: Geography, edges: list[Ends], attributes: Mapping[Owner, Row], directed: bool
) -> list[_Line]:
    """Two opposite arcs share a line if they take the same course, or one would be hidden."""
    lines: dict[tuple[Label, Label], _Line] = {}
    for source, target in edges:
        row = attributes.get(edge_owner(source, target, directed), {})
        if course := geography.line(source, target, row):
            ends, opposite = (source, target), lines.get((target, source))
            if opposite and opposite.course == course[::-1]:
                opposite.arcs.append(ends)
                if opposite.name is None:
                    lines[target, source] = opposite._replace(name=display_name(row))
            else:
                lines[ends] = _Line(ends, course, display_name(row), [ends])
    return list(lines.values())


def _project(
    points: NDArray[np.float64], geography: Geography
) -> tuple[NDArray[np.int64], dict[str, Any]]:
    """Return whole coordinates, with y growing downwards, and what the scale bar needs."""
    x, y = points.T
    if geography.units == "degrees":
        # A network across the 180th meridian is narrower when it is measured from 0 to 360.
        x = min(x, x % 360, key=np.ptp)
        y = np.degrees(np.arcsinh(np.tan(np.radians(y.clip(-_MAX_LATITUDE, _MAX_LATITUDE)))))
    size = max(np.ptp(x), np.ptp(y)) or 1.0
    grid = np.rint(np.stack([x - x.min(), y.max() - y], axis=1) / size * _GRID).astype(np.int64)
    step = float(size / _GRID)
    if geography.units == "degrees":
        mercator = {"top": math.radians(y.max()), "step": math.radians(step)}
        return grid, {"metres": step * _METRES_PER_DEGREE, "mercator": mercator}
    return grid, {"metres": step if geography.units == "metres" else None}


def _changes(before: NDArray[np.float64], after: NDArray[np.float64]) -> list[Any]:
    sizes, changes = np.maximum(before, after), after - before
    return _rounded(np.where(np.abs(changes) > noise(sizes, sizes.max(initial=0)), changes, 0))


def _rounded(values: NDArray[np.float64]) -> list[Any]:
    """Keep only the digits that the page shows."""
    return [
        round(v) if abs(v) >= 1000 or not v else round(v, 2) if abs(v) >= 1 else float(f"{v:.3g}")
        for v in values.tolist()
    ]
