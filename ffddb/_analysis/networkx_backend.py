"""The NetworkX backend. NetworkX finds each function here by its name, and passes its keywords.

pyproject.toml registers this module. It leaves out the optional `networkx.backend_info`, because
every `import networkx` would load that, and with it `ffddb/__init__.py`.
"""

from collections.abc import Iterable, Mapping, Sequence
from inspect import signature
from typing import Any

from ffddb._analysis.one_off import OneOff
from ffddb._engines.choice import has_compiled_core
from ffddb._errors import InputError

Scores = dict[Any, float]


def betweenness_centrality(
    G: Any,
    k: int | None = None,
    normalized: bool = True,
    weight: Any = None,
    endpoints: bool = False,
    seed: Any = None,
) -> Scores:
    return OneOff(G, weight).sample(k, seed).vertex_scores(normalized, endpoints)


def edge_betweenness_centrality(
    G: Any, k: int | None = None, normalized: bool = True, weight: Any = None, seed: Any = None
) -> Scores:
    return OneOff(G, weight).sample(k, seed).edge_scores(normalized)


def betweenness_centrality_subset(
    G: Any,
    sources: Iterable[Any],
    targets: Iterable[Any],
    normalized: bool = False,
    weight: Any = None,
) -> Scores:
    return OneOff(G, weight).subset(sources, targets).vertex_scores(normalized)


def edge_betweenness_centrality_subset(
    G: Any,
    sources: Iterable[Any],
    targets: Iterable[Any],
    normalized: bool = False,
    weight: Any = None,
) -> Scores:
    return OneOff(G, weight).subset(sources, targets).edge_scores(normalized)


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """Return True, or the reason to leave the call to NetworkX.

    This must not use up the caller's iterators or random state.
    """
    if not has_compiled_core():
        return "ffddb was installed without its compiled core"
    given = signature(globals()[name]).bind(*args, **kwargs).arguments
    if given.get("weight") is None and given.get("k") is None:
        return True
    try:
        # NetworkX counts paths over an edge of infinite length, which to ffddb is no edge.
        one_off = OneOff(given["G"], given.get("weight"), refuse_infinity=True)
        one_off.sample(given.get("k"), seed=0)
    except InputError as error:
        return str(error)
    return True


def convert_from_nx(graph: Any, **_: object) -> Any:
    """Use the graph itself, so that each call reads its weights as they are then."""
    # NetworkX is about to cache the result in this dict, and would warn at the next call that it
    # may be stale. Taking the dict out of the graph leaves nothing cached.
    cache = getattr(graph, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("ffddb", None)
    return graph


def convert_to_nx(result: Any, **_: object) -> Any:
    return result
