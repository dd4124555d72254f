"""Pajek. NetworkX's reader handles neither lists of neighbours nor a mix of arcs and edges."""

import re
from collections.abc import Iterable

import numpy as np

from ffddb._formats.edges import parts
from ffddb._formats.edges.numbers import is_number_or_missing, is_numeric, read_numbers
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.graphs.numbered import NumberedEdges, parse_whole
from ffddb._formats.options import ReadOptions
from ffddb._formats.text import Text
from ffddb._model.attributes import Attributes, Row, Unquoted
from ffddb._wording import show

Lines = list[tuple[int, str]]

_VERTEX = re.compile(r'(\S+)\s*(?:"(.*?)"(?!\S)|(\S*))')
_RELATION = re.compile(r':\s*+(\d++)\s*+"?([^"]*)')
_RELATION_PREFIX = re.compile(r"(\d++)\s*+:")
_INTERVALS = re.compile(r"\s\[[\d\s,*-]++\]")
_OTHER_OBJECTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_EDGE_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def read(text: Text, options: ReadOptions) -> RawGraph:
    networks = _networks(text.lines())
    if not networks:
        raise text.error(1, "Pajek needs a line '*Vertices N'")
    names = [name or str(number) for number, (name, _) in enumerate(networks, 1)]
    chosen, warnings = parts.choose_part(names, "network", text.name, options)
    reader = _Reader(text)
    for line, content in networks[chosen][1]:
        if content[0] == "*":
            reader.begin_section(line, content)
        else:
            reader.read_line(line, content)
    raw = reader.finish(options)
    raw.warnings += warnings + parts.merged_time_warnings(options) * reader.has_intervals
    relations = [reader.relation_names.get(number) or number for number in reader.relations]
    return parts.choose_relation(raw, relations, text.name, options, can_choose=len(networks) == 1)


def _networks(lines: Iterable[tuple[int, str]]) -> list[tuple[str, Lines]]:
    """Return the name and the lines of each network of a project, without its other objects."""
    networks: list[tuple[str, Lines]] = []
    current: Lines | None = None
    has_vertices = False
    for line, content in lines:
        content = content.strip()
        if not content or content[0] in "%#":
            continue
        section = content.split()[0].lower() if content[0] == "*" else ""
        if section in _OTHER_OBJECTS:
            current, has_vertices = [], False
            continue
        if section == "*network" or current is None or (section == "*vertices" and has_vertices):
            current, has_vertices = [], False
            networks.append((content[8:].strip() if section == "*network" else "", current))
        elif section in _EDGE_SECTIONS and networks:
            current = networks[-1][1]  # A partition may stand between the vertices and the edges.
        has_vertices |= section == "*vertices"
        current.append((line, content))
    return networks


class _Reader:
    def __init__(self, text: Text) -> None:
        self.text = text
        self.section = ""
        self.edges: NumberedEdges | None = None
        self.first_mode = 0
        """In a two-mode network, the number of vertices of the first kind."""
        self.names: dict[int, str] = {}
        self.positions: dict[int, Row] = {}
        self.undirected: list[bool] = []
        self.sections: set[str] = set()
        self.matrix: list[tuple[int, str]] = []
        self.relation = "1"
        self.relations: list[str] = []
        """The number of each edge's relation."""
        self.relation_names: dict[str, str] = {}
        self.has_intervals = False

    def begin_section(self, line: int, content: str) -> None:
        self._end_matrix()
        words = content.replace(":", " :", 1).split()
        section = words[0].lower()
        if section == "*vertices":
            self.edges = NumberedEdges(self.text, line, "".join(words[1:2]))
            if words[2:] and words[2][0].isdigit():
                self.first_mode = parse_whole(self.text, line, words[2], "the first mode's size")
        elif section in _EDGE_SECTIONS:
            relation = _RELATION.search(content)
            self.relation = relation[1] if relation else "1"
            if relation and relation[2].strip():
                self.relation_names[self.relation] = relation[2].strip()
        elif section != "*network":
            raise self.text.error(line, f"unknown section {show(words[0])}")
        self.section = section
        self.sections.add(section)

    def read_line(self, line: int, content: str) -> None:
        if self.edges is None:
            raise self.text.error(line, "expected '*Vertices N' before this line")
        relation = self.relation
        if self.section != "*vertices" and (":" in content or "[" in content):
            if prefix := _RELATION_PREFIX.match(content):
                relation, content = prefix[1], content[prefix.end() :]
            content, intervals = _INTERVALS.subn("", content)
            self.has_intervals |= bool(intervals)
        words = content.split()
        if self.section == "*vertices":
            found = _VERTEX.match(content)
            assert found
            vertex = self.edges.vertex(line, found[1])
            self.names[vertex] = (found[2] or found[3] or "").strip()
            position = content[found.end() :].split()[:2]
            if len(position) == 2 and all(map(is_numeric, position)):
                self.positions[vertex] = dict(zip("xy", map(Unquoted, position), strict=True))
        elif self.section == "*matrix":
            self.matrix += [(line, word) for word in words]
        elif self.section.endswith("list"):
            for head in words[1:]:
                self._add(line, words[0], head, "", relation)
        elif len(words) < 2:
            raise self.text.error(line, f"an edge needs two vertices, not {show(content)}")
        else:
            # Drawing options come as a word and its value, and may stand where the weight would.
            is_option = (
                len(words) > 3 and len(words) % 2 == 0 and not is_number_or_missing(words[2])
            )
            self._add(line, words[0], words[1], "" if is_option else "".join(words[2:3]), relation)

    def finish(self, options: ReadOptions) -> RawGraph:
        self._end_matrix()
        if self.edges is None:
            raise self.text.error(1, "Pajek needs a line '*Vertices N'")
        raw = self.edges.finish("Pajek", options)
        raw.undirected = np.array(self.undirected, np.bool_)
        raw.directed_by_default = not self.sections & {"*edges", "*edgeslist"}
        names = [self.names.get(i) or label for i, label in enumerate(raw.labels)]
        # NetworkX writes 0 0 for every vertex of a graph that has no coordinates.
        if len({tuple(row.values()) for row in self.positions.values()}) > 1:
            rows = [self.positions.get(vertex, {}) for vertex in range(len(names))]
            raw.attributes = Attributes(vertices=rows)
        if len(set(names)) == len(names):
            raw.labels = names
        else:
            raw.details.append("vertices named by number, as their labels are not unique")
        return raw

    def _add(
        self, line: int, tail: str, head: str, weight: str, relation: str, undirected: bool = False
    ) -> None:
        assert self.edges is not None
        self.edges.add(line, tail, head, weight)
        self.relations.append(relation)
        self.undirected.append(undirected or self.section.startswith("*edges"))

    def _end_matrix(self) -> None:
        if not self.matrix or self.edges is None:
            return
        # A two-mode matrix has a row for each vertex of one kind, and a column for each other.
        size = self.edges.size
        offset = self.first_mode if len(self.matrix) != size**2 else 0
        rows, columns = offset or size, size - offset
        if len(self.matrix) != rows * columns:
            cause = f"the matrix has {len(self.matrix):,} values, not {rows} by {columns}"
            raise self.text.error(self.matrix[0][0], cause)
        cells = read_numbers([word for _, word in self.matrix]).floats.reshape(rows, columns)
        symmetric = not offset and np.array_equal(cells, cells.T)
        for row, column in np.argwhere(np.triu(cells) if symmetric else cells).tolist():
            line, word = self.matrix[row * columns + column]
            ends = str(row + 1), str(offset + column + 1)
            self._add(line, *ends, word, self.relation, symmetric or bool(offset))
        self.matrix = []
