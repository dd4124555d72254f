"""CSV, TSV and whitespace-separated text: finding the delimiter and the comments."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from ffddb._formats.cells import SPREADSHEET_ERROR
from ffddb._formats.edges.columns import named_ends
from ffddb._formats.edges.numbers import fits_numbers, is_numeric
from ffddb._formats.limits import MAX_COLUMNS
from ffddb._formats.options import ReadOptions
from ffddb._formats.tables.grid import Block, Grid
from ffddb._formats.tables.matrix_table import zero_diagonal
from ffddb._formats.tables.splitting import WHITESPACE, Splitter, split_loosely
from ffddb._formats.text import Text
from ffddb._wording import counted

DELIMITERS = "\t;|,"
"""In order of preference: the earlier ones are rarer within a cell."""
SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[ \t,;]*$', re.IGNORECASE | re.MULTILINE)

_KINDS = {",": "CSV", ";": "CSV with semicolons", "\t": "TSV", WHITESPACE: "space-separated text"}
_FILLED_LINE = re.compile(
    r'^(?=[^\S\n]*+\S)(?:[#%].*+|(?:(?<![^\s,;|])"(?:[^"]|""){0,2000}+"|[^"\n]++|")++)',
    re.MULTILINE,
)
_PREAMBLE = re.compile(r"(?:\s*+(?:%|#++(?![^\s#])).*+\n)*+")
_SPACED_DECIMAL_COMMAS = re.compile(r"[^\s,]++ ++[^\s,]++(?: ++[\d.]++(?:,\d++)?)++")
_SAMPLE_LINES = 60
_SAMPLE_CHARACTERS = 200_000


def read_grid(text: Text, options: ReadOptions) -> Grid:
    declared = SEPARATOR_LINE.match(text.content)
    start = declared.end() + 1 if declared else 0
    preamble = _PREAMBLE.match(text.content, start)
    assert preamble
    delimiter = options.delimiter or (declared[1] if declared else None)
    if delimiter is None:
        tabs = options.input_format == "tsv"
        delimiter = "\t" if tabs else find_delimiter(_sample(text.content, preamble.end()))
    text = _with_blank_rows_marked(text, preamble.end(), delimiter)
    splitter = Splitter(delimiter, hashtags=_has_hashtags(text.content, delimiter))
    warnings: list[str] = []

    def blocks() -> Iterator[Block]:
        yield from splitter.blocks(text, preamble.end())
        if hidden := splitter.hidden_rows:
            warnings.append(
                f"Skipped {counted(len(hidden), 'comment')} that could be a row (first: line "
                f"{hidden[0]}); a label that begins with # or % needs quotes."
            )

    grid = Grid(text.name, _KINDS.get(delimiter, f"text split at {delimiter!r}"), blocks())
    grid.delimiter, grid.warnings = delimiter, warnings
    above = grid.sample[0].line - 1 if grid.sample else 0
    grid.comments = [line.strip() for _, line in islice(text.lines(), above) if line.strip()]
    return grid


def find_delimiter(lines: list[str]) -> str:
    tables = {
        mark: [split_loosely(line, mark) for line in lines] for mark in DELIMITERS + WHITESPACE
    }
    for mark, rows in tables.items():
        if _has_header(rows, mark):
            return mark
    usable = [
        mark
        for mark in DELIMITERS
        if lines and 2 * sum(len(row) > 1 for row in tables[mark]) >= len(lines)
    ]
    if not usable:
        return WHITESPACE
    best = max(usable, key=lambda mark: (_evenness(tables[mark]), -_strays(tables[mark])))
    spaced = tables[WHITESPACE]
    if best == "," and all(_SPACED_DECIMAL_COMMAS.fullmatch(line.strip()) for line in lines):
        return WHITESPACE
    if best == "\t" and _evenness(spaced) == 1:
        # Tabs that only align the columns, or that are mixed with spaces.
        mixed = any(" " in cell for row in tables[best] for cell in row)
        numeric = all(is_numeric(cell) for row in spaced for cell in row)
        if (mixed and numeric) or _evenness(tables[best]) < 1:
            return WHITESPACE
    return best


def _with_blank_rows_marked(text: Text, start: int, delimiter: str) -> Text:
    """Put a 0 in the empty rows of a bare matrix, which are vertices that no edge leaves."""
    if delimiter == WHITESPACE or 2 * delimiter + "\n" not in text.content:
        return text
    lines = text.content[start:].rstrip("\n").split("\n", MAX_COLUMNS)
    if any(line.count(delimiter) != len(lines) - 1 for line in lines):
        return text
    rows = [line.split(delimiter) for line in lines]
    has_gaps = any(any(row) and not all(row) for row in rows)
    if not (has_gaps and zero_diagonal(rows) and all(map(fits_numbers, chain(*rows)))):
        return text
    marked = (line if any(row) else f"0{line}" for line, row in zip(lines, rows, strict=True))
    return replace(text, content=text.content[:start] + "\n".join(marked) + "\n")


def _has_header(rows: list[list[str]], mark: str) -> bool:
    for index, row in enumerate(rows[:10]):
        if named_ends(row) and not any(other in cell for cell in row for other in "\t;,"):
            below = [cells for cells in rows[index + 1 :] if len(cells) >= len(row) - 1 > 0]
            fits = 2 * sum(len(cells) > 1 for cells in below) >= len(rows) - index - 1
            if fits and (mark != WHITESPACE or all(len(cells) == len(row) for cells in below)):
                return True
    return False


def _sample(content: str, start: int) -> list[str]:
    lines: list[str] = []
    comments: list[str] = []
    size = 0
    for found in islice(_FILLED_LINE.finditer(content, start), 10_000):
        line = found[0][:_SAMPLE_CHARACTERS]
        (comments if line.lstrip().startswith(("#", "%", "// ")) else lines).append(line)
        size += len(line)
        if len(lines) >= _SAMPLE_LINES or (len(lines) > 4 and size > _SAMPLE_CHARACTERS):
            break
    return lines or comments[:_SAMPLE_LINES]


def _evenness(rows: list[list[str]]) -> float:
    """Return the share of rows that have the commonest width above 1."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(widths.values(), default=0) / len(rows)


def _strays(rows: list[list[str]]) -> int:
    """Count the delimiters left within text cells."""
    texts = "".join(cell for row in rows[:20] for cell in row[:20] if not is_numeric(cell))
    return sum(texts.count(mark) * (1 if mark == "," else 2) for mark in DELIMITERS)


def _has_hashtags(content: str, delimiter: str) -> bool:
    """Tell whether #word occurs where it cannot begin a comment."""
    if "#" not in content:
        return False
    before = r"[^\s]++[ \t]++" if delimiter == WHITESPACE else rf".*?{re.escape(delimiter)} *+"
    return bool(
        re.search(rf"^(?!#\s|%){before}(?!{SPREADSHEET_ERROR})#[^\W\d]", content, re.MULTILINE)
    )
