"""The checkpoint of the rows engine, which is only its sums. See docs/checkpoint.md."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from ffddb._engines.native.pair_scores import Sums
from ffddb._engines.protocol import Page
from ffddb._model.columns import PAGE_BYTES, DamagedCheckpointError, pack, unpack

# The number of fraction bits may be negative, but a column holds only unsigned values.
_BIAS = 1024
_WIDTHS = {"vertex-sums": 6, "edge-sums": 2}


def write_sums(sums: Sums) -> Iterator[Page]:
    yield Page("sums", pack([sums.fraction_bits + _BIAS, sums.searches]))
    for section, words in zip(_WIDTHS, (sums.vertices, sums.edges), strict=True):
        if words is not None:
            rows = PAGE_BYTES // (8 * _WIDTHS[section])
            for start in range(0, max(len(words), 1), rows):
                yield Page(section, pack(*words[start : start + rows].T))


def read_sums(pages: Iterable[Page]) -> Sums:
    remaining = iter(pages)
    first = next(remaining, None)
    header = unpack(first.data, 1)[0].tolist() if first and first.section == "sums" else []
    if len(header) != 2 or header[0] > 2 * _BIAS:
        raise DamagedCheckpointError("the header of its sums is missing or malformed")
    parts: dict[str, list[NDArray[np.uint64]]] = {}
    for section, data in remaining:
        parts.setdefault(section, [])
        if list(parts) != list(_WIDTHS)[: len(parts)] or section != list(parts)[-1]:
            raise DamagedCheckpointError("a section is unknown or out of order")
        columns = unpack(data, _WIDTHS[section])
        if len(set(map(len, columns))) != 1:
            raise DamagedCheckpointError("the columns of a page differ in length")
        parts[section].append(np.stack(columns, axis=1, dtype=np.uint64))
    if not parts:
        raise DamagedCheckpointError("its sums are missing")
    vertices, *edges = map(np.concatenate, parts.values())
    return Sums(vertices, edges[0] if edges else None, header[0] - _BIAS, header[1])
