"""The checkpoint's pages in the file, and the packed graph that they begin with."""

import json
import time
import zlib
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from ffddb._engines.protocol import Page
from ffddb._errors import DamagedFileError
from ffddb._model.columns import PAGE_BYTES, DamagedCheckpointError, pack, unpack
from ffddb._model.graph import Graph, join, split
from ffddb._model.labels import Label
from ffddb._model.weights import Weights, format_weight
from ffddb._store.connection import Connection
from ffddb._store.protocol import CheckpointRecord
from ffddb._store.tables import set_fraction

_ROWS_PER_PAGE = PAGE_BYTES // 16


def write_checkpoint(
    connection: Connection, step: int, graph: Graph, pages: Iterable[Page]
) -> None:
    started = time.perf_counter()
    # The old pages go first, so that the new ones take their space.
    connection.run("DELETE FROM checkpoint")
    connection.run("DELETE FROM checkpoint_pages")
    for number, page in enumerate(chain(_pack_graph(graph), pages)):
        row = number, page.section, _checksum(step, number, page), page.data
        connection.run("INSERT INTO checkpoint_pages VALUES (?, ?, ?, ?)", row)
    # The commit, and the copy out of the log, take about as long again.
    seconds = 2 * (time.perf_counter() - started)
    connection.run("INSERT INTO checkpoint VALUES (?, ?, ?)", (step, number + 1, seconds))


def read_pages(connection: Connection, record: CheckpointRecord) -> Iterator[Page]:
    """Yield the pages one at a time, each verified."""
    query = "SELECT section, checksum, data FROM checkpoint_pages WHERE number = ?"
    for number in range(record.pages):
        try:
            rows = connection.rows(query, number)
        except DamagedFileError as error:
            raise DamagedCheckpointError(f"page {number} cannot be read") from error
        if not rows:
            raise DamagedCheckpointError(f"page {number} is missing")
        section, checksum, data = rows[0]
        page = Page(section, data)
        if not isinstance(data, bytes) or checksum != _checksum(record.step, number, page):
            raise DamagedCheckpointError(f"page {number} fails its checksum")
        yield page


def unpack_graph(pages: Iterator[Page], most_pages: int, directed: bool) -> Graph:
    """Take the graph's pages off the front."""
    try:
        graph = _unpack_graph(pages, most_pages, directed)
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError) as error:
        raise DamagedCheckpointError("its graph cannot be decoded") from error
    if not graph.is_sound():
        raise DamagedCheckpointError("its graph is malformed")
    return graph


def _checksum(step: int, number: int, page: Page) -> int:
    return zlib.crc32(page.data, zlib.crc32(f"{step} {number} {page.section}".encode()))


def _pack_graph(graph: Graph) -> Iterator[Page]:
    keys, weights = graph.columns()
    fractions = [[at, format_weight(exact)] for at, exact in sorted(weights.fractions.items())]
    yield Page("graph", pack([len(graph.labels), len(keys), len(fractions)]))
    for part in _parts(len(graph.labels)):
        yield Page("labels", json.dumps(graph.labels[part], separators=(",", ":")).encode())
    for part in _parts(len(keys)):
        yield Page("edges", pack(*split(keys[part]), weights.floats[part].view(np.uint64)))
    for part in _parts(len(fractions)):
        yield Page("fractions", json.dumps(fractions[part], separators=(",", ":")).encode())


def _unpack_graph(pages: Iterator[Page], most_pages: int, directed: bool) -> Graph:
    def take(section: str) -> bytes:
        page = next(pages, None)
        if page is None or page.section != section:
            raise ValueError(f"no page of {section}")
        return page.data

    slots, edges, fractions = unpack(take("graph"), 1)[0].tolist()
    if edges > most_pages * _ROWS_PER_PAGE:
        raise ValueError("more edges than there are pages for")
    labels: list[Label | None] = []
    while len(labels) < slots:
        labels += json.loads(take("labels"))
    if not set(map(type, labels)) <= {str, int, type(None)}:
        raise ValueError("a label is neither text nor an integer")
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
            set_fraction(weights, position, text)
    return Graph(directed, labels, keys, weights)


def _parts(count: int) -> Iterator[slice]:
    return (slice(start, start + _ROWS_PER_PAGE) for start in range(0, count, _ROWS_PER_PAGE))
