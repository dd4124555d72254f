"""Build an engine for weights that no exact unit of 63 bits holds.

FFD has no wide lengths, so it runs on rounded ones, and reports when that may have changed a
shortest path. `auto` then moves to `rows`, on wide lengths. A forced FFD goes on with a warning.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import cast

import numpy as np

from ffddb._engines import choice
from ffddb._engines.protocol import Dag, Engine, Network, RoundingError, TupleSystem
from ffddb._errors import InputError
from ffddb._model.engine_names import FFD_ENGINES
from ffddb._model.graph import Change, Graph, join
from ffddb._model.network import wide_integers
from ffddb._model.run_options import RunOptions
from ffddb._model.scaling import Unit, choose_unit, rounded_unit
from ffddb._model.scaling.choice import wide_unit
from ffddb._wording import WARNING

MOVED_TO_ROWS = "using the engine rows: some paths tie, and ffd would have to round their lengths"


def build(
    requested: str,
    graph: Graph,
    unit: Unit,
    network_in: Callable[[Unit], Network],
    step: int,
    options: RunOptions,
) -> Engine:
    """Build in this unit, or another that suits the engine: the last that `network_in` is given."""
    if unit.exact:
        return choice.build(requested, network_in(unit), step, options)
    if must_round(requested):
        network = network_in(unit if unit.rounded else _forced_unit(graph, unit.strength))
        engine = choice.build(requested, network, step, options)
        if found_near_tie(engine):
            options.notify(near_tie_warning())
        return engine
    if requested == "auto":
        rounded = unit if unit.rounded else rounded_unit(graph, unit.strength, False)
        if rounded is None:
            options.notify("using the engine rows: the weights are too far apart for ffd")
        else:
            with suppress(RoundingError):
                engine = choice.build(requested, network_in(rounded), step, options)
                if not found_near_tie(engine):
                    return engine
                engine.close()
                options.notify(MOVED_TO_ROWS)
    unit = choose_unit(graph, unit.strength) if unit.rounded else unit
    return choice.build("rows", network_in(unit), step, options)


def must_round(requested: str) -> bool:
    """Tell whether the engine has to be FFD, even where rounded lengths may break ties."""
    return requested in FFD_ENGINES or not choice.has_compiled_core()


def require_engine_for(requested: str, graph: Graph, change: Change, unit: Unit) -> None:
    """Refuse a change that leads to this unit, if the requested engine could not follow it."""
    if unit.wide and must_round(requested):
        after = graph.copy()
        after.apply(change)
        _forced_unit(after, unit.strength)


def found_near_tie(engine: Engine) -> bool:
    """The engine must have been given rounded lengths."""
    return cast(TupleSystem, engine).found_near_tie()


def near_tie_warning() -> str:
    return (
        f"{WARNING}FFD has to round these weights, and some paths tie or nearly tie, "
        f"so the scores may be wrong; {way_out()}"
    )


def way_out() -> str:
    if choice.has_compiled_core():
        return "use the engine auto or rows, which need not round"
    return "install ffddb with its compiled core, and then switch to the engine auto"


def remeasured(dag: Dag, graph: Graph, unit: Unit) -> tuple[Dag, Unit]:
    """Add up the true lengths along paths that were found in a rounded unit."""
    if not len(dag.tails):
        return dag, unit
    order = dag.distances[dag.heads].argsort()
    tails, heads = dag.tails[order], dag.heads[order]
    weights = graph.weights(join(tails, heads, graph.directed))
    unit = wide_unit(weights, unit.strength)
    sums = np.minimum(dag.distances, 0).tolist()
    lengths = wide_integers(unit.lengths(weights))
    for tail, head, length in zip(tails.tolist(), heads.tolist(), lengths, strict=True):
        sums[head] = sums[tail] + length
    return dag._replace(distances=np.array(sums, object)), unit


def _forced_unit(graph: Graph, strength: bool) -> Unit:
    if unit := rounded_unit(graph, strength, keep_simple_ties=True):
        return unit
    keys, weights = graph.columns()
    position = int(weights.floats.argmax() if strength else weights.floats.argmin())
    raise InputError(
        f"edge {graph.name(int(keys[position]))}: FFD would round the weight "
        f"{weights.floats[position]:g} to a length of zero beside the others; {way_out()}"
    )
