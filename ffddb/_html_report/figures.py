"""Matplotlib figures as inline SVG.

No label of the user's is ever given to Matplotlib, which would read `$` as mathematics and lacks
most of the world's glyphs. Labels are added as markup, for the browser to set.
"""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.style
from matplotlib.figure import Figure

INK, FAINT, RULE, ACCENT = "#1d2733", "#5f6b7a", "#e3e7ed", "#2563a8"
LEADER_COLOURS = ("#d1495b", "#e08e0b", "#1b998b", "#2563a8", "#8a5fbf", "#6b8e23")

_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "ffddb",
    "font.size": 12,
    "text.color": INK,
    "axes.edgecolor": RULE,
    "axes.labelcolor": FAINT,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": RULE,
    "xtick.color": RULE,
    "ytick.color": RULE,
    "xtick.labelcolor": FAINT,
    "ytick.labelcolor": FAINT,
}
_POINTS_PER_INCH = 72
_style_lock = threading.Lock()


@contextmanager
def figure(width: float, height: float) -> Iterator[Figure]:
    """Yield a figure of this size in points. The user's own style is put back afterwards."""
    with _style_lock, matplotlib.style.context(["default", _STYLE]):
        yield Figure((width / _POINTS_PER_INCH, height / _POINTS_PER_INCH), _POINTS_PER_INCH)


def inline(drawn: Figure, description: str, overlay: str = "") -> str:
    """Return an `svg` element. The overlay's coordinates are points from the top left."""
    document = io.StringIO()
    no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    drawn.savefig(document, format="svg", transparent=True, metadata=no_metadata)
    content = document.getvalue().partition("<svg")[2].partition(">")[2].rpartition("</svg>")[0]
    box = f"0 0 {drawn.bbox.width:g} {drawn.bbox.height:g}"
    return f'<svg viewBox="{box}" role="img" aria-label="{description}">{content}{overlay}</svg>'
