"""Pajek. NetworkX's reader handles neither lists of neighbours nor a mix of arcs and edges."""

import re

import numpy as np

from ffddb._formats.edges.numbers import is_number_or_missing, read_numbers
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.graphs.numbered import NumberedEdges
from ffddb._formats.options import ReadOptions
from ffddb._formats.text import Text
from ffddb._wording import show

_VERTEX = re.compile(r'(\S+)\s*(?:"(.*?)"(?!\S)|(\S*))')
_IGNORED_SECTIONS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_EDGE_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def read(text: Text, options: ReadOptions) -> RawGraph:
    reader = _Reader(text)
    for line, content in text.lines():
        content = content.strip()
        if content.startswith("*"):
            reader.begin_section(line, content.split())
        elif content and not content.startswith(("%", "#")):
            reader.read_line(line, content)
    return reader.finish(options)


class _Reader:
    def __init__(self, text: Text) -> None:
        self.text = text
        self.section = ""
        self.edges: NumberedEdges | None = None
        self.names: dict[int, str] = {}
        self.undirected: list[bool] = []
        self.sections: set[str] = set()
        self.matrix: list[tuple[int, str]] = []

    def begin_section(self, line: int, words: list[str]) -> None:
        self._end_matrix()
        section = words[0].lower()
        if section == "*vertices" and self.section in _IGNORED_SECTIONS:
            return
        if section == "*vertices":
            if self.edges is not None:
                raise self.text.error(line, "a second network; keep one in the file")
            self.edges = NumberedEdges(self.text, line, "".join(words[1:2]))
        elif section not in ("*network", *_EDGE_SECTIONS, *_IGNORED_SECTIONS):
            raise self.text.error(line, f"unknown section {show(words[0])}")
        self.section = section
        self.sections.add(section)

    def read_line(self, line: int, content: str) -> None:
        if self.section in _IGNORED_SECTIONS:
            return
        if self.edges is None:
            raise self.text.error(line, "expected '*Vertices N' before this line")
        words = content.split()
        if self.section == "*vertices":
            found = _VERTEX.match(content)
            assert found
            self.names[self.edges.vertex(line, found[1])] = (found[2] or found[3] or "").strip()
        elif self.section == "*matrix":
            self.matrix += [(line, word) for word in words]
        elif self.section.endswith("list"):
            for head in words[1:]:
                self._add(line, words[0], head, "")
        elif len(words) < 2:
            raise self.text.error(line, f"an edge needs two vertices, not {show(content)}")
        else:
            # Drawing options come as a word and its value, and may stand where the weight would.
            is_option = (
                len(words) > 3 and len(words) % 2 == 0 and not is_number_or_missing(words[2])
            )
            self._add(line, words[0], words[1], "" if is_option else "".join(words[2:3]))

    def finish(self, options: ReadOptions) -> RawGraph:
        self._end_matrix()
        if self.edges is None:
            raise self.text.error(1, "Pajek needs a line '*Vertices N'")
        raw = self.edges.finish("Pajek", options)
        raw.undirected = np.array(self.undirected, np.bool_)
        raw.directed_by_default = not self.sections & {"*edges", "*edgeslist"}
        names = [self.names.get(i) or label for i, label in enumerate(raw.labels)]
        if len(set(names)) == len(names):
            raw.labels = names
        else:
            raw.details.append("vertices named by number, as their labels are not unique")
        return raw

    def _add(self, line: int, tail: str, head: str, weight: str, undirected: bool = False) -> None:
        assert self.edges is not None
        self.edges.add(line, tail, head, weight)
        self.undirected.append(undirected or self.section.startswith("*edges"))

    def _end_matrix(self) -> None:
        if not self.matrix or self.edges is None:
            return
        size = self.edges.size
        if len(self.matrix) != size**2:
            cause = f"the matrix has {len(self.matrix):,} values, not {size} by {size}"
            raise self.text.error(self.matrix[0][0], cause)
        cells = read_numbers([word for _, word in self.matrix]).floats.reshape(size, size)
        symmetric = np.array_equal(cells, cells.T)
        for row, column in np.argwhere(np.triu(cells) if symmetric else cells).tolist():
            line, word = self.matrix[row * size + column]
            self._add(line, str(row + 1), str(column + 1), word, symmetric)
        self.matrix = []
