"""What a format's writer is given: a graph with its scores."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ffddb._model.edge_list import EdgeList
from ffddb._model.weights import format_weight


@dataclass
class Export:
    graph: EdgeList
    vertex_scores: list[float]
    edge_scores: list[float]
    score_name: str
    """The name of the column or attribute that holds the scores."""
    warnings: list[str] = field(default_factory=list)
    """A writer adds to these. The user sees them once the file is written."""

    @property
    def direction(self) -> str:
        return "directed" if self.graph.directed else "undirected"

    def edges(self) -> Iterator[tuple[int, int, str, str, float]]:
        """Yield each edge's tail, head, weight, exact weight and score.

        The exact weight is empty unless the weight is a fraction that no float holds, such as 1/3.
        """
        graph, fractions = self.graph, self.graph.weights.fractions
        columns = (graph.tails.tolist(), graph.heads.tolist(), graph.weights.floats.tolist())
        for i, (tail, head, weight) in enumerate(zip(*columns, strict=True)):
            exact = format_weight(fractions[i]) if i in fractions else ""
            yield tail, head, format_weight(weight), exact, self.edge_scores[i]
