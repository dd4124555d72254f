"""Files that are refused by name, with a way on. Most would otherwise be misread as a table."""

from typing import NamedTuple

from ffddb._formats.registry import LEADING_COMMENTS


class Unsupported(NamedTuple):
    message: str
    signature: str = ""
    """A regular expression for the start of a text file, matched in exact case."""
    magic: bytes = b""
    """A regular expression for the first bytes of a binary file."""
    suffixes: tuple[str, ...] = ()


def _unread(name: str, way: str) -> str:
    return f"{name} is not read; {way}"


_C_COMMENTS = r"(?>(?:\s++|(?://|#).*+|/\*(?s:.*?)\*/)*)"
_XML_PROLOGUE = r"(?>(?:\s++|<[?!][^>]*+>)*)"
_LGL_BLOCK = r"# \S++[ \t]*+\n(?>(?:[^#\s]\S*+(?:[ \t]++[\d.eE+-]++)?[ \t]*+\n)*)"
_BY_GEPHI = "open it in Gephi, and export it as GraphML"
_BY_CYTOSCAPE = "open it in Cytoscape, and export it as GraphML"
_OR_EDGES = "; if it is a list of edges, use --input-format edgelist (input_format='edgelist')"

UNSUPPORTED = [
    Unsupported(
        "a Git LFS pointer, not the file itself; run git lfs pull", "version https://git-lfs"
    ),
    Unsupported(
        _unread("Graphviz DOT", "convert it with Graphviz's gv2gml"),
        rf'{_C_COMMENTS}(?i:(?:strict\s++)?(?:di)?graph)\b\s*+(?:"[^"]*+"|[^\s,{{]*+){_C_COMMENTS}\{{',
        suffixes=(".dot", ".gv"),
    ),
    Unsupported(
        _unread("Mermaid", "write each edge as a row of source and target"),
        r"(?:\s*+%%.*+)*\s*+(?:graph|flowchart)[ \t]++(?:T[BD]|BT|LR|RL)\s*+[;\n]?(?s:.*?)--",
        suffixes=(".mmd",),
    ),
    Unsupported(
        _unread("LGL", "convert it with igraph's Graph.Read_Lgl and write_graphml" + _OR_EDGES),
        # In a list of edges, a comment is not followed by a lone label or by a name and a number.
        rf"\s*+(?=# \d|.*+\n(?:\S++[ \t]*+\n|\D))(?:{_LGL_BLOCK}){{2,9}}(?:# |\Z)",
        suffixes=(".lgl",),
    ),
    Unsupported(
        _unread(
            "TGF, the Trivial Graph Format,", "open it in yEd, and save it as GraphML" + _OR_EDGES
        ),
        r"\s*+[^\s,;#%]++\s[^#]*+(?<=\n)#[ \t]*+\n(?![#%])",
        suffixes=(".tgf",),
    ),
    Unsupported(
        _unread("GDF", _BY_GEPHI),
        rf'{LEADING_COMMENTS}"?(?i:(?:node|edge)def>)',
        suffixes=(".gdf",),
    ),
    Unsupported(
        _unread("NetDraw's VNA", _BY_GEPHI),
        r"\s*+\*(?i:(?:node|tie) (?:data|prop))",
        suffixes=(".vna",),
    ),
    Unsupported(_unread("Tulip's TLP", _BY_GEPHI), r"(?:\s*+;.*+)*\s*+\(tlp\b", suffixes=(".tlp",)),
    Unsupported(
        _unread("TSPLIB", "save its distances as a matrix, for which tsplib95 has get_graph"),
        r"\s*+(?:[A-Z_]++[ \t]*+:.*+\s++){0,9}(?:DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*+:",
        suffixes=(".tsp", ".atsp", ".vrp", ".hcp"),
    ),
    Unsupported(
        _unread("SteinLib's STP", "save its E lines, without the E, as a list of edges"),
        r"\s*+(?i:33D32945|SECTION (?:Comment|Graph)\s)",
    ),
    Unsupported(
        _unread("LEDA's format", "convert it with NetworkX's read_leda and write_graphml"),
        rf"{LEADING_COMMENTS}LEDA\.GRAPH",
    ),
    Unsupported(
        _unread("graph6 or sparse6", "convert it with NetworkX's read_graph6 or read_sparse6"),
        r">>(?:(?:di)?graph|sparse)6<<",
        suffixes=(".g6", ".s6", ".d6"),
    ),
    Unsupported(
        _unread("RDF", "write each subject and object as a row of source and target"),
        rf"{LEADING_COMMENTS}(?:@prefix\s|(?:<\w++:[^\s>]*+>[ \t]++){{2}}.*\.[ \t]*+\n)",
        suffixes=(".ttl", ".nt", ".n3"),
    ),
    Unsupported(
        _unread("Cytoscape's CX", _BY_CYTOSCAPE),
        r'\s*+\[\s*+\{\s*+"(?:numberVerification|CXVersion|metaData|hasFragments)"',
        suffixes=(".cx", ".cx2"),
    ),
    Unsupported(
        _unread("Cytoscape's XGMML", _BY_CYTOSCAPE),
        rf"{_XML_PROLOGUE}<graph\s(?s:.*?)(?:(?i:xgmml)|<node\s)",
        suffixes=(".xgmml",),
    ),
    Unsupported(
        _unread(
            "a MATLAB or Octave .mat file",
            "read it with scipy.io.loadmat, and pass the matrix to ffddb.create",
        ),
        r"# Created by Octave",
        magic=rb"MATLAB \d\.\d MAT-file|[\0-\2]\0\0\0.{8}[\0\1]\0\0\0.\0\0\0[A-Za-z]\w*+\0",
    ),
    Unsupported("an old or locked Excel file; save it as xlsx or CSV", magic=rb"\xd0\xcf\x11\xe0"),
    Unsupported(_unread("HDF5", "save the matrix with numpy.save"), magic=rb"\x89HDF\r\n"),
    Unsupported(_unread("Arrow's Feather", "save it as Parquet"), magic=rb"ARROW1\0\0"),
    Unsupported(
        _unread("a Python pickle", "load it yourself, and pass the graph to ffddb.create"),
        magic=rb"\x80[\2-\5]",
    ),
    Unsupported(
        _unread("R's own format", "save the edges with write.csv"), magic=rb"(?:RDX\d\n)?X\n\0\0\0"
    ),
    Unsupported("a tar archive; unpack the file that has the graph", magic=rb".{257}ustar[\0 ]"),
    Unsupported("an SQLite database; export its edges as CSV", magic=rb"SQLite format 3\0"),
]
