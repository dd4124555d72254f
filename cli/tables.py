"""Aligned tables for people, with a bar beside each score."""

import math
import shutil
from collections.abc import Sequence
from typing import NamedTuple

from .terminal import Sink, width

_GAP = "  "
_BAR_CELLS = 24
_LEAST_BAR_CELLS = 6
_LEAST_TEXT_CELLS = 12
_EIGHTHS = "▏▎▍▌▋▊▉█"
_SHADE = "░"
_MOST_DECIMALS = 8


class Column(NamedTuple):
    title: str
    cells: Sequence[str]
    right: bool = False


def texts(title: str, values: Sequence[object]) -> Column:
    return Column(title, [str(value) for value in values])


def exact(title: str, values: Sequence[float]) -> Column:
    """Counts and distances, with every digit."""
    return Column(title, [f"{value:,}" for value in values], right=True)


def decimals_for(values: Sequence[float]) -> int:
    """Return the decimals that show the largest of these scores well."""
    if all(math.isclose(value, round(value), rel_tol=1e-12) for value in values):
        return 0
    largest = max(map(abs, values))
    return 2 if largest >= 1 else min(3 - math.floor(math.log10(largest)), _MOST_DECIMALS)


def rounded(title: str, values: Sequence[float], decimals: int, signed: bool = False) -> Column:
    """Scores, of which only zero is shown as zero."""

    def spell(value: float) -> str:
        sign = "+" if signed and value else ""
        tiny = 0 < abs(value) <= 10**-decimals / 2
        return f"{value:{sign}.1e}" if tiny else f"{value:{sign},.{decimals}f}"

    return Column(title, [spell(value) for value in values], right=True)


def print_table(sink: Sink, columns: Sequence[Column], bars: Sequence[float] = ()) -> None:
    """On a terminal too narrow for it, the bars shrink and then the longest labels are cut."""
    cells = [[sink.shown(cell) for cell in (each.title, *each.cells)] for each in columns]
    widths = [max(map(width, column)) for column in cells]
    bar_cells = _BAR_CELLS
    if sink.on_terminal and bars:
        room = shutil.get_terminal_size().columns - 1 - len(_GAP) * len(columns)
        bar_cells = max(_LEAST_BAR_CELLS, min(bar_cells, room - sum(widths)))
        _narrow(widths, [at for at, each in enumerate(columns) if not each.right], room - bar_cells)
    drawn = ["", *_bars(sink, bars, bar_cells)] if bars else [""] * len(cells[0])
    for number, row in enumerate(zip(*cells, strict=True)):
        padded = map(_padded, row, widths, (each.right for each in columns))
        line = _GAP.join([*padded, drawn[number]]).rstrip(" ")
        sink.send((line if number else sink.styled(line, "bold")) + "\n")


def print_facts(sink: Sink, facts: Sequence[tuple[str, str]]) -> None:
    longest = max(len(name) for name, _ in facts)
    for name, value in facts:
        sink.send(f"{sink.styled(name.ljust(longest), 'bold')}{_GAP}{sink.shown(value)}\n")


def _narrow(widths: list[int], flexible: list[int], room: int) -> None:
    while flexible and sum(widths) > room:
        widest = max(flexible, key=widths.__getitem__)
        if widths[widest] <= _LEAST_TEXT_CELLS:
            return
        widths[widest] -= 1


def _padded(text: str, cells: int, right: bool) -> str:
    if width(text) > cells:
        text = text[:cells]
        while width(text) > cells - 3:
            text = text[:-1]
        text += "..."
    padding = " " * (cells - width(text))
    return padding + text if right else text + padding


def _bars(sink: Sink, values: Sequence[float], cells: int) -> list[str]:
    largest = max(map(abs, values)) or 1
    gain, loss = (
        (_EIGHTHS, _SHADE) if sink.shown(_EIGHTHS + _SHADE) == _EIGHTHS + _SHADE else ("#", "-")
    )
    bars = []
    for value in values:
        blocks = loss if value < 0 else gain
        pieces = max(round(abs(value) / largest * cells * len(blocks)), bool(value))
        whole, part = divmod(pieces, len(blocks))
        bar = blocks[-1] * whole + (blocks[part - 1] if part else "")
        bars.append(sink.styled(bar, "red" if value < 0 else "cyan"))
    return bars
