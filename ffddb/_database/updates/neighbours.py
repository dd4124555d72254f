"""Read the forms in which `set_vertex` takes a vertex's neighbours."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ffddb._errors import InputError
from ffddb._model.labels import Label, parse_label

_ADVICE = "give the edges as a dict of neighbour and weight"


def as_mapping(vertex: Label, side: object, exists: Callable[[Label], bool]) -> Mapping[Any, Any]:
    """Accept a mapping of neighbour to weight, (neighbour, weight) pairs, or neighbours alone.

    A tuple label can look like such a pair. Where the graph does not settle which, it is refused.
    """

    def is_vertex(value: object) -> bool:
        try:
            return exists(parse_label(value))
        except InputError:
            return False

    def as_pair(item: Any) -> Any:
        if not isinstance(item, tuple | list) or len(item) != 2 or isinstance(item[1], tuple):
            return item, 1
        if isinstance(item, list):
            return item
        if is_vertex(item):
            if not is_vertex(item[0]):
                return item, 1
        elif not isinstance(vertex, tuple) or isinstance(item[0], tuple) or is_vertex(item[0]):
            return item
        raise InputError(
            f"{item!r:.60} could be a neighbour, or a neighbour and a weight; {_ADVICE}"
        )

    if side is None or isinstance(side, Mapping):
        return side or {}
    if hasattr(side, "items"):
        return dict(side.items())
    if isinstance(side, str | bytes) or not isinstance(side, Iterable):
        raise InputError(
            f"the edges of a vertex are a mapping of neighbour to weight, not {side!r}"
        )
    if isinstance(side, tuple) and side and is_vertex(side):
        raise InputError(f"{side!r:.60} could be one neighbour or several; {_ADVICE}")
    return {parse_label(label): weight for label, weight in map(as_pair, side)}
