"""Tables with an edge in each row."""

from array import array
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ffddb._errors import InputError
from ffddb._formats.cells import unescape_formula
from ffddb._formats.edges.columns import ANY_ENDS
from ffddb._formats.edges.decimals import clock_times_to_seconds, normalize_decimals
from ffddb._formats.edges.numbers import NumberColumn, is_numeric
from ffddb._formats.edges.raw_graph import RawGraph, TextColumn, interleave, number_all
from ffddb._formats.edges.weight_column import marks_strength, prefer_exact
from ffddb._formats.graphs.adjacency_list import could_list_neighbours
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.tables.attribute_columns import from_text
from ffddb._formats.tables.end_doubts import check_ends
from ffddb._formats.tables.grid import Block, Grid, Row, blocks_of, counts_from, trimmed
from ffddb._formats.tables.header import Layout, first_row_warnings
from ffddb._formats.tables.roles import add_attributes, assign_roles, read_side_columns
from ffddb._wording import counted, show

_AS_ADJACENCY_LIST = (
    f"if each row lists a vertex and its neighbours, use {flag('input_format', 'adjlist')}"
)


def read(grid: Grid, layout: Layout, options: ReadOptions) -> RawGraph:
    return _Reader(grid, layout, options).read()


class _Reader:
    def __init__(self, grid: Grid, layout: Layout, options: ReadOptions) -> None:
        self.grid, self.layout, self.options = grid, layout, options
        rows = [trimmed(row.cells) for row in grid.sample[layout.start :]]
        if not rows:
            raise InputError(f"{grid.name}: there is a header, but no edge below it")
        place = grid.place(grid.sample[layout.titles].line)
        self.width = Counter(map(len, rows)).most_common(1)[0][0]
        self.usual_width = self.width
        self.kept = self._filled_columns(rows)
        names = self._names(rows)
        rows = [[cell for cell in row if cell] if self.kept else row for row in rows]
        samples = [[row[i] for row in rows if i < len(row)] for i in range(len(names))]
        self.roles = assign_roles(names, samples, options, place)
        self.start = layout.start + self._has_units(rows)
        # Without a header, any later row may have a weight although the first rows have none.
        self.optional_weight = layout.header is None and len(names) <= 3 and not self.kept
        if self.optional_weight and self.roles.weight is None and len(names) == 2:
            self.roles.weight = 2
        self.width = max(len(names), 3 * self.optional_weight)
        self.could_list_neighbours = (
            layout.header is None and options.input_format is None and could_list_neighbours(rows)
        )
        self.malformed = 0
        self.first_malformed = Row(0, [])
        self.lines = array("q")

    def read(self) -> RawGraph:
        roles, ends, weights = self.roles, TextColumn(), NumberColumn()
        wanted = (
            roles.side_columns + roles.attributes + ([] if roles.exact is None else [roles.exact])
        )
        cells: dict[int, list[str]] = {column: [] for column in wanted}
        for block in self._blocks():
            ends.extend(interleave(block.column(roles.source), block.column(roles.target)))
            self.lines.frombytes(_as_array(block.lines).tobytes())
            if roles.weight is not None:
                weights.extend(block.column(roles.weight))
            for column, values in cells.items():
                values += block.column(column)
        labels, numbers = ends.number()
        if "'" in "".join(map(str, labels)):
            # Removing the apostrophes that escape formulas may make two labels equal.
            labels, renumbered = number_all([unescape_formula(str(label)) for label in labels])
            numbers = renumbered[numbers]
        raw = RawGraph(self.grid.kind, labels, numbers[::2], numbers[1::2], self.place)
        raw.details.append(roles.ends)
        check_ends(raw, roles, self.options)
        self._report_malformed(raw)
        self._add_weights(raw, weights, None if roles.exact is None else cells[roles.exact])
        if self.layout.header is None and self.options.header is None:
            raw.warnings += first_row_warnings(self.grid, self.layout, raw)
        add_attributes(
            raw, roles, (from_text(cells[i], self.grid.delimiter) for i in roles.attributes)
        )
        return read_side_columns(raw, roles, cells, self.options, sheet=not self.grid.delimiter)

    def place(self, position: int) -> str:
        return self.grid.place(self.lines[position])

    def _filled_columns(self, rows: list[list[str]]) -> list[int]:
        """Return the columns to keep if some are empty throughout a table with no header."""
        if self.layout.header is not None or self.options.names_columns:
            return []
        filled = [i for i in range(self.width) if any(i < len(row) and row[i] for row in rows)]
        return filled if 2 <= len(filled) < self.width else []

    def _names(self, rows: list[list[str]]) -> list[str]:
        if self.layout.header is None:
            return [""] * (len(self.kept) or max(self.width, min(3, max(map(len, rows)))))
        names = self.layout.header
        # R leaves the column of row numbers out of the header.
        numbered = counts_from([row[0] for row in rows], 1)
        if numbered and self.width == len(names) + 1 and self.grid.delimiter != ",":
            self.grid.notes.append(
                "The header has one name too few, so column 1 was read as row numbers."
            )
            return ["", *names]
        return names

    def _has_units(self, rows: list[list[str]]) -> bool:
        """Tell whether the first row is like "-,-,km" or a rule, and so would be a self-loop."""
        roles = self.roles
        if self.layout.header is None or len(rows) < 2:
            return False
        cells = rows[0] + [""] * len(roles.names)
        no_ends = not (cells[roles.source] + cells[roles.target]).strip("-:")
        if units := no_ends and not any(map(is_numeric, cells)):
            self.grid.notes.append(
                f"Skipped a row below the header: {show(' '.join(rows[0]).strip())}."
            )
        return units

    def _blocks(self) -> Iterator[Block]:
        roles, header = self.roles, self.layout.header
        for block in self.grid.blocks(self.start):
            tails, heads = block.column(roles.source), block.column(roles.target)
            too_wide = any(any(block.column(i)) for i in range(self.width, block.width))
            repeated = header is not None and roles.names[roles.source] in tails
            too_narrow = self.grid.delimiter == "\t" and block.width < self.usual_width
            if self.kept or too_wide or too_narrow or repeated or "" in tails or "" in heads:
                yield from blocks_of(filter(None, map(self._check, block.rows())))
            else:
                yield block

    def _check(self, row: Row) -> Row | None:
        """Return the row padded to the table's width, or None to skip it."""
        cells = trimmed(row.cells)
        if cells == self.layout.header:
            return None  # The header is repeated where files were concatenated.
        if self.grid.delimiter == "\t" and len(cells) < self.usual_width:
            words = " ".join(cells).split()
            if len(words) == self.usual_width and all(map(is_numeric, words)):
                cells = words  # Someone typed a space for a tab.
        kept = [cells[i] for i in self.kept if i < len(cells)]
        if len(kept) - kept.count("") == len(cells) - cells.count(""):
            cells = kept
        padded = cells + [""] * (self.width - len(cells))
        if len(cells) <= self.width and padded[self.roles.source] and padded[self.roles.target]:
            return Row(row.line, padded)
        if not self.malformed:
            self.first_malformed = Row(row.line, padded)
        self.malformed += 1
        return None

    def _report_malformed(self, raw: RawGraph) -> None:
        """Refuse the rows that `_check` skipped, unless skipping was asked for."""
        if not self.malformed:
            return
        line, cells = self.first_malformed
        rows, most = counted(self.malformed, "malformed row"), self.malformed > len(self.lines)
        advice = f"choose other columns with {ANY_ENDS}, or another {flag('delimiter', 'D')}"
        if self.options.skip_invalid and self.lines:
            raw.notes.append(f"Skipped {rows} (first: {self.grid.unit} {line}).")
            raw.warnings += [f"Most rows were skipped; {advice}."] * most
            return
        if len(cells) > self.width:
            cause = (
                f"{len(cells)} cells, but the table has {counted(self.width, 'column')}; "
                f"a cell that holds the delimiter needs quotes"
            )
        else:
            missing = "target" if cells[self.roles.source] else "source"
            cause = f"the {missing} is missing in {show(' '.join(filter(None, cells)))}"
        if most:
            advice = f"most rows are malformed, so {advice}"
        else:
            advice = f"fix it, or drop {rows} with {flag('skip_invalid')}"
        advice += f"; {_AS_ADJACENCY_LIST}" * self.could_list_neighbours
        raise InputError(f"{self.grid.place(line)}: {cause}; {advice}")

    def _add_weights(self, raw: RawGraph, column: NumberColumn, exact: list[str] | None) -> None:
        options = self.options
        if self.roles.weight is None or options.ignores_weights:
            return
        raw.weight_name = self.roles.title(self.roles.weight)
        raw.strength = marks_strength(self.roles.names, raw.weight_name)
        if exact is None and options.decimal != ",":
            raw.weights = column.floats()
            if raw.weights is not None:
                return
        texts = column.texts()
        if not any(texts):
            if not self.optional_weight:
                raw.notes.append(f"{raw.weight_name} is empty.")
            return
        if self.optional_weight and "" in texts:
            first = f"{self.grid.unit} {self.lines[texts.index('')]}"
            missing = counted(texts.count(""), "edge")
            note = f"Gave weight 1 to {missing} with no weight (first: {first})"
            if self.could_list_neighbours and options.weight is None:
                advice = f"{_AS_ADJACENCY_LIST}, and if not, {flag('input_format', 'edgelist')}"
                raw.warnings.append(f"{note}; {advice}.")
            else:
                raw.notes.append(f"{note}.")
            texts = [text or "1" for text in texts]
        texts = normalize_decimals(
            clock_times_to_seconds(texts),
            self.place,
            mark=self.options.decimal,
            delimiter=self.grid.delimiter,
        )
        raw.weights = prefer_exact(texts, exact) if exact else texts


def _as_array(lines: Sequence[int]) -> NDArray[np.int64]:
    if isinstance(lines, range):
        return np.arange(lines.start, lines.stop, dtype=np.int64)
    return np.array(lines, np.int64)
