"""Telling a text's format from its content. The extension only breaks ties."""

import re
from itertools import islice

from ffddb._formats.graphs.numbered import is_whole
from ffddb._formats.text import Text
from ffddb._wording import show

_HEAD = 2**20
_COMMENTS = r"(?:\s*+[#%].*+)*+\s*+"
_SIGNS = {
    "mtx": r"\s*+%+MatrixMarket",
    "tntp": r"(?:\s*+[~#].*+)*+\s*+<(?:NUMBER OF|FIRST THRU|ORIGINAL HEADER)",
    "json": r'\s*+(?:\{\s*+["}]|\[\s*+[\[{\]])',
    "pajek": rf"{_COMMENTS}\*(?:vertices|network)\s",
    "gml": rf'{_COMMENTS}(?:\w++[ \t]++(?:"[^"]*+"|[\w.]++){_COMMENTS}){{0,9}}graph\s*+\[',
    "dimacs": r"(?:\s*+[c#%].*+)*+\s*+p[ \t]++[a-z]++[ \t]++\d++[ \t]++\d++\s++(?:[acenv]\s|\Z)",
}
_DICTIONARY = re.compile(rf"{_COMMENTS}[^{{\n]++(?<=[ \t,;|])\{{(?:'.*)?\}}[ \t]*+\n")
_ADJACENCY_LIST = re.compile(r"#.*+\n# GMT .*+\n#")
_XML_ROOT = re.compile(
    r"(?:\s++|<\?.*?\?>|<!--.*?-->)*+<(?:!DOCTYPE\s++|\w++:)?([\w.-]++)[\s>/\[]",
    re.DOTALL | re.IGNORECASE,
)
_BY_SUFFIX = {".graphml": "graphml", ".gexf": "gexf", ".gml": "gml", ".json": "json"}


def detect(text: Text) -> str:
    """Return the name of a format, or "table"."""
    head = text.content[:_HEAD]
    if head.startswith("version https://git-lfs"):
        raise text.refusal(1, "a Git LFS pointer, not the file itself; run git lfs pull")
    for name, sign in _SIGNS.items():
        if re.match(sign, head, re.IGNORECASE):
            return name
    if root := _XML_ROOT.match(head):
        if "<!DOCTYPE" in root[0]:  # The name that it declares need not be the root's.
            root = re.search(r"<(graphml|gexf)\b", head) or root
        tag = root[1].lower()
        if tag in ("graphml", "gexf"):
            return tag
        if tag == "html":
            raise text.refusal(1, "a web page, not a graph; download the raw file")
        closed = text.content[-200:].rstrip().endswith(f"</{root[1]}>") and "," not in head[:100]
        if closed or head.lstrip().startswith("<?xml"):
            raise text.refusal(1, f"the XML is {show(root[1])}, not GraphML or GEXF")
    if re.match(r"\s*+(?:strict\s++)?(?:di)?graph\b[^\n,]*+(?<=\{)", head):
        raise text.refusal(1, "Graphviz DOT is not read; convert it to GraphML or GML")
    if _ADJACENCY_LIST.match(head):
        raise text.refusal(1, "NetworkX's adjacency lists are not read; use write_graphml")
    if _is_metis(text):
        return "metis"
    # A damaged file is better refused by its own format's reader than read as a table.
    if text.suffix in _BY_SUFFIX and re.search(r'[<\[{]\s*+[\w"?]', head[:2000]):
        return _BY_SUFFIX[text.suffix]
    if text.suffix == ".gr" and re.match(r"\s*+[acp]\s", head) and "\na " in head:
        return "dimacs"
    return "table"


def has_dictionaries(text: Text) -> bool:
    """Tell the edge lists in which NetworkX ends each line with a dictionary."""
    return bool(_DICTIONARY.match(text.content, 0, _HEAD))


def _lists_both_ends(rows: list[list[str]]) -> bool:
    arcs = {(str(vertex), word) for vertex, row in enumerate(rows, 1) for word in row}
    return all(tail != head and (head, tail) in arcs for tail, head in arcs)


def _is_metis(text: Text) -> bool:
    lines = (line.split() for _, line in text.lines() if not line.lstrip().startswith("%"))
    header = next(filter(None, islice(lines, 1000)), [])
    if not 2 <= len(header) <= 4 or not all(map(is_whole, header)):
        return False
    if len(header) > 2 and not re.fullmatch("[01]{1,3}", header[2]):
        return False
    rows = list(islice(lines, 1000))
    while rows and not rows[-1]:
        rows.pop()
    named = text.suffix in (".graph", ".metis")
    widths = {len(row) for row in rows if row}
    if widths <= {2, 3} and not named and not _lists_both_ends(rows):
        return False
    if named and not widths <= {2, 3}:
        return True
    # Otherwise it could be a list of edges, unless its counts come out right.
    rows += lines
    size, edges = int(header[0]), int(header[1])
    code = "".join(header[2:3]).zfill(3)
    per_vertex = int(code[0]) + int(code[1]) * int("".join(header[3:]) or 1)
    values = 2 * edges * (1 + int(code[2])) + size * per_vertex
    fits = len(rows) <= size or not any(rows[size:])
    return fits and edges > 0 and sum(map(len, rows)) == values
