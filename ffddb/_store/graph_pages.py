"""Encode the graph as the first pages of a checkpoint, in the format of docs/storage.md."""

import json
from collections.abc import Iterator

import numpy as np

from ffddb._engines.protocol import Page
from ffddb._model.columns import PAGE_BYTES, DamagedCheckpointError, pack, unpack
from ffddb._model.graph import Graph, join, split
from ffddb._model.labels import Label, label_from_json
from ffddb._model.weights import Weights, format_weight
from ffddb._store.graph import set_exact_weight

_ROWS_PER_PAGE = PAGE_BYTES // 16


def pack_graph(graph: Graph) -> Iterator[Page]:
    keys, weights = graph.columns()
    fractions = [[at, format_weight(exact)] for at, exact in sorted(weights.fractions.items())]
    yield Page("graph", pack([len(graph.labels), len(keys), len(fractions)]))
    for part in _parts(len(graph.labels)):
        yield Page("labels", json.dumps(graph.labels[part], separators=(",", ":")).encode())
    for part in _parts(len(keys)):
        yield Page("edges", pack(*split(keys[part]), weights.floats[part].view(np.uint64)))
    for part in _parts(len(fractions)):
        yield Page("fractions", json.dumps(fractions[part], separators=(",", ":")).encode())


def unpack_graph(pages: Iterator[Page], page_count: int, directed: bool) -> Graph:
    """Read the graph from the first pages, and leave the rest in the iterator.

    `page_count` limits the memory that a damaged count of edges can make this allocate.
    """
    try:
        graph = _unpack_graph(pages, page_count, directed)
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError) as error:
        raise DamagedCheckpointError("its graph cannot be decoded") from error
    if not graph.is_valid():
        raise DamagedCheckpointError("its graph is malformed")
    return graph


def _unpack_graph(pages: Iterator[Page], page_count: int, directed: bool) -> Graph:
    def take(section: str) -> bytes:
        page = next(pages, None)
        if page is None or page.section != section:
            raise ValueError(f"no page of {section}")
        return page.data

    slots, edges, fractions = unpack(take("graph"), 1)[0].tolist()
    if edges > page_count * _ROWS_PER_PAGE:
        raise ValueError("more edges than there are pages for")
    labels: list[Label | None] = []
    while len(labels) < slots:
        labels += json.loads(take("labels"))
    if not set(map(type, labels)) <= {str, int, type(None)}:
        labels = [None if label is None else label_from_json(label) for label in labels]
    keys, weights, done = np.empty(edges, np.int64), Weights(np.empty(edges)), 0
    while done < edges:
        tails, heads, bits = unpack(take("edges"), 3)
        if not len(tails) == len(heads) == len(bits):
            raise ValueError("columns of different lengths")
        part = slice(done, done := done + len(bits))
        keys[part] = join(tails.astype(np.uint32), heads.astype(np.uint32), directed=True)
        weights.floats.view(np.uint64)[part] = bits
    while len(weights.fractions) < fractions:
        for position, text in json.loads(take("fractions")):
            set_exact_weight(weights, position, text)
    return Graph(directed, labels, keys, weights)


def _parts(count: int) -> Iterator[slice]:
    return (slice(start, start + _ROWS_PER_PAGE) for start in range(0, count, _ROWS_PER_PAGE))
