"""Where the vertices of a small graph go."""

import math
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]

_MOST_STRETCH = 1.7
_LONGEST_EDGE = 170
_GAP = 1.1  # Between components, in edges.
_SPREADING_ROUNDS = 60


def place(graph: Any, radii: Points, size: Points) -> Points:
    """Fit a graph on the vertices 0, 1, ... into a box, with an undirected edge as one unit."""
    parts = sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)
    points = np.zeros((len(graph), 2))
    shapes = [_shape(graph.subgraph(part), part) for part in parts]
    for part, shape in zip(parts, _packed(shapes, size[0] / size[1]), strict=True):
        points[part] = shape
    points -= (points.min(axis=0) + points.max(axis=0)) / 2
    scale = np.minimum(size / np.maximum(np.ptp(points, axis=0), 1e-9), _LONGEST_EDGE)
    points = points * np.minimum(scale, _MOST_STRETCH * scale.min()) + size / 2
    return _spread(points, radii, size)


def _shape(component: Any, vertices: list[int]) -> Points:
    """Lay out a connected graph, its long side level and its corner at the origin."""
    if len(vertices) <= 2:
        return np.array([[0.0, 0.0], [1.0, 0.0]])[: len(vertices)]
    hops = nx.floyd_warshall_numpy(component, vertices)
    # Classical scaling is a start from which Kamada and Kawai's method leaves few tangles.
    squares = hops**2 - (hops**2).mean(axis=0)
    values, vectors = np.linalg.eigh(squares.mean(axis=1, keepdims=True) - squares)
    start = vectors[:, -2:] * np.sqrt(np.abs(values[-2:]) / 2)
    start += np.random.default_rng(0).normal(0, 0.05, start.shape)
    found = nx.kamada_kawai_layout(component, pos=dict(zip(vertices, start, strict=True)))
    points = np.array([found[vertex] for vertex in vertices])
    points /= np.mean([math.dist(found[u], found[v]) for u, v in component.edges])
    points = points @ np.linalg.svd(points, full_matrices=False)[2].T
    return np.asarray(points - points.min(axis=0))


def _packed(shapes: list[Points], aspect: float) -> list[Points]:
    """Set the components in rows, as words on a page."""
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


def _spread(points: Points, radii: Points, size: Points) -> Points:
    """Push apart the discs that overlap."""
    room = radii[:, None] + radii + 4
    for _ in range(_SPREADING_ROUNDS):
        apart = points[:, None] - points
        distance = np.maximum(np.linalg.norm(apart, axis=2), 1e-6)
        push = np.maximum(room - distance, 0) / distance / 3
        points = np.clip(points + (apart * push[..., None]).sum(axis=1), 0, size)
    return points
