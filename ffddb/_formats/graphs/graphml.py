"""GraphML, as NetworkX, OSMnx, igraph, Gephi and yEd write it."""

from collections.abc import Iterator

from ffddb._formats.edges.raw_graph import IS_UNDIRECTED, RawGraph
from ffddb._formats.edges.weight_column import EXACT_WEIGHT, STRENGTH_MARK
from ffddb._formats.export import Export
from ffddb._formats.graphs.attributed import GraphBuilder
from ffddb._formats.graphs.xml_common import XML_DECLARATION, XmlReader, quoted_labels
from ffddb._formats.options import ReadOptions
from ffddb._formats.text import Text

_IS_UNDIRECTED = {**IS_UNDIRECTED, "false": True, "true": False, "0": True, "1": False}


def read(text: Text, options: ReadOptions) -> RawGraph:
    reader = _Reader(text)
    reader.walk("graphml")
    if not reader.graphs:
        raise text.error(1, "the GraphML has no graph")
    return reader.builder.finish(options, reader.undirected)


def _key_name(attributes: dict[str, str]) -> str:
    return attributes.get("attr.name", attributes["id"])


class _Reader(XmlReader):
    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.builder = GraphBuilder("GraphML", text.name, text.place)
        self.graphs = 0
        self.undirected: bool | None = None
        self._key_names: dict[tuple[str, str], str] = {}
        self._data: list[dict[str, str]] = []

    def start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        if tag in ("node", "edge") and self.parent == "graph":
            self._data.append({})
        elif tag == "key" and "id" in attributes:
            # Some writers use one id for a key of nodes and for another of edges.
            for owner in (attributes.get("for", "all"), "all"):
                self._key_names[owner, attributes["id"]] = _key_name(attributes)
        elif tag == "graph" and len(self.open) == 1:
            self.graphs += 1
            self.undirected = _IS_UNDIRECTED.get(attributes.get("edgedefault", "").strip().lower())
            if self.graphs > 1:
                raise self.text.error(line, "a second graph; keep one graph in the file")
        elif tag == "hyperedge":
            raise self.text.error(line, "a hyperedge; an edge must have exactly two ends")

    def end(self, tag: str, attributes: dict[str, str], line: int, characters: str) -> None:
        if tag == "data" and self._data and self.parent in ("node", "edge"):
            key = attributes.get("key", "")
            if characters.strip():
                shared = self._key_names.get(("all", key), key)
                self._data[-1][self._key_names.get((self.parent, key), shared)] = characters
        elif tag == "node" and self.parent == "graph":
            self.builder.add_vertex(attributes.get("id"), self._data.pop(), line)
        elif tag == "edge" and self.parent == "graph":
            undirected = _IS_UNDIRECTED.get(attributes.get("directed", "").strip().lower())
            data = self._data.pop()
            if "weight" in attributes:
                data.setdefault("weight", attributes["weight"])
            self.builder.add_edge(attributes, data, line, undirected)
        elif tag == "NodeLabel" and self._data and characters.strip():
            self._data[-1].setdefault("label", characters)
        elif tag == "default" and self.parent == "key":
            key_attributes = self.open[-1][1]
            if key_attributes.get("for", "all") in ("edge", "all") and "id" in key_attributes:
                self.builder.defaults[_key_name(key_attributes)] = characters


def write(export: Export) -> Iterator[str]:
    ids = quoted_labels(export.graph.labels)
    yield XML_DECLARATION
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    keys = [
        ("node_bc", "node", export.score_name, "double"),
        ("edge_bc", "edge", export.score_name, "double"),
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
