"""The roles that a user gives to vertices, which decide how much each pair of them counts."""

from __future__ import annotations

from itertools import repeat
from typing import TYPE_CHECKING, Any, NamedTuple

from ffddb._model.labels import Label

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# The core's sums have room for the product of two such weights, added up over all pairs.
LIGHTEST = 1e-50
HEAVIEST = 1e50

Role = dict[Label, float]
"""The positive weight of each vertex that has the role. A target or a terminal has the weight 1."""


class Roles(NamedTuple):
    """They never change. They are by label, so a vertex that comes back has its roles again."""

    targets: Role | None = None
    source_weights: Role | None = None
    target_weights: Role | None = None
    terminals: Role | None = None

    def given(self) -> dict[str, Role]:
        return {name: role for name, role in self._asdict().items() if role is not None}

    def sizes(self) -> dict[str, int]:
        return {name: len(role) for name, role in self.given().items()}


def by_slot(role: Role, labels: list[Any]) -> NDArray[np.float64]:
    """Return each slot's weight, which is 0 if it is unused or its vertex lacks the role."""
    import numpy as np

    return np.fromiter(map(role.get, labels, repeat(0.0)), np.float64, len(labels))
