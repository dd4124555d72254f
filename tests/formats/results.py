"""A graph that was read, in a form that is easy to compare."""

from dataclasses import dataclass
from fractions import Fraction

import pytest

from ffddb._errors import InputError
from ffddb._formats.options import ReadOptions
from ffddb._formats.reading import read_graph
from ffddb._model.edge_list import EdgeList
from ffddb._model.weights import as_fraction


@dataclass
class Result:
    graph: EdgeList
    notes: str

    @property
    def labels(self):
        return self.graph.labels

    @property
    def warnings(self):
        return [line for line in self.notes.splitlines() if line.startswith("warning: ")]

    @property
    def directed(self):
        return self.graph.directed

    @property
    def edges(self):
        graph = self.graph
        edges = {}
        for i, ends in enumerate(zip(graph.tails, graph.heads, strict=True)):
            pair = [graph.labels[end] for end in ends]
            edges[tuple(pair if graph.directed else sorted(pair, key=str))] = as_fraction(
                graph.weights[i]
            )
        assert len(edges) == len(graph.tails)
        return edges


def read_any(graph, **options):
    notes = []
    return Result(read_graph(graph, ReadOptions(**options), notes.append), "\n".join(notes))


def edges(text):
    """Turn "a b 2, b c" into {("a", "b"): 2, ("b", "c"): 1}."""
    rows = [[*edge.split(), "1"] for edge in text.split(",")]
    return {(row[0], row[1]): Fraction(row[2]) for row in rows}


def refusal(function, *arguments, **options):
    """Return the message of a refusal, which must be one clean line."""
    with pytest.raises(InputError) as caught:
        function(*arguments, **options)
    assert str(caught.value).isprintable()
    return str(caught.value)
