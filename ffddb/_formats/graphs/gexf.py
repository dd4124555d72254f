"""GEXF, Gephi's own format."""

from collections.abc import Iterator

from ffddb._formats.edges.raw_graph import IS_UNDIRECTED, RawGraph
from ffddb._formats.edges.weight_column import EXACT_WEIGHT, STRENGTH_MARK
from ffddb._formats.export import Export
from ffddb._formats.graphs.attributed import GraphBuilder
from ffddb._formats.graphs.xml_common import XML_DECLARATION, XmlReader, quoted_labels
from ffddb._formats.options import ReadOptions
from ffddb._formats.text import Text


def read(text: Text, options: ReadOptions) -> RawGraph:
    reader = _Reader(text)
    reader.walk("gexf")
    raw = reader.builder.finish(options, reader.undirected, directed_by_default=False)
    if reader.dynamic:
        raw.warnings.append(
            "The graph changes over time; the edges of all times were read as one graph."
        )
    return raw


class _Reader(XmlReader):
    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.builder = GraphBuilder("GEXF", text.name, text.place)
        self.undirected: bool | None = None
        self.dynamic = False
        self._titles: dict[tuple[str, str], str] = {}
        self._values: list[dict[str, str]] = []

    def start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        if tag in ("node", "edge"):
            own = "label" if tag == "node" else "weight"
            self._values.append({own: attributes[own]} if own in attributes else {})
        elif tag == "attvalue" and self._values and len(self.open) > 1:
            key = attributes.get("for", attributes.get("id", ""))
            title = self._titles.get((self.open[-2][0], key), key)
            self._values[-1].setdefault(title, attributes.get("value", ""))
        elif tag == "attribute" and self.parent == "attributes":
            key = attributes.get("id", "")
            self._titles[self.open[-1][1].get("class", ""), key] = attributes.get("title", key)
        elif tag == "graph":
            self.undirected = IS_UNDIRECTED.get(
                attributes.get("defaultedgetype", "").strip().lower()
            )
            self.dynamic = attributes.get("mode") == "dynamic"

    def end(self, tag: str, attributes: dict[str, str], line: int, characters: str) -> None:
        if tag == "node":
            self.builder.add_vertex(attributes.get("id"), self._values.pop(), line)
        elif tag == "edge":
            undirected = IS_UNDIRECTED.get(attributes.get("type", "").strip().lower())
            self.builder.add_edge(attributes, self._values.pop(), line, undirected)
        elif tag == "default" and self.parent == "attribute":
            (_, group, _), (_, attribute, _) = self.open[-2:]
            if group.get("class") == "edge":
                self.builder.defaults[attribute.get("title", attribute.get("id", ""))] = characters


def write(export: Export) -> Iterator[str]:
    ids = quoted_labels(export.graph.labels)
    score = f'<attribute id="bc" title="{export.score_name}" type="double"/>'
    exact_key = f'<attribute id="exact" title="{EXACT_WEIGHT}" type="string"/>'
    mark_key = f'<attribute id="mark" title="{STRENGTH_MARK}" type="boolean"/>'
    yield XML_DECLARATION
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
