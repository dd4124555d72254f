"""Shared code for the formats that number their vertices from 1 and list edges line by line."""

from array import array

import numpy as np

from ffddb._errors import InputError
from ffddb._formats import limits
from ffddb._formats.edges.decimals import normalize_decimals
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.text import Text
from ffddb._model.labels import Label
from ffddb._wording import counted, show


def is_whole(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) <= 18


def parse_whole(text: Text, line: int, word: str, what: str) -> int:
    if not is_whole(word):
        raise text.error(line, f"{what} must be a whole number, not {show(word)}")
    return int(word)


def parse_size(text: Text, line: int, word: str) -> int:
    """Parse the number of vertices that a header declares."""
    size = parse_whole(text, line, word, "the number of vertices")
    try:
        limits.check_vertex_count(size, len(text.content))
    except InputError as error:
        raise text.error(line, str(error)) from None
    return size


def check_count(
    raw: RawGraph, text: Text, line: int, declared: int, found: int, options: ReadOptions
) -> None:
    """Refuse a file that has fewer edges than it declares, and note if it has more."""
    cause = f"declares {counted(declared, 'edge')}, but the file has {found:,}"
    if found < declared and not (options.skip_invalid and found):
        advice = f"; if it was not cut short, use {flag('skip_invalid')}" * bool(found)
        raise text.error(line, f"the header {cause}{advice}")
    if found != declared:
        raw.notes.append(f"The header {cause}.")


class NumberedEdges:
    """Collects the edges of a file that declares `size` vertices on line `line`."""

    def __init__(self, text: Text, line: int, size: str) -> None:
        self.text = text
        self.line = line
        self.size = parse_size(text, line, size)
        self.weights: list[str] = []
        self._positions: dict[str, int] = {}
        self._ends = array("i")
        self._lines = array("i")

    def __len__(self) -> int:
        return len(self._lines)

    def vertex(self, line: int, word: str) -> int:
        """Return the position of the vertex that has this number."""
        number = parse_whole(self.text, line, word, "a vertex")
        if not 1 <= number <= self.size:
            cause = f"there is no vertex {number}; line {self.line} declares 1 to {self.size}"
            raise self.text.error(line, cause)
        return number - 1

    def add(self, line: int, tail: str, head: str, weight: str = "") -> None:
        for word in (tail, head):
            if (position := self._positions.get(word)) is None:
                position = self._positions[word] = self.vertex(line, word)
            self._ends.append(position)
        self._lines.append(line)
        self.weights.append(weight)

    def finish(self, kind: str, options: ReadOptions, weight_name: str = "the file") -> RawGraph:
        ends = np.array(self._ends, np.int32)
        labels: list[Label] = [str(number) for number in range(1, self.size + 1)]
        text, lines = self.text, self._lines
        raw = RawGraph(kind, labels, ends[0::2], ends[1::2], lambda i: text.place(lines[i]))
        if any(self.weights) and not options.unweighted:
            if missing := self.weights.count(""):
                raw.notes.append(f"Gave weight 1 to {counted(missing, 'edge')} with no weight.")
            weights = [weight or "1" for weight in self.weights]
            raw.weights = normalize_decimals(weights, raw.place, mark=options.decimal)
            raw.weight_name = weight_name
        return raw
