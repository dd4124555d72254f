"""Choose what each column of a table of edges holds, and read the columns beside the ends."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ffddb._errors import InputError
from ffddb._formats.edges import parts
from ffddb._formats.edges.column_names import name_words
from ffddb._formats.edges.columns import choose_ends, find_column, is_row_number
from ffddb._formats.edges.direction import direction_words, is_undirected, two_way_share
from ffddb._formats.edges.numbers import is_numeric, read_numbers
from ffddb._formats.edges.raw_graph import RawGraph, Values
from ffddb._formats.edges.weight_column import (
    EXACT_WEIGHT,
    SCORE_NAMES,
    STRENGTH_MARK,
    choose_weight,
    holds_times,
    report_unused,
)
from ffddb._formats.options import ReadOptions
from ffddb._formats.tables.attribute_columns import add_columns, distinct_names
from ffddb._formats.tables.grid import counts_from
from ffddb._wording import show

_RELATIONS = (["relation"], ["layer"], ["interaction"], ["relationship"])


@dataclass
class Roles:
    """The position of the column that has each role."""

    names: list[str]
    """The columns' names, all empty if there is no header."""
    samples: Sequence[Values]
    """The first values of each column."""
    place: str
    source: int
    target: int
    weight: int | None = None
    exact: int | None = None
    direction: int | None = None
    relation: int | None = None
    others: dict[int, tuple[str, Values]] = field(default_factory=dict)
    """The name and first values of each column that could be the weight."""
    attributes: list[int] = field(default_factory=list)
    """The columns that are kept as attributes."""

    def title(self, column: int | None) -> str:
        if column is None:
            return ""
        named = column < len(self.names) and self.names[column]
        return show(self.names[column]) if named else f"column {column + 1}"

    @property
    def ends(self) -> str:
        return f"edges from {self.title(self.source)} to {self.title(self.target)}"

    @property
    def side_columns(self) -> list[int]:
        """The columns that `read_side_columns` needs."""
        return [column for column in (self.direction, self.relation) if column is not None]


def assign_roles(
    names: list[str], samples: Sequence[Values], options: ReadOptions, place: str
) -> Roles:
    roles = Roles(names, samples, place, *choose_ends(names, options, place))
    has_header = any(names)
    for i, name in enumerate(names):
        if i in (roles.source, roles.target) or (
            is_row_number(name) if has_header else i == 0 and is_counter(samples[0])
        ):
            continue
        if roles.direction is None and _gives_direction(name, samples[i]):
            roles.direction = i
        elif name_words(name) in _RELATIONS:
            roles.relation = i
        else:
            roles.others[i] = (name or f"column {i + 1}", samples[i])
    if options.weight is not None:
        roles.weight = find_column(names, options.weight, place)
        if roles.weight in (roles.source, roles.target):
            raise InputError(f"{place}: the weight cannot be the column of an edge's end")
        if roles.weight == roles.relation:
            roles.relation = None
    elif has_header:
        roles.weight = choose_weight(roles.others, options, place)
    elif not options.unweighted:
        roles.weight = _unnamed_weight(roles)
    if EXACT_WEIGHT in names and roles.weight is not None:
        roles.exact = names.index(EXACT_WEIGHT)
    if options.attributes:
        roles.attributes = _attribute_columns(roles, options)
    return roles


def _attribute_columns(roles: Roles, options: ReadOptions) -> list[int]:
    """Return the named columns that say something other than the ends, weight and direction."""
    used = {roles.source, roles.target, roles.weight}
    if roles.direction is not None and not _is_about_roads(roles.names[roles.direction]):
        used.add(roles.direction)
    left_out = {"", "#", "unnamed: 0", EXACT_WEIGHT, STRENGTH_MARK, *SCORE_NAMES}
    left_out.update(["weight"] * options.ignores_weights)
    names = enumerate(roles.names)
    return [i for i, name in names if i not in used and name.lower() not in left_out]


def add_attributes(raw: RawGraph, roles: Roles, columns: Iterable[Values]) -> None:
    """`columns` has the values of each of `roles.attributes`."""
    names = distinct_names(roles.names[i] for i in roles.attributes)
    add_columns(raw, dict(zip(names, columns, strict=True)))


def read_side_columns(
    raw: RawGraph, roles: Roles, columns: Mapping[int, Values], options: ReadOptions, *, sheet: bool
) -> RawGraph:
    """Apply the columns of directions and relations, and report those that were not used.

    `sheet` says that the table is a worksheet, so that the option of that name is taken.
    """
    report_unused(raw, roles.others, roles.weight, options, roles.place, named=any(roles.names))
    raw.has_times = any(
        holds_times(*column) for i, column in roles.others.items() if i != roles.weight
    )
    if roles.direction is not None:
        read_directions(raw, roles.names[roles.direction], columns[roles.direction])
    if roles.relation is None:
        return raw
    relations = list(map(str, columns[roles.relation]))
    return parts.choose_relation(raw, relations, roles.place, options, can_choose=not sheet)


def is_counter(sample: Values) -> bool:
    """Tell whether a column only numbers the rows."""
    return len(sample) > 1 and counts_from(list(map(str, sample)), 0, 1)


def _unnamed_weight(roles: Roles) -> int | None:
    """With no header, take the column that follows both ends, or else the only one of numbers."""
    first, last = sorted((roles.source, roles.target))
    numeric = [i for i, (_, sample) in roles.others.items() if any(map(is_numeric, sample))]
    if last == first + 1 and last + 1 in (numeric if first else roles.others):
        return last + 1
    if len(numeric) != 1:
        return None
    # A column that only rises holds the times of a log.
    values = read_numbers(roles.samples[numeric[0]]).floats
    rises = len(values) > 3 and (values[1:] >= values[:-1]).all() and values[0] < values[-1]
    return None if rises else numeric[0]


def _gives_direction(name: str, sample: Values) -> bool:
    answers = [is_undirected(name, cell) is not None for cell in sample if cell not in ("", None)]
    # Road data has further values for its one-way column, which differ from source to source.
    return any(answers) and (all(answers) or not _is_about_roads(name))


def _is_about_roads(name: str) -> bool:
    return name.lower().endswith(("way", "bidirectional"))


def read_directions(raw: RawGraph, name: str, cells: Values) -> None:
    known = {
        cell: is_undirected(name, "directed" if cell in ("", None) else cell) for cell in {*cells}
    }
    if None in known.values():
        position = next(i for i, cell in enumerate(cells) if known[cell] is None)
        expected = "true or false" if "true" in direction_words(name) else "Directed or Undirected"
        cause = f"{show(name)} is {show(cells[position])}, not {expected}"
        raise InputError(f"{raw.place(position)}: {cause}")
    undirected = np.fromiter(map(known.__getitem__, cells), np.bool_, len(cells))
    # OSMnx marks a street as two-way, but lists each way with its own weight.
    listed_twice = (
        _is_about_roads(name) and two_way_share(raw.tails[undirected], raw.heads[undirected]) > 0.5
    )
    raw.undirected = False if listed_twice else undirected
    if not listed_twice and name.lower() != "type":
        raw.details.append(f"directions from {show(name)}")
