"""TNTP, the road networks of the Transportation Networks for Research collection."""

import re

from ffddb._formats.edges.columns import find_column
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.graphs.numbered import NumberedEdges, check_count, is_whole, parse_whole
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.text import Text
from ffddb._wording import show, show_all

_METADATA = re.compile(r"<([^>]*)>\s*(\S*)")
_COLUMNS = [
    *("init_node", "term_node", "capacity", "length", "free_flow_time"),
    *("b", "power", "speed", "toll", "link_type"),
]
_FREE_FLOW_TIME = 4


def read(text: Text, options: ReadOptions) -> RawGraph:
    metadata: dict[str, tuple[int, str]] = {}
    names = _COLUMNS
    rows: list[tuple[int, str]] = []
    for line, content in text.lines():
        content = content.strip().removesuffix(";").strip()
        if entry := _METADATA.match(content):
            metadata[" ".join(entry[1].upper().split())] = (line, entry[2])
        elif content.startswith("~"):
            words = content[1:].lower().split()
            names = words if not rows and "init_node" in words[:1] else names
        elif content and not content.startswith(("#", "%")):
            rows.append((line, content))
    if "NUMBER OF NODES" not in metadata:
        raise text.error(1, "no <NUMBER OF NODES>; load the TNTP file that has _net in its name")
    edges = NumberedEdges(text, *metadata["NUMBER OF NODES"])
    column = names.index("free_flow_time") if "free_flow_time" in names else _FREE_FLOW_TIME
    if options.weight is not None:
        column = find_column(names, options.weight, text.name)
    for line, content in rows:
        words = content.split()
        if len(words) <= max(1, 0 if options.unweighted else column):
            raise text.error(line, f"too few values in {show(content)}")
        edges.add(line, words[0], words[1], "" if options.unweighted else words[column])
    raw = edges.finish("TNTP", options, show((names + _COLUMNS[len(names) :])[column]))
    raw.undirected = False
    if "NUMBER OF LINKS" in metadata:
        declared = parse_whole(text, *metadata["NUMBER OF LINKS"], "the number of links")
        check_count(raw, text, edges.line, declared, len(edges), options)
    raw.other_weights = True
    if options.weight is None and not options.ignores_weights:
        others = show_all(name for i, name in enumerate(names) if i > 1 and i != column)
        raw.notes.append(
            f"Not used as the weight: {others}; choose another with {flag('weight', 'COL')}."
        )
    first_through = metadata.get("FIRST THRU NODE", (0, "1"))[1]
    if is_whole(first_through):
        raw.zones = raw.labels[: max(int(first_through) - 1, 0)]
    else:
        raw.warnings.append(
            f"<FIRST THRU NODE> is {show(first_through)}, not a node, so paths may cross every "
            f"zone; list the zones with {flag('terminals', 'FILE')}."
        )
    return raw
