"""GEXF, Gephi's own format."""

from ffddb._formats.edges.records import TWO_WAY, Records
from ffddb._formats.graphs.attributed import GraphBuilder
from ffddb._formats.graphs.markup import XmlReader
from ffddb._formats.options import ReadOptions
from ffddb._formats.text import Text


def read(text: Text, options: ReadOptions) -> Records:
    reader = _Reader(text)
    reader.walk("gexf")
    records = reader.builder.finish(options, reader.two_way, usually_directed=False)
    if reader.dynamic:
        records.warnings.append("The graph changes over time; all of its edges were read as one.")
    return records


class _Reader(XmlReader):
    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.builder = GraphBuilder("GEXF", text.name, text.place)
        self.two_way: bool | None = None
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
            self.two_way = TWO_WAY.get(attributes.get("defaultedgetype", "").strip().lower())
            self.dynamic = attributes.get("mode") == "dynamic"

    def end(self, tag: str, attributes: dict[str, str], line: int, characters: str) -> None:
        if tag == "node":
            self.builder.add_vertex(attributes.get("id"), self._values.pop(), line)
        elif tag == "edge":
            two_way = TWO_WAY.get(attributes.get("type", "").strip().lower())
            self.builder.add_edge(attributes, self._values.pop(), line, two_way)
        elif tag == "default" and self.parent == "attribute":
            (_, group, _), (_, attribute, _) = self.open[-2:]
            if group.get("class") == "edge":
                self.builder.defaults[attribute.get("title", attribute.get("id", ""))] = characters
