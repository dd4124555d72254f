"""Choose the positions of a small graph's vertices in its drawing."""

import math
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]

_MAX_STRETCH = 1.7  # How much more one axis may be scaled than the other, to fill the box.
_MAX_EDGE_LENGTH = 170
_GAP = 1.1  # The space between components, in edge lengths.
_STRESS_ROUNDS = 300
_SEPARATION_ROUNDS = 60


def lay_out(graph: Any, radii: Points, size: Points) -> Points:
    """Fit an undirected graph on the vertices 0, 1, ... into a box, ignoring its weights."""
    parts = sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)
    points = np.zeros((len(graph), 2))
    shapes = [_lay_out_component(graph.subgraph(part), part) for part in parts]
    for part, shape in zip(parts, _pack_in_rows(shapes, size[0] / size[1]), strict=True):
        points[part] = shape
    points -= (points.min(axis=0) + points.max(axis=0)) / 2
    scale = np.minimum(size / np.maximum(np.ptp(points, axis=0), 1e-9), _MAX_EDGE_LENGTH)
    points = points * np.minimum(scale, _MAX_STRETCH * scale.min()) + size / 2
    return _separate_discs(points, radii, size)


def _lay_out_component(graph: Any, vertices: list[int]) -> Points:
    """Lay out a connected graph with its long side horizontal and its corner at the origin."""
    if len(vertices) <= 2:
        return np.array([[0.0, 0.0], [1.0, 0.0]])[: len(vertices)]
    hops = nx.floyd_warshall_numpy(graph, vertices)
    points = _minimize_stress(hops, _classical_scaling(hops))
    points /= _distances(points)[hops == 1].mean()
    points = points @ np.linalg.svd(points, full_matrices=False)[2].T
    return np.asarray(points - points.min(axis=0))


def _classical_scaling(hops: Points) -> Points:
    """Return a first layout with few crossings. A little noise separates points that coincide."""
    squares = hops**2 - (hops**2).mean(axis=0)
    values, vectors = np.linalg.eigh(squares.mean(axis=1, keepdims=True) - squares)
    points = vectors[:, -2:] * np.sqrt(np.abs(values[-2:]) / 2)
    return np.asarray(points + np.random.default_rng(0).normal(0, 0.05, points.shape))


def _minimize_stress(hops: Points, points: Points) -> Points:
    """Move the points until their distances are close to `hops`, by stress majorization.

    The stress is the sum over pairs of (distance - hops)² / hops², and no round increases it.
    """
    inverse_hops = np.divide(1, hops, out=np.zeros_like(hops), where=hops > 0)
    # Adding a constant makes the Laplacian invertible, and keeps the layout centred.
    solver = np.linalg.inv(_laplacian(inverse_hops**2) + 1)
    for _ in range(_STRESS_ROUNDS):
        points = solver @ (_laplacian(inverse_hops / _distances(points)) @ points)
    return points


def _laplacian(weights: Points) -> Points:
    return np.asarray(np.diag(weights.sum(axis=1)) - weights)


def _distances(points: Points) -> Points:
    """Return the distance between every two points, never zero so that it can divide."""
    x, y = points.T
    return np.asarray(np.maximum(np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2), 1e-6))


def _pack_in_rows(shapes: list[Points], aspect: float) -> list[Points]:
    """Place the components from left to right, and start a new row when one is full."""
    boxes = [shape.max(axis=0) + _GAP for shape in shapes]
    area = sum(box.prod() for box in boxes)
    line_width = boxes[0][0] if boxes[0].prod() > 0.8 * area else math.sqrt(aspect * area)
    placed, left, top, bottom = [], 0.0, 0.0, 0.0
    for shape, (width, height) in zip(shapes, boxes, strict=True):
        if left and left + width > line_width:
            left, top = 0.0, bottom
        placed.append(shape + np.array([left, top]))
        left, bottom = left + width, max(bottom, top + height)
    return placed


def _separate_discs(points: Points, radii: Points, size: Points) -> Points:
    """Push apart the discs that overlap."""
    room = radii[:, None] + radii + 4
    for _ in range(_SEPARATION_ROUNDS):
        apart = points[:, None] - points
        distance = _distances(points)
        push = np.maximum(room - distance, 0) / distance / 3
        points = np.clip(points + (apart * push[..., None]).sum(axis=1), 0, size)
    return points
