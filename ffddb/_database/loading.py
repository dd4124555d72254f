"""Build the first state of a database from a user's graph, or a state on another engine."""

import dataclasses
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ffddb._arguments import flag
from ffddb._database import saving
from ffddb._database.attributes import by_owner
from ffddb._database.options import with_resources
from ffddb._database.recovery import rebuilt
from ffddb._database.session import Session
from ffddb._database.state import State
from ffddb._engines.protocol import GaveUpError
from ffddb._errors import InputError, NotFoundError
from ffddb._formats import files
from ffddb._formats.options import ReadOptions
from ffddb._formats.reading import read_graph
from ffddb._formats.text import decode
from ffddb._model.attributes import Owner, Row
from ffddb._model.engine_names import FFD_ENGINES
from ffddb._model.graph import Graph
from ffddb._model.labels import Label, parse_label, resolve_label, unknown_vertex
from ffddb._model.run_options import RunOptions
from ffddb._model.scaling import choose_unit
from ffddb._model.weights import format_weight, parse_weight
from ffddb._store.protocol import Settings, Store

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
    sources: Any,
    durable: bool,
) -> tuple[State, dict[Owner, Row]]:
    """Return the state of step 0, and the graph's attributes."""
    edges = read_graph(source, options, run.notify)
    attributes = by_owner(edges)
    graph, strength = Graph.from_edge_list(edges), edges.strength
    del edges  # Free its memory before the engine is built.
    settings = settings._replace(
        directed=graph.directed,
        strength=strength,
        sources=None if sources is None else _source_labels(sources, graph),
        read_options=_storable(options),
    )
    unit = choose_unit(graph, settings.strength)
    return State(settings, run, graph, unit, 0, durable).build(), attributes


def fill(store: Store, state: State, attributes: Mapping[Owner, Row], source: Any) -> None:
    """Write a first state into a store."""
    summary = f"load {file_name(source) or 'a graph'}"
    store.replace_all(
        state.settings, state.record(summary, None, state.graph.edge_count), state.graph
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
                    settings, run, old.graph, old.scaler.unit, old.step, session.store.durable
                )
                state.restore(name, old.base, old.save()).rebuild_pending = True
                return state
    graph = session.graph()
    session.release_state()
    return rebuilt(settings, run, graph, head, session.store.durable)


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


def _source_labels(sources: Any, graph: Graph) -> list[Label]:
    if isinstance(sources, str | os.PathLike):
        placed = _read_sources(sources, graph)
    elif isinstance(sources, Mapping) and not all(map(_is_no_weight, sources.values())):
        raise InputError(
            "sources is a collection of labels, and cannot give them weights; "
            "pass list(sources) to use the keys of a mapping"
        )
    elif isinstance(sources, Iterable) and not isinstance(sources, bytes | bytearray):
        placed = [("sources", parse_label(label)) for label in sources]
    else:
        raise InputError(f"sources is a collection of labels or a file of them, not {sources!r}")
    for place, label in placed:
        if label not in graph.slots:
            raise NotFoundError(f"{place}: {unknown_vertex(label, graph.slots)}")
    if not placed:
        raise InputError("sources names no vertex")
    return list(dict.fromkeys(label for _, label in placed))


def _is_no_weight(value: object) -> bool:
    """Let `dict.fromkeys(labels)` and NetworkX's `G.nodes` pass as collections of labels."""
    return value is None or isinstance(value, Mapping)


def _read_sources(path: files.FilePath, graph: Graph) -> list[tuple[str, Label]]:
    """Read one label from each line, perhaps in quotes. Skip blank lines and comments."""
    text = decode(files.load(path), None)
    placed = []
    for number, line in text.lines():
        word = line.strip()
        if word not in graph.slots:
            if not word or word.startswith("#"):
                continue
            if len(word) > 1 and word[0] == word[-1] and word[0] in "'\"":
                word = word[1:-1]
        placed.append((text.place(number), resolve_label(word, graph.slots.__contains__)))
    return placed
