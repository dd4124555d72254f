"""Rows of text cells, as a delimited file or a worksheet gives them."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from itertools import chain, groupby, islice
from typing import NamedTuple

from ffddb._formats.edges.columns import SAMPLE_ROWS
from ffddb._wording import counted, show

_SAMPLE_CELLS = 50_000
_MIN_SAMPLE_ROWS = 16
_BLOCK_ROWS = 4096


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass
class Block:
    """Consecutive rows of equal width, in one flat list so that a column is a slice."""

    lines: Sequence[int]
    width: int
    cells: list[str]

    def column(self, index: int) -> list[str]:
        return self.cells[index :: self.width] if index < self.width else [""] * len(self.lines)

    def rows(self) -> Iterator[Row]:
        for index, line in enumerate(self.lines):
            yield Row(line, self.cells[index * self.width : (index + 1) * self.width])


def blocks_of(rows: Iterable[Row]) -> Iterator[Block]:
    for width, run in groupby(rows, lambda row: len(row.cells)):
        while part := list(islice(run, _BLOCK_ROWS)):
            cells = list(chain.from_iterable(row.cells for row in part))
            yield Block([row.line for row in part], width, cells)


class Grid:
    """A table that can be iterated once. `sample` keeps its first rows, to detect its layout."""

    def __init__(self, name: str, kind: str, blocks: Iterable[Block], unit: str = "line") -> None:
        self.name = name
        self.kind = kind
        self.unit = unit
        self.delimiter = ""
        self.comments: list[str] = []
        """The comment lines above the first row."""
        self.row_like_comments: list[Row] = []
        """The lines that were skipped as comments so far, but have the form of a row."""
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.sample: list[Row] = []
        self.sample_is_all = False
        rest = iter(blocks)
        sampled: list[Block] = []
        for block in rest:
            sampled.append(block)
            wanted = min(SAMPLE_ROWS, max(_MIN_SAMPLE_ROWS, _SAMPLE_CELLS // block.width))
            self.sample += islice(block.rows(), max(1, wanted - len(self.sample)))
            if len(self.sample) >= wanted:
                break
        else:
            self.sample_is_all = True
        self.unread: Iterator[Block] = chain(sampled, rest)
        """All rows, including those of the sample."""

    def place(self, line: int) -> str:
        return f"{self.name} {self.unit} {line}"

    def blocks(self, skip: int) -> Iterator[Block]:
        """Yield all rows but the first `skip`."""
        for block in self.unread:
            if not skip:
                yield block
            elif skip < len(block.lines):
                yield Block(block.lines[skip:], block.width, block.cells[skip * block.width :])
            skip = max(0, skip - len(block.lines))

    def with_columns(self, columns: list[int], skip: int = 0) -> "Grid":
        """Return a view of these columns, without the first `skip` rows.

        Cells beyond the width of the sample are kept, so that a row that is too long is noticed.
        """
        width = max(len(row.cells) for row in self.sample)

        def pick(row: Row) -> Row:
            padded = row.cells + [""] * (width - len(row.cells))
            return Row(row.line, [padded[i] for i in columns] + row.cells[width:])

        view = copy(self)
        view.sample = list(map(pick, self.sample[skip:]))
        view.unread = blocks_of(pick(row) for block in self.blocks(skip) for row in block.rows())
        return view

    def note_titles(self, count: int) -> None:
        if count:
            title = show(" ".join(filter(None, self.sample[0].cells)))
            self.notes.append(f"Skipped {counted(count, self.unit)} above the table: {title}.")


def counts_from(cells: list[str], *starts: int) -> bool:
    """Tell whether the cells are consecutive numbers that begin at one of these."""
    return any(all(cell == str(i) for i, cell in enumerate(cells, start)) for start in starts)


def trimmed(cells: list[str]) -> list[str]:
    """Return the cells without the empty ones at the end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]
