"""Copy the graph in a short transaction, and run an analysis on the copy with no lock held."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, TextIO, cast

import numpy as np

from ffddb._analysis.graph_copy import GraphCopy
from ffddb._analysis.records import Communities
from ffddb._arguments import collection
from ffddb._database.options import with_resources
from ffddb._database.output_guard import check_output_path
from ffddb._database.queries.vertices import slot_of
from ffddb._database.records import Estimate
from ffddb._database.snapshot import ScoreSnapshot, is_estimate, scale_factor
from ffddb._database.threads import Sessions
from ffddb._engines import choice
from ffddb._engines.machine import Resources
from ffddb._errors import InputError
from ffddb._model.labels import Label
from ffddb._wording import one_line

_PLOT_FORMATS = ("png", "pdf", "svg")


def copy_graph(sessions: Sessions) -> GraphCopy:
    choice.require_compiled_core("this analysis")
    with sessions.read_transaction() as session:
        state = session.graph_state().unrounded()
        settings, graph, network = state.settings, state.graph.copy(), state.network()
        unit, roles = state.scaler.unit, state.roles
    stored, vertices = with_resources(session.options, settings), len(graph.slots)
    return GraphCopy(
        graph,
        network,
        unit,
        scale_factor(settings, vertices, normalized=False, endpoints=True),
        lambda scores: ScoreSnapshot(settings, graph.labels, vertices, scores, roles).column(),
        is_estimate(settings, vertices),
        Resources.of(stored.memory, stored.threads),
        session.options.progress,
    )


def closeness(
    sessions: Sessions, harmonic: bool, vertices: Iterable[Label] | None
) -> dict[Label, float]:
    vertices = None if vertices is None else collection("vertices", vertices)
    copy = copy_graph(sessions)
    from ffddb._analysis.closeness import closeness

    targets = copy.vertices
    if vertices is not None:
        slots = dict.fromkeys(slot_of(copy.graph.slots, vertex) for vertex in vertices)
        targets = np.fromiter(slots, np.int32)
    pairs = zip(copy.labels(targets), closeness(copy, targets, harmonic), strict=True)
    return Estimate(pairs) if copy.is_estimate else dict(pairs)


def closures(sessions: Sessions, of: str) -> list[Any]:
    of_vertices, copy = _is_of_vertices(of), copy_graph(sessions)
    from ffddb._analysis.closures import closures

    return closures(copy, of_vertices)


def attack(sessions: Sessions, of: str, steps: int | None, plot: str | None) -> list[Any]:
    of_vertices, copy = _is_of_vertices(of), copy_graph(sessions)
    from ffddb._analysis.attack import attack

    if plot is None:
        return attack(copy, of_vertices, steps).records
    from ffddb._formats.atomic_write import atomic_write
    from ffddb._html_report.attack_plot import attack_plot

    check_output_path(plot, sessions.current.store.path)
    format = Path(plot).suffix[1:].lower()
    if format not in _PLOT_FORMATS:
        raise InputError(f"{one_line(plot)}: a plot's name must end in .png, .pdf or .svg")
    with atomic_write(plot) as stream:  # It is opened first, so that a bad path wastes no work.
        result = attack(copy, of_vertices, steps)
        picture = attack_plot(result.largest_components, of, copy.is_estimate, format)
        cast("TextIO", stream).buffer.write(picture)
    return result.records


def communities(sessions: Sessions, count: int | None) -> Communities:
    copy = copy_graph(sessions)
    from ffddb._analysis.communities import communities

    return communities(copy, count)


def _is_of_vertices(of: object) -> bool:
    if not isinstance(of, str) or of not in ("edges", "vertices"):
        raise InputError(f"of is 'edges' or 'vertices', not {of!r:.60}")
    return of == "vertices"
