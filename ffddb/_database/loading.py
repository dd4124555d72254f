"""Make the first state of a database from a user's graph, and later ones for another engine."""

import dataclasses
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ffddb._database.options import Host
from ffddb._database.recovery import rebuilt
from ffddb._database.session import Session
from ffddb._database.state import State
from ffddb._engines.protocol import GaveUpError
from ffddb._errors import InputError, NotFoundError
from ffddb._formats import files
from ffddb._formats.options import ReadOptions
from ffddb._formats.reading import read_graph
from ffddb._formats.text import decode
from ffddb._model.engine_names import FFD_ENGINES
from ffddb._model.graph import Graph
from ffddb._model.labels import Label, parse_label, read_word, unknown_vertex
from ffddb._model.scaling import choose_unit, rounding_note
from ffddb._model.weights import format_weight, parse_weight
from ffddb._store.protocol import Settings, Store


def read_options(given: Mapping[str, Any]) -> ReadOptions:
    known = [field.name for field in dataclasses.fields(ReadOptions)]
    if unknown := given.keys() - known:
        raise InputError(
            f"unknown option {min(unknown)!r}; those for reading are {', '.join(known)}"
        )
    return ReadOptions(**given)


def snapshot_options(settings: Settings, overrides: Mapping[str, Any]) -> ReadOptions:
    """Read a snapshot as the first graph was read, but for the overrides."""
    fixed = {"directed": settings.directed, "strength": settings.strength}
    for name, value in fixed.items():
        if overrides.get(name) not in (None, value):
            raise InputError(f"this database was loaded with {name}={value}, which cannot change")
    stored = dict(settings.read_options or {})
    if overrides.get("unweighted") or overrides.get("weight") is not None:
        stored.pop("weight", None)
        stored.pop("unweighted", None)
    return read_options({**stored, **overrides, **fixed})


def first_state(
    source: Any, options: ReadOptions, settings: Settings, host: Host, sources: Any
) -> State:
    edges = read_graph(source, options, host.notify)
    graph, strength = Graph.from_edge_list(edges), edges.strength
    del edges  # Its memory is better spent on the engine.
    settings = settings._replace(
        directed=graph.directed,
        strength=strength,
        sources=None if sources is None else _source_labels(sources, graph),
        read_options=_storable(options),
    )
    unit = choose_unit(graph, settings.strength)
    if unit.rounded:
        host.notify(rounding_note(unit))
    return State(settings, host, graph, unit, 0).build()


def fill(store: Store, state: State, source: Any) -> None:
    """Write a first state into a store."""
    summary = f"load {file_name(source) or 'a graph'}"
    store.load(state.settings, state.record(summary, None, state.graph.edge_count), state.graph)
    store.write_scores(state.graph, state.standing.scores)
    store.write_checkpoint(0, state.graph, state.save())


def switched(session: Session, name: str, host: Host) -> State:
    """Return a state on another engine. From one FFD engine to the other it keeps its history."""
    settings, head = session.store.head()
    settings = host.stored(settings)._replace(engine=name)
    if name in FFD_ENGINES and head.engine in FFD_ENGINES and settings.scheduler is None:
        old = session.state()
        if old.engine.name in FFD_ENGINES:
            with suppress(GaveUpError):  # Then `build` refuses it, and gives the estimate.
                state = State(settings, host, old.graph, old.ruler.unit, old.step)
                state.restore(name, old.base, old.save()).unsaved = True
                return state
    graph = session.graph()
    session.make_room()
    return rebuilt(settings, host, graph, head)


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
    elif isinstance(sources, Iterable):
        placed = [("sources", parse_label(label)) for label in sources]
    else:
        raise InputError(f"sources is a collection of labels or a file of them, not {sources!r}")
    for place, label in placed:
        if label not in graph.slots:
            raise NotFoundError(f"{place}: {unknown_vertex(label, graph.slots)}")
    if not placed:
        raise InputError("sources names no vertex")
    return list(dict.fromkeys(label for _, label in placed))


def _read_sources(path: files.Location, graph: Graph) -> list[tuple[str, Label]]:
    """Read one label a line, which may be in quotes. Other lines are blank or comments."""
    text = decode(files.load(path), None)
    placed = []
    for number, line in text.lines():
        word = line.strip()
        if word not in graph.slots:
            if not word or word.startswith("#"):
                continue
            if len(word) > 1 and word[0] == word[-1] and word[0] in "'\"":
                word = word[1:-1]
        placed.append((text.place(number), read_word(word, graph.slots.__contains__)))
    return placed
