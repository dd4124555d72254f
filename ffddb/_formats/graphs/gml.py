"""GML. NetworkX's reader refuses repeated edges and unlabelled nodes, which real files have."""

import html
import re
from typing import Any

from ffddb._formats import limits
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.graphs.attributed import GraphBuilder
from ffddb._formats.options import ReadOptions
from ffddb._formats.text import Text
from ffddb._model.attributes import Unquoted
from ffddb._wording import show

_GAP = r"\s*+(?>(?:#[^\n]*+\s*+)*)"
_ENTRY = re.compile(rf'{_GAP}(?:(\])|([^\s\[\]"]++){_GAP}(?:(\[)|"([^"]*+)"|([^\s\[\]"]++))|\Z)')
_ENTITY = re.compile(r"&#?\w{1,30};")
_SKIP = re.compile(_GAP)
_SINGLE = {"id", "label", "source", "target", "directed", "weight"}


def read(text: Text, options: ReadOptions) -> RawGraph:
    builder = GraphBuilder("GML", text.name, lambda offset: text.place(text.line_at(offset)))
    graph: dict[str, Any] | None = None
    open_lists: list[tuple[str, int, dict[str, Any]]] = [("", 0, {})]
    position = 0
    while (entry := _ENTRY.match(text.content, position)) and entry.lastindex:
        position = entry.end()
        close, key, opening, quoted, bare = entry.groups()
        if opening:
            open_lists.append((key.lower(), entry.start(2), {}))
            if len(open_lists) > limits.MAX_NESTING + 1:
                raise limits.too_deep(builder.place(position))
        elif not close:
            _put(open_lists[-1][2], key, Unquoted(bare) if bare else _unescape(quoted))
        elif len(open_lists) == 1:
            raise text.error(text.line_at(position), "a ] has no matching [")
        else:
            name, start, values = open_lists.pop()
            if len(open_lists) == 2 and open_lists[1][0] == "graph" and name in ("node", "edge"):
                _add(builder, name, values, start)
            elif len(open_lists) > 1 and name not in _SINGLE:
                _put(open_lists[-1][2], name, values)
            elif len(open_lists) == 1 and name == "graph":
                if graph is not None:
                    cause = "a second graph; keep one graph in the file"
                    raise text.error(text.line_at(start), cause)
                graph = values
    if entry is None:
        gap = _SKIP.match(text.content, position)
        assert gap
        found = show(text.content[gap.end() : gap.end() + 80].partition("\n")[0])
        raise text.error(text.line_at(gap.end()), f"expected a key and a value, not {found}")
    if len(open_lists) > 1:
        name, start, _ = open_lists[-1]
        raise text.error(text.line_at(start), f"the file ends before {show(name)} is closed")
    if graph is None:
        raise text.error(1, "the GML has no graph")
    builder.graph = {k: v for k, v in graph.items() if k not in ("directed", "multigraph")}
    raw = builder.finish(options, _undirected(graph), directed_by_default=False)
    raw.default_is_guess = False
    return raw


def _put(values: dict[str, Any], key: str, value: object) -> None:
    """A repeated key makes a list. NetworkX marks a list of one item with an extra first value."""
    if key not in values:
        values[key] = [] if value == "_networkx_list_start" else value
    elif isinstance(values[key], list):
        values[key].append(value)
    elif key not in _SINGLE:
        values[key] = [values[key], value]


def _add(builder: GraphBuilder, name: str, values: dict[str, Any], start: int) -> None:
    if name == "node":
        builder.add_vertex(values.pop("id", values.get("label")), values, start)
    else:
        ends = {end: values.pop(end, None) for end in ("source", "target")}
        builder.add_edge(ends, values, start)


def _undirected(graph: dict[str, Any]) -> bool | None:
    return graph["directed"].lower() in ("0", "false") if "directed" in graph else None


def _unescape(value: str) -> str:
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), value)
