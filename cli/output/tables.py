"""Aligned tables for the terminal, with a bar beside each score."""

import math
import shutil
from collections.abc import Sequence
from typing import NamedTuple

from .terminal import Writer, print_note, unlimited_digits, width

_GAP = "  "
_BAR_CELLS = 24
_MIN_BAR_CELLS = 6
_MIN_TEXT_CELLS = 12
_EIGHTHS = "▏▎▍▌▋▊▉█"
_SHADE = "░"
_MAX_DECIMALS = 8


class Column(NamedTuple):
    title: str
    cells: Sequence[str]
    align_right: bool = False


def text_column(title: str, values: Sequence[object]) -> Column:
    return Column(title, [str(value) for value in values])


def exact_column(title: str, values: Sequence[float]) -> Column:
    """Format counts or distances with all their digits."""
    return Column(title, [f"{value:,}" for value in values], align_right=True)


def decimals_for(values: Sequence[float]) -> int:
    """Return how many decimal places suit the largest of these scores."""
    if all(math.isclose(value, round(value), rel_tol=1e-12) for value in values):
        return 0
    largest = max(map(abs, values))
    return 2 if largest >= 1 else min(3 - math.floor(math.log10(largest)), _MAX_DECIMALS)


def rounded_column(
    title: str, values: Sequence[float], decimals: int, signed: bool = False
) -> Column:
    """Format scores. One that would round to zero is written with an exponent instead."""

    def format_score(value: float) -> str:
        sign = "+" if signed and value else ""
        tiny = 0 < abs(value) <= 10**-decimals / 2
        return f"{value:{sign}.1e}" if tiny else f"{value:{sign},.{decimals}f}"

    return Column(title, [format_score(value) for value in values], align_right=True)


def print_table(out: Writer, columns: Sequence[Column], bars: Sequence[float] = ()) -> None:
    """Print a table. To fit a narrow terminal, shrink the bars and then cut the longest labels."""
    cells = [[out.escape(cell) for cell in (each.title, *each.cells)] for each in columns]
    widths = [max(map(width, column)) for column in cells]
    bar_cells = _BAR_CELLS
    if out.on_terminal and bars:
        room = shutil.get_terminal_size().columns - 1 - len(_GAP) * len(columns)
        bar_cells = max(_MIN_BAR_CELLS, min(bar_cells, room - sum(widths)))
        _narrow(
            widths,
            [at for at, each in enumerate(columns) if not each.align_right],
            room - bar_cells,
        )
    drawn = ["", *_bars(out, bars, bar_cells)] if bars else [""] * len(cells[0])
    for number, row in enumerate(zip(*cells, strict=True)):
        padded = map(_padded, row, widths, (each.align_right for each in columns))
        line = _GAP.join([*padded, drawn[number]]).rstrip(" ")
        out.write_raw((line if number else out.styled(line, "bold")) + "\n")


def print_properties(out: Writer, properties: Sequence[tuple[str, str]]) -> None:
    longest = max(len(name) for name, _ in properties)
    for name, value in properties:
        out.write_raw(f"{out.styled(name.ljust(longest), 'bold')}{_GAP}{out.escape(value)}\n")


def note_truncation(out: Writer, shown: int, total: int, what: str, limit_flag: str) -> None:
    """After a table that leaves rows out, say so on standard error."""
    if shown < total:
        out.flush()
        with unlimited_digits():
            print_note(
                f"Showing {shown:,} of {total:,} {what}; {limit_flag} K or --all shows more."
            )


def _narrow(widths: list[int], flexible: list[int], room: int) -> None:
    while flexible and sum(widths) > room:
        widest = max(flexible, key=widths.__getitem__)
        if widths[widest] <= _MIN_TEXT_CELLS:
            return
        widths[widest] -= 1


def _padded(text: str, cells: int, align_right: bool) -> str:
    if width(text) > cells:
        text = text[:cells]
        while width(text) > cells - 3:
            text = text[:-1]
        text += "..."
    padding = " " * (cells - width(text))
    return padding + text if align_right else text + padding


def _bars(out: Writer, values: Sequence[float], cells: int) -> list[str]:
    largest = max(map(abs, values)) or 1
    gain, loss = (
        (_EIGHTHS, _SHADE) if out.escape(_EIGHTHS + _SHADE) == _EIGHTHS + _SHADE else ("#", "-")
    )
    bars = []
    for value in values:
        blocks = loss if value < 0 else gain
        pieces = max(round(abs(value) / largest * cells * len(blocks)), bool(value))
        whole, part = divmod(pieces, len(blocks))
        bar = blocks[-1] * whole + (blocks[part - 1] if part else "")
        bars.append(out.styled(bar, "red" if value < 0 else "cyan"))
    return bars
