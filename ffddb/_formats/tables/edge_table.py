"""Tables with an edge in each row."""

import re
from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ffddb._errors import InputError
from ffddb._formats.cells import unescape_formula
from ffddb._formats.edges.columns import choose_ends, find_column, is_row_number, type_column
from ffddb._formats.edges.decimals import normalize_decimals
from ffddb._formats.edges.numbers import NumberColumn, is_numeric
from ffddb._formats.edges.raw_graph import (
    IS_UNDIRECTED,
    Place,
    RawGraph,
    TextColumn,
    Values,
    interleave,
    number_all,
)
from ffddb._formats.edges.weight_column import (
    EXACT_WEIGHT,
    choose_weight,
    marks_strength,
    prefer_exact,
    unused_column_warnings,
)
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.tables.grid import Block, Grid, Row, blocks_of, counts_from, trimmed
from ffddb._formats.tables.header import Layout
from ffddb._formats.tables.splitting import WHITESPACE
from ffddb._model.labels import Label
from ffddb._wording import counted, show

_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_STATED = re.compile(r"[#%\s]*(un)?directed(?: graph| network|\s*$)", re.IGNORECASE)


@dataclass
class Roles:
    """The position of the column that has each role."""

    names: list[str]
    source: int
    target: int
    weight: int | None = None
    exact: int | None = None
    type: int | None = None
    warnings: list[str] = field(default_factory=list)

    def title(self, column: int | None) -> str:
        if column is None:
            return ""
        named = column < len(self.names) and self.names[column]
        return show(self.names[column]) if named else f"column {column + 1}"

    @property
    def ends(self) -> str:
        return f"edges from {self.title(self.source)} to {self.title(self.target)}"


def assign_roles(
    names: list[str], samples: Sequence[Values], options: ReadOptions, place: str
) -> Roles:
    """Choose the columns, given their names (empty with no header) and their first values."""
    roles = Roles(names, *choose_ends(names, options, place))
    has_header = any(names)
    others = {
        i: (name or f"column {i + 1}", samples[i])
        for i, name in enumerate(names)
        if i not in (roles.source, roles.target) and not (has_header and is_row_number(name))
    }
    kind = type_column(names)
    if kind in others and any(str(cell).lower() in IS_UNDIRECTED for cell in samples[kind]):
        roles.type = kind
    if options.weight is not None:
        roles.weight = find_column(names, options.weight, place)
        if roles.weight in (roles.source, roles.target):
            raise InputError(f"{place}: the weight cannot be the column of an edge's end")
    elif has_header:
        roles.weight = choose_weight(others, options, place)
    elif not options.unweighted:
        roles.weight = next(iter(others), None)
    if EXACT_WEIGHT in names and roles.weight is not None:
        roles.exact = names.index(EXACT_WEIGHT)
    roles.warnings = unused_column_warnings(others, roles.weight, options)
    return roles


def read_types(cells: Values, place: Place) -> NDArray[np.bool_]:
    """Tell which edges Gephi's Type column calls undirected."""
    known = {
        cell: IS_UNDIRECTED.get(str(cell or "directed").strip().lower()) for cell in set(cells)
    }
    if None in known.values():
        position = next(i for i, cell in enumerate(cells) if known[cell] is None)
        cause = f"the type is {show(cells[position])}, not Directed or Undirected"
        raise InputError(f"{place(position)}: {cause}")
    return np.fromiter(map(known.__getitem__, cells), np.bool_, len(cells))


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
        self.skipped: list[int] = []
        self.lines = array("q")

    def read(self) -> RawGraph:
        roles, ends, weights = self.roles, TextColumn(), NumberColumn()
        bipartite, undirected = _read_comments(self.grid.comments)
        cells: dict[int | None, list[str]] = {
            column: [] for column in (roles.exact, roles.type) if column is not None
        }
        for block in self._blocks():
            tails, heads = block.column(roles.source), block.column(roles.target)
            if bipartite:
                tails, heads = [f"L{tail}" for tail in tails], [f"R{head}" for head in heads]
            ends.extend(interleave(tails, heads))
            self.lines.frombytes(_as_array(block.lines).tobytes())
            if roles.weight is not None:
                weights.extend(block.column(roles.weight))
            for column, values in cells.items():
                assert column is not None
                values += block.column(column)
        labels, numbers = ends.number()
        if "'" in "".join(map(str, labels)):
            # Removing the apostrophes that escape formulas may make two labels equal.
            labels, renumbered = number_all([unescape_formula(str(label)) for label in labels])
            numbers = renumbered[numbers]
        raw = RawGraph(self.grid.kind, labels, numbers[::2], numbers[1::2], self.place)
        raw.details.append(roles.ends)
        if bipartite:
            raw.details.append("two sides labelled L and R")
        raw.undirected = (
            read_types(cells[roles.type], self.place) if roles.type in cells else undirected
        )
        self._add_weights(raw, weights, cells.get(roles.exact))
        raw.warnings += roles.warnings + self._warnings(raw.labels, numbers)
        return raw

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
            self.grid.warnings.append(
                "The header has one name too few, so column 1 was read as row numbers."
            )
            return ["", *names]
        return names

    def _has_units(self, rows: list[list[str]]) -> bool:
        """Tell whether the first row is like "-,-,km", which would be read as a self-loop."""
        roles = self.roles
        if self.layout.header is None or roles.weight is None or len(rows) < 2:
            return False
        cells = rows[0] + [""] * len(roles.names)
        no_ends = {cells[roles.source], cells[roles.target]} <= {"", "-"}
        if units := no_ends and not is_numeric(cells[roles.weight]):
            roles.warnings.append(f"Skipped a row of units: {show(' '.join(rows[0]).strip())}.")
        return units

    def _blocks(self) -> Iterator[Block]:
        roles, header = self.roles, self.layout.header
        for block in self.grid.blocks(self.start):
            tails, heads = block.column(roles.source), block.column(roles.target)
            too_wide = any(any(block.column(i)) for i in range(self.width, block.width))
            repeated = header is not None and roles.names[roles.source] in tails
            if self.kept or too_wide or repeated or "" in tails or "" in heads:
                yield from blocks_of(filter(None, map(self._check, block.rows())))
            else:
                yield block

    def _check(self, row: Row) -> Row | None:
        """Return the row padded to the table's width, or None to skip it."""
        cells = trimmed(row.cells)
        if cells == self.layout.header:
            return None  # The header is repeated where files were concatenated.
        kept = [cells[i] for i in self.kept if i < len(cells)]
        if len(kept) - kept.count("") == len(cells) - cells.count(""):
            cells = kept
        padded = cells + [""] * (self.width - len(cells))
        tail, head = padded[self.roles.source], padded[self.roles.target]
        if len(cells) > self.width:
            cause = (
                f"{len(cells)} cells, but the table has {counted(self.width, 'column')}; "
                f"a cell that holds the delimiter needs quotes"
            )
        elif not tail or not head:
            missing = "target" if tail else "source"
            cause = f"the {missing} is missing in {show(' '.join(filter(None, cells)))}"
        else:
            return Row(row.line, padded)
        if not self.options.skip_invalid:
            advice = f"fix it, or drop such rows with {flag('skip_invalid')}"
            raise InputError(f"{self.grid.place(row.line)}: {cause}; {advice}")
        self.skipped.append(row.line)
        return None

    def _add_weights(self, raw: RawGraph, column: NumberColumn, exact: list[str] | None) -> None:
        options = self.options
        if self.roles.weight is None or options.unweighted or options.duplicates == "count":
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
                raw.warnings.append(f"{raw.weight_name} is empty.")
            return
        if self.optional_weight and "" in texts:
            first = f"{self.grid.unit} {self.lines[texts.index('')]}"
            missing = counted(texts.count(""), "edge")
            raw.warnings.append(f"Gave weight 1 to {missing} with no weight (first: {first}).")
            texts = [text or "1" for text in texts]
        texts = normalize_decimals(
            texts, self.place, mark=self.options.decimal, delimiter=self.grid.delimiter
        )
        raw.weights = prefer_exact(texts, exact) if exact else texts

    def _warnings(self, labels: list[Label], numbers: NDArray[np.int32]) -> list[str]:
        warnings = []
        if self.skipped:
            skipped = counted(len(self.skipped), "malformed row")
            warnings.append(f"Skipped {skipped} (first: {self.grid.unit} {self.skipped[0]}).")
        undecided = self.layout.header is None and self.options.header is None
        first = self.grid.sample[self.layout.start]
        ends_are_unique = len(numbers) > 4 and numbers[1] == 1 and numbers[2:].min() > 1
        where = f"the first {self.grid.unit}; if that is a header, use {flag('header')}."
        if undecided and ends_are_unique and not any(map(is_numeric, first.cells)):
            warnings.append(f"{show(labels[0])} and {show(labels[1])} occur only on {where}")
        elif undecided and first.cells == ["0", "1", "2"] and self.grid.delimiter != WHITESPACE:
            warnings.append(f"Read an edge from the numbers 0, 1, 2 on {where}")
        return warnings


def _as_array(lines: Sequence[int]) -> NDArray[np.int64]:
    if isinstance(lines, range):
        return np.arange(lines.start, lines.stop, dtype=np.int64)
    return np.array(lines, np.int64)


def _read_comments(comments: list[str]) -> tuple[bool, bool | None]:
    """Return whether KONECT or SNAP call the graph bipartite, and whether undirected."""
    for comment in comments:
        if konect := _KONECT.match(comment):
            return konect[1] == "bip", konect[1] != "asym"
        if stated := _STATED.match(comment):
            return False, bool(stated[1])
    return False, None
