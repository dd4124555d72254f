"""DIMACS: a `p` line, then `a` lines for arcs or `e` lines for undirected edges."""

import re

import numpy as np

from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.graphs.numbered import NumberedEdges, check_count, parse_whole
from ffddb._formats.options import ReadOptions
from ffddb._formats.text import Text
from ffddb._wording import show


def read(text: Text, options: ReadOptions) -> RawGraph:
    edges: NumberedEdges | None = None
    declared = 0
    problem = ""
    undirected = []
    for line, content in text.lines():
        kind, *words = content.lower().split() or ["c"]
        if kind in ("a", "e") and edges is not None and len(words) >= 2:
            # An arc of a minimum-cost flow has its two bounds before its cost.
            if len(words) > (5 if problem == "min" else 3):
                raise text.error(line, f"too many values in {show(content.strip())}")
            edges.add(line, words[0], words[1], words[-1] if len(words) > 2 else "")
            undirected.append(kind == "e")
        elif kind == "p" and edges is None and len(words) == 3:
            problem, edges = words[0], NumberedEdges(text, line, words[1])
            declared = parse_whole(text, line, words[2], "the number of edges")
        elif kind not in ("n", "v") and kind[0] not in "c#%":
            expected = "'p sp VERTICES ARCS'" if edges is None else "'a TAIL HEAD WEIGHT'"
            raise text.error(line, f"expected {expected}, not {show(content.strip())}")
    if edges is None:
        raise text.error(1, "DIMACS needs a line 'p sp VERTICES ARCS'")
    raw = edges.finish("DIMACS", options, "the arcs' lengths" if problem == "sp" else "the file")
    raw.undirected = np.array(undirected, np.bool_)
    raw.directed_by_default = problem not in ("edge", "col")
    # Colouring instances often count each edge in both directions.
    if not (all(undirected) and declared == 2 * len(edges)):
        check_count(raw, text, edges.line, declared, len(edges), options)
    return raw


def resembles(text: Text) -> bool:
    """Recognise a .gr file whose `p` line is damaged or missing."""
    return (
        text.suffix == ".gr" and bool(re.match(r"\s*+[acp]\s", text.head)) and "\na " in text.head
    )
