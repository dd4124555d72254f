"""GEXF, Gephi's own format."""

from collections.abc import Iterator

from ffddb._formats.edges.direction import IS_UNDIRECTED
from ffddb._formats.edges.parts import merged_time_warnings
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.edges.weight_column import EXACT_WEIGHT, STRENGTH_MARK
from ffddb._formats.export import Export
from ffddb._formats.graphs.attributed import GraphBuilder
from ffddb._formats.graphs.xml_common import XML_DECLARATION, Keys, XmlReader, escape
from ffddb._formats.options import ReadOptions
from ffddb._formats.text import Text
from ffddb._model.attributes import Unquoted

_VALUE = '<attvalue for="{}" value="{}"/>'
_TIMES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}


def read(text: Text, options: ReadOptions) -> RawGraph:
    reader = _Reader(text)
    reader.walk("gexf")
    raw = reader.builder.finish(options, reader.undirected, directed_by_default=False)
    raw.default_is_guess = False
    raw.warnings += merged_time_warnings(options) * reader.dynamic
    return raw


def _title(owner: str, attribute: dict[str, str]) -> str:
    """Return an attribute's name. For edges, the id or title "weight" is reserved, in any case."""
    key = attribute.get("id", "")
    title = attribute.get("title", key)
    return "weight" if owner == "edge" and "weight" in (key.lower(), title.lower()) else title


class _Reader(XmlReader):
    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.builder = GraphBuilder("GEXF", text.name, text.place)
        self.undirected: bool | None = None
        self.dynamic = False
        self._titles: dict[tuple[str, str], str] = {}
        self._values: list[dict[str, str]] = []
        self._dynamic_weights: list[str] = []
        self._dynamic_keys: set[tuple[str, str]] = set()

    def start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        timed = not _TIMES.isdisjoint(attributes) and tag != "graph"
        self.dynamic = self.dynamic or timed
        if tag in ("node", "edge"):
            own = "label" if tag == "node" else "weight"
            self._values.append({own: attributes[own]} if own in attributes else {})
        elif tag == "attvalue" and self._values and len(self.open) > 1:
            key = self.open[-2][0], attributes.get("for", attributes.get("id", ""))
            title, value = self._titles.get(key, key[1]), attributes.get("value", "")
            if title == "weight" and key[0] == "edge" and (timed or key in self._dynamic_keys):
                self._dynamic_weights.append(value)
            else:
                self._values[-1].setdefault(title, value)
        elif tag == "attribute" and self.parent == "attributes":
            group = self.open[-1][1]
            key = group.get("class", ""), attributes.get("id", "")
            self._titles[key] = _title(key[0], attributes)
            if group.get("mode") == "dynamic":
                self._dynamic_keys.add(key)
        elif tag == "graph":
            self.undirected = IS_UNDIRECTED.get(
                attributes.get("defaultedgetype", "").strip().lower()
            )

    def end(self, tag: str, attributes: dict[str, str], line: int, characters: str) -> None:
        if tag == "edge" and "label" in attributes:
            self._values[-1].setdefault("label", attributes["label"])
        if tag == "position" and self.parent == "node":
            for axis in attributes.keys() & {"x", "y"}:
                self._values[-1].setdefault(axis, Unquoted(attributes[axis]))
        elif tag == "attribute" and self.parent == "attributes":
            key = self.open[-1][1].get("class", ""), attributes.get("id", "")
            self.builder.types[key[0], self._titles[key]] = attributes.get("type", "")
        elif tag == "node":
            self.builder.add_vertex(attributes.get("id"), self._values.pop(), line)
        elif tag == "edge":
            undirected = IS_UNDIRECTED.get(attributes.get("type", "").strip().lower())
            values = self._values.pop()
            if not self._dynamic_weights:
                self.builder.add_edge(attributes, values, line, undirected)
            # A dynamic weight overrides the static one. The edge is repeated for each of its times.
            for weight in self._dynamic_weights:
                self.builder.add_edge(attributes, values | {"weight": weight}, line, undirected)
            self._dynamic_weights.clear()
        elif tag == "default" and self.parent == "attribute":
            (_, group, _), (_, attribute, _) = self.open[-2:]
            if group.get("class") == "edge":
                self.builder.defaults[_title("edge", attribute)] = characters
            elif "title" in attribute:
                self.builder.vertex_defaults[attribute["title"]] = characters


def write(export: Export) -> Iterator[str]:
    ids = [f'"{escape(str(label))}"' for label in export.graph.labels]
    of_vertices, of_edges = export.vertex_rows("label"), export.edge_rows()
    vertex_keys, kept_keys = Keys("v", of_vertices), Keys("e", of_edges)
    score = f'<attribute id="bc" title="{export.score_name}" type="double"/>'
    exact_key = f'<attribute id="exact" title="{EXACT_WEIGHT}" type="string"/>'
    mark_key = f'<attribute id="mark" title="{STRENGTH_MARK}" type="boolean"/>'
    yield XML_DECLARATION
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n'
    yield f'  <graph defaultedgetype="{export.direction}" mode="static">\n'
    yield f'    <attributes class="node">{score}{_declared(vertex_keys)}</attributes>\n'
    edge_keys = score + exact_key * bool(export.graph.weights.fractions)
    edge_keys += mark_key * export.graph.strength + _declared(kept_keys)
    yield f'    <attributes class="edge">{edge_keys}</attributes>\n    <nodes>\n'
    for identifier, value, row in zip(ids, export.vertex_scores, of_vertices, strict=True):
        values = _VALUE.format("bc", value) + vertex_keys.elements(_VALUE, row)
        values = f"<attvalues>{values}</attvalues>"
        yield f"      <node id={identifier} label={identifier}>{values}</node>\n"
    yield "    </nodes>\n    <edges>\n"
    for number, (tail, head, weight, exact, value) in enumerate(export.edges()):
        values = f'<attvalue for="bc" value="{value}"/>'
        values += f'<attvalue for="exact" value="{exact}"/>' if exact else ""
        values += '<attvalue for="mark" value="true"/>' * export.graph.strength
        values += kept_keys.elements(_VALUE, of_edges[number]) if of_edges[number] else ""
        yield f'      <edge id="{number}" source={ids[tail]} target={ids[head]} weight="{weight}">'
        yield f"<attvalues>{values}</attvalues></edge>\n"
    yield "    </edges>\n  </graph>\n</gexf>\n"


def _declared(keys: Keys) -> str:
    return "".join(
        f'<attribute id="{key}" title="{name}" type="{kind}"/>'
        for key, name, kind in keys.declarations()
    )
