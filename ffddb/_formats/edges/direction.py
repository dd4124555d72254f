"""Read what an input says about the direction of its edges, and warn when it says nothing."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ffddb._formats.edges.column_names import name_words
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.options import ReadOptions, flag

IS_UNDIRECTED = {"directed": False, "undirected": True, "mutual": True}
"""The words for an edge's type, and whether each means undirected."""

_TRUTH = {
    **dict.fromkeys(("true", "t", "yes", "y", "1", "1.0"), True),
    **dict.fromkeys(("false", "f", "no", "n", "0", "0.0"), False),
}
_SAYS_DIRECTED = IS_UNDIRECTED | {word: not truth for word, truth in _TRUTH.items()}
_SAYS_UNDIRECTED = IS_UNDIRECTED | _TRUTH
_VOCABULARIES = {
    **dict.fromkeys(("type", "edgetype", "direction"), IS_UNDIRECTED),
    **dict.fromkeys(("directed", "oneway"), _SAYS_DIRECTED),
    **dict.fromkeys(("undirected", "bidirectional", "twoway"), _SAYS_UNDIRECTED),
}
# An undirected network that was typed by hand may list a few of its pairs twice.
_FEW = 0.02
_SAMPLED_FROM = 100_000


@lru_cache(maxsize=4096)
def direction_words(name: str) -> dict[str, bool]:
    """Return the values by which a column of this name gives a direction. True is undirected."""
    return _VOCABULARIES.get("".join(name_words(name)).removeprefix("is"), {})


def is_undirected(name: str, value: object) -> bool | None:
    """Read the value of a column or attribute such as `directed`. None if it gives no direction."""
    return None if value is None else direction_words(name).get(str(value).strip().lower())


def two_way_share(tails: NDArray[np.int32], heads: NDArray[np.int32]) -> float:
    """Return about what share of the arcs are also listed the other way round."""
    if len(tails) > _SAMPLED_FROM:
        # An arc and its reverse have the same sum, so they are sampled together.
        sampled = np.flatnonzero((tails + heads) % 61 == 1)
        tails, heads = tails[sampled], heads[sampled]
    keys = np.minimum(tails, heads).astype(np.int64)
    keys <<= 31
    keys |= np.maximum(tails, heads)
    keys <<= 1
    keys |= tails > heads
    keys.sort()
    return 2 * int(np.count_nonzero((keys[1:] ^ keys[:-1]) == 1)) / max(1, len(keys))


def direction_warnings(
    raw: RawGraph, tails: NDArray[np.int32], heads: NDArray[np.int32], options: ReadOptions
) -> list[str]:
    """Warn of a direction that was assumed, unless the edges themselves show it."""
    stated = options.directed is not None or raw.undirected is not None
    if stated or not raw.default_is_guess or not len(tails):
        return []
    if not raw.directed_by_default:
        return [
            "The input gives no direction, and was read as undirected; "
            f"settle it with {flag('directed')} or {flag('undirected')}."
        ]
    if two_way_share(tails, heads) >= _FEW:
        return []
    return [
        "The edges were read as directed, but few or no pairs are listed both ways; "
        f"if they go both ways, use {flag('undirected')}, and if not, {flag('directed')}."
    ]
