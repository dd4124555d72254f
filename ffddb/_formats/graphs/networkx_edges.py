"""The edge lists that NetworkX writes, with lines such as `a b {'weight': 2}`."""

import ast
import re

from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.graphs.attributed import GraphBuilder
from ffddb._formats.options import ReadOptions
from ffddb._formats.registry import LEADING_COMMENTS
from ffddb._formats.text import Text
from ffddb._wording import show

_NUMPY_SCALAR = re.compile(r"\bnp\.\w+\(([^()]*)\)")
_DEGREE = re.compile(r"[\s,;|]\d+$")
_FIRST_LINE = re.compile(rf"{LEADING_COMMENTS}[^{{\n]++(?<=[ \t,;|])\{{(?:'.*)?\}}[ \t]*+\n")


def has_dictionaries(text: Text) -> bool:
    """Tell whether the first edge of an edge list ends with a Python dictionary."""
    return bool(_FIRST_LINE.match(text.head))


def read(text: Text, options: ReadOptions, *, multiline: bool = False) -> RawGraph:
    """With `multiline`, a line gives a source and its degree, and the next ones its targets."""
    kind = "a NetworkX adjacency list" if multiline else "a NetworkX edge list"
    builder = GraphBuilder(kind, text.name, text.place)
    source: list[str] = []
    for line, content in text.lines():
        if content.strip() and not content.lstrip().startswith("#"):
            pair, brace, rest = content.partition("{")
            if multiline and not brace:
                source = [_DEGREE.sub("", pair.strip())]
                builder.add_vertex(source[0], {}, line)
                continue
            ends = [*source, pair.strip().rstrip(",;|")] if multiline else _ends(pair)
            attributes = _literal(brace + rest) if brace else {}
            if len(ends) != 2 or not all(ends) or not isinstance(attributes, dict):
                expected = "two labels and a dictionary of plain values"
                raise text.error(line, f"expected {expected}, not {show(content)}")
            builder.add_edge({"source": ends[0], "target": ends[1]}, attributes, line)
    return builder.finish(options, None)


def _ends(pair: str) -> list[str]:
    """Split at the delimiter that stands before the dictionary, or else at spaces."""
    pair = pair.rstrip(" ")
    if pair.endswith(tuple("\t,;|")):
        return [end.strip() for end in pair[:-1].split(pair[-1])]
    return pair.split()


def _literal(source: str) -> object:
    try:
        return ast.literal_eval(_NUMPY_SCALAR.sub(r"\1", source.strip()))
    except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
        return None
