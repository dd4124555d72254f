"""Turn exact weights into the integer lengths that engines add up.

Every length is a whole number of one `Unit`. `choose_unit` picks the unit for a graph, and a
`Scaler` converts the graph and its changes, and tells when a step needs another unit.
"""

from ffddb._model.scaling.choice import choose_unit, rounded_unit
from ffddb._model.scaling.scaler import Scaler
from ffddb._model.scaling.unit import Precision, Unit

__all__ = ["Precision", "Scaler", "Unit", "choose_unit", "rounded_unit"]
