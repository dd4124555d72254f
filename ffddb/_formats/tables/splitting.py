"""Split delimited text into cells.

The csv module cannot be used. It does not report whether a cell was quoted, and only unquoted
cells may be trimmed or begin a comment. It also makes a list for each row, which would take most
of the time on a large file.
"""

import re
from collections.abc import Iterator

from ffddb._formats.cells import SPREADSHEET_ERROR
from ffddb._formats.tables.grid import Block, Row, blocks_of
from ffddb._formats.text import Text

WHITESPACE = " "
"""As a delimiter: any run of spaces and tabs."""

_BLOCK_CHARACTERS = 2**18
_QUOTED = r'"((?>(?:[^"]++|"")*))"'
_COMMENT = re.compile(rf"[ \t]*+(?!{SPREADSHEET_ERROR})(?:[#%]|//(?:\s|$))")
_SPACED_COMMENT = re.compile(r"[ \t]*+(?:%|(?:#++|//)(?:\s|$))")
_NUMBER_AND_COMMENT = re.compile(r"([\d.,/eE+-]++)\s++#")
_BLANK_LINES = re.compile(r"\n+")
_BLANKS = re.compile(r"[ \t]+")
_ODD_SPACE = re.compile(r"[^\S \t\n]")


class UnclosedQuoteError(Exception):
    """A cell opens a quote that the text does not close."""


class Splitter:
    """Splits at one delimiter. With `hashtags`, #word is a label and not a comment."""

    def __init__(self, delimiter: str, *, hashtags: bool = False) -> None:
        self.delimiter = delimiter
        self.comment = _SPACED_COMMENT if hashtags else _COMMENT
        self.row_like_comments: list[Row] = []
        """The comments that have the form of a row, such as `#a,b`."""
        if delimiter == WHITESPACE:
            pattern = rf"[ \t]*+(?:{_QUOTED}(?!\S)|([^ \t\n]*+))[ \t]*+(\n|\Z)?"
        else:
            mark = re.escape(delimiter)
            pad = rf"[^\S\n{mark}]*+"
            pattern = rf"{pad}(?:{_QUOTED}{pad}|([^{mark}\n]*+))(?:{mark}|(\n|\Z))"
        self._cell = re.compile(pattern)

    def record(self, content: str, start: int = 0) -> tuple[list[str], int]:
        """Return the cells of the row at `start`, and where the next row begins."""
        cells: list[str] = []
        while True:
            found = self._cell.match(content, start)
            assert found
            quoted, bare, end = found.groups()
            if quoted is not None:
                cells.append(quoted.replace('""', '"'))
            elif self._begins_comment(bare, len(cells)):
                return cells, content.find("\n", start) + 1 or len(content)
            elif bare.startswith('"') and bare.count('"') == 1:
                raise UnclosedQuoteError
            elif end is not None and len(cells) > 1 and (number := _NUMBER_AND_COMMENT.match(bare)):
                cells.append(number[1])
            else:
                cells.append(bare.strip())
            start = found.end()
            if end is not None:
                return cells, start

    def blocks(self, text: Text, start: int = 0) -> Iterator[Block]:
        """Yield all rows that are neither empty nor comments."""
        content = text.content
        line = text.line_at(start)
        while start < len(content):
            end = content.find("\n", min(start + _BLOCK_CHARACTERS, len(content) - 1)) + 1
            if block := self._split_at_once(content[start:end], line):
                yield block
            else:
                rows, end = self._split_each(text, start, end, line)
                yield from blocks_of(rows)
            line += content.count("\n", start, end)
            start = end

    def _begins_comment(self, cell: str, position: int) -> bool:
        spaced = self.delimiter == WHITESPACE
        return spaced and cell.startswith("#") and (position > 1 or cell == "#")

    def _split_at_once(self, chunk: str, line: int) -> Block | None:
        """The fast path: split many rows at once. Return None unless all are simple and alike."""
        quoted: list[str] = []
        count = chunk.count("\n")
        if '"' in chunk:
            parts = chunk.split('"')
            chunk, quoted = "\0".join(parts[0::2]), parts[1::2]
        if "#" in chunk or "%" in chunk or "//" in chunk or chunk.count("\n") != count:
            return None
        # A marker ends each row, so the widths are equal if the markers are evenly spaced.
        marker = "\0\0\0"
        if "\0\0" in chunk:
            return None
        if self.delimiter == WHITESPACE:
            if not chunk.isascii() and _ODD_SPACE.search(chunk):
                return None
            cells = chunk.replace("\n", f" {marker} ").split()
        else:
            marked = chunk.replace("\n", self.delimiter + marker + self.delimiter)
            cells = marked[:-1].split(self.delimiter)
            if not chunk.isascii() or " " in chunk or ("\t" in chunk and self.delimiter != "\t"):
                cells = list(map(str.strip, cells))
        width = cells.index(marker)
        if not width or len(cells) != count * (width + 1):
            return None
        if cells[width :: width + 1] != [marker] * count:
            return None
        del cells[width :: width + 1]
        if quoted:
            if cells.count("\0") != len(quoted):
                return None
            _restore_quoted(quoted, cells, width)
        block = Block(range(line, line + count), width, cells)
        if "" in block.column(0) and not all(any(row.cells) for row in block.rows()):
            return None
        return block

    def _split_each(self, text: Text, start: int, stop: int, line: int) -> tuple[list[Row], int]:
        content = text.content
        rows = []
        while start < stop:
            end = content.find("\n", start) + 1
            cells: list[str] = []
            if blank := _BLANK_LINES.match(content, start):
                end = blank.end()
            elif self._is_comment(content[start:end]):
                self._note_comment(content[start:end].strip(), line)
            else:
                try:
                    cells, end = self._split_line(content, start, end)
                except UnclosedQuoteError:
                    raise text.error(line, "a quote is opened and not closed") from None
            if any(cells):
                rows.append(Row(line, cells))
            line += content.count("\n", start, end)
            start = end
        return rows, start

    def _is_comment(self, line: str) -> bool:
        empty_cell = self.delimiter == "\t" and line.startswith("\t") and line.count("\t") > 1
        return not empty_cell and bool(self.comment.match(line))

    def _split_line(self, content: str, start: int, end: int) -> tuple[list[str], int]:
        line = content[start : end - 1]
        if '"' in line or "#" in line:
            return self.record(content, start)
        if self.delimiter == WHITESPACE:
            return _BLANKS.split(line.strip()), end
        return list(map(str.strip, line.split(self.delimiter))), end

    def _note_comment(self, comment: str, line: int) -> None:
        cells = comment.split(None if self.delimiter == WHITESPACE else self.delimiter)
        if comment[1:2].isalnum() and len(cells) > 1:
            self.row_like_comments.append(Row(line, cells))


def _restore_quoted(quoted: list[str], cells: list[str], width: int) -> None:
    """Replace each NUL among the cells by the next quoted text."""
    rows = len(cells) // width
    columns = [i for i in range(width) if cells[i] == "\0"]
    if len(columns) * rows == len(quoted) and all(
        cells[i::width] == ["\0"] * rows for i in columns
    ):
        for index, column in enumerate(columns):
            cells[column::width] = quoted[index :: len(columns)]
    else:
        take = iter(quoted).__next__
        cells[:] = [take() if cell == "\0" else cell for cell in cells]


def split_loosely(line: str, delimiter: str) -> list[str]:
    """Split one line for detection, even if a quote in it is not closed."""
    if line.isascii() and '"' not in line and "#" not in line:
        cells = line.split(None if delimiter == WHITESPACE else delimiter)
        return list(map(str.strip, cells)) or [""]
    try:
        return Splitter(delimiter).record(line)[0]
    except UnclosedQuoteError:
        return line.split(delimiter)
