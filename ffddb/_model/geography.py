"""Find the coordinates of vertices, and the geometry of edges, among their attributes."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from ffddb._model.labels import Label

Point = tuple[float, float]
Units = Literal["degrees", "metres", "projected", "unknown"]
"""With "projected", the `crs` is not in degrees, but its name does not say that it is in metres."""

_DEGREE_NAMES = (
    ("lon", "lat"),
    ("longitude", "latitude"),
    ("lng", "lat"),
    ("long", "lat"),
    ("stop_lon", "stop_lat"),
)
_PAIR_NAMES = ("pos", "position", "coordinates", "geometry", "graphics")
_LARGEST = 1e15

_GEOGRAPHIC = re.compile(r"epsg\D*4\d{3}\W*$|crs:?84|^wgs ?84$|longlat|latlong|^geog(cs|crs)\b")
_METRIC = re.compile(r"units=m\b|\butm\b|epsg\D*(32[67]\d\d|258\d\d|27700|2154)\W*$")
_WKT = re.compile(r"(?:SRID=\d+;)?\s*(?:MULTI)?LINESTRING[ ZM]*\((.*)\)\s*", re.I | re.S)
_TEXT_PAIR = re.compile(r"(?:POINT[ ZM]*)?[(\[]?([^()\[\]]*?)[)\]!]?", re.I)


class Geography(NamedTuple):
    """Where the vertices are. In degrees, a point is a longitude and then a latitude."""

    points: dict[Label, Point]  # Vertices without coordinates are left out.
    units: Units

    def line(self, source: Label, target: Label, edge: Mapping[str, Any]) -> list[Point] | None:
        """Return an edge's course from source to target, or None if an end has no coordinates.

        It is straight, unless the edge has a WKT `geometry` that runs between these points.
        """
        start, end = self.points.get(source), self.points.get(target)
        if start is None or end is None:
            return None
        if course := parse_line(edge.get("geometry")):
            as_given = math.dist(course[0], start) + math.dist(course[-1], end)
            reverse = math.dist(course[-1], start) + math.dist(course[0], end)
            # Geometry in another coordinate system ends nowhere near the vertices.
            length = math.dist(start, end) or sum(map(math.dist, course, course[1:]))
            if min(as_given, reverse) <= length:
                return course if as_given <= reverse else course[::-1]
        return [start, end]


def locate(
    vertices: Mapping[Label, Mapping[str, Any]],
    graph: Mapping[str, Any],
    degrees_first: bool = False,
) -> Geography | None:
    """Given each vertex's attributes and the graph's, find the coordinates that most vertices have.

    All points come from the same attributes, so that metres and degrees are never mixed. A graph
    that OSMnx has projected has both. Its `x` and `y` match its geometry and are preferred, unless
    `degrees_first` is set.
    """
    rows = {label: {k.lower(): v for k, v in row.items()} for label, row in vertices.items()}
    names = {name for row in rows.values() for name in row}

    def points(pair_of: Callable[[Label, Mapping[str, Any]], object]) -> dict[Label, Point]:
        found = ((label, _point(pair_of(label, row))) for label, row in rows.items())
        return {label: point for label, point in found if point}

    def of_two(x: str, y: str) -> dict[Label, Point]:
        return points(lambda _, row: (row.get(x), row.get(y))) if {x, y} <= names else {}

    def of_one(name: str) -> dict[Label, Point]:
        return points(lambda _, row: row.get(name)) if name in names else {}

    def in_crs(found: dict[Label, Point]) -> Geography:
        return Geography(found, units_of(list(found.values()), graph.get("crs", graph.get("CRS"))))

    candidates = [in_crs(of_two("x", "y"))]
    for found in (of_two(*pair) for pair in _DEGREE_NAMES):
        candidates.append(Geography(found, "degrees" if _in_range(found.values()) else "unknown"))
    candidates += (in_crs(of_one(name)) for name in _PAIR_NAMES)
    candidates.append(in_crs(points(lambda label, _: _as_pair(label))))
    best = max(candidates, key=lambda c: (len(c.points), degrees_first and c.units == "degrees"))
    return best if best.points else None


def parse_line(wkt: object) -> list[Point] | None:
    """Return the points of a WKT LINESTRING, or of a MULTILINESTRING whose parts join in order."""
    if not isinstance(wkt, str) or not (found := _WKT.fullmatch(wkt)):
        return None
    texts = (part.strip(" \t\r\n(,") for part in found[1].split(")"))
    parts = [[_point(each.split()[:2]) for each in text.split(",")] for text in texts if text]
    line = [point for part in parts for point in part if point]
    is_whole = len(line) == sum(map(len, parts)) and all(a[-1] == b[0] for a, b in pairwise(parts))
    return line if is_whole and len(line) > 1 else None


def _as_pair(label: object) -> object:
    """A label counts only if it is a tuple of two numbers, or a file's text for one."""
    if isinstance(label, str):
        return label if label.startswith("(") and label.count(",") == 1 else None
    if isinstance(label, tuple) and len(label) == 2:
        return None if any(isinstance(part, str) for part in label) else label
    return None


def _point(value: object) -> Point | None:
    if isinstance(value, str) and len(value) < 200:
        found = _TEXT_PAIR.fullmatch(value.strip())
        value = found[1].replace(",", " ").split() if found else None
    elif isinstance(value, Mapping):
        value = value.get("x"), value.get("y")
    if not isinstance(value, list | tuple) or len(value) not in (2, 3):
        return None
    x, y = _number(value[0]), _number(value[1])
    return None if x is None or y is None else (x, y)


def _number(value: Any) -> float | None:
    try:
        number = float(value.replace(",", ".") if isinstance(value, str) else value)
    except (TypeError, ValueError, OverflowError):
        return None
    return number if abs(number) < _LARGEST and not isinstance(value, bool) else None


def _in_range(points: Iterable[Point]) -> bool:
    return all(-180 <= x <= 360 and -90 <= y <= 90 for x, y in points)


def units_of(points: Sequence[Point], crs: object) -> Units:
    if crs is not None and (name := str(crs).strip().lower()):
        if _GEOGRAPHIC.search(name):
            return "degrees" if _in_range(points) else "unknown"
        return "metres" if _METRIC.search(name) else "projected"
    if not points or not _in_range(points) or all(x % 1 == y % 1 == 0 for x, y in points):
        return "unknown"
    # A drawing's layout lies around the origin. A town, in degrees, is a small patch far from it.
    xs, ys = zip(*points, strict=True)
    size = max(max(xs) - min(xs), max(ys) - min(ys))
    return "degrees" if 5 * size < math.hypot(xs[0], ys[0]) else "unknown"
