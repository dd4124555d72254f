"""The types of what the analyses return."""

from collections.abc import Iterable
from typing import NotRequired, TypedDict

from ffddb._model.labels import Label


class EdgeClosure(TypedDict):
    """What closing one edge would cost. `Database.closures` returns these.

    Attributes:
        source: The edge's first vertex.
        target: The edge's second vertex.
        pairs_cut: The number of pairs that would lose their last path.
        extra_distance: The growth in distance, summed over the other pairs.
        efficiency_loss: The share that would be lost of the sum of 1 / distance over all pairs.
        estimate: True if the figures come from a sample of sources, and otherwise left out.

    Example:
        >>> ffddb.create(":memory:", [("a", "b")]).closures()[0]["pairs_cut"]
        1
    """

    source: Label
    target: Label
    pairs_cut: float
    extra_distance: float
    efficiency_loss: float
    estimate: NotRequired[bool]


class VertexClosure(TypedDict):
    """What closing one vertex would cost the pairs of other vertices.

    Attributes:
        vertex: The vertex.
        pairs_cut: The number of those pairs that would lose their last path.
        extra_distance: The growth in distance, summed over the rest of them.
        efficiency_loss: The share that would be lost of the sum of 1 / distance over those pairs.
        estimate: True if the figures come from a sample of sources, and otherwise left out.

    Example:
        >>> ffddb.create(":memory:", [("a", "b"), ("b", "c")]).closures("vertices")[0]
        {'vertex': 'b', 'pairs_cut': 1, 'extra_distance': 0.0, 'efficiency_loss': 1.0}
    """

    vertex: Label
    pairs_cut: float
    extra_distance: float
    efficiency_loss: float
    estimate: NotRequired[bool]


class VertexRemoval(TypedDict):
    """One removal in an attack on the vertices. `Database.attack` returns these.

    Attributes:
        vertex: The vertex that was removed.
        bc: Its betweenness when it was removed.
        largest_component: The number of vertices in the largest weak component afterwards.
        connected_pairs: The number of unordered pairs that share a weak component afterwards.
        estimate: True if the scores come from a sample of sources, and otherwise left out.

    Example:
        >>> ffddb.create(":memory:", [("a", "b"), ("b", "c")]).attack()[0]
        {'vertex': 'b', 'bc': 1.0, 'largest_component': 1, 'connected_pairs': 0}
    """

    vertex: Label
    bc: float
    largest_component: int
    connected_pairs: int
    estimate: NotRequired[bool]


class EdgeRemoval(TypedDict):
    """One removal in an attack on the edges.

    Attributes:
        source: The first vertex of the edge that was removed.
        target: Its second vertex.
        bc: Its betweenness when it was removed.
        largest_component: The number of vertices in the largest weak component afterwards.
        connected_pairs: The number of unordered pairs that share a weak component afterwards.
        estimate: True if the scores come from a sample of sources, and otherwise left out.

    Example:
        >>> ffddb.create(":memory:", [("a", "b"), ("b", "c")]).attack("edges")[0]
        {'source': 'a', 'target': 'b', 'bc': 2.0, 'largest_component': 2, 'connected_pairs': 1}
    """

    source: Label
    target: Label
    bc: float
    largest_component: int
    connected_pairs: int
    estimate: NotRequired[bool]


class Communities(list[set[Label]]):
    """A list of sets of vertices, the largest first. `Database.communities` returns it.

    Attributes:
        modularity: The modularity of this division of the graph. It is 0 if there are no edges.
        estimate: Whether the edges were chosen by scores from a sample of sources.

    Example:
        >>> found = ffddb.create(":memory:", [(1, 2), (3, 4)]).communities()
        >>> found, found.modularity
        ([{1, 2}, {3, 4}], 0.5)
    """

    def __init__(
        self, sets: Iterable[set[Label]] = (), modularity: float = 0.0, estimate: bool = False
    ) -> None:
        super().__init__(sets)
        self.modularity, self.estimate = modularity, estimate
