"""GeoJSON. Each line is an edge, and lines that share an end point meet there."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from ffddb._errors import InputError
from ffddb._formats.edges.columns import find_column
from ffddb._formats.edges.direction import direction_words, is_undirected
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.export import Export
from ffddb._formats.graphs import json_layouts, node_link
from ffddb._formats.graphs.attributed import GraphBuilder
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.tables.roles import read_directions
from ffddb._formats.text import Text
from ffddb._model.attributes import Row, Unquoted
from ffddb._model.geography import Geography, Point, locate, units_of
from ffddb._wording import counted, show

_WGS84 = "EPSG:4326"
_EARTH_RADIUS = 6_371_009  # The mean, in metres.
_EPSG = re.compile(r"epsg\D*(\d+)\W*$", re.IGNORECASE)


class _Feature(NamedTuple):
    position: int
    points: list[Point]  # Empty if it has no geometry.
    properties: Row


def read(text: Text, options: ReadOptions) -> RawGraph:
    document, *others = json_layouts.parse(text)[0] or [None]
    if others or not isinstance(document, dict) or not isinstance(document.get("features"), list):
        if options.input_format is None and text.suffix != ".geojson":
            return node_link.read(text, options)
        raise InputError(f"{text.name}: expected one FeatureCollection, with a list of 'features'")
    return _Reader(text.name, document, options).read()


class _Reader:
    def __init__(self, name: str, document: Row, options: ReadOptions) -> None:
        self.name, self.document, self.options = name, document, options
        self.lines: list[_Feature] = []
        self.points: list[_Feature] = []
        self.skipped: list[int] = []
        self.in_parts: int | None = None
        """A feature whose parts do not join, and so are several edges."""
        for position, feature in enumerate(document["features"]):
            try:
                self._add(position, feature)
            except (TypeError, ValueError, KeyError, AttributeError):
                if not options.skip_invalid:
                    raise InputError(
                        f"{self.place(position)}: not a feature with valid coordinates; "
                        f"fix it, or drop it with {flag('skip_invalid')}"
                    ) from None
                self.skipped.append(position)

    def place(self, position: int) -> str:
        return f"{self.name} features[{position}]"

    def _add(self, position: int, feature: Row) -> None:
        properties, geometry = dict(feature.get("properties") or {}), feature["geometry"] or {}
        kind, parts = geometry.get("type"), geometry.get("coordinates")
        if kind == "Point" or (not geometry and "vertex" in properties):
            self.points.append(_Feature(position, [_point(parts)] if kind else [], properties))
        elif kind in ("LineString", "MultiLineString"):
            courses = _joined([parts] if kind == "LineString" else parts)
            self.in_parts = position if len(courses) > 1 else self.in_parts
            self.lines += (_Feature(position, course, dict(properties)) for course in courses)
        elif not geometry and {"source", "target"} <= properties.keys():
            self.lines.append(_Feature(position, [], properties))
        else:
            self.skipped.append(position)

    def read(self) -> RawGraph:
        options, keys = self.options, self._end_keys()
        if not self.lines and not any("vertex" in point.properties for point in self.points):
            raise InputError(f"{self.name}: the GeoJSON has no lines to make edges of")
        builder = GraphBuilder("GeoJSON", self.name, self.place, use_names=False)
        vertices = self._named_points() if keys else {}
        directions = self._directions()
        for position, course, properties in self.lines:
            if keys:
                ends = [node_link.identifier(properties.pop(key, None)) for key in keys]
            else:
                ends = list(map(_label, course[:1] + course[-1:]))
            if len(course) > 2:
                properties["geometry"] = f"LINESTRING ({', '.join(f'{x} {y}' for x, y in course)})"
            builder.add_edge(
                dict(zip(("source", "target"), ends, strict=False)), properties, position
            )
            for end, point in zip(ends, course[:1] + course[-1:], strict=False):
                vertices.setdefault(str(end), {"x": point[0], "y": point[1]})
        self._add_points(vertices)
        for label, row in vertices.items():
            builder.add_vertex(label, row, 0)
        crs, in_degrees = self._crs()
        own = self.document.get("graph")
        builder.graph = (own if isinstance(own, dict) else {}) | {"crs": crs}
        measure = options.weight == "geometry"
        raw = builder.finish(
            replace(options, weight=None, unweighted=True) if measure else options,
            is_undirected("directed", self.document.get("directed")),
            directed_by_default=bool(keys),
        )
        ends_from = f"edges from {show(keys[0])} to {show(keys[1])}" if keys else ""
        raw.details.append(ends_from or "lines meet at their end points")
        if directions and raw.undirected is None:
            read_directions(raw, *directions)
        if raw.weights is None and not options.ignores_weights:
            self._measure(raw, crs, in_degrees)
        elif raw.weights is not None and self.in_parts is not None:
            raise InputError(
                f"{self.place(self.in_parts)}: its parts do not join, so {raw.weight_name} is not "
                f"the weight of one edge; split it, or use {flag('weight', 'geometry')}"
            )
        raw.warnings += [] if keys else self._junction_warnings()
        if self.skipped:
            skipped = counted(len(self.skipped), "feature that is", "features that are")
            raw.notes.append(
                f"Skipped {skipped} neither a line nor a point at the end of one "
                f"(first: {self.place(min(self.skipped))})."
            )
        return raw

    def _end_keys(self) -> tuple[str, str] | None:
        """Return the properties that name the ends of every line, as in an export or in OSMnx's."""
        source, target = self.options.source, self.options.target
        if source is not None and target is not None and self.lines:
            names = list(self.lines[0].properties)
            first, second = (find_column(names, key, self.name) for key in (source, target))
            return names[first], names[second]
        if (source is None) != (target is None):
            raise InputError(f"give both {flag('source', 'KEY')} and {flag('target', 'KEY')}")
        for pair in (("source", "target"), ("u", "v")):
            if all(line.properties.get(key) is not None for line in self.lines for key in pair):
                return pair
        return None

    def _named_points(self) -> dict[str, Row]:
        """Take the points that name their vertex, as those of an export do."""
        named, others = {}, []
        for point in self.points:
            label = node_link.identifier(point.properties.get("vertex"))
            if label is None:
                others.append(point)
            else:
                del point.properties["vertex"]
                place = dict(zip("xy", chain(*point.points), strict=False))
                named[str(label)] = point.properties | place
        self.points = others
        return named

    def _add_points(self, vertices: dict[str, Row]) -> None:
        by_place = {(row["x"], row["y"]): row for row in vertices.values() if _is_placed(row)}
        for position, points, properties in self.points:
            if points and (row := by_place.get(points[0])):
                row.update(properties | row)
            else:
                self.skipped.append(position)

    def _directions(self) -> tuple[str, list[Any]] | None:
        """Return a property such as `oneway` with its values, if all of them can be read."""
        for name in dict.fromkeys(chain.from_iterable(line.properties for line in self.lines)):
            if words := direction_words(name):
                cells = [line.properties.get(name) for line in self.lines]
                given = [cell for cell in cells if cell not in (None, "")]
                if given and all(is_undirected(name, cell) is not None for cell in given):
                    both_ways = next(word for word, undirected in words.items() if undirected)
                    return name, [both_ways if cell in (None, "") else cell for cell in cells]
        return None

    def _crs(self) -> tuple[str | None, bool]:
        """Return the name of the coordinate system, and whether the coordinates are degrees."""
        crs = self.document.get("crs")
        if isinstance(crs, dict) and isinstance(about := crs.get("properties"), dict):
            crs = (
                f"EPSG:{about['code']}" if "code" in about else about.get("name", about.get("href"))
            )
        name = str(crs or _WGS84)
        units = units_of([point for line in self.lines for point in line.points], name)
        # The standard has only degrees, but tools also write projected coordinates and no `crs`.
        return None if units == "unknown" else name, units == "degrees"

    def _measure(self, raw: RawGraph, crs: str | None, in_degrees: bool) -> None:
        distance = _great_circle if in_degrees else math.dist
        raw.weights = [
            math.fsum(map(distance, line.points, line.points[1:])) for line in self.lines
        ]
        unit = "metres" if in_degrees else f"the units of {show(crs)}" if crs else "their own units"
        raw.weight_name = f"the lines' lengths in {unit}"
        if in_degrees or self.options.weight is not None:
            return
        plane = f"lengths were measured on a plane; confirm with {flag('weight', 'geometry')}."
        points = [point for line in self.lines for point in line.points]
        if crs is None:
            raw.warnings.append(f"The coordinates are too large for degrees, so {plane}")
        elif units_of(points, crs) == "projected" and units_of(points, None) == "degrees":
            raw.warnings.append(f"{show(crs)} is not known to be in degrees, so {plane}")

    def _junction_warnings(self) -> list[str]:
        ends = {point for line in self.lines for point in line.points[:1] + line.points[-1:]}
        passed = [
            line.position
            for line in self.lines
            if ends.intersection(line.points[1:-1]) - {*line.points[:1], *line.points[-1:]}
        ]
        if not passed:
            return []
        return [
            f"Another line ends in the middle of {counted(len(passed), 'line')}, and does not meet "
            f"it (first: {self.place(passed[0])}); if it should, split the lines there."
        ]


def _is_placed(row: Row) -> bool:
    return type(row.get("x")) is type(row.get("y")) is float


def _point(coordinates: Any) -> Point:
    x, y, *_ = coordinates  # The characters of a string are not `Unquoted`.
    if not all(isinstance(each, Unquoted) and math.isfinite(float(each)) for each in (x, y)):
        raise ValueError
    return float(x) + 0.0, float(y) + 0.0  # Adding turns -0.0 into 0.0.


def _joined(parts: Any) -> list[list[Point]]:
    """Return the courses of a feature's parts, joining each to the last if it continues that."""
    courses: list[list[Point]] = []
    for part in parts:
        first, second, *rest = map(_point, part)
        if not courses or courses[-1][-1] != first:
            courses.append([first])
        courses[-1] += (second, *rest)
    if not courses:
        raise ValueError
    return courses


def _label(point: Point) -> str:
    return f"({', '.join(str(each).removesuffix('.0') for each in point)})"


def _great_circle(start: Point, end: Point) -> float:
    (x1, y1), (x2, y2) = map(math.radians, start), map(math.radians, end)
    across = math.cos(y1) * math.cos(y2) * math.sin((x2 - x1) / 2) ** 2
    return 2 * _EARTH_RADIUS * math.asin(min(1, math.sqrt(math.sin((y2 - y1) / 2) ** 2 + across)))


def write(export: Export) -> Iterator[str]:
    graph = export.graph
    geography, crs = _placed(export)
    header: Row = {"type": "FeatureCollection", "directed": graph.directed}
    if crs:
        header["crs"] = {"type": "name", "properties": {"name": crs}}
    yield json.dumps(header | {"graph": graph.attributes.graph})[:-1] + ',\n"features": ['
    for i, (kind, coordinates, properties) in enumerate(_features(export, geography)):
        geometry = json.dumps(coordinates and {"type": kind, "coordinates": coordinates})
        yield f'{"," * (i > 0)}\n{{"type": "Feature", "geometry": {geometry}, '
        yield f'"properties": {properties}}}'
    yield "\n]}\n"
    if missing := len(graph.labels) - len(geography.points):
        without = counted(missing, "vertex", "vertices")
        export.warnings.append(f"Wrote no geometry for {without} without coordinates.")


def _features(export: Export, geography: Geography) -> Iterator[tuple[str, object, str]]:
    labels = export.graph.labels
    rows = export.edge_rows("source", "target")
    for edge, row in zip(export.edges(), rows, strict=True):
        course = geography.line(labels[edge[0]], labels[edge[1]], row)
        row.pop("geometry", None)
        yield "LineString", course, node_link.edge_object(export, edge, row)
    rows = export.vertex_rows("vertex")
    for label, score, row in zip(labels, export.vertex_scores, rows, strict=True):
        row.pop("geometry", None)  # GeoPandas has a column of this name already.
        properties = {"vertex": label, export.score_name: score} | row
        yield "Point", geography.points.get(label), json.dumps(properties)


def _placed(export: Export) -> tuple[Geography, str | None]:
    """Return the coordinates to write, and their system's name unless it is GeoJSON's own."""
    own, rows, _ = export.graph.attributes
    vertices = dict(zip(export.graph.labels, rows or export.vertex_rows(), strict=True))
    crs = str(own.get("crs", own.get("CRS")) or "")
    geography = locate(vertices, own)
    if geography and geography.units == "unknown":
        geography = locate(vertices, own, degrees_first=True)
    if geography is None or geography.units == "unknown":
        cause = "the coordinates may not be degrees" if geography else "no vertex has coordinates"
        raise InputError(
            f"cannot write GeoJSON: {cause}; give the vertices 'lon' and 'lat', for example with "
            f"{flag('vertex_table', 'FILE')}, or 'x' and 'y' and the graph their 'crs'"
        )
    code = _EPSG.search(crs)
    name = f"urn:ogc:def:crs:EPSG::{code[1]}" if code else crs
    if geography.units == "degrees":
        has_other_datum = code and code[1] != "4326" and units_of([], crs) == "degrees"
        return geography, name if has_other_datum else None
    export.warnings.append(
        f"The coordinates are in {show(crs)}, not in degrees, and the file says so. "
        "QGIS and GeoPandas heed that, but most web maps do not."
    )
    return geography, name
