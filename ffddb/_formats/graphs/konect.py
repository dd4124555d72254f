"""KONECT's edge lists. The first comment says what the third column means; the fourth is a time."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ffddb._formats.edges.numbers import read_numbers
from ffddb._formats.edges.raw_graph import RawGraph, number_ends
from ffddb._formats.graphs.numbered import check_count
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.text import Text
from ffddb._wording import counted

ReadTable = Callable[[Text, ReadOptions], RawGraph]

_HEADER = re.compile(
    r"(?:\s*+[#%].*+\n)*?\s*+%[ \t]*+(?P<shape>sym|asym|bip)\b[ \t]*+(?P<weights>\w*+).*+\n"
    r"(?:\s*+%[ \t]*+(?P<edges>\d{1,18})[ \t]++\d++[ \t]++\d++\s)?"
)
_FIRST_ROW = re.compile(r"^[ \t]*+\d.*", re.MULTILINE)


def has_header(text: Text) -> bool:
    return bool(_HEADER.match(text.content, 0, 4096))


def read(text: Text, options: ReadOptions, read_table: ReadTable) -> RawGraph:
    header = _HEADER.match(text.content)
    assert header
    table = replace(
        options,
        input_format="edgelist",
        header=bool(options.header),
        source=options.source or 1,
        target=options.target or 2,
    )
    meaning = header["weights"] if options.weight is None else ""
    first_row = _FIRST_ROW.search(text.head)
    width = len(first_row[0].split()) if first_row else 0
    if meaning == "dynamic" and width > 2:
        table = replace(table, unweighted=False, duplicates=None, weight=3)
    elif meaning and width > 3 and not options.ignores_weights:
        table = replace(table, weight=3)
    raw = read_table(text, table)
    if header["edges"]:
        line = text.line_at(header.start("edges"))
        check_count(raw, text, line, int(header["edges"]), len(raw.tails), options)
    raw.undirected = header["shape"] != "asym"
    if header["shape"] == "bip":
        _separate_sides(raw)
    if meaning == "dynamic" and raw.weights is not None:
        return _replay(raw, read_table(text, replace(table, weight=4)) if width > 3 else None)
    raw.has_times = width > 3
    if meaning == "positive":
        _read_multiplicities(raw, options)
    return raw


def _separate_sides(raw: RawGraph) -> None:
    """Tell the vertices of a bipartite graph's two sides apart, as each is numbered from 1."""
    ends = np.column_stack((2 * raw.tails, 2 * raw.heads + 1)).ravel()
    _, numbers = number_ends(ends, raw.place)
    firsts = ends[np.unique(numbers, return_index=True)[1]].tolist()
    raw.labels = [f"{'LR'[end % 2]}{raw.labels[end // 2]}" for end in firsts]
    raw.tails, raw.heads = numbers[0::2], numbers[1::2]
    raw.details.append("two sides labelled L and R")


def _read_multiplicities(raw: RawGraph, options: ReadOptions) -> None:
    """The weights count parallel edges, so they can be strengths, but are no lengths."""
    if options.strength or options.duplicates == "sum":
        raw.duplicates, raw.weight_name = "sum", "the counts of parallel edges"
        raw.weights = np.ones(len(raw.tails)) if raw.weights is None else raw.weights
    elif raw.weights is not None:
        if (read_numbers(raw.weights).floats != 1).any():
            advice = f"if more means closer, use {flag('strength')}"
            raw.notes.append(f"Column 3 counts parallel edges, and was not used; {advice}.")
        raw.weights = None


def _replay(raw: RawGraph, timed: RawGraph | None) -> RawGraph:
    """Keep the edges whose last event adds them. An event of -1 removes one."""
    assert raw.weights is not None
    order = np.arange(len(raw.tails))
    if timed and timed.weights is not None:
        order = np.argsort(read_numbers(timed.weights).floats, kind="stable")
    pairs = np.column_stack((raw.tails, raw.heads))[order[::-1]]
    _, firsts = np.unique(np.sort(pairs) if raw.undirected else pairs, return_index=True, axis=0)
    last_events = np.sort(order[::-1][firsts])
    added = last_events[~(read_numbers(raw.weights).floats[last_events] < 0)]
    raw.notes.append(f"Read the graph as it is after all {counted(len(order), 'event')}.")
    return replace(raw.subset(added), weights=None)
