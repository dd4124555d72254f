"""Matrix Market. Unlike SciPy's reader, this one keeps exact weights and line numbers."""

from collections.abc import Iterator

from ffddb._formats.edges import matrix
from ffddb._formats.edges.numbers import read_numbers
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.graphs.numbered import NumberedEdges, parse_whole
from ffddb._formats.options import ReadOptions
from ffddb._formats.text import Text
from ffddb._wording import counted, show

Lines = Iterator[tuple[int, list[str]]]


def read(text: Text, options: ReadOptions) -> RawGraph:
    lines = ((number, words) for number, line in text.lines() if (words := line.split()))
    line, banner = next(lines)
    qualifiers = {word.lower() for word in banner[1:]}
    if "matrixmarket" not in banner[0].lower() or not qualifiers & {"coordinate", "array"}:
        raise text.error(line, "expected '%%MatrixMarket matrix coordinate real general'")
    if unsupported := qualifiers & {"complex", "hermitian", "skew-symmetric"}:
        raise text.error(line, f"a {min(unsupported)} matrix cannot hold positive weights")
    lines = ((number, words) for number, words in lines if not words[0].startswith("%"))
    line, size = next(lines, (line, []))
    if len(size) != (2 if "array" in qualifiers else 3):
        raise text.error(line, "expected the matrix's size: rows, columns and entries")
    if size[0] != size[1]:
        raise text.error(line, f"a matrix must be square, not {show(' by '.join(size[:2]))}")
    edges = NumberedEdges(text, line, size[0])
    symmetric = "symmetric" in qualifiers
    if "array" in qualifiers:
        declared = edges.size * (edges.size + 1) // 2 if symmetric else edges.size**2
        _read_array(lines, edges, symmetric)
    else:
        declared = parse_whole(text, line, size[2], "the number of entries")
        _read_entries(lines, edges, 2 if "pattern" in qualifiers else 3)
    warnings = edges.check_count(declared, len(edges), options)
    listed = edges.finish("", ReadOptions(decimal=options.decimal))

    def place(row: int, column: int) -> str:
        return listed.place(int(((listed.tails == row) & (listed.heads == column)).argmax()))

    texts = ["1"] * len(edges) if listed.weights is None else list(listed.weights)
    raw = matrix.from_texts(
        "Matrix Market matrix",
        listed.labels,
        listed.tails,
        listed.heads,
        texts,
        place,
        options,
        triangle=symmetric,
    )
    if listed.weights is None:
        raw.weights = None
    if "coordinate" in qualifiers and (zeros := int((read_numbers(texts).floats == 0).sum())):
        warnings.append(f"Read {counted(zeros, 'entry', 'entries')} of 0 as no edge.")
    raw.warnings += warnings + listed.warnings
    return raw


def _read_entries(lines: Lines, edges: NumberedEdges, width: int) -> None:
    for line, words in lines:
        if not width <= len(words) <= 3:
            raise edges.text.error(line, f"expected {width} values, not {show(' '.join(words))}")
        edges.add(line, *words)


def _read_array(lines: Lines, edges: NumberedEdges, symmetric: bool) -> None:
    row = column = 1
    for line, words in lines:
        for word in words:
            if column > edges.size:
                raise edges.text.error(line, "more values than the matrix has cells")
            edges.add(line, str(row), str(column), word)
            row += 1
            if row > edges.size:
                column += 1
                row = column if symmetric else 1
