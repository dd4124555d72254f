"""The list of file formats. To add a format, write one module and add one row to `FORMATS`.

A format's module defines one or both of these functions:

    def read(text: Text, options: ReadOptions) -> RawGraph: ...
    def write(export: Export) -> Iterator[str]: ...

The reader of a binary format gets a `File` instead of a `Text`. A reader only lists the edges as
the file has them, and a writer only yields text. `reading` and `writing` do everything else, and
they import a format's module when it is first needed. This module imports nothing from ffddb and
no heavy library, so that the command line can list the formats without delay.
"""

from typing import Literal, NamedTuple, get_args

DuplicateRule = Literal["shortest", "sum", "count", "last", "error"]
DUPLICATE_RULES: tuple[DuplicateRule, ...] = get_args(DuplicateRule)
"""What can be done with an edge that is listed more than once. The first rule is the default."""


class Format(NamedTuple):
    name: str
    """The value of `--input-format`, and of `export --format`."""
    module: str
    """The module with `read` and `write`. A leading dot stands for `ffddb._formats`."""
    reads: bool = True
    writes: bool = False
    aliases: tuple[str, ...] = ()
    """Other names that `--input-format` accepts."""
    suffixes: tuple[str, ...] = ()
    """The extensions that choose this format for an export, or for a damaged nested file."""
    magic: bytes = b""
    """A regular expression for a file's first bytes. It makes this a binary format."""
    signature: str = ""
    """A regular expression for the start of a file's text, matched in any case."""
    xml_root: str = ""
    """The root element of an XML format, in lower case."""
    has_heuristic: bool = False
    """Whether the module has `resembles(text) -> bool`, to ask when no signature matches."""
    nested: bool = False
    """Whether brackets or tags give the structure, so that a file may be one very long line."""
    names_weights: bool = True
    """Whether the weights are in named columns or attributes, for `--weight` to choose among."""
    forbidden_label: str = ""
    """A regular expression that is found in any label that the format cannot hold."""


LEADING_COMMENTS = r"(?>(?:\s*+[#%].*+)*)\s*+"
_GML_ENTRY = rf'\w++[ \t]++(?:"[^"]*+"|[\w.]++){LEADING_COMMENTS}'
_JSON_COMMENTS = r"(?>(?:\s*+(?:#|//).*+)*)\s*+"
_DIMACS_PROBLEM = r"p[ \t]++[a-z]++[ \t]++\d++[ \t]++\d++"
_DL_SIZE = r"n[rcm]?\s*+=|n\s++\d++\s(?s:.*?)data\s*+:"
_DL_KEYWORD = r"(?:format|title|diagonal|(?:(?:row|col\w*+)\s++)?labels)\b"
NOT_IN_XML = r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
_EMPTY = r"\A\Z"

DEFAULT_FORMAT = Format(
    "csv", ".tables.delimited", writes=True, suffixes=(".csv",), forbidden_label=_EMPTY
)
"""The format of text that matches no other, and of an export to standard output."""

# Detection takes the first row that matches, so a special case goes above its general format.
FORMATS = [
    DEFAULT_FORMAT,
    Format("tsv", ".tables.delimited"),
    Format(
        "edgelist", ".tables.delimited", aliases=("edges", "edge-list", "txt", "snap", "konect")
    ),
    Format("matrix", ".tables.delimited"),
    # The NUL byte tells Parquet from text whose first label is PAR1.
    Format("parquet", ".tables.parquet", magic=rb"PAR1[^\0]{0,4091}\0"),
    Format(
        "numpy",
        ".graphs.numpy_files",
        aliases=("npy", "npz"),
        magic=rb"\x93NUMPY|PK\x03\x04.{26}[^\0]{1,255}?\.npy",
    ),
    Format("xlsx", ".tables.xlsx", aliases=("excel",), magic=rb"PK\x03\x04"),
    Format(
        "graphml",
        ".graphs.graphml",
        writes=True,
        suffixes=(".graphml",),
        xml_root="graphml",
        nested=True,
        forbidden_label=NOT_IN_XML,
    ),
    Format(
        "gexf",
        ".graphs.gexf",
        writes=True,
        suffixes=(".gexf",),
        xml_root="gexf",
        nested=True,
        forbidden_label=NOT_IN_XML,
    ),
    Format(
        "mtx",
        ".graphs.matrix_market",
        aliases=("matrix-market", "matrixmarket", "mm"),
        signature=r"\s*+%+MatrixMarket",
        has_heuristic=True,
        names_weights=False,
    ),
    Format(
        "tntp",
        ".graphs.tntp",
        signature=r"(?>(?:\s*+[~#].*+)*)\s*+<(?:NUMBER OF|FIRST THRU|ORIGINAL HEADER)",
    ),
    Format(
        "geojson",
        ".graphs.geojson",
        writes=True,
        suffixes=(".geojson",),
        signature=rf'{_JSON_COMMENTS}\{{(?s:.*?)(?:"FeatureCollection"|"features"\s*+:\s*+\[)',
        nested=True,
    ),
    Format(
        "json",
        ".graphs.node_link",
        writes=True,
        aliases=("node-link", "jsonl", "ndjson"),
        suffixes=(".json",),
        signature=_JSON_COMMENTS + r'(?:\{\s*+["}]|\[\s*+[\[{\]]|\[.*\]\s*?\n\s*+\[["\d])',
        nested=True,
    ),
    Format(
        "pajek",
        ".graphs.pajek",
        aliases=("net",),
        signature=rf"{LEADING_COMMENTS}\*(?:vertices|network|partition|vector|permutation|cluster)\s",
        names_weights=False,
    ),
    Format(
        "gml",
        ".graphs.gml",
        suffixes=(".gml",),
        signature=rf"{LEADING_COMMENTS}(?:{_GML_ENTRY}){{0,9}}graph\s*+\[",
        nested=True,
    ),
    Format(
        "dimacs",
        ".graphs.dimacs",
        aliases=("gr",),
        signature=rf"(?>(?:\s*+[c#%].*+)*)\s*+{_DIMACS_PROBLEM}\s++(?:[acenv]\s|\Z)",
        has_heuristic=True,
        names_weights=False,
    ),
    Format("metis", ".graphs.metis", aliases=("graph",), has_heuristic=True, names_weights=False),
    Format(
        "dl",
        ".graphs.ucinet",
        aliases=("ucinet",),
        signature=rf"{LEADING_COMMENTS}dl[\s,;]++(?:{_DL_SIZE}|{_DL_KEYWORD})",
        names_weights=False,
    ),
    Format("sif", ".graphs.sif", has_heuristic=True, names_weights=False),
    Format(
        "adjlist",
        ".graphs.adjacency_list",
        aliases=("adjacency-list",),
        has_heuristic=True,
        names_weights=False,
    ),
]


def input_formats() -> dict[str, Format]:
    """Return the formats that can be read, by name."""
    return {each.name: each for each in FORMATS if each.reads}


def output_formats() -> dict[str, Format]:
    """Return the formats that can be written, by name."""
    return {each.name: each for each in FORMATS if each.writes}
