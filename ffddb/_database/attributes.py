"""Move attributes between the store, which keys them by label, and edge lists."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from ffddb._callbacks import Notify
from ffddb._errors import DamagedFileError
from ffddb._model.attributes import (
    EDGE,
    GRAPH,
    PARALLEL_EDGES,
    VERTEX,
    Attributes,
    Owner,
    Row,
    edge_owner,
    without_missing,
)
from ffddb._model.labels import Label
from ffddb._store.protocol import Store
from ffddb._wording import show

if TYPE_CHECKING:
    from ffddb._model.edge_list import EdgeList


def by_owner(graph: EdgeList) -> dict[Owner, Row]:
    """Return the rows of an edge list that are not empty."""
    own, vertices, edges = graph.attributes
    pairs = [
        ((), own),
        *zip(((label,) for label in graph.labels), vertices, strict=False),
        *zip(_edge_owners(graph) if edges else (), edges, strict=True),
    ]
    return {owner: dict(row) for owner, row in pairs if row}


def with_attributes(store: Store, graph: EdgeList) -> EdgeList:
    """Put the stored attributes on an edge list, and return it."""
    vertices, edges = store.attributes(VERTEX), store.attributes(EDGE)
    graph.attributes = Attributes(
        store.attributes(GRAPH).get((), {}),
        [vertices.get((label,), {}) for label in graph.labels] if vertices else (),
        [edges.get(owner, {}) for owner in _edge_owners(graph)] if edges else (),
    )
    return graph


def edge_ends(graph: EdgeList) -> Iterator[tuple[Label, Label]]:
    tails, heads = (map(graph.labels.__getitem__, e.tolist()) for e in (graph.tails, graph.heads))
    return zip(tails, heads, strict=True)


def merge_attributes(store: Store, given: Mapping[Owner, Row]) -> None:
    """Set these attributes, and keep their owners' other ones. None removes an attribute."""
    changed = {}
    for kind in {len(owner) for owner in given}:
        owners = [owner for owner in given if len(owner) == kind]
        stored = store.attributes(kind, owners)
        for owner in owners:
            old = stored.get(owner, {})
            new = without_missing(old | given[owner])
            if new != old or repr(new) != repr(old):  # To Python, 1 equals 1.0 and True.
                changed[owner] = new
    store.write_attributes(changed)


def note_parallel_edges(
    store: Store, removed: list[tuple[Label, Label]], directed: bool, notify: Notify
) -> None:
    """Say so if a removed edge was merged from parallel ones, since the user may mean only one."""
    from ffddb._model.graph import name_edge

    owners = {edge_owner(*ends, directed): ends for ends in removed}
    try:
        rows = store.attributes(EDGE, owners)
    except DamagedFileError:  # `check` reports it. A note is no reason to refuse an update.
        return
    merged = [owner for owner in owners if PARALLEL_EDGES in rows.get(owner, ())]
    if merged:
        count = rows[merged[0]][PARALLEL_EDGES]
        others = f", and {len(merged) - 1:,} more from several" * (len(merged) > 1)
        notify(
            f"the edge {name_edge(*owners[merged[0]], directed)} was loaded from {show(count)} "
            f"parallel edges{others}. All of them are removed; to keep one, use set-edge instead"
        )


def _edge_owners(graph: EdgeList) -> Iterator[Owner]:
    return (edge_owner(source, target, graph.directed) for source, target in edge_ends(graph))
