"""Matplotlib figures as inline SVG.

Vertex labels are never given to Matplotlib, which would read `$` as mathematics and whose font
lacks many scripts. They are added as SVG text, which the browser renders.
"""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.style
from matplotlib.figure import Figure

TEXT, MUTED, BORDER, ACCENT = "#1d2733", "#5f6b7a", "#e3e7ed", "#2563a8"  # As in page.css.
LEADER_COLOURS = ("#d1495b", "#e08e0b", "#1b998b", "#2563a8", "#8a5fbf", "#6b8e23")

_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "ffddb",
    "font.size": 12,
    "text.color": TEXT,
    "axes.edgecolor": BORDER,
    "axes.labelcolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": BORDER,
    "xtick.color": BORDER,
    "ytick.color": BORDER,
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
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
