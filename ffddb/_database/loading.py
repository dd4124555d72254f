"""Build the first state of a database from a user's graph, or a state on another engine."""

import dataclasses
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ffddb._arguments import flag
from ffddb._database import saving
from ffddb._database.attributes import by_owner
from ffddb._database.options import with_resources
from ffddb._database.pair_rules import PairArguments, RuleReader
from ffddb._database.recovery import rebuilt
from ffddb._database.session import Session
from ffddb._database.state import State
from ffddb._engines.choice import has_compiled_core
from ffddb._engines.protocol import GaveUpError
from ffddb._errors import InputError
from ffddb._formats.options import ReadOptions
from ffddb._formats.reading import read_graph
from ffddb._model.attributes import Owner, Row
from ffddb._model.engine_names import FFD_ENGINES
from ffddb._model.graph import Graph
from ffddb._model.run_options import RunOptions
from ffddb._model.scaling import choose_unit
from ffddb._model.weights import format_weight, parse_weight
from ffddb._store.protocol import Settings, Store
from ffddb._wording import WARNING, counted

_FLAGS = "directed", "unweighted", "strength", "skip_invalid", "header", "attributes"


def read_options(given: Mapping[str, Any]) -> ReadOptions:
    """Check a caller's keywords for reading a graph."""
    known = [field.name for field in dataclasses.fields(ReadOptions)]
    if unknown := given.keys() - known:
        raise InputError(
            f"unknown option {min(unknown)!r}; the options for reading are {', '.join(known)}"
        )
    flags = {name: flag(name, given[name]) for name in _FLAGS if given.get(name) is not None}
    return ReadOptions(**{**given, "attributes": True, **flags})


def update_options(settings: Settings, overrides: Mapping[str, Any]) -> ReadOptions:
    """Return the options that the first graph was read with, changed by the overrides."""
    fixed = {"directed": settings.directed, "strength": settings.strength}
    for name, value in fixed.items():
        if overrides.get(name) is not None and flag(name, overrides[name]) != value:
            raise InputError(f"this database was loaded with {name}={value}, which cannot change")
    stored = dict(settings.read_options or {})
    if flag("unweighted", overrides.get("unweighted")) or overrides.get("weight") is not None:
        stored.pop("weight", None)
        stored.pop("unweighted", None)
    return read_options({**stored, **overrides, **fixed})


def first_state(
    source: Any,
    options: ReadOptions,
    settings: Settings,
    run: RunOptions,
    pairs: PairArguments,
    durable: bool,
    vertex_table: Any = None,
) -> tuple[State, dict[Owner, Row]]:
    """Return the state of step 0, and the graph's attributes."""
    if vertex_table is not None and not options.attributes:
        raise InputError("give --vertex-table (vertex_table=...) or --no-attributes, not both")
    edges = read_graph(source, options, run.notify)
    attributes = by_owner(edges)
    graph, strength, zones = Graph.from_edge_list(edges), edges.strength, edges.zones
    del edges  # Free its memory before the engine is built.
    if vertex_table is not None:
        from ffddb._formats.vertex_table import read_vertex_table

        rows = read_vertex_table(vertex_table, graph.slots, options.encoding, run.notify)
        attributes |= {(v,): attributes.get((v,), {}) | row for v, row in rows.items() if row}
    if (
        zones
        and pairs.terminals is None
        and (settings.engine in FFD_ENGINES or not has_compiled_core())
    ):
        # A refusal would break the programs that load such files on FFD.
        run.notify(
            f"{WARNING}Paths may cross this file's {counted(len(zones), 'zone')}, since only the "
            "engine rows can forbid that; use it, or confirm with --no-terminals (terminals=False)."
        )
        zones = []
    reader = RuleReader(graph.slots, options.encoding, run.notify)
    sources, roles = reader.vertices("sources", pairs.sources), reader.roles(pairs, zones)
    settings = settings._replace(
        directed=graph.directed,
        strength=strength,
        sources=None if sources is None else list(sources),
        role_sizes=roles.sizes(),
        read_options=_storable(options),
    )
    unit = choose_unit(graph, settings.strength)
    state = State(settings, roles, run, graph, unit, 0, durable).build()
    if settings.cutoff and graph.edge_count and not state.snapshot.scores.reaches.any():
        run.notify("No pair counts yet: the cutoff is a length, and none is that close.")
    return state, attributes


def fill(store: Store, state: State, attributes: Mapping[Owner, Row], source: Any) -> None:
    """Write a first state into a store."""
    summary = f"load {file_name(source) or 'a graph'}"
    store.replace_all(
        state.settings,
        state.roles,
        state.record(summary, None, state.graph.edge_count),
        state.graph,
    )
    store.write_attributes(attributes)
    saving.write_all_scores(store, state)
    saving.write_checkpoint(store, state)


def switched(session: Session, name: str, run: RunOptions) -> State:
    """Return a state on another engine. Between the two FFD engines, the levels are kept."""
    settings, head = session.store.latest()
    settings = with_resources(run, settings)._replace(engine=name)
    if name in FFD_ENGINES and head.engine in FFD_ENGINES and settings.scheduler is None:
        old = session.state()
        if old.engine.name in FFD_ENGINES:
            with suppress(GaveUpError):  # It is too large. `rebuilt` will say by how much.
                state = State(
                    settings,
                    old.roles,
                    run,
                    old.graph,
                    old.scaler.unit,
                    old.step,
                    session.store.durable,
                )
                state.restore(name, old.base, old.save()).rebuild_pending = True
                return state
    graph = session.graph()
    session.release_state()
    return rebuilt(session.store, settings, run, graph)


def file_name(source: Any) -> str | None:
    """Return a printable name if the graph is in a file or a stream."""
    if isinstance(source, str | os.PathLike):
        name = "standard input" if source == "-" else Path(os.fsdecode(source)).name
        return name if name.isprintable() else ascii(name)
    return "a stream" if hasattr(source, "read") else None


def _storable(options: ReadOptions) -> dict[str, Any]:
    """Return the options that differ from their defaults, as JSON can hold them."""
    defaults = dataclasses.asdict(ReadOptions())
    chosen = {name: value for name, value in vars(options).items() if value != defaults[name]}
    if "min_weight" in chosen:
        chosen["min_weight"] = format_weight(parse_weight(chosen["min_weight"]))
    return {
        name: value if isinstance(value, str | int | None) else bool(value)
        for name, value in chosen.items()
    }
