"""Translate the stored rules on which pairs count from labels to slots, at any step."""

from fractions import Fraction
from typing import Any

from ffddb._database.sources import choose_sources, follow_sources
from ffddb._model.graph import Change, Graph, Slots
from ffddb._model.roles import Roles, by_slot
from ffddb._model.selection import Selection
from ffddb._store.protocol import Settings


def select(
    settings: Settings, roles: Roles, graph: Graph, sources: Slots | None = None
) -> Selection:
    """Give the sources if they are known, which saves drawing a sample again."""
    if sources is None:
        sources = choose_sources(settings, roles, graph)
    cutoff = None if settings.cutoff is None else Fraction(settings.cutoff)
    return _of_labels(roles, graph.labels)._replace(sources=sources, cutoff=cutoff)


def follow(
    settings: Settings, roles: Roles, graph: Graph, change: Change, before: Selection
) -> Selection:
    """Return the selection after a change that was just made to the graph."""
    if not (change.added or change.removed):
        return before
    labels = dict.fromkeys(change.removed) | change.added
    after, changed = before.widened(len(graph.labels)), _of_labels(roles, list(labels.values()))
    for name, values in changed.by_slot().items():
        getattr(after, name)[list(labels)] = values
    return after._replace(sources=follow_sources(settings, roles, graph, change, before.sources))


def _of_labels(roles: Roles, labels: list[Any]) -> Selection:
    targets, source_weights, target_weights, terminals = (
        None if role is None else by_slot(role, labels) for role in roles
    )
    if targets is not None:
        target_weights = targets if target_weights is None else targets * target_weights
    is_terminal = None if terminals is None else terminals != 0
    return Selection(None, source_weights, target_weights, is_terminal)
