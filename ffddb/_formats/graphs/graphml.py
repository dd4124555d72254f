"""GraphML, as NetworkX, OSMnx, igraph, Gephi and yEd write it."""

import re
from collections.abc import Iterator
from functools import cache
from xml.parsers import expat

from ffddb._formats.edges.direction import is_undirected
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.edges.weight_column import EXACT_WEIGHT, STRENGTH_MARK
from ffddb._formats.export import Export
from ffddb._formats.graphs.attributed import GraphBuilder
from ffddb._formats.graphs.xml_common import XML_DECLARATION, Keys, XmlReader, escape
from ffddb._formats.options import ReadOptions
from ffddb._formats.text import Text

_MAY_NEED_ESCAPE = re.compile(r"[^A-Za-z0-9._:-]|_(?=x[0-9A-F]{4,6}_)")
_DATA = '<data key="{}">{}</data>'


def read(text: Text, options: ReadOptions) -> RawGraph:
    reader = _Reader(text)
    reader.walk("graphml")
    if not reader.graphs:
        raise text.error(1, "the GraphML has no graph")
    raw = reader.builder.finish(options, reader.undirected)
    labels = [reader.escaped.get(str(label), label) for label in raw.labels]
    if len(set(labels)) == len(labels):
        raw.labels = labels
    return raw


def _as_id(label: str) -> str:
    """Escape what GraphML's schema forbids in an id, so that "New York" is New_x0020_York."""
    escaped = _MAY_NEED_ESCAPE.sub(lambda found: _id_character(found[0]), label)
    return escaped or "_x0000_"


@cache
def _id_character(character: str) -> str:
    # The parser knows which letters of other scripts an XML name may have.
    try:
        if not character.isascii():
            expat.ParserCreate().Parse(f"<a{character}b/>", True)
            return character
    except expat.ExpatError:
        pass
    return f"_x{ord(character):04X}_"


def _key_name(attributes: dict[str, str]) -> str:
    return attributes.get("attr.name", attributes["id"])


class _Reader(XmlReader):
    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.builder = GraphBuilder("GraphML", text.name, text.place)
        self.graphs = 0
        self.undirected: bool | None = None
        self.escaped: dict[str, str] = {}
        """The exact label of each vertex whose id is its escaped label, as in an export."""
        self._defaults: list[bool | None] = []
        """Whether edges are undirected in each nested graph that is open."""
        self._key_names: dict[tuple[str, str], str] = {}
        self._data: list[dict[str, str]] = []

    @property
    def _default(self) -> bool | None:
        return self._defaults[-1] if self._defaults else None

    def start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        if tag in ("node", "edge") and self.parent == "graph":
            self._data.append({})
        elif tag == "key" and "id" in attributes:
            # Some writers use one id for a key of nodes and for another of edges.
            for owner in (attributes.get("for", "all"), "all"):
                self._key_names[owner, attributes["id"]] = _key_name(attributes)
            key = attributes.get("for", "all"), _key_name(attributes)
            self.builder.types[key] = attributes.get("attr.type", "")
        elif tag == "graph" and len(self.open) == 1:
            self.graphs += 1
            self.undirected = is_undirected("directed", attributes.get("edgedefault"))
            if self.graphs > 1:
                raise self.text.error(line, "a second graph; keep one graph in the file")
        elif tag == "graph":
            own = is_undirected("directed", attributes.get("edgedefault"))
            self._defaults.append(self._default if own is None else own)
        elif tag == "hyperedge":
            raise self.text.error(line, "a hyperedge; an edge must have exactly two ends")

    def end(self, tag: str, attributes: dict[str, str], line: int, characters: str) -> None:
        if tag == "data" and self._data and self.parent in ("node", "edge"):
            key = attributes.get("key", "")
            name = self._key_names.get((self.parent, key)) or self._key_names.get(("all", key), key)
            owner = self.open[-1][1].get("id", "") if name == "label" else ""
            if "_x" in owner and self.parent == "node" and owner == _as_id(characters):
                self.escaped[owner] = characters
            elif characters.strip():
                self._data[-1][name] = characters
        elif tag == "data" and self.parent == "graph" and not self._defaults and characters.strip():
            key = attributes.get("key", "")
            name = self._key_names.get(("graph", key)) or self._key_names.get(("all", key), key)
            self.builder.graph[name] = characters
        elif tag == "graph" and self._defaults:
            self._defaults.pop()
        elif tag == "node" and self.parent == "graph":
            self.builder.add_vertex(attributes.get("id"), self._data.pop(), line)
        elif tag == "edge" and self.parent == "graph":
            own = is_undirected("directed", attributes.get("directed"))
            undirected = self._default if own is None else own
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
            if key_attributes.get("for", "all") in ("node", "all") and "id" in key_attributes:
                self.builder.vertex_defaults[_key_name(key_attributes)] = characters


def write(export: Export) -> Iterator[str]:
    labels = list(map(str, export.graph.labels))
    ids = list(map(_as_id, labels))
    has_labels = ids != labels or export.has_names
    own, of_vertices, of_edges = (
        export.graph.attributes.graph,
        export.vertex_rows("label"),
        export.edge_rows(),
    )
    kept = {"graph": Keys("g", [own]), "node": Keys("v", of_vertices), "edge": Keys("e", of_edges)}
    yield XML_DECLARATION
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    keys = [
        ("node_bc", "node", export.score_name, "double"),
        ("edge_bc", "edge", export.score_name, "double"),
        ("weight", "edge", "weight", "double"),
    ]
    if has_labels:
        keys.append(("label", "node", "label", "string"))
    if export.graph.weights.fractions:
        keys.append(("exact", "edge", EXACT_WEIGHT, "string"))
    if export.graph.strength:
        keys.append(("mark", "edge", STRENGTH_MARK, "boolean"))
    keys += [(key, of, name, kind) for of in kept for key, name, kind in kept[of].declarations()]
    for key, owner, name, kind in keys:
        yield f'  <key id="{key}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>\n'
    yield f'  <graph edgedefault="{export.direction}">\n'
    if own:
        yield f"    {kept['graph'].elements(_DATA, own)}\n"
    for identifier, label, value, row in zip(
        ids, labels, export.vertex_scores, of_vertices, strict=True
    ):
        data = _DATA.format("label", escape(label)) if has_labels else ""
        data += kept["node"].elements(_DATA, row) if row else ""
        yield f'    <node id="{identifier}">{data}<data key="node_bc">{value}</data></node>\n'
    for (tail, head, weight, exact, value), row in zip(export.edges(), of_edges, strict=True):
        data = f'<data key="weight">{weight}</data><data key="edge_bc">{value}</data>'
        data += f'<data key="exact">{exact}</data>' if exact else ""
        data += '<data key="mark">true</data>' * export.graph.strength
        data += kept["edge"].elements(_DATA, row) if row else ""
        yield f'    <edge source="{ids[tail]}" target="{ids[head]}">{data}</edge>\n'
    yield "  </graph>\n</graphml>\n"
