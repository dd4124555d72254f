"""Coordinates and geometry are found under their usual names, and not mistaken."""

import pytest

from ffddb._model.geography import Geography, locate, parse_line


@pytest.mark.parametrize(
    "row",
    [
        {"x": 2.5, "y": 48},
        {"X": " 2.5", "Y": "4.8e1"},
        {"Longitude": "2,5", "Latitude": "48"},
        {"lng": 2.5, "lat": 48},
        {"pos": [2.5, 48, 100]},
        {"pos": "2.5,48!"},
        {"pos": "(2.5, 48)"},
        {"geometry": "POINT Z (2.5 48 100)"},
        {"graphics": {"x": 2.5, "y": 48, "w": 9}},
    ],
)
def test_the_usual_names(row):
    assert locate({"a": row, "b": {}}, {}).points == {"a": (2.5, 48)}


@pytest.mark.parametrize(
    "row",
    [
        {"x": 1},
        {"x": "nan", "y": 1},
        {"x": "inf", "y": 1},
        {"x": True, "y": False},
        {"x": 10**400, "y": 1},
        {"x": [1], "y": {}},
        {"pos": "NOUN"},
        {"position": 3},
        {"geometry": "POINT EMPTY"},
    ],
)
def test_what_is_not_a_point(row):
    assert locate({"a": row}, {}) is None


def test_labels_that_are_pairs_of_numbers():
    labels = [(1, 2.5), "(3, 4)", ("1", "2"), (1, 2, 3), ((0, 1), (0, 2)), "3 4", 7]
    assert locate({label: {} for label in labels}, {}).points == {
        (1, 2.5): (1, 2.5),
        "(3, 4)": (3, 4),
    }


@pytest.mark.parametrize(
    ("crs", "points", "units"),
    [
        ("epsg:4326", [(0, 0), (1, 1)], "degrees"),
        ({"init": "epsg:4326"}, [(0, 0), (1, 1)], "degrees"),
        ("urn:ogc:def:crs:OGC:1.3:CRS84", [(0, 0), (1, 1)], "degrees"),
        ("epsg:4326", [(438_000, 5_421_000)], "unknown"),
        ("EPSG:32631", [(2.1, 48.9)], "metres"),
        ("+proj=utm +zone=31 +ellps=WGS84 +units=m", [(2.1, 48.9)], "metres"),
        (
            'PROJCS["feet",GEOGCS["x",AUTHORITY["EPSG","4269"]],UNIT["foot",0.3]]',
            [(2, 4)],
            "projected",
        ),
        (None, [(2.1, 48.9), (2.2, 49)], "degrees"),
        (None, [(-0.9, 0.8), (0.7, -1)], "unknown"),
        (None, [(50, 50), (51, 51)], "unknown"),
    ],
)
def test_units(crs, points, units):
    rows = {at: {"x": x, "y": y} for at, (x, y) in enumerate(points)}
    assert locate(rows, {"crs": crs}).units == units


def test_metres_and_degrees_are_not_mixed():
    both = {"x": 438_000, "y": 5_421_000, "lon": 2.1, "lat": 48.9}
    crs = {"crs": "EPSG:32631"}
    assert locate({1: both}, crs) == ({1: (438_000, 5_421_000)}, "metres")
    assert locate({1: both}, crs, degrees_first=True) == ({1: (2.1, 48.9)}, "degrees")
    assert locate({1: both, 2: {"lon": 2, "lat": 49}}, crs).points == {1: (2.1, 48.9), 2: (2, 49)}


@pytest.mark.parametrize(
    ("wkt", "points"),
    [
        ("LINESTRING (0 0, 1 -2.5e1)", [(0, 0), (1, -25)]),
        ("SRID=4326;linestring z(0 0 9,1 2 9)", [(0, 0), (1, 2)]),
        ("MULTILINESTRING ((0 0, 1 1), (1 1, 2 0))", [(0, 0), (1, 1), (1, 1), (2, 0)]),
        ("MULTILINESTRING ((0 0, 1 1), (5 5, 2 0))", None),
        ("LINESTRING (0 0, 1 x, 2 2)", None),
        ("LINESTRING (0 0, 1 nan)", None),
        ("LINESTRING (0 0)", None),
        ("LINESTRING ()", None),
        ("POLYGON ((0 0, 1 1, 1 0, 0 0))", None),
        (7, None),
    ],
)
def test_wkt(wkt, points):
    assert parse_line(wkt) == points


def test_an_edge_follows_only_a_geometry_that_fits_its_ends():
    line = Geography({"a": (0, 0), "b": (4, 0)}, "unknown").line
    bent = {"geometry": "LINESTRING (0 0, 1 3, 4 0)"}
    assert line("a", "b", bent) == line("b", "a", bent)[::-1] == [(0, 0), (1, 3), (4, 0)]
    assert line("a", "b", {"geometry": "LINESTRING (900 900, 990 990)"}) == [(0, 0), (4, 0)]
    assert line("a", "nowhere", bent) is None
