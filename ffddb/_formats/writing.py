"""Exports of a graph with its scores, for other tools and for loading again."""

import json
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from xml.sax.saxutils import quoteattr

import numpy as np
from numpy.typing import NDArray

from ffddb._callbacks import Notify
from ffddb._errors import InputError
from ffddb._formats.cells import csv_cell
from ffddb._formats.edges.weighting import EXACT_WEIGHT, STRENGTH_MARK
from ffddb._formats.files import Location
from ffddb._formats.options import OUTPUT_FORMATS
from ffddb._formats.replacing import replacing
from ffddb._model.edge_list import EdgeList
from ffddb._model.weights import format_weight
from ffddb._wording import counted, one_line, show

_XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@dataclass
class _Export:
    graph: EdgeList
    vertex_scores: list[float]
    edge_scores: list[float]
    score: str
    """The name of the scores' column or attribute."""

    @property
    def direction(self) -> str:
        return "directed" if self.graph.directed else "undirected"

    @property
    def xml_labels(self) -> list[str]:
        return [quoteattr(str(label)) for label in self.graph.labels]

    def edges(self) -> Iterator[tuple[int, int, str, str, float]]:
        """Yield tail, head, weight, the exact weight where the float is not, and score."""
        graph, fractions = self.graph, self.graph.weights.fractions
        columns = (graph.tails.tolist(), graph.heads.tolist(), graph.weights.floats.tolist())
        for i, (tail, head, weight) in enumerate(zip(*columns, strict=True)):
            exact = format_weight(fractions[i]) if i in fractions else ""
            yield tail, head, format_weight(weight), exact, self.edge_scores[i]


def write_graph(
    path: Location,
    graph: EdgeList,
    vertex_scores: NDArray[np.float64],
    edge_scores: NDArray[np.float64],
    *,
    output_format: str | None = None,
    estimate: bool = False,
    notify: Notify,
) -> None:
    """Write a file whole or not at all; "-" is standard output, and .gz compresses."""
    name = one_line(os.fsdecode(path))
    suffix = Path(name.lower().removesuffix(".gz")).suffix[1:]
    chosen = (output_format or ("csv" if name == "-" else suffix)).lower()
    if chosen not in OUTPUT_FORMATS:
        what = f"unknown format {show(output_format)}" if output_format else "unknown extension"
        raise InputError(f"{name}: {what}; use one of {', '.join(OUTPUT_FORMATS)}")
    _check_labels(graph, chosen, name)
    scores = (np.asarray(column, np.float64).tolist() for column in (vertex_scores, edge_scores))
    export = _Export(graph, next(scores), next(scores), "bc_estimate" if estimate else "bc")
    with replacing(path) as stream:
        stream.writelines(_WRITERS[chosen](export))
    if chosen == "csv":
        isolated = len(graph.labels) - len(np.union1d(graph.tails, graph.heads))
        if isolated:
            left_out = counted(isolated, "isolated vertex", "isolated vertices")
            notify(f"Left out {left_out}: CSV lists only edges; GraphML, GEXF and JSON keep all.")


def _check_labels(graph: EdgeList, chosen: str, name: str) -> None:
    texts = {label for label in graph.labels if isinstance(label, str)}
    for label in graph.labels:
        if isinstance(label, int):
            if str(label) in texts:
                raise InputError(f"{name}: the labels {label} and '{label}' would be one in a file")
        elif (chosen == "csv" and not label) or (
            chosen in ("graphml", "gexf") and _NOT_IN_XML.search(label)
        ):
            raise InputError(f"{name}: the format cannot hold the label {show(label)}; use JSON")


def _csv(export: _Export) -> Iterator[str]:
    cells = [csv_cell(str(label)) for label in export.graph.labels]
    score, scores = export.score, export.vertex_scores
    has_exact = bool(export.graph.weights.fractions)
    strength = export.graph.strength
    more = f",{EXACT_WEIGHT}" * has_exact + f",{STRENGTH_MARK}" * strength
    yield f"source,target,type,weight,{score},source_{score},target_{score}{more}\n"
    kind = export.direction.title()
    for tail, head, weight, exact, value in export.edges():
        ending = f",{exact}" * has_exact + ",true" * strength
        yield f"{cells[tail]},{cells[head]},{kind},{weight},"
        yield f"{value},{scores[tail]},{scores[head]}{ending}\n"


def _graphml(export: _Export) -> Iterator[str]:
    ids = export.xml_labels
    yield _XML_DECLARATION
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    keys = [
        ("node_bc", "node", export.score, "double"),
        ("edge_bc", "edge", export.score, "double"),
        ("weight", "edge", "weight", "double"),
    ]
    if export.graph.weights.fractions:
        keys.append(("exact", "edge", EXACT_WEIGHT, "string"))
    if export.graph.strength:
        keys.append(("mark", "edge", STRENGTH_MARK, "boolean"))
    for key, owner, name, kind in keys:
        yield f'  <key id="{key}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>\n'
    yield f'  <graph edgedefault="{export.direction}">\n'
    for identifier, value in zip(ids, export.vertex_scores, strict=True):
        yield f'    <node id={identifier}><data key="node_bc">{value}</data></node>\n'
    for tail, head, weight, exact, value in export.edges():
        data = f'<data key="weight">{weight}</data><data key="edge_bc">{value}</data>'
        data += f'<data key="exact">{exact}</data>' if exact else ""
        data += '<data key="mark">true</data>' * export.graph.strength
        yield f"    <edge source={ids[tail]} target={ids[head]}>{data}</edge>\n"
    yield "  </graph>\n</graphml>\n"


def _gexf(export: _Export) -> Iterator[str]:
    ids = export.xml_labels
    score = f'<attribute id="bc" title="{export.score}" type="double"/>'
    exact_key = f'<attribute id="exact" title="{EXACT_WEIGHT}" type="string"/>'
    mark_key = f'<attribute id="mark" title="{STRENGTH_MARK}" type="boolean"/>'
    yield _XML_DECLARATION
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n'
    yield f'  <graph defaultedgetype="{export.direction}" mode="static">\n'
    yield f'    <attributes class="node">{score}</attributes>\n'
    edge_keys = score + exact_key * bool(export.graph.weights.fractions)
    edge_keys += mark_key * export.graph.strength
    yield f'    <attributes class="edge">{edge_keys}</attributes>\n    <nodes>\n'
    for identifier, value in zip(ids, export.vertex_scores, strict=True):
        values = f'<attvalues><attvalue for="bc" value="{value}"/></attvalues>'
        yield f"      <node id={identifier} label={identifier}>{values}</node>\n"
    yield "    </nodes>\n    <edges>\n"
    for number, (tail, head, weight, exact, value) in enumerate(export.edges()):
        values = f'<attvalue for="bc" value="{value}"/>'
        values += f'<attvalue for="exact" value="{exact}"/>' if exact else ""
        values += '<attvalue for="mark" value="true"/>' * export.graph.strength
        yield f'      <edge id="{number}" source={ids[tail]} target={ids[head]} weight="{weight}">'
        yield f"<attvalues>{values}</attvalues></edge>\n"
    yield "    </edges>\n  </graph>\n</gexf>\n"


def _json(export: _Export) -> Iterator[str]:
    ids = [json.dumps(label) for label in export.graph.labels]
    yield f'{{"directed": {json.dumps(export.graph.directed)}, "multigraph": false, '
    yield '"graph": {},\n"nodes": ['
    for i, (identifier, value) in enumerate(zip(ids, export.vertex_scores, strict=True)):
        yield f'{"," * (i > 0)}\n  {{"id": {identifier}, "{export.score}": {value}}}'
    yield '\n],\n"edges": ['
    for i, (tail, head, weight, exact, value) in enumerate(export.edges()):
        rest = f'"weight": {weight}, "{export.score}": {value}'
        rest += f', "{EXACT_WEIGHT}": "{exact}"' if exact else ""
        rest += f', "{STRENGTH_MARK}": true' * export.graph.strength
        yield f'{"," * (i > 0)}\n  {{"source": {ids[tail]}, "target": {ids[head]}, {rest}}}'
    yield "\n]}\n"


_WRITERS: dict[str, Callable[[_Export], Iterator[str]]] = {
    "csv": _csv,
    "graphml": _graphml,
    "gexf": _gexf,
    "json": _json,
}
