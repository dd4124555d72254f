"""Guess which delimiter separates the cells of a text table."""

import re
from collections import Counter
from itertools import islice

from ffddb._formats.edges.columns import named_ends
from ffddb._formats.edges.numbers import is_numeric
from ffddb._formats.tables.splitting import WHITESPACE, split_loosely

DELIMITERS = "\t;|,"
"""In order of preference: the earlier ones are rarer within a cell."""
SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[ \t,;]*$', re.IGNORECASE | re.MULTILINE)
"""Excel's way to declare the delimiter on the first line."""

_FILLED_LINE = re.compile(
    r'^(?=[^\S\n]*+\S)(?:[#%].*+|(?:(?<![^\s,;|])"(?>(?:[^"]|""){0,2000})"|[^"\n]++|")+)',
    re.MULTILINE,
)
_SPACED_DECIMAL_COMMAS = re.compile(r"[^\s,]++ ++[^\s,]++(?: ++[\d.]++(?:,\d++)?)+")
_SAMPLE_LINES = 60
_SAMPLE_CHARACTERS = 200_000


def find_delimiter(content: str, start: int) -> str:
    """Guess the delimiter from the first lines after the offset `start`."""
    lines = _sample(content, start)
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
    best = max(usable, key=lambda mark: (_evenness(tables[mark]), -_stray_delimiters(tables[mark])))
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


def _stray_delimiters(rows: list[list[str]]) -> int:
    """Count the delimiters left within text cells."""
    texts = "".join(cell for row in rows[:20] for cell in row[:20] if not is_numeric(cell))
    return sum(texts.count(mark) * (1 if mark == "," else 2) for mark in DELIMITERS)
