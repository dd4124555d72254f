"""The curve of the largest component during an attack, as a picture by itself."""

import io

from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from ffddb._html_report.figures import ACCENT, figure

_MOST_MARKERS = 60


def attack_plot(largest_components: list[int], of: str, is_estimate: bool, format: str) -> bytes:
    """The sizes start with that of the whole graph's largest component."""
    scores = "estimated betweenness" if is_estimate else "betweenness"
    with figure(480, 320) as drawn:
        axes = drawn.add_subplot(
            xlabel=f"{of} removed, highest {scores} first",
            ylabel="vertices in the largest component",
        )
        line = "o-" if len(largest_components) <= _MOST_MARKERS else "-"
        axes.plot(largest_components, line, color=ACCENT, lw=2, ms=4, clip_on=False)
        axes.set_xlim(0, max(1, len(largest_components) - 1))
        axes.set_ylim(0, max(1, 1.05 * largest_components[0]))
        for axis in axes.xaxis, axes.yaxis:
            axis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
            axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axes.grid(axis="y")
        drawn.tight_layout(pad=0.8)
        picture = io.BytesIO()
        drawn.savefig(picture, format=format, dpi=200)
    return picture.getvalue()
