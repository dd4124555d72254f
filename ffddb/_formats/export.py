"""What a format's writer is given: a graph with its scores."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any

from ffddb._formats.edges.attributes import ALWAYS_RESERVED, RENAMED
from ffddb._model.attributes import Row
from ffddb._model.edge_list import EdgeList
from ffddb._model.weights import format_weight

Edge = tuple[int, int, str, str, float]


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

    def edges(self) -> Iterator[Edge]:
        """Yield each edge's tail, head, weight, exact weight and score.

        The exact weight is empty unless the weight is a fraction that no float holds, such as 1/3.
        """
        graph, fractions = self.graph, self.graph.weights.fractions
        columns = (graph.tails.tolist(), graph.heads.tolist(), graph.weights.floats.tolist())
        for i, (tail, head, weight) in enumerate(zip(*columns, strict=True)):
            exact = format_weight(fractions[i]) if i in fractions else ""
            yield tail, head, format_weight(weight), exact, self.edge_scores[i]

    @cached_property
    def json_labels(self) -> list[str]:
        return list(map(json.dumps, self.graph.labels))

    @cached_property
    def has_names(self) -> bool:
        """Whether a reader would label the vertices by `name`, unless they have a `label`."""
        return "name" in map(str.lower, names_in(self.graph.attributes.vertices))

    def vertex_rows(self, *reserved: str) -> list[Row]:
        """Return each vertex's attributes, renaming those whose names the format uses itself."""
        return _renamed(self.graph.attributes.vertices, len(self.graph.labels), {*reserved})

    def edge_rows(self, *reserved: str) -> list[Row]:
        """Return each edge's attributes likewise."""
        return _renamed(self.graph.attributes.edges, len(self.graph.tails), {*reserved})


def names_in(rows: Sequence[Mapping[str, Any]]) -> list[str]:
    return list(dict.fromkeys(chain.from_iterable(rows)))


def as_text(value: object) -> str:
    """Spell a value for a format that has no lists or dicts, which become JSON."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _renamed(rows: Sequence[Mapping[str, Any]], count: int, reserved: set[str]) -> list[Row]:
    if not rows:
        return [{}] * count
    names = {name: name for name in names_in(rows)}
    for name in names:
        if name.lower() in reserved or name.lower() in ALWAYS_RESERVED:
            while names[name] in names:
                names[name] += RENAMED
    return [{names[name]: value for name, value in row.items()} for row in rows]
